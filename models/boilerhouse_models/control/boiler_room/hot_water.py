"""Reheats each tank as planned, and learns its demand from how fast it cools."""

import math
from dataclasses import replace
from statistics import fmean

from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.disinfection import step_disinfection
from boilerhouse_models.control.boiler_room.header import header_c
from boilerhouse_models.control.boiler_room.state import TankState
from boilerhouse_models.control.forecasts.demand import observe_demand, slot_of
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.planning.tanks import COIL_LEAD_K, tank_kwh_per_k, thermostat_c
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.boiler_room import HotWater

_WINDOW_S = 300.0
_LONGEST_PRIORITY_S = HOUR_S
_OVER_DISINFECTION_K = 2.0
# Colder header water than the tank's would cool it.
_USEFUL_LEAD_K = 2.0
_RUNNING_OUT_K = 3.0
_LONGEST_CHARGE_S = 3 * HOUR_S
_PATIENCE_S = 1200.0
_BLIND_PULSE_S = 600.0
# A reading must answer to charging: soon, if the water could carry the tank to its limit.
_MOVED_K, _ANSWER_S, _HOT_ANSWER_S, _NEAR_LIMIT_K = 1.0, 4 * HOUR_S, 900.0, 5.0
_OVER_STOP_K, _APART_K = 8.0, 10.0


def tank_c(snapshot: Snapshot, tank: HotWater) -> float | None:
    known_c = [snapshot.values[point] for point in tank.temperature if point in snapshot.values]
    return fmean(known_c) if known_c else None


def _observe_response(
    snapshot: Snapshot, tank: HotWater, state: TankState, step_s: float
) -> TankState:
    """Finds a tank whose warmest reading stands still while heat goes in."""
    known_c = [snapshot.values[point] for point in tank.temperature if point in snapshot.values]
    if not known_c:
        return state
    from_c, charged_s = state.unmoved or (max(known_c), 0.0)
    if abs(max(known_c) - from_c) >= _MOVED_K or not (state.charging_since_s or state.unresponsive):
        return replace(state, unmoved=None, unresponsive=False)
    water_c, auto = header_c(snapshot), snapshot.site.site.mode == "auto"
    if (
        auto
        and snapshot.commands.get(tank.pump or "")
        and (water_c or math.inf) > from_c + _APART_K
    ):
        hot = water_c is not None and water_c >= tank.limit_c - _NEAR_LIMIT_K
        charged_s += step_s * (_ANSWER_S / _HOT_ANSWER_S if hot else 1)
    return replace(state, unmoved=(from_c, charged_s), unresponsive=charged_s >= _ANSWER_S)


def observe_tank(
    snapshot: Snapshot, name: str, state: TankState, now_s: float, step_s: float
) -> TankState:
    site, tank = snapshot.site, snapshot.site.hot_water[name]
    state = _observe_response(snapshot, tank, state, step_s)
    whole = all(point in snapshot.values for point in tank.temperature)
    sensors_c = [snapshot.values[point] for point in tank.temperature] if whole else []
    if tank.disinfection and tank.pump and site.site.mode == "auto":
        state = step_disinfection(tank, state, sensors_c, site.timezone, now_s)
    if not sensors_c:
        return replace(state, window=None)
    mean_c, heat_kw = fmean(sensors_c), snapshot.values.get(tank.heat or "")
    unmetered = heat_kw is None and bool(snapshot.commands.get(tank.pump or ""))
    if state.window is None or elapsed_s(state.window[0], now_s) > 3 * _WINDOW_S:
        return replace(state, window=(now_s, mean_c, unmetered))
    start_s, start_c, was_unmetered = state.window
    if now_s - start_s < _WINDOW_S:
        return replace(state, window=(start_s, start_c, was_unmetered or unmetered))
    load_kw = (start_c - mean_c) * tank_kwh_per_k(tank) * HOUR_S / (now_s - start_s) + (
        heat_kw or 0
    )
    # A clear rise is heat from elsewhere, such as another controller's or the sun's.
    if not (was_unmetered or unmetered or (heat_kw is None and mean_c > start_c + 0.3)):
        demand = observe_demand(state.demand, slot_of(site, start_s), load_kw, now_s - start_s)
        state = replace(state, demand=demand)
    return replace(state, window=(now_s, mean_c, unmetered))


def follow_tank(cycle: Cycle, name: str, state: TankState, plan: Plan) -> TankState:
    snapshot, now_s = cycle.snapshot, cycle.now_s
    tank = snapshot.site.hot_water[name]
    cycle.miss("hot_water", name, *tank.temperature, tank.heat)
    if state.failed_s and tank.disinfection:
        missed = f"it did not hold {tank.disinfection.temperature_c:g} °C for its disinfection"
        cycle.alarm("hot_water", name, "disinfection", f"{missed}. It is tried again each day")
    start_c, stop_c = thermostat_c(tank)
    now_c = tank_c(snapshot, tank)
    water_c = header_c(snapshot)
    if state.unresponsive and now_c is not None:
        sensors = " and ".join(f"'{point}'" for point in tank.temperature)
        said = f"it stays at {now_c:.0f} °C although it is reheated, so {sensors} may be wrong"
        cycle.alarm("hot_water", name, "cold", said)
    if now_c is None or state.unresponsive:
        cycle.calls_c[name] = stop_c
        cycle.reasons[name] = reason = "No usable tank temperature, so it follows the header"
        # Water that may be too hot for the tank is let in for a few minutes an hour.
        harmless = water_c is not None and water_c <= stop_c + COIL_LEAD_K / 2
        pumping = (water_c or stop_c) >= start_c and (harmless or now_s % HOUR_S < _BLIND_PULSE_S)
        pumping = pumping and (water_c is None or water_c < tank.limit_c)
        cycle.ask(tank.pump, pumping, f"hot_water:{name}", reason)
        return replace(state, charging_since_s=None, has_priority=False)
    lowest_c, measured_c = start_c, now_c
    if name in plan.tanks:
        index = plan.step_at(now_s)
        start_c, stop_c = plan.tanks[name].start_c[index], plan.tanks[name].stop_c[index]
    ahead = (
        ", ahead of a peak or of dearer hours"
        if now_c > lowest_c + 2 and start_c > lowest_c
        else ""
    )
    if (
        name in plan.tanks
        and any(plan.tanks[name].solar_kw)
        and not ahead
        and stop_c < tank.max_c - 3
    ):
        ahead = ", which leaves room for the sun"
    reason = f"Reheating from {now_c:.0f} °C to {stop_c:.0f} °C{ahead}"
    if state.disinfecting_since_s and tank.disinfection:
        stop_c = tank.disinfection.temperature_c + _OVER_DISINFECTION_K
        start_c, reason = stop_c, f"Disinfecting at {tank.disinfection.temperature_c:g} °C"
        measured_c = min(snapshot.values.get(point, now_c) for point in tank.temperature)
    charging = measured_c < (stop_c if state.charging_since_s else start_c)
    if charging and _is_hot_somewhere(cycle, name, stop_c, bool(state.charging_since_s)):
        charging = False
    since_s = (state.charging_since_s or now_s) if charging else None
    running_out = now_c < lowest_c - _RUNNING_OUT_K and (water_c is None or water_c < stop_c)
    in_time = elapsed_s(since_s, now_s) < _LONGEST_PRIORITY_S
    has_priority = tank.priority and in_time and (state.has_priority or running_out)
    if charging:
        cycle.calls_c[name] = stop_c + COIL_LEAD_K
        # Disinfection, and a tank that the cheaper source does not keep up with, take any source.
        most_c = plan.tanks[name].most_supply_c if name in plan.tanks else ()
        behind = now_c < lowest_c - _RUNNING_OUT_K and elapsed_s(since_s, now_s) > _PATIENCE_S
        if most_c and not (state.disinfecting_since_s or behind):
            cycle.calls_c[name] = min(cycle.calls_c[name], most_c[plan.step_at(now_s)])
        if now_c < lowest_c and elapsed_s(since_s, now_s) > _LONGEST_CHARGE_S:
            cycle.alarm(
                "hot_water", name, "cold", f"it stays at {now_c:.0f} °C although it is reheated"
            )
    elif not state.disinfecting_since_s:
        reason = f"At {now_c:.0f} °C; reheating starts below {start_c:.0f} °C"
        reason += ", as the sun is expected to do the rest" if start_c < lowest_c else ""
    useful = water_c is None or water_c > now_c + _USEFUL_LEAD_K
    if charging and not useful:
        reason += ", once the header is warmer"
    if any(snapshot.values.get(point, 0.0) >= tank.limit_c for point in tank.temperature):
        cycle.alarm(
            "hot_water", name, "too_hot", f"it has reached its limit of {tank.limit_c:g} °C"
        )
    cycle.ask(tank.pump, charging and useful, f"hot_water:{name}", reason)
    cycle.reasons[name] = reason
    return replace(state, charging_since_s=since_s, has_priority=has_priority)


def _is_hot_somewhere(cycle: Cycle, name: str, stop_c: float, charging: bool) -> bool:
    """A sensor that reads low lowers the mean, and must not drive the rest to the limit."""
    tank, values = cycle.snapshot.site.hot_water[name], cycle.snapshot.values
    known = sorted((values[point], point) for point in tank.temperature if point in values)
    (coolest_c, coolest), (hottest_c, hottest) = known[0], known[-1]
    most_c = min(max(stop_c, tank.max_c) + _OVER_STOP_K, tank.limit_c - _MOVED_K)
    if hottest_c > tank.max_c and coolest_c < tank.min_c - _APART_K and not tank.solar:
        said = f"'{coolest}' reads {coolest_c:.0f} °C and '{hottest}' {hottest_c:.0f} °C"
        cycle.alarm("hot_water", name, "sensors_disagree", said)
    return hottest_c >= most_c - (0 if charging else _RUNNING_OUT_K)
