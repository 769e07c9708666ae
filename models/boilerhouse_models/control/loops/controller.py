"""One step of a group of loops.

Every move starts from the value that the actuator really has, whoever set it, and the reference
starts from the measured temperature. So a return from manual has no bump, and nothing winds up.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops import step_test
from boilerhouse_models.control.loops.carima import Carima
from boilerhouse_models.control.loops.gpc import Input, Output, best_moves
from boilerhouse_models.control.loops.layout import (
    HEADER,
    Loop,
    Target,
    gain_scales,
    span_of,
    to_percent,
)
from boilerhouse_models.control.loops.state import GroupState, LoopState
from boilerhouse_models.control.requests import Snapshot

_HORIZON_S = 400.0
_MOVES = 10
_REFERENCE_LAG_S = 10.0
_NOISE_FILTER_S = 50.0
# The cost of a move, against that of the error it would cause. A generic model gets more caution.
_MOVE_WEIGHT, _GENERIC_MOVE_WEIGHT = 0.05, 0.5
FULL_TRAVEL_S = 120.0
_LIMIT_MARGIN_K = 1.0
_END_PERCENT = 2.0


def step_group(
    group: str,
    loops: Mapping[str, Loop],
    targets: Mapping[str, Target],
    snapshot: Snapshot,
    state: GroupState,
    now_s: float,
) -> GroupState:
    """A loop is in control while it has a target and a reading."""
    step_s = snapshot.site.boiler_room.loop_step_s
    active = {
        n: loop for n, loop in loops.items() if n in targets and loop.point in snapshot.values
    }
    waited_s = elapsed_s(state.stepped_s, now_s)
    if not active:
        return GroupState()
    if waited_s < step_s - 1e-6:
        return replace(state, loops={n: s for n, s in state.loops.items() if n in active})
    signals = _signals(loops, snapshot, state)
    # After a pause the old changes say nothing of a trend.
    before = state if waited_s < 3 * step_s else GroupState()
    steps = round(_HORIZON_S / step_s)
    outputs, inputs, states = [], [], {}
    for name, loop in active.items():
        fitted = snapshot.models_and_forecasts.loop_models.get(name)
        value_c, target, percent = (
            snapshot.values[loop.point],
            targets[name],
            signals[loop.actuator],
        )
        scales = gain_scales(loop, value_c, signals.get(HEADER), percent)
        model = _sampled(fitted or loop.generic, step_s)
        seen = LoopState(value_c, target.setpoint_c, percent)
        states[name] = seen = _observed(
            model, seen, before.loops.get(name), signals, before.signals, scales
        )
        responses = {
            other.actuator: scales.get(other.actuator, 1)
            * model.step_response(other.actuator, steps)
            if other.actuator in model.b
            else np.zeros(steps)
            for other in active.values()
        }
        if _is_at_its_end(seen, target, responses[loop.actuator][-1]):
            responses = {
                key: (key == loop.actuator) * steps_k for key, steps_k in responses.items()
            }
        free_c = model.free_response(
            value_c, seen.changes_k, seen.signal_changes, seen.innovation_k, steps
        )
        reference_c = _reference_c(value_c, target, now_s, step_s, steps)
        limits_c = loop.lowest_c + _LIMIT_MARGIN_K, loop.highest_c - _LIMIT_MARGIN_K
        outputs.append(Output(list(responses.values()), free_c, reference_c, 1.0, *limits_c))
        caution = _MOVE_WEIGHT if fitted else _GENERIC_MOVE_WEIGHT
        weight = caution * float(np.sum(responses[loop.actuator] ** 2)) + 1e-6
        inputs.append(Input(percent, weight, 0.0, target.ceiling, 100 * step_s / FULL_TRAVEL_S))
    moves = best_moves(outputs, inputs, min(_MOVES, steps))[:, 0].tolist()
    tested_s = elapsed_s(snapshot.models_and_forecasts.step_tests_s.get(group), now_s)
    for position, (name, move) in enumerate(zip(active, moves, strict=True)):
        seen, held = states[name], None
        if (number := step_test.phase(position, tested_s)) is not None:
            reach_k = abs(
                float(outputs[position].responses[position][round(step_test.HOLD_S / step_s)])
            )
            held = step_test.held(active[name], seen, number, targets[name].ceiling, reach_k)
        states[name] = held or replace(
            seen, percent=min(max(seen.percent + move, 0.0), 100.0), holding=False
        )
    on_time = state.stepped_s is not None and waited_s < 2 * step_s
    return GroupState(now_s - (waited_s - step_s if on_time else 0), signals, states)


def _is_at_its_end(seen: LoopState, target: Target, gain: float) -> bool:
    """Then the other loops must not give up their own setpoints to help it."""
    wants_more = (target.setpoint_c - seen.value_c) * gain > 0
    return (
        seen.percent >= target.ceiling - _END_PERCENT
        if wants_more
        else seen.percent <= _END_PERCENT
    )


def _sampled(model: LoopModel, step_s: float) -> Carima:
    return Carima.sampled(model, step_s, float(np.exp(-step_s / _NOISE_FILTER_S)))


def _signals(loops: Mapping[str, Loop], snapshot: Snapshot, state: GroupState) -> dict[str, float]:
    """Each actuator as commanded, else as it reports, else as last asked for; and the header."""
    signals = {}
    for name, loop in loops.items():
        number = span_of(snapshot.site, loop.actuator)
        value = snapshot.commands.get(loop.actuator, snapshot.values.get(number.feedback or ""))
        asked = state.loops[name].percent if name in state.loops else 0.0
        percent = asked if value is None else min(max(to_percent(number, value), 0.0), 100.0)
        # Moves smaller than the actuator's step must add up, and not be rounded away each time.
        rounded = abs(percent - asked) <= 50 * number.step / (number.max - number.min)
        signals[loop.actuator] = asked if rounded else percent
    if (header := snapshot.site.boiler_room.header or "") in snapshot.values:
        signals[HEADER] = snapshot.values[header]
    return signals


def _observed(
    model: Carima,
    seen: LoopState,
    old: LoopState | None,
    signals: Mapping[str, float],
    old_signals: Mapping[str, float],
    scales: Mapping[str, float],
) -> LoopState:
    if old is None:
        return seen
    changes_k = (seen.value_c - old.value_c, *old.changes_k)[: len(model.a)]
    signal_changes = {}
    for name, weights in model.b.items():
        change = signals[name] - old_signals[name] if name in signals and name in old_signals else 0
        history = (scales.get(name, 1) * change, *old.signal_changes.get(name, ()))
        signal_changes[name] = history[: len(weights)]
    return replace(
        seen,
        changes_k=changes_k,
        signal_changes=signal_changes,
        innovation_k=model.next_innovation(changes_k, signal_changes, old.innovation_k),
        test_step=old.test_step,
        holding=old.holding,
    )


def _reference_c(value_c: float, target: Target, now_s: float, step_s: float, steps: int) -> Floats:
    """From the measured temperature to the setpoint, and on to the next one when it is due."""
    ahead_s = step_s * np.arange(1, steps + 1)
    later_c = target.setpoint_c if target.next_c is None else target.next_c
    setpoints_c = np.where(now_s + ahead_s >= target.next_s, later_c, target.setpoint_c)
    return np.asarray(
        setpoints_c + (value_c - target.setpoint_c) * np.exp(-ahead_s / _REFERENCE_LAG_S)
    )
