"""Turns each zone's plan into requests."""

import math

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.header import header_c
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.building.emitter import drive_at_supply_k
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C, design_emitter
from boilerhouse_models.control.feedback.rooms import not_helped
from boilerhouse_models.control.loops.layout import Target
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.planning.sources import header_lead_k
from boilerhouse_models.control.requests import Priority
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.zones import Zone

_BELOW_LIMIT_K = 3.0
_NOTABLE_RAISE_K = 3.0
_DUTY_PERIOD_S = 3600.0
# An air handler's coil is kept in flow below this, or it would freeze.
_COIL_FROST_C = 3.0
_COIL_WATER_C, _COIL_HYSTERESIS_K = 20.0, 3.0
_COIL_FROST = "Keeping the coil from freezing"


def supply_limits_c(site: Site, zone: Zone) -> tuple[float, float]:
    actuator = site.actuators.get(zone.supply_setpoint or "")
    lowest_c, highest_c = DESIGN_ROOM_C, zone.design_supply_c
    if isinstance(actuator, Number):
        lowest_c, highest_c = actuator.min, actuator.max
    if zone.max_supply_c:
        highest_c = max(min(highest_c, zone.max_supply_c - _BELOW_LIMIT_K), lowest_c)
    return lowest_c, highest_c


def follow_zones(cycle: Cycle, state: BoilerRoomState, plan: Plan) -> None:
    """An unmixed circuit gets whatever water the others call for, so it comes last."""

    def order(name: str) -> float:
        zone, steps = cycle.snapshot.site.zones[name], plan.zones[name].steps
        if zone.sets_supply or zone.air_handler:
            return -math.inf
        return -steps[min(plan.step_at(cycle.now_s), len(steps) - 1)].supply_c

    for name in sorted(plan.zones, key=order):
        _follow_zone(cycle, name, state, plan)


def _follow_zone(cycle: Cycle, name: str, state: BoilerRoomState, plan: Plan) -> None:
    site, now_s, values = cycle.snapshot.site, cycle.now_s, cycle.snapshot.values
    zone, frost, zone_plan = site.zones[name], state.zones[name].frost, plan.zones[name]
    _raise_alarms(cycle, name, frost, plan)
    if (raised_k := state.zones[name].raised_k) > _NOTABLE_RAISE_K and zone.outdoor in values:
        said = f"it needs the heat of weather {raised_k:.0f} K colder than '{zone.outdoor}' reads"
        cycle.alarm("zone", name, "curve_raised", said)
    feedback = state.zones[name].feedback
    for room, why in not_helped(feedback.rooms).items() if feedback else ():
        if room in zone.temperature and room in values:
            cycle.alarm(
                "zone", name, f"not_helped.{room}", f"more supply cannot help '{room}': {why}"
            )
    index = min(plan.step_at(now_s), len(zone_plan.steps) - 1)
    step, (lowest_c, highest_c) = zone_plan.steps[index], supply_limits_c(site, zone)
    mixed = zone.sets_supply
    supply_c, reason, on = step.supply_c, zone_plan.reason, step.wish_c is not None
    priority = Priority.FALLBACK if zone_plan.fallback else Priority.CONTROLLER
    tanks = [tank_name for tank_name, tank in state.tanks.items() if tank.has_priority]
    # With no boiler to command, the zone's setpoint may be the very one that heats the tank.
    pausable = (zone.valve or zone.pump or site.commands_heat_sources) and not zone.air_handler
    if frost:
        least_c = (cycle.snapshot.frost_supply_c or {}).get(name, highest_c)
        supply_c, on, priority = max(supply_c, least_c), True, Priority.PROTECTION
        reason = f"Frost protection: a room has fallen below {zone.frost_c:g} °C"
        cycle.protecting.add(f"{name}.supply")
    elif on and tanks and pausable:
        supply_c, on, reason = lowest_c, False, f"Paused while hot water '{tanks[0]}' is reheated"
    elif step.wish_c and not zone.air_handler:
        if not mixed:
            lowest_c = max(_coolest_header_c(site, state), *cycle.calls_c.values(), 0.0)
        if not (on := _is_on_in_duty_cycle(zone, step.wish_c, lowest_c, step.target_c, now_s)):
            reason = f"Resting: {lowest_c:.0f} °C, the least on offer, is more than it needs"
    source = f"zone:{name}"
    if not _awaits_outdoor(site, zone, state, now_s) or frost:
        cycle.ask(zone.supply_setpoint, supply_c, source, reason, priority)
    cold_coil = zone.air_handler and values.get(zone.outdoor, 0.0) < _COIL_FROST_C
    cycle.ask(zone.pump, on or cold_coil, source, reason, priority)
    if cold_coil and not on and _coil_needs_heat(cycle, state.reasons.get(name) == _COIL_FROST):
        cycle.calls_c[name], reason = _COIL_WATER_C + 2 * _COIL_HYSTERESIS_K, _COIL_FROST
    if on:
        cycle.calls_c[name] = supply_c + header_lead_k(site, zone)
        following = zone_plan.steps[min(index + 1, len(zone_plan.steps) - 1)]
        next_c = None if frost or following.wish_c is None else following.supply_c
        cycle.targets[f"{name}.supply"] = Target(supply_c, 100.0, next_c, following.time_s)
    else:
        cycle.position(zone.valve, 0, source, reason)
    cycle.reasons[name] = reason


def _coil_needs_heat(cycle: Cycle, already: bool) -> bool:
    return (header_c(cycle.snapshot) or 0.0) < _COIL_WATER_C + _COIL_HYSTERESIS_K * already


def _raise_alarms(cycle: Cycle, name: str, frost: bool, plan: Plan) -> None:
    zone = cycle.snapshot.site.zones[name]
    cycle.miss(
        "zone", name, *zone.temperature, zone.outdoor, zone.supply, zone.heat, zone.irradiance
    )
    if plan.fault and plan.zones[name].fallback:
        cycle.alarm("zone", name, "solver", f"on the heating curve, because {plan.fault}")
    if shortage := plan.zones[name].shortage:
        cycle.alarm("zone", name, "too_little_heat", shortage)
    if zone.max_supply_c and cycle.snapshot.values.get(zone.supply or "", 0.0) >= zone.max_supply_c:
        cycle.alarm("zone", name, "too_hot", f"its supply has reached {zone.max_supply_c:g} °C")
    if frost and cycle.snapshot.frost_supply_c is None:  # Else the gate raises it.
        cycle.alarm("zone", name, "frost", f"a room has fallen below {zone.frost_c:g} °C")


def _coolest_header_c(site: Site, state: BoilerRoomState) -> float:
    """The least that the sources make: those that run, or else the one that can go lowest."""
    floors_c = {}
    for name, source in site.heat_sources.items():
        setpoint = site.actuators.get(source.setpoint or "")
        floors_c[name] = max(source.lowest_c, setpoint.min if isinstance(setpoint, Number) else 0.0)
    running_c = [floor_c for name, floor_c in floors_c.items() if state.machines[name].on]
    return max(running_c) if running_c else min(floors_c.values(), default=0.0)


def _is_on_in_duty_cycle(
    zone: Zone, requested_c: float, lowest_c: float, room_c: float, now_s: float
) -> bool:
    """Water that is hotter than needed flows for only a share of each hour."""
    wanted_k, least_k = (
        drive_at_supply_k(design_emitter(zone), c, room_c) for c in (requested_c, lowest_c)
    )
    return wanted_k >= 0.9 * least_k or now_s % _DUTY_PERIOD_S / _DUTY_PERIOD_S < wanted_k / least_k


def _awaits_outdoor(site: Site, zone: Zone, state: BoilerRoomState, now_s: float) -> bool:
    """Writes are limited, so none is used on a guess while the first reading may yet come."""
    actuator = site.actuators.get(zone.supply_setpoint or "")
    awaited = elapsed_s(state.started_s, now_s) < site.points[zone.outdoor].max_age_s
    return bool(
        actuator and actuator.min_write_interval_s and awaited and zone.outdoor not in state.logs
    )
