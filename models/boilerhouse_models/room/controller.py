"""The boiler room's controller."""

from collections.abc import Callable
from dataclasses import replace

from boilerhouse_models.control import LOOP_SOURCE, Alarm, Priority, Request, Snapshot
from boilerhouse_models.forecasts.weather import log_hourly
from boilerhouse_models.loops.controller import step_group
from boilerhouse_models.loops.layout import loops_of
from boilerhouse_models.loops.state import GroupState
from boilerhouse_models.planning.plan import Plan
from boilerhouse_models.planning.planner import make_plan
from boilerhouse_models.planning.problem import STEP_S, Solver
from boilerhouse_models.room.cascade import follow_boilers
from boilerhouse_models.room.chillers import follow_chillers, observe_cooling
from boilerhouse_models.room.cross_checks import against_forecast
from boilerhouse_models.room.header import is_freezing
from boilerhouse_models.room.hot_water import follow_tank, observe_tank, tank_c
from boilerhouse_models.room.machines import observe_machine, trouble
from boilerhouse_models.room.orders import Orders
from boilerhouse_models.room.outlook import gather, is_resting, obstacle
from boilerhouse_models.room.state import MachineState, RoomState, TankState, ZoneState
from boilerhouse_models.room.stopping import stop_unneeded_heat
from boilerhouse_models.room.zone_tracking import balance_of, observe_zone, tend_curve
from boilerhouse_models.room.zones import follow_zones
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.evidence import rooms_are_cold
from boilerhouse_models.times import HOUR_S, elapsed_s

_FIRST_READINGS_S = 120.0
_LONGEST_PAUSE_S = 1800.0
_WAITING = "Waiting for the first readings"

Planner = Callable[[Snapshot, RoomState, float], Plan]


def optimising(solver: Solver) -> Planner:
    return lambda snapshot, state, now_s: make_plan(gather(snapshot, state, now_s), solver)


class RoomController:
    def __init__(self, site: Site, planner: Planner) -> None:
        self._planner = planner
        self._loops = loops_of(site)

    def step(
        self, snapshot: Snapshot, state: RoomState, now_s: float
    ) -> tuple[list[Request], RoomState]:
        step_s = elapsed_s(state.stepped_s, now_s)
        step_s = 0.0 if step_s > _LONGEST_PAUSE_S else step_s
        snapshot, state = _cross_checked(snapshot, state, now_s, step_s)
        site, state = snapshot.site, _observe(snapshot, state, now_s, step_s)
        occasion = hash((now_s // STEP_S, *_premises(snapshot, state, now_s)))
        plan = state.plan
        if plan is None or occasion != state.planned_for:
            plan = self._planner(snapshot, state, now_s)
        orders = Orders(snapshot, now_s, set_aside=state.set_aside)
        tanks = {name: follow_tank(orders, name, tank, plan) for name, tank in state.tanks.items()}
        state = replace(state, plan=plan, planned_for=occasion, tanks=tanks)
        follow_zones(orders, state, plan)
        if waiting := _awaits_readings(snapshot, state, now_s):
            orders.reasons |= dict.fromkeys(state.machines, _WAITING)
        if site.boilers and not waiting:
            orders.miss("boiler_room", "header", site.boiler_room.header)
            boilers, staging = follow_boilers(orders, state, plan)
            state = replace(state, machines=state.machines | boilers, heating=staging)
        if site.cooling and not waiting:
            chillers, staging = follow_chillers(orders, site.cooling, state, plan)
            state = replace(state, machines=state.machines | chillers, cooling=staging)
        if plan.fault and not any(zone.fallback for zone in plan.zones.values()):
            orders.alarms.append(
                Alarm("planner:solver", f"The plant runs by rule, because {plan.fault}.")
            )
        groups = self._run_loops(orders, state)
        stop_unneeded_heat(orders, state.machines)
        reason = f"{_WAITING}." if waiting and state.machines else _summary(orders, state)
        return orders.requests, replace(
            state,
            plan=plan if plan.reason else replace(plan, reason=reason or "Idle."),
            groups=groups,
            reasons=orders.reasons,
            reason=reason,
            alarms=tuple(orders.alarms),
        )

    def _run_loops(self, orders: Orders, state: RoomState) -> dict[str, GroupState]:
        groups = {}
        for group in dict.fromkeys(loop.group for loop in self._loops.values()):
            loops = {name: loop for name, loop in self._loops.items() if loop.group == group}
            old = state.groups.get(group, GroupState())
            groups[group] = new = step_group(
                group, loops, orders.targets, orders.snapshot, old, orders.now_s
            )
            for name, held in new.loops.items():
                reason = "Step test" if held.holding else f"Holding {held.setpoint_c:.1f} °C"
                priority = Priority.PROTECTION if name in orders.protecting else Priority.CONTROLLER
                orders.position(
                    loops[name].actuator, held.percent, LOOP_SOURCE + name, reason, priority
                )
        for name, loop in self._loops.items():
            if name in orders.targets and loop.point not in orders.snapshot.values:
                reason = f"No usable reading from '{loop.point}'"
                orders.position(
                    loop.actuator, loop.blind_percent, f"fallback:{name}", reason, Priority.FALLBACK
                )
        return groups


def _cross_checked(
    snapshot: Snapshot, state: RoomState, now_s: float, step_s: float
) -> tuple[Snapshot, RoomState]:
    """Takes away the readings that the forecast or the heat going in contradicts."""
    set_aside, zones = against_forecast(snapshot, state.set_aside, now_s), {}
    for name in snapshot.site.zones:
        zone = state.zones.get(name) or ZoneState()
        balance = balance_of(snapshot, name, zone.balance, now_s, step_s / HOUR_S)
        zones[name] = replace(zone, balance=balance)
        if balance and balance.is_broken:
            set_aside[balance.point] = balance.objection
    if set_aside:
        values = {point: c for point, c in snapshot.values.items() if point not in set_aside}
        snapshot = replace(snapshot, values=values)
    return snapshot, replace(state, zones=zones, set_aside=set_aside)


def _observe(snapshot: Snapshot, state: RoomState, now_s: float, step_s: float) -> RoomState:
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
        zones={
            n: tend_curve(
                snapshot,
                n,
                observe_zone(snapshot, n, state.zones[n], logs, now_s),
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
    )
    return observe_cooling(snapshot, site.cooling, state, now_s) if site.cooling else state


def _awaits_readings(snapshot: Snapshot, state: RoomState, now_s: float) -> bool:
    """Just after a start, silence is no fault, and no reason to light a burner."""
    site = snapshot.site
    needed = [zone.outdoor for zone in site.zones.values()]
    needed += [site.cooling.load] if site.cooling else []
    needed += [point for tank in site.hot_water.values() for point in tank.temperature]
    just_started = elapsed_s(state.started_s, now_s) < _FIRST_READINGS_S
    return just_started and any(point not in snapshot.values for point in needed)


def _premises(snapshot: Snapshot, state: RoomState, now_s: float) -> list[object]:
    """What calls for a new plan at once when it changes."""
    site = snapshot.site
    premises: list[object] = [
        snapshot.knowledge.revision,
        site.cooling,
        is_freezing(snapshot, state),
    ]
    for name, zone in site.zones.items():
        premises += [
            zone,
            obstacle(snapshot, name, state),
            is_resting(state, name),
            state.zones[name].frost,
            bool(state.logs.get(zone.outdoor)),
        ]
    premises += [(tank, tank_c(snapshot, tank) is None) for tank in site.hot_water.values()]
    for name, machine in site.machines.items():
        premises += [name, trouble(snapshot, machine, state.machines[name])]
    return premises


def _summary(orders: Orders, state: RoomState) -> str:
    """The present action in a sentence or two."""
    site, sentences = orders.snapshot.site, []
    if orders.calls_c:
        leader = max(orders.calls_c, key=lambda name: orders.calls_c[name])
        lit = [name for name in site.boilers if state.machines[name].on]
        firing = ", ".join(
            n for n in lit if orders.snapshot.commands.get(site.boilers[n].enable or "") != 0
        )
        by = f" from {firing}" if firing else ", but no boiler fires" if site.boilers else ""
        why = orders.reasons[leader]
        who = f"{leader}: " if len(orders.calls_c) > 1 else ""
        sentences.append(f"Heat for {', '.join(orders.calls_c)}{by}. {who}{why}.")
    elif site.zones or site.hot_water:
        sentences.append("Nothing calls for heat.")
    busy = [name for name in site.chillers if orders.reasons[name] != "Not needed"]
    running = [name for name in busy if state.machines[name].on] or busy
    sentences += [f"{', '.join(running)}: {orders.reasons[running[0]]}."] if running else []
    return " ".join(sentences)
