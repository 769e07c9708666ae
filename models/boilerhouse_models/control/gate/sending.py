"""When a value is sent, and whether the device confirms it."""

from collections.abc import Mapping
from dataclasses import replace

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.gate.state import ActuatorState
from boilerhouse_models.control.gate.write_budget import WriteBudget
from boilerhouse_models.control.requests import Priority
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch
from boilerhouse_models.site.stop_commands import confirms_stop


def reported_by(actuator: Switch | Number, values: Mapping[str, float]) -> float | None:
    """A switch may report a speed, and is then on at any above zero."""
    value = values.get(actuator.feedback or "")
    return float(value > 0) if value is not None and actuator.kind == "switch" else value


def read_back(
    actuator: Switch | Number, state: ActuatorState, value: float, now_s: float
) -> ActuatorState:
    tolerance = actuator.tolerance if isinstance(actuator, Number) else 0.0

    def shows(expected: float | None) -> bool:
        reported = state.reported
        return (
            expected is not None and reported is not None and abs(reported - expected) <= tolerance
        )

    stopped = confirms_stop(actuator, value, state.decision.requested, state.reported)
    if not actuator.feedback or shows(value) or stopped:
        return replace(state, unconfirmed_since_s=None, disobeying=False)
    # A device that obeyed the last command gets its full time for the next.
    since_s = now_s if shows(state.sent_value) else min(state.unconfirmed_since_s or now_s, now_s)
    overdue = now_s - since_s >= actuator.feedback_timeout_s
    return replace(state, unconfirmed_since_s=since_s, disobeying=overdue)


def send_if_due(
    actuator: Switch | Number,
    budget: WriteBudget | None,
    state: ActuatorState,
    value: float,
    now_s: float,
) -> tuple[bool, ActuatorState]:
    sent = replace(state, sent_value=value, sent_s=now_s)
    if budget is None:
        return (True, sent) if _is_due(actuator, state, value, now_s) else (False, state)
    protects = state.decision.priority is Priority.PROTECTION
    charged = replace(sent, writes_s=(*state.writes_s, now_s), written_value=value)
    if value != state.written_value and not _holds_already(actuator, state, value):
        if not _is_due(actuator, replace(state, sent_value=None), value, now_s):
            return False, state
        free = protects or state.written_to_protect
        written = replace(sent, written_value=value) if free else charged
        return True, replace(written, written_to_protect=protects)
    if actuator.repeat_s:  # Repeats are retries too, and have their own share of the budget.
        if elapsed_s(state.sent_s, now_s) >= max(actuator.repeat_s, actuator.min_write_interval_s):
            return True, replace(sent, written_value=value)
    elif budget.may_retry(state, now_s):
        return True, sent if protects else charged
    return False, replace(state, sent_value=value, written_value=value)


def _holds_already(actuator: Switch | Number, state: ActuatorState, value: float) -> bool:
    """After a write of ours, the feedback may be older than that."""
    if state.written_value is not None or state.reported is None:
        return False
    return abs(state.reported - value) < (actuator.step if isinstance(actuator, Number) else 1) / 2


def _is_due(actuator: Switch | Number, state: ActuatorState, value: float, now_s: float) -> bool:
    quiet_s = elapsed_s(state.sent_s, now_s)
    if value != state.sent_value:
        # A new value has been paced already; an old one that is sent again has not.
        exempt = state.changed_s == now_s or state.decision.priority is Priority.PROTECTION
        return exempt or quiet_s >= actuator.min_write_interval_s
    waits_s = [] if actuator.repeat_s is None else [actuator.repeat_s]
    if state.unconfirmed_since_s is not None:
        waits_s.append(actuator.feedback_timeout_s / 2)
    return bool(waits_s) and quiet_s >= max(min(waits_s), actuator.min_write_interval_s)
