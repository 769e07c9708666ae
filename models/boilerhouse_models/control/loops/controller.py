"""One step of a group of loops.

Every move starts from the value that the actuator really has, whoever set it, and the reference
starts from the measured temperature. So neither a return from manual nor a handover between PI and
GPC has a bump, and nothing winds up.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops import step_test
from boilerhouse_models.control.loops.carima import Carima
from boilerhouse_models.control.loops.gpc import Input, Output, best_moves
from boilerhouse_models.control.loops.handover import decided, recorded
from boilerhouse_models.control.loops.layout import (
    HEADER,
    Loop,
    Target,
    gain_scales,
    span_of,
    to_percent,
)
from boilerhouse_models.control.loops.pi import delay_s, pi_move, retuned, without_swings
from boilerhouse_models.control.loops.state import GroupState, Handover, LoopState, Method, PiTuning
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
_OVERRIDDEN_PERCENT = 5.0
_SETTLING_S = 600.0
_NEW_SETPOINT_K = 0.3
_PAUSE_S = 600.0


@dataclass(frozen=True)
class _Running:
    """A loop in control, as this step finds it."""

    loop: Loop
    target: Target
    seen: LoopState
    model: Carima
    scales: Mapping[str, float]
    fitted: bool

    @property
    def limits_c(self) -> tuple[float, float]:
        return self.loop.lowest_c + _LIMIT_MARGIN_K, self.loop.highest_c - _LIMIT_MARGIN_K

    @property
    def is_at_its_end(self) -> bool:
        return _is_at_its_end(self.seen, self.target, self.loop.generic.gains[self.loop.actuator])

    def response(self, actuator: str, steps: int) -> Floats:
        if actuator not in self.model.b:
            return np.zeros(steps)
        return self.scales.get(actuator, 1) * self.model.step_response(actuator, steps)


def step_group(
    group: str,
    loops: Mapping[str, Loop],
    targets: Mapping[str, Target],
    snapshot: Snapshot,
    state: GroupState,
    now_s: float,
    only: Method | None = None,
) -> GroupState:
    """A loop is in control while it has a target and a reading. `only` is for comparisons."""
    step_s, known = snapshot.site.boiler_room.loop_step_s, snapshot.models_and_forecasts
    active = {
        n: loop for n, loop in loops.items() if n in targets and loop.point in snapshot.values
    }
    waited_s = elapsed_s(state.stepped_s, now_s)
    if not active:
        return GroupState(handovers=state.handovers, pi_tunings=state.pi_tunings)
    if waited_s < step_s - 1e-6:
        return replace(state, loops={n: s for n, s in state.loops.items() if n in active})
    signals = _signals(loops, snapshot, state)
    # After a pause the old changes say nothing of a trend.
    before = state if waited_s < 3 * step_s else GroupState()
    lasts, interval_s = (state.loops, waited_s) if waited_s <= _PAUSE_S else ({}, step_s)
    tested_s = elapsed_s(known.step_tests_s.get(group), now_s)
    # In shadow mode and in a step test, the error is not the controller's doing.
    judged = snapshot.site.site.mode == "auto" and tested_s >= step_test.DURATION_S
    handovers = {name: old for name, old in state.handovers.items() if name in loops}
    tunings = {name: old for name, old in state.pi_tunings.items() if name in loops}
    running = {}
    for name, loop in active.items():
        fitted, target = known.loop_models.get(name), targets[name]
        seen = LoopState(snapshot.values[loop.point], target.setpoint_c, signals[loop.actuator])
        seen = replace(seen, aim_c=_aim_c(loop, target, now_s, interval_s))
        if judged and (last := lasts.get(name)) and _has_obeyed(seen, last):
            seen = replace(seen, undisturbed_s=last.undisturbed_s + interval_s)
        scales = gain_scales(loop, seen.value_c, signals.get(HEADER), seen.percent)
        # The model follows under PI too, so that GPC takes over knowing what is under way.
        model = _sampled(fitted or loop.generic, step_s)
        seen = _observed(model, seen, before.loops.get(name), signals, before.signals, scales)
        running[name] = _Running(loop, target, seen, model, scales, fitted is not None)
        handovers[name] = _judged(handovers.get(name, Handover()), running[name], interval_s)
        handovers[name] = decided(handovers[name], fitted)
    by_gpc = {n: r for n, r in running.items() if (only or handovers[n].controller) == "gpc"}
    moves, states = _gpc_moves(by_gpc, now_s, step_s), {}
    for position, (name, run) in enumerate(running.items()):
        if name not in moves:
            tuning = tunings.get(name, PiTuning())
            moves[name], tunings[name] = _pi_step(run, lasts.get(name), tuning, interval_s)
        seen, held = run.seen, None
        if (number := step_test.phase(position, tested_s)) is not None:
            held_k = run.response(run.loop.actuator, round(step_test.HOLD_S / step_s) + 1)
            held = step_test.held(
                run.loop, seen, number, run.target.ceiling, abs(held_k[-1].item())
            )
        states[name] = held or replace(
            seen, percent=min(max(seen.percent + moves[name], 0.0), 100.0), holding=False
        )
    on_time = state.stepped_s is not None and waited_s < 2 * step_s
    stepped_s = now_s - (waited_s - step_s if on_time else 0)
    return GroupState(stepped_s, signals, states, handovers, tunings)


def _has_obeyed(seen: LoopState, last: LoopState) -> bool:
    return abs(seen.percent - last.percent) <= _OVERRIDDEN_PERCENT


def _judged(handover: Handover, run: _Running, interval_s: float) -> Handover:
    """No controller is blamed for a start, an override, or heat that is not there."""
    if run.seen.undisturbed_s < _SETTLING_S or run.is_at_its_end:
        return handover
    return recorded(handover, run.target.setpoint_c - run.seen.value_c, interval_s)


def _aim_c(loop: Loop, target: Target, now_s: float, interval_s: float) -> float:
    due = now_s + delay_s(loop.generic, interval_s) >= target.next_s
    aim_c = target.next_c if due and target.next_c is not None else target.setpoint_c
    return min(max(aim_c, loop.lowest_c + _LIMIT_MARGIN_K), loop.highest_c - _LIMIT_MARGIN_K)


def _pi_step(
    run: _Running, last: LoopState | None, tuning: PiTuning, interval_s: float
) -> tuple[float, PiTuning]:
    loop, seen = run.loop, run.seen
    error_k, last_error_k = (
        0.0 if then.aim_c is None else then.aim_c - then.value_c for then in (seen, last or seen)
    )
    if abs((seen.aim_c or 0.0) - ((last or seen).aim_c or 0.0)) > _NEW_SETPOINT_K:
        tuning = without_swings(tuning)
    # It may hunt from end to end, so only an error that lingers at an end is not its doing.
    if seen.undisturbed_s:
        tuning = replace(tuning, lingered_s=0.0) if run.is_at_its_end else tuning
        tuning = retuned(tuning, loop.generic, error_k, interval_s)
    gain = loop.generic.gains[loop.actuator] * run.scales.get(loop.actuator, 1)
    move = tuning.boost * pi_move(loop.generic, gain, error_k, last_error_k, interval_s)
    reach = 100 * interval_s / FULL_TRAVEL_S
    return max(min(move, reach, run.target.ceiling - seen.percent), -reach), tuning


def _gpc_moves(running: Mapping[str, _Running], now_s: float, step_s: float) -> dict[str, float]:
    """The moves of loops under PI count as measured disturbances."""
    if not running:
        return {}
    steps = round(_HORIZON_S / step_s)
    outputs, inputs = [], []
    for run in running.values():
        own, seen, target = run.loop.actuator, run.seen, run.target
        responses = {
            r.loop.actuator: run.response(r.loop.actuator, steps) for r in running.values()
        }
        if _is_at_its_end(seen, target, responses[own][-1]):
            responses = {key: (key == own) * steps_k for key, steps_k in responses.items()}
        free_c = run.model.free_response(
            seen.value_c, seen.changes_k, seen.signal_changes, seen.innovation_k, steps
        )
        reference_c = _reference_c(seen.value_c, target, now_s, step_s, steps)
        outputs.append(Output(list(responses.values()), free_c, reference_c, 1.0, *run.limits_c))
        caution = _MOVE_WEIGHT if run.fitted else _GENERIC_MOVE_WEIGHT
        weight = caution * float(np.sum(responses[own] ** 2)) + 1e-6
        inputs.append(Input(seen.percent, weight, 0, target.ceiling, 100 * step_s / FULL_TRAVEL_S))
    moves = best_moves(outputs, inputs, min(_MOVES, steps))[:, 0].tolist()
    return dict(zip(running, moves, strict=True))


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
