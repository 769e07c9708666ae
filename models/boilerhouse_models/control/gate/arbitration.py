"""Choosing one request for an actuator, and holding it to the actuator's limits."""

import math
from collections.abc import Iterable

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.gate.state import ActuatorState, Decision
from boilerhouse_models.control.requests import Priority, Request
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch

# How far a valve opens while the temperature that it holds is not known.
BLIND_OPENING = 0.25
_RANK = {priority: rank for rank, priority in enumerate(Priority)}
_OWN_CONTROL_AFTER_S = 600.0


def decide(
    actuator: Switch | Number, requests: Iterable[Request], state: ActuatorState, now_s: float
) -> Decision:
    live = [r for r in requests if r.expires_s > now_s and math.isfinite(r.value)]
    if live:
        winner = min(live, key=lambda request: _RANK[request.priority])
        wanted, priority, source, reason = (
            winner.value,
            winner.priority,
            winner.source,
            winner.reason,
        )
    elif actuator.safe is not None:
        wanted, priority, source = float(actuator.safe), Priority.FALLBACK, "gate"
        reason = "No valid request, so the safe value applies"
    else:
        return Decision(reason="No valid request, so the device is left to its own control")
    value = within_range(actuator, wanted)
    limited_by = None
    if isinstance(actuator, Number) and not actuator.min <= wanted <= actuator.max:
        limited_by = f"the range of {actuator.min:g} to {actuator.max:g}"
    current = state.decision.value
    if current is None and _is_recent(actuator, state, now_s):
        current = state.held_value
    if current is not None and value != current and priority is not Priority.PROTECTION:
        paced, pace = _rate_limited(actuator, current, value, state, now_s)
        if paced != value:
            value, limited_by = within_range(actuator, paced), pace
    return Decision(value, wanted, priority, source, reason, limited_by)


def outranks(one: Decision, other: Decision) -> bool:
    return _RANK[one.priority] < _RANK[other.priority]


def within_range(actuator: Switch | Number, value: float) -> float:
    if isinstance(actuator, Switch):
        return float(value >= 0.5)
    value = min(max(value, actuator.min), actuator.max)
    stepped = round(round(value / actuator.step) * actuator.step, 9)
    return min(max(stepped, actuator.min), actuator.max)


def at_share(actuator: Switch | Number | None, share: float) -> float:
    """The value that lies this far along its range."""
    if isinstance(actuator, Number):
        return actuator.min + share * (actuator.max - actuator.min)
    return share


def _since_last_move_s(state: ActuatorState, now_s: float) -> float:
    """Since the last change or write. Shadow mode has changes but no writes."""
    return min(elapsed_s(state.changed_s, now_s), elapsed_s(state.sent_s, now_s))


def _is_recent(actuator: Switch | Number, state: ActuatorState, now_s: float) -> bool:
    """Whether a device that was left to itself is still paced from our last value."""
    spans_s = [_OWN_CONTROL_AFTER_S, actuator.min_write_interval_s]
    spans_s += [actuator.min_on_s, actuator.min_off_s] if isinstance(actuator, Switch) else []
    return _since_last_move_s(state, now_s) < max(spans_s)


def _rate_limited(
    actuator: Switch | Number, current: float, value: float, state: ActuatorState, now_s: float
) -> tuple[float, str | None]:
    """As far towards `value` as the actuator may go now, and the rule that says so."""
    unchanged_s = elapsed_s(state.changed_s, now_s)
    if _since_last_move_s(state, now_s) < actuator.min_write_interval_s:
        return current, "the minimum time between writes"
    if isinstance(actuator, Switch):
        if unchanged_s < (actuator.min_on_s if current else actuator.min_off_s):
            return current, f"the minimum {'on' if current else 'off'} time"
    elif actuator.max_change_per_min is not None:
        whole_steps = math.floor(actuator.max_change_per_min / actuator.step + 1e-9)
        reach = whole_steps * actuator.step if unchanged_s >= 60 else 0.0
        if abs(value - current) > reach + 1e-9:
            return current + math.copysign(reach, value - current), "the rate of change"
    return value, None
