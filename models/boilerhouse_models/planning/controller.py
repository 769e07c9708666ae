"""A zone's controller: the planner where it can run, and the heating curve where it cannot."""

from dataclasses import dataclass, field, replace
from statistics import fmean

from boilerhouse_models.building import estimator
from boilerhouse_models.building.emitter import DESIGN_ROOM_C, heat_at_supply_k
from boilerhouse_models.building.estimator import Estimate, Observation, update_estimate
from boilerhouse_models.control import REQUEST_LIFETIME_S, Alarm, Priority, Request, Snapshot
from boilerhouse_models.planning.curve import curve_supply_c, target_c
from boilerhouse_models.planning.forecast import OutdoorLog, forecast_outdoor_c, log_outdoor
from boilerhouse_models.planning.plan import (
    Outlook,
    Plan,
    curve_plan,
    optimised_plan,
    step_times_s,
)
from boilerhouse_models.planning.problem import STEP_S, PlanningError, Solve
from boilerhouse_models.site.controllers import Zone
from boilerhouse_models.site.equipment import Number
from boilerhouse_models.site.schema import Site
from boilerhouse_models.times import DAY_S, HOUR_S, elapsed_s

# With the outdoor sensor lost, its last reading serves this long; then a frost-safe guess does.
_OUTDOOR_HOLD_H = 6
_ASSUMED_OUTDOOR_C = 0.0
_FROST_HYSTERESIS_K = 2.0
_LOSS_MEMORY_S = 2 * DAY_S


@dataclass(frozen=True)
class ZoneState:
    outdoor_log: OutdoorLog = field(default_factory=dict)
    estimate: Estimate | None = None
    # Running means of metered and of modelled heat; their ratio puts the plan in kilowatts.
    mean_heat_kw: float = 0.0
    mean_heat_k: float = 0.0
    plan: Plan | None = None
    planned_for: str = ""
    solver_fault: str | None = None
    frost: bool = False
    started_s: float | None = None
    alarms: tuple[Alarm, ...] = ()


def zone_points(zone: Zone) -> list[str]:
    return list(filter(None, (*zone.temperature, zone.outdoor, zone.supply, zone.heat)))


class ZoneController:
    def __init__(self, zone_id: str, solve: Solve) -> None:
        self._id = zone_id
        self._solve = solve

    def step(
        self, snapshot: Snapshot, state: ZoneState, now_s: float
    ) -> tuple[list[Request], ZoneState]:
        zone = snapshot.site.zones[self._id]
        rooms_c = [snapshot.values[room] for room in zone.temperature if room in snapshot.values]
        if zone.outdoor in snapshot.values:
            log = log_outdoor(state.outdoor_log, snapshot.values[zone.outdoor], now_s)
            state = replace(state, outdoor_log=log)
            if rooms_c:
                state = _observe(snapshot, zone, state, fmean(rooms_c), now_s)
        state = replace(state, started_s=state.started_s or now_s)
        frost_c = zone.frost_c + (_FROST_HYSTERESIS_K if state.frost else 0)
        state = replace(state, frost=any(room_c < frost_c for room_c in rooms_c))
        state = self._plan(snapshot, zone, state, now_s)
        state = replace(state, alarms=tuple(self._alarms(snapshot, zone, state)))
        return self._requests(snapshot.site, zone, state, now_s), state

    def _plan(self, snapshot: Snapshot, zone: Zone, state: ZoneState, now_s: float) -> ZoneState:
        obstacle = _obstacle(snapshot, zone)
        inputs = f"{now_s // STEP_S} {obstacle} {zone.model_dump_json()}"
        if inputs == state.planned_for:
            return state
        outdoor_c = snapshot.values.get(zone.outdoor, _stand_in_c(state.outdoor_log, now_s))
        forecast_c = forecast_outdoor_c(state.outdoor_log, outdoor_c, now_s, step_times_s(now_s))
        limits_c = _supply_limits_c(snapshot.site, zone)
        outlook = Outlook(zone, snapshot.site.timezone, now_s, forecast_c, *limits_c)
        state = replace(state, planned_for=inputs, solver_fault=None)
        if obstacle or state.estimate is None:
            return replace(state, plan=curve_plan(outlook, f"Heating curve: {obstacle}"))
        loss_kw_per_k = state.mean_heat_kw / state.mean_heat_k if state.mean_heat_k > 1 else None
        try:
            plan = optimised_plan(outlook, state.estimate, loss_kw_per_k, self._solve)
        except PlanningError as error:
            plan = curve_plan(outlook, f"Heating curve: {error}")
            return replace(state, plan=plan, solver_fault=str(error))
        return replace(state, plan=plan)

    def _alarms(self, snapshot: Snapshot, zone: Zone, state: ZoneState) -> list[Alarm]:
        found = {
            f"sensor.{point}": f"no usable reading from '{point}'"
            for point in zone_points(zone)
            if point not in snapshot.values
        }
        if state.solver_fault:
            found["solver"] = f"on the heating curve, because {state.solver_fault}"
        if state.frost:
            found["frost"] = f"a room has fallen below {zone.frost_c:g} °C"
        return [
            Alarm(f"zone.{self._id}:{k}", f"Zone '{self._id}': {text}.")
            for k, text in found.items()
        ]

    def _requests(self, site: Site, zone: Zone, state: ZoneState, now_s: float) -> list[Request]:
        if zone.supply_setpoint is None or state.plan is None:
            return []
        # A rationed write is too dear to spend on a guess while the first reading may yet come.
        awaited = elapsed_s(state.started_s, now_s) < site.points[zone.outdoor].max_age_s
        rationed = site.actuators[zone.supply_setpoint].min_write_interval_s > 0
        if rationed and awaited and not state.outdoor_log and not state.frost:
            return []
        supply_c, priority, reason = (
            state.plan.steps[0].supply_c,
            Priority.CONTROLLER,
            state.plan.reason,
        )
        if state.frost:
            supply_c, priority = _supply_limits_c(site, zone)[1], Priority.PROTECTION
            reason = f"Frost protection: a room has fallen below {zone.frost_c:g} °C"
        elif state.plan.method != zone.control:
            priority = Priority.FALLBACK
        expires_s = now_s + REQUEST_LIFETIME_S
        source = f"zone:{self._id}"
        return [Request(zone.supply_setpoint, supply_c, priority, source, reason, expires_s)]


def _obstacle(snapshot: Snapshot, zone: Zone) -> str | None:
    """Why the planner cannot run."""
    if zone.outdoor not in snapshot.values:
        return "no usable outdoor temperature"
    if zone.control == "curve":
        return "chosen in the site file"
    if not any(room in snapshot.values for room in zone.temperature):
        return "no usable room temperature"
    return None


def _stand_in_c(log: OutdoorLog, now_s: float) -> float:
    if not log:
        return _ASSUMED_OUTDOOR_C
    hour = max(log)
    recent = now_s / HOUR_S - hour <= _OUTDOOR_HOLD_H
    return log[hour] if recent else min(log[hour], _ASSUMED_OUTDOOR_C)


def _supply_limits_c(site: Site, zone: Zone) -> tuple[float, float]:
    actuator = site.actuators.get(zone.supply_setpoint or "")
    if isinstance(actuator, Number):
        return actuator.min, actuator.max
    return DESIGN_ROOM_C, zone.design_supply_c


def _observe(
    snapshot: Snapshot, zone: Zone, state: ZoneState, room_c: float, now_s: float
) -> ZoneState:
    outdoor_c = snapshot.values[zone.outdoor]
    # What the building really gets: as measured, else as commanded, else a curve of its own.
    supply_c = snapshot.values.get(zone.supply or "")
    if supply_c is None:
        supply_c = snapshot.commands.get(zone.supply_setpoint or "")
    if supply_c is None:
        supply_c = curve_supply_c(zone, target_c(zone, now_s, snapshot.site.timezone), outdoor_c)
    seen = Observation(room_c, outdoor_c, heat_at_supply_k(zone, supply_c, room_c))
    estimate = update_estimate(state.estimate, zone.time_constant_h, seen, now_s)
    heat_kw = snapshot.values.get(zone.heat or "")
    if estimate is state.estimate or heat_kw is None:
        return replace(state, estimate=estimate)
    weight = estimator.STEP_S / _LOSS_MEMORY_S
    return replace(
        state,
        estimate=estimate,
        mean_heat_kw=state.mean_heat_kw + weight * (heat_kw - state.mean_heat_kw),
        mean_heat_k=state.mean_heat_k + weight * (seen.heat_k - state.mean_heat_k),
    )
