"""Turns a zone's wanted supply into the few writes that lead its own controller there."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.boiler_room.zones import supply_limits_c
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.gate.write_budget import allowance
from boilerhouse_models.control.planning.plan import Plan, PlanStep
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.control.requests import ZONE_SOURCE, Priority, Snapshot
from boilerhouse_models.control.steering.inversion import (
    LEAST_GAIN_SHARE,
    reach_c,
    unpushed_c,
    values_for,
)
from boilerhouse_models.control.steering.learning import watch
from boilerhouse_models.control.steering.response import usual_gain
from boilerhouse_models.control.steering.state import Learned, SteeringState, Write
from boilerhouse_models.control.steering.write_schedule import Writing, schedule_writes
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.site.steered import Steered, steered_zones

_FIRST_WINDOWS = 2
_JUDGED_AFTER_WINDOWS = 96
# A write is worth a miss of this share of the design lift for an hour: 0.75 K on radiators.
_MISS_SHARE, _SHORTEST_S = 0.015, HOUR_S / 2
_LARGE_MISS_K, _SOON_STEPS = 4.0, 8
_BOOST_STEPS, _BEYOND_REACH_K = 16, 5.0
_LEAST_REACH_C = 30.0
_STUCK = {
    "no_heat": "No heat comes: the source is off, or the controller has cut off",
    "highest": "The supply goes no higher",
    "lowest": "The supply goes no lower",
}


def steer_zones(
    cycle: Cycle, states: dict[str, SteeringState], plan: Plan
) -> dict[str, SteeringState]:
    """Follows `follow_zones`. A supply setpoint with a budget is planned in the same way."""
    site, updated = cycle.snapshot.site, {}
    steered = steered_zones(site)
    for name, zone in site.zones.items():
        state, setpoint = states.get(name) or SteeringState(), zone.supply_setpoint or ""
        if name in steered:
            updated[name] = _steer(cycle, name, steered[name], state, plan)
        elif isinstance(each := site.actuators.get(setpoint), Number) and each.max_writes_per_day:
            updated[name] = _ration_setpoint(cycle, name, each, state, plan)
    return updated


def reachable_limits_c(site: Site, name: str, state: BoilerRoomState) -> tuple[float, float]:
    """For the planner, which must start a warm-up earlier where the steering cannot reach far."""
    lowest_c, highest_c = supply_limits_c(site, site.zones[name])
    if (steering := state.steering.get(name)) and steering.reach_c is not None:
        highest_c = min(highest_c, max(steering.reach_c, _LEAST_REACH_C))
    return lowest_c, highest_c


def _steer(
    cycle: Cycle, name: str, steered: Steered, state: SteeringState, plan: Plan
) -> SteeringState:
    snapshot, zone = cycle.snapshot, steered.zone
    learned = watch(snapshot, steered, state.learned, state.wanted_c, cycle.now_s)
    if (why := _obstacle(snapshot, zone, learned)) or learned is None:
        # With no request, the gate gives the controller its own value.
        cycle.reasons[name] = reason = f"Left to its own controller, {why}"
        return SteeringState(learned, reason=reason)
    steps, target = _steps(plan, name, cycle.now_s), cycle.targets.get(f"{name}.supply")
    wanted_c = target.setpoint_c if target else _unheated_c(steps[0])
    state = replace(state, learned=learned, wanted_c=wanted_c)
    occasion = (cycle.now_s // STEP_S, plan.made_s, bool(target))
    if state.value is None or occasion != state.chosen_for:
        state = replace(_choose(cycle, steered, state, steps), chosen_for=occasion)
    reason = f"Steering for a supply of {wanted_c:.0f} °C" if target else "Steering for no heat"
    if target and learned.stuck:
        reason += f". {_STUCK[learned.stuck]}"
    deaf = learned.response.gain < LEAST_GAIN_SHARE * usual_gain(steered)
    if deaf and learned.steered >= _JUDGED_AFTER_WINDOWS:
        cycle.alarm("zone", name, "not_steered", f"its supply does not answer to '{steered.name}'")
    priority = Priority.FALLBACK if plan.zones[name].fallback else Priority.CONTROLLER
    assert state.value is not None
    cycle.ask(steered.name, state.value, ZONE_SOURCE + name, reason, priority)
    return replace(state, reason=reason)


def _choose(
    cycle: Cycle, steered: Steered, state: SteeringState, steps: tuple[PlanStep, ...]
) -> SteeringState:
    site, learned = cycle.snapshot.site, state.learned
    assert learned
    ahead_c = np.array([_unheated_c(s) if s.wish_c is None else s.supply_c for s in steps])
    ahead_c[0] = state.wanted_c
    if state.reach_c is not None:
        # A plan that asks for all that was in reach may get more, if there is more by then.
        highest_c = supply_limits_c(site, steered.zone)[1]
        ahead_c = np.minimum(ahead_c + _BEYOND_REACH_K * (ahead_c >= state.reach_c), highest_c)
    if learned.ceiling_c is not None:
        # To ask for much more would only wind up the controller's damped outdoor temperature.
        ahead_c = np.minimum(ahead_c, learned.ceiling_c + _BEYOND_REACH_K)
    ahead_c[:_BOOST_STEPS] += learned.boost_k
    outdoor_c = np.array([step.outdoor_c for step in steps])
    hours = [datetime.fromtimestamp(step.time_s, site.timezone).hour for step in steps]
    own = outdoor_c if steered.by == "outdoor" else np.full(len(steps), steered.own({}))
    base_c = unpushed_c(learned, outdoor_c, hours)
    values, gain = values_for(steered, learned, ahead_c - base_c, own)
    reach = reach_c(steered, learned, base_c, own, np.array([step.target_c for step in steps]))
    planned = steps[0].room_c is not None
    state = replace(state, reach_c=float(round(reach)) if planned else None)
    return _scheduled(cycle, steered.zone, steered.name, state, values, gain)


def _obstacle(snapshot: Snapshot, zone: Zone, learned: Learned | None) -> str | None:
    """Without its inputs, Boilerhouse knows no better than the controller."""
    for point in (zone.outdoor, zone.supply or ""):
        if point not in snapshot.values:
            return f"as '{point}' has no usable reading"
    if zone.temperature and not snapshot.values.keys() & zone.temperature:
        return "as no room has a usable reading"
    if not zone.pump and (learned is None or learned.watched < _FIRST_WINDOWS):
        return "which is watched for half an hour first"
    return None


def _ration_setpoint(
    cycle: Cycle, name: str, actuator: Number, state: SteeringState, plan: Plan
) -> SteeringState:
    zone = cycle.snapshot.site.zones[name]
    asked = next((r for r in cycle.requests if r.actuator == zone.supply_setpoint), None)
    if asked is None or asked.priority is Priority.PROTECTION:
        return SteeringState()
    heated = f"{name}.supply" in cycle.targets
    occasion = (cycle.now_s // STEP_S, plan.made_s, heated)
    if state.value is None or occasion != state.chosen_for:
        ahead_c = np.array([step.supply_c for step in _steps(plan, name, cycle.now_s)])
        ahead_c[0] = asked.value
        state = _scheduled(cycle, zone, asked.actuator, state, ahead_c, 1.0)
    assert state.value is not None
    cycle.requests[cycle.requests.index(asked)] = replace(asked, value=state.value)
    return replace(state, wanted_c=asked.value, chosen_for=occasion, reason=asked.reason)


def _scheduled(
    cycle: Cycle, zone: Zone, name: str, state: SteeringState, wanted: Floats, gain: float
) -> SteeringState:
    snapshot, now_s = cycle.snapshot, cycle.now_s
    actuator = snapshot.site.actuators[name]
    assert isinstance(actuator, Number)
    times_s = (now_s // STEP_S + np.arange(len(wanted))) * STEP_S
    times_s[0] = now_s
    held, affordable = snapshot.commands.get(name, state.value), None
    price = (_MISS_SHARE * (zone.design_supply_c - DESIGN_ROOM_C)) ** 2
    if actuator.max_writes_per_day:
        written_s = np.array(snapshot.writes_s.get(name, ()))
        # The gate keeps the last two: one for heat, and one for the device's own value.
        usable = allowance(actuator) - 2
        affordable = usable - (written_s > times_s[:, None] - DAY_S).sum(axis=1)
        price *= max(usable / max(affordable[0], 0.5), 1.0)
    shortest = math.ceil(max(actuator.min_write_interval_s, _SHORTEST_S) / STEP_S)
    since_h = elapsed_s(state.changed_s, now_s) / HOUR_S
    writing = Writing(held, actuator.step, gain, price, shortest, since_h, affordable)
    steps = schedule_writes(wanted, writing)
    writes = [Write(float(times_s[i]), min(max(v, actuator.min), actuator.max)) for i, v in steps]
    value = writes.pop(0).value if steps and steps[0][0] == 0 else held
    spent = affordable is not None and affordable[0] <= 0
    soon, sign = (
        float(wanted[:_SOON_STEPS].mean()),
        -1 if zone.steer and zone.steer.by == "outdoor" else 1,
    )
    if spent and held is not None and sign * (soon - held) * gain > _LARGE_MISS_K:
        value = round(soon, 1)  # The gate has kept a write for more heat.
    changed_s = state.changed_s if value == held else now_s
    return replace(state, value=value, changed_s=changed_s, writes=tuple(writes))


def _steps(plan: Plan, name: str, now_s: float) -> tuple[PlanStep, ...]:
    steps = plan.zones[name].steps
    return steps[min(plan.step_at(now_s), len(steps) - 1) :]


def _unheated_c(step: PlanStep) -> float:
    """Water at the rooms' temperature gives no heat."""
    return min(step.target_c, DESIGN_ROOM_C)
