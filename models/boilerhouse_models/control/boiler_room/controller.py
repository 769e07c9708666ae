"""The boiler room's controller."""

from collections.abc import Callable
from dataclasses import replace

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.cascade import dispatch_sources
from boilerhouse_models.control.boiler_room.chillers import follow_chillers, observe_cooling
from boilerhouse_models.control.boiler_room.cross_checks import against_forecast
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.header import is_freezing
from boilerhouse_models.control.boiler_room.heat_pump_meters import observe_meters
from boilerhouse_models.control.boiler_room.hot_water import follow_tank, observe_tank, tank_c
from boilerhouse_models.control.boiler_room.hybrid_cascade import dispatch_hybrid
from boilerhouse_models.control.boiler_room.machines import fault_reason, observe_machine
from boilerhouse_models.control.boiler_room.peaks import observe_peaks
from boilerhouse_models.control.boiler_room.plan_inputs import gather, is_summer_off, why_curve
from boilerhouse_models.control.boiler_room.room_feedback import update_feedback
from boilerhouse_models.control.boiler_room.state import (
    BoilerRoomState,
    HeatPumpState,
    MachineState,
    TankState,
    ZoneState,
)
from boilerhouse_models.control.boiler_room.steering import steer_zones
from boilerhouse_models.control.boiler_room.stopping import stop_unneeded_heat
from boilerhouse_models.control.boiler_room.zone_tracking import (
    adapt_curve,
    balance_of,
    observe_zone,
)
from boilerhouse_models.control.boiler_room.zones import follow_zones
from boilerhouse_models.control.forecasts.weather import log_hourly
from boilerhouse_models.control.gate.grid_limits import grid_limit_kw
from boilerhouse_models.control.loops.controller import step_group
from boilerhouse_models.control.loops.layout import loops_of
from boilerhouse_models.control.loops.state import GroupState
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.planning.planner import make_plan
from boilerhouse_models.control.planning.problem import STEP_S, Solver
from boilerhouse_models.control.requests import LOOP_SOURCE, Priority, Request, Snapshot
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.quality.contradictions import rooms_are_cold

_FIRST_READINGS_S = 120.0
_LONGEST_PAUSE_S = 1800.0
_WAITING = "Waiting for the first readings"

Planner = Callable[[Snapshot, BoilerRoomState, float], Plan]


def optimising(solver: Solver) -> Planner:
    return lambda snapshot, state, now_s: make_plan(gather(snapshot, state, now_s), solver)


class BoilerRoomController:
    def __init__(self, site: Site, planner: Planner) -> None:
        self._planner = planner
        self._loops = loops_of(site)

    def step(
        self, snapshot: Snapshot, state: BoilerRoomState, now_s: float
    ) -> tuple[list[Request], BoilerRoomState]:
        step_s = elapsed_s(state.stepped_s, now_s)
        step_s = 0.0 if step_s > _LONGEST_PAUSE_S else step_s
        snapshot, state = _cross_checked(snapshot, state, now_s, step_s)
        site, state = snapshot.site, _observe(snapshot, state, now_s, step_s)
        plan_key = hash((now_s // STEP_S, *_replan_triggers(snapshot, state, now_s)))
        plan = state.plan
        if plan is None or plan_key != state.planned_for:
            plan = self._planner(snapshot, state, now_s)
        cycle = Cycle(snapshot, now_s, set_aside=state.set_aside)
        tanks = {name: follow_tank(cycle, name, tank, plan) for name, tank in state.tanks.items()}
        state = replace(state, plan=plan, planned_for=plan_key, tanks=tanks)
        follow_zones(cycle, state, plan)
        state = replace(state, steering=steer_zones(cycle, state.steering, plan))
        if waiting := _awaits_readings(snapshot, state, now_s):
            cycle.reasons |= dict.fromkeys(state.machines, _WAITING)
        if site.heat_sources and not waiting:
            cycle.miss("boiler_room", "header", site.boiler_room.header)
            if site.heat_pumps:
                state = dispatch_hybrid(cycle, state, plan)
            else:
                sources, staging = dispatch_sources(cycle, state, plan)
                state = replace(state, machines=state.machines | sources, heating=staging)
        if site.cooling and not waiting:
            chillers, staging = follow_chillers(cycle, site.cooling, state, plan)
            state = replace(state, machines=state.machines | chillers, cooling=staging)
        if plan.fault and not any(zone.fallback for zone in plan.zones.values()):
            cycle.alarms.append(
                Alarm("planner:solver", f"The plant runs by rule, because {plan.fault}.")
            )
        groups = self._run_loops(cycle, state)
        stop_unneeded_heat(cycle, state.machines)
        reason = f"{_WAITING}." if waiting and state.machines else _summary(cycle, state)
        return cycle.requests, replace(
            state,
            plan=plan if plan.reason else replace(plan, reason=reason or "Idle."),
            groups=groups,
            reasons=cycle.reasons,
            reason=reason,
            alarms=tuple(cycle.alarms),
        )

    def _run_loops(self, cycle: Cycle, state: BoilerRoomState) -> dict[str, GroupState]:
        groups = {}
        for group in dict.fromkeys(loop.group for loop in self._loops.values()):
            loops = {name: loop for name, loop in self._loops.items() if loop.group == group}
            old = state.groups.get(group, GroupState())
            groups[group] = new = step_group(
                group, loops, cycle.targets, cycle.snapshot, old, cycle.now_s
            )
            for name, held in new.loops.items():
                reason = "Step test" if held.holding else f"Holding {held.setpoint_c:.1f} °C"
                priority = Priority.PROTECTION if name in cycle.protecting else Priority.CONTROLLER
                cycle.position(
                    loops[name].actuator, held.percent, LOOP_SOURCE + name, reason, priority
                )
        for name, loop in self._loops.items():
            if name in cycle.targets and loop.point not in cycle.snapshot.values:
                reason = f"No usable reading from '{loop.point}'"
                cycle.position(
                    loop.actuator, loop.blind_percent, f"fallback:{name}", reason, Priority.FALLBACK
                )
        return groups


def _cross_checked(
    snapshot: Snapshot, state: BoilerRoomState, now_s: float, step_s: float
) -> tuple[Snapshot, BoilerRoomState]:
    """Takes away the readings that the forecast or the heat going in contradicts."""
    set_aside, zones = against_forecast(snapshot, state.set_aside, now_s), {}
    for name in snapshot.site.zones:
        zone = state.zones.get(name) or ZoneState()
        balance = balance_of(snapshot, name, zone, now_s, step_s / HOUR_S)
        zones[name] = replace(zone, balance=balance)
        if balance and balance.is_broken:
            set_aside[balance.point] = balance.objection
    if set_aside:
        values = {point: c for point, c in snapshot.values.items() if point not in set_aside}
        snapshot = replace(snapshot, values=values)
    return snapshot, replace(state, zones=zones, set_aside=set_aside)


def _observe(
    snapshot: Snapshot, state: BoilerRoomState, now_s: float, step_s: float
) -> BoilerRoomState:
    site, values = snapshot.site, snapshot.values
    weather = [point for zone in site.zones.values() for point in (zone.outdoor, zone.irradiance)]
    for loop in (site.solar[tank.solar] for tank in site.hot_water.values() if tank.solar):
        weather += [loop.outdoor, loop.irradiance]
    logs = dict(state.logs)
    for point in [*weather, site.cooling.outdoor if site.cooling else None]:
        if point and point in values:
            logs[point] = log_hourly(logs.get(point, {}), values[point], now_s)
    for name, zone in site.zones.items():
        room_c = state.zones[name].room_c
        if zone.outdoor not in values and logs.get(zone.outdoor):
            # What it read before it was lost may be why the rooms are cold.
            cold = room_c is not None and rooms_are_cold(site, zone, room_c, now_s)
            if cold or zone.outdoor in state.set_aside:
                logs[zone.outdoor] = {h: c for h, c in logs[zone.outdoor].items() if c <= 0}
    resumed = elapsed_s(state.stepped_s, now_s) > _LONGEST_PAUSE_S
    state = replace(
        state,
        started_s=now_s if resumed else state.started_s,
        stepped_s=now_s,
        logs=logs,
        peaks=observe_peaks(snapshot, state, now_s, step_s),
        zones={
            n: adapt_curve(
                snapshot,
                n,
                update_feedback(
                    snapshot,
                    n,
                    observe_zone(snapshot, n, state.zones[n], logs, now_s),
                    state.plan,
                    now_s,
                ),
                state.plan,
                now_s,
                step_s / HOUR_S,
            )
            for n in site.zones
        },
        tanks={
            n: observe_tank(snapshot, n, state.tanks.get(n) or TankState(), now_s, step_s)
            for n in site.hot_water
        },
        machines={
            name: observe_machine(
                snapshot, machine, state.machines.get(name) or MachineState(), now_s
            )
            for name, machine in site.machines.items()
        },
        heat_pumps={
            name: observe_meters(
                snapshot,
                unit,
                state.heat_pumps.get(name) or HeatPumpState(),
                state.machines.get(name) or MachineState(),
                now_s,
                step_s,
            )
            for name, unit in site.heat_pumps.items()
        },
    )
    return observe_cooling(snapshot, site.cooling, state, now_s) if site.cooling else state


def _awaits_readings(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> bool:
    """Just after a start, silence is no fault, and no reason to light a burner."""
    site = snapshot.site
    needed = [zone.outdoor for zone in site.zones.values()]
    needed += [site.cooling.load] if site.cooling else []
    needed += [point for tank in site.hot_water.values() for point in tank.temperature]
    just_started = elapsed_s(state.started_s, now_s) < _FIRST_READINGS_S
    return just_started and any(point not in snapshot.values for point in needed)


def _replan_triggers(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> list[object]:
    """What calls for a new plan at once when it changes."""
    site = snapshot.site
    triggers: list[object] = [
        snapshot.models_and_forecasts.revision,
        site.cooling,
        is_freezing(snapshot, state),
    ]
    for name, zone in site.zones.items():
        triggers += [
            zone,
            why_curve(snapshot, name, state),
            is_summer_off(state, name),
            state.zones[name].frost,
            bool(state.logs.get(zone.outdoor)),
        ]
    triggers += [(tank, tank_c(snapshot, tank) is None) for tank in site.hot_water.values()]
    for name, machine in site.machines.items():
        triggers += [name, fault_reason(snapshot, machine, state.machines[name])]
    for unit in site.heat_pumps.values():
        limit_kw = grid_limit_kw(unit, snapshot.values, now_s, site.timezone)
        # In twentieths of its size, so that a limit that drifts does not replan in every cycle.
        triggers += [round(20 * min(limit_kw / unit.max_kw, 1)), limit_kw == 0]
    return triggers


def _summary(cycle: Cycle, state: BoilerRoomState) -> str:
    """The present action in a sentence or two."""
    site, sentences = cycle.snapshot.site, []
    if cycle.calls_c:
        leader = max(cycle.calls_c, key=lambda name: cycle.calls_c[name])
        selected = [name for name in site.heat_sources if state.machines[name].on]
        firing = ", ".join(
            n
            for n in selected
            if cycle.snapshot.commands.get(site.heat_sources[n].enable or "") != 0
        )
        by = f" from {firing}" if firing else ", but no boiler fires" if site.heat_sources else ""
        if site.heat_pumps and not firing:
            by = " from the buffer" if cycle.on_buffer else ", but no heat source runs"
        why = cycle.reasons[leader]
        who = f"{leader}: " if len(cycle.calls_c) > 1 else ""
        sentences.append(f"Heat for {', '.join(cycle.calls_c)}{by}. {who}{why}.")
    elif site.zones or site.hot_water:
        sentences.append("Nothing calls for heat.")
    busy = [name for name in site.chillers if cycle.reasons[name] != "Not needed"]
    running = [name for name in busy if state.machines[name].on] or busy
    sentences += [f"{', '.join(running)}: {cycle.reasons[running[0]]}."] if running else []
    return " ".join(sentences)
