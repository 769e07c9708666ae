"""Fits a loop's model to logged readings and commands, from a step test or from normal running."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.control.building.fit_result import CannotLearnError
from boilerhouse_models.control.building.zone_history import Read
from boilerhouse_models.control.loop_model import FittedLoop, LoopModel
from boilerhouse_models.control.loops.carima import Carima
from boilerhouse_models.control.loops.layout import HEADER, Loop, gain_scales, span_of, to_percent
from boilerhouse_models.site.schema import Site

_CHANGE_OVER_S = 120.0
_SETTLING_S = 240.0
_LONGEST_SILENCE_S = 180.0
_LEAST_RUNNING_S = 1800.0
_CLEAR_MOVE_PERCENT, _LEAST_MOVES = 3.0, 4
_LEAST_CHANGE = 0.25
_FIT_SHARE = 0.7
# Another signal is kept only where its effect is this many standard errors.
_LEAST_SIGNIFICANCE = 6.0
_MOST_UNEXPLAINED = 0.75


@dataclass(frozen=True)
class LoopLog:
    """On the loop's own step. A change at one index first shows in `value_c` at the next."""

    step_s: float
    value_c: Floats
    changes: Mapping[str, Floats]
    usable: NDArray[np.bool_]


def read_loop_log(
    site: Site, loop: Loop, reading: Read, command: Read, start_s: float, end_s: float
) -> LoopLog:
    step_s, measured = site.boiler_room.loop_step_s, reading(loop.point)
    times_s = np.arange(start_s, end_s, step_s)
    if len(measured.times_s) < 2 or len(times_s) < 2:
        raise CannotLearnError(f"there is no stored history of '{loop.point}'")
    value_c = np.interp(times_s, *measured)
    levels = {}
    for name in (loop.actuator, *loop.others):
        if name != HEADER:
            number = span_of(site, name)
            # A plant under another controller has only its reported positions.
            moved = command(name) if site.site.mode == "auto" else Series.of([])
            if not len(moved.times_s) and number.feedback:
                moved = reading(number.feedback)
            held = _held(moved, times_s + step_s / 2)
            levels[name] = np.array([to_percent(number, value) for value in held.tolist()])
        elif len((header := reading(site.boiler_room.header or "")).times_s):
            # Only known a step later than a command is.
            levels[name] = np.interp(times_s + step_s, *header)
    changes = {name: np.nan_to_num(np.diff(v, prepend=v[0])) for name, v in levels.items()}
    for index, header_c in enumerate(levels.get(HEADER, np.empty(0)).tolist()):
        opening = float(np.nan_to_num(levels[loop.actuator][index]))
        for name, scale in gain_scales(loop, value_c[index], header_c, opening).items():
            changes[name][index] *= scale
    heard_s = _held(Series(measured.times_s, measured.times_s), times_s)
    running = np.isfinite(levels[loop.actuator]) & (times_s - heard_s <= _LONGEST_SILENCE_S)
    for switch in loop.needs if site.site.mode == "auto" else ():
        running &= _held(command(switch), times_s) != 0
    settling = np.ones(round((_SETTLING_S + _CHANGE_OVER_S) / step_s))
    usable = np.convolve(running, settling)[: len(running)] == len(settling)
    return LoopLog(step_s, value_c, changes, usable)


def fit_loop(
    loop: Loop, log: LoopLog, incumbent: LoopModel | None, now_s: float
) -> tuple[FittedLoop, str | None]:
    """The fit, and why it should not be used."""
    rows = np.flatnonzero(log.usable)
    if len(rows) * log.step_s < _LEAST_RUNNING_S:
        raise CannotLearnError(
            f"it ran for {counted(len(rows) * log.step_s / 60, 'minute', '.0f')}, and a "
            "fit needs 30"
        )
    fitting, testing = np.split(rows, [int(_FIT_SHARE * len(rows))])
    moved = [
        name
        for name, change in log.changes.items()
        if np.abs(change[fitting]).max() > _LEAST_CHANGE
    ]
    # A loop's own small corrections follow the temperature, and would make its gain seem low.
    if np.sum(np.abs(log.changes[loop.actuator][fitting]) >= _CLEAR_MOVE_PERCENT) < _LEAST_MOVES:
        raise CannotLearnError(f"'{loop.actuator}' has hardly moved. Run a step test")
    happened_k = _over_window(log, np.diff(log.value_c, prepend=log.value_c[0]))
    model, significance = _best(log, moved, fitting, happened_k)
    kept = [
        n
        for n, s in zip(moved, significance, strict=True)
        if n == loop.actuator or s > _LEAST_SIGNIFICANCE
    ]
    model, _ = _best(log, kept, fitting, happened_k)

    def error_k(candidate: LoopModel) -> float:
        names = [name for name in candidate.gains if name in log.changes]
        explained_k = _effects(log, candidate, names) @ [candidate.gains[name] for name in names]
        return round(float(np.sqrt(np.mean((happened_k - explained_k)[testing] ** 2))), 3)

    no_change_k = round(float(np.sqrt(np.mean(happened_k[testing] ** 2))), 3)
    fitted, objection = FittedLoop(model, error_k(model), no_change_k, now_s), None
    if model.gains[loop.actuator] / loop.generic.gains[loop.actuator] < 0.03:
        objection = f"'{loop.actuator}' seems to work the wrong way round, or not at all"
    elif fitted.error_k >= _MOST_UNEXPLAINED * no_change_k:
        objection = "it explains too little of what the temperature did. Run a step test"
    elif fitted.error_k >= (rival_k := error_k(incumbent or loop.generic)):
        objection = f"it misses by {fitted.error_k:.2f} K, and the model in use by {rival_k:.2f} K"
    return fitted, objection


def _best(
    log: LoopLog, names: list[str], rows: NDArray[np.int64], happened_k: Floats
) -> tuple[LoopModel, list[float]]:
    def shaped(times_s: Floats) -> tuple[LoopModel, Floats, Floats]:
        lag_s, second_lag_s, dead_s, lead_share = times_s.tolist()
        shape = LoopModel(lag_s, second_lag_s, dead_s, {}, lead_share * lag_s)
        effects = _effects(log, shape, names)[rows]
        # A constant takes up the drift of the load.
        table = np.column_stack([effects, np.ones(len(rows))])
        gains = np.linalg.lstsq(table, happened_k[rows])[0]
        model = replace(shape, gains=dict(zip(names, gains.tolist(), strict=False)))
        return model, table, table @ gains - happened_k[rows]

    starts = [
        [lag_s, 25.0, dead_s, share]
        for lag_s, share in ((40, 0.05), (400, 0.05), (400, 0.4))
        for dead_s in (10, 50)
    ]
    bounds = [5, 1, 0, 0.001], [3000, 300, 240, 0.9]
    found = [
        least_squares(lambda t: shaped(t)[2], s, bounds=bounds, x_scale=s, ftol=1e-4)
        for s in starts
    ]
    model, table, missed_k = shaped(min(found, key=lambda result: result.cost).x)
    spread = missed_k.std() * np.sqrt(np.diag(np.linalg.pinv(table.T @ table))) + 1e-12
    return model, [abs(model.gains[name]) / spread[index] for index, name in enumerate(names)]


def _effects(log: LoopLog, model: LoopModel, names: list[str]) -> Floats:
    """The change over the window that each signal would cause, at a gain of 1."""
    from scipy.signal import lfilter  # It takes a second, which only a fit should pay.

    unit = Carima.sampled(replace(model, gains={"": 1.0}), log.step_s)
    columns = [
        _over_window(log, lfilter((0.0, *unit.b[""]), unit.a, log.changes[n])) for n in names
    ]
    return np.array(columns).reshape(len(names), len(log.value_c)).T


def _over_window(log: LoopLog, changes: Floats) -> Floats:
    return np.convolve(changes, np.ones(round(_CHANGE_OVER_S / log.step_s)))[: len(changes)]


def _held(series: Series, times_s: Floats) -> Floats:
    """NaN before the first value."""
    return np.append(np.nan, series.values)[np.searchsorted(series.times_s, times_s, side="right")]
