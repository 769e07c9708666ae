"""Forecasts the physical model's own error, from recent rooms and from the weather.

Occupants open windows and turn valves, which draws the rooms back to what they are used to, and
walls delay the weather. A ridge regression for each hour ahead learns what that adds. Heat is none
of its terms, so a plan's response to heat stays the physical one. Every term is a difference from
a running mean, so a steady state has no correction.
"""

import numpy as np
from numpy.typing import NDArray

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.linear_system import lagged
from boilerhouse_models.control.building.parameters import Estimate, ZoneModel
from boilerhouse_models.control.building.zone_history import (
    STEPS_A_DAY,
    STEPS_AN_HOUR,
    Record,
    bridged,
)

HOURS_AHEAD = 24
# The memories of the running means. Stored weights depend on them, and on the terms' order.
_ROOM_H = np.array([3.0, 12.0, 48.0, 240.0])
_OUTDOOR_H = np.array([3.0, 6.0, 24.0, 240.0])
# A kelvin outdoors counts for this much of one indoors, in the penalty on the weights.
_OUTDOOR_SHARE = 0.1
_PENALTY_K2 = 20.0
# About three times the longest memory. A shorter history holds too few changes of weather.
_LEAST_DAYS = 28
_MOST_K = 1.0
# Huber's weights: past this an error counts for less, as one of an open window should.
_OUTLIER_K, _ROUNDS = 0.25, 3


def fit_correction(
    record: Record, origins: NDArray[np.int64], missed_k: Floats
) -> tuple[tuple[float, ...], ...]:
    """`missed_k` is by origin and hour ahead, with NaN where it is not known."""
    if len(origins) < _LEAST_DAYS * 24:
        return ()
    table = recorded_terms(record, origins).transpose(1, 0, 2)  # Hour ahead, origin, term.
    known, wanted_k = np.isfinite(missed_k).T[:, :, None], np.nan_to_num(missed_k).T[:, :, None]
    counts, penalty = 1.0 * known, _PENALTY_K2 * np.eye(table.shape[2])
    for _ in range(_ROUNDS):
        counted = (table * counts).mT
        weights = np.linalg.solve(counted @ table + penalty, counted @ wanted_k)
        counts = known * _OUTLIER_K / np.abs(wanted_k - table @ weights).clip(min=_OUTLIER_K)
    return tuple(map(tuple, weights[:, :, 0].round(5).tolist()))


def correction_k(model: ZoneModel, terms: Floats) -> Floats:
    """By origin and hour ahead."""
    return np.asarray((terms * np.array(model.correction)).sum(axis=2).clip(-_MOST_K, _MOST_K))


def correction_ahead_k(model: ZoneModel, estimate: Estimate, outdoor_c: Floats) -> Floats:
    """At the end of each quarter-hour of a plan. `outdoor_c` covers a day at least."""
    if not (model.correction and estimate.means_c):
        return np.zeros(len(outdoor_c))
    terms = correction_terms(np.array([estimate.means_c]), outdoor_c[None, :STEPS_A_DAY])
    ends_h = np.arange(1, len(outdoor_c) + 1) / STEPS_AN_HOUR
    hourly_k = np.append(0, correction_k(model, terms))
    return np.asarray(np.interp(ends_h, np.arange(HOURS_AHEAD + 1), hourly_k))


def correction_terms(means_c: Floats, outdoor_ahead_c: Floats) -> Floats:
    """By origin, hour ahead and term. A row of `means_c` is as `next_means_c` gives it."""
    room_c, rooms_c, outdoors_c = np.split(means_c, [1, 1 + len(_ROOM_H)], axis=1)
    past_k = np.hstack(
        [room_c - rooms_c, _OUTDOOR_SHARE * (outdoors_c[:, 1:3] - outdoors_c[:, 3:])]
    )
    ages = STEPS_AN_HOUR * np.arange(1, HOURS_AHEAD + 1) - 1 - np.arange(STEPS_A_DAY)[:, None]
    coming_k = []
    for index in (0, 2):  # How far the weather to come moves these two means.
        keep = np.exp(-1 / (STEPS_AN_HOUR * _OUTDOOR_H[index]))
        shares = (1 - keep) * keep ** ages.clip(min=0) * (ages >= 0)
        coming_k.append(_OUTDOOR_SHARE * (outdoor_ahead_c - outdoors_c[:, [index]]) @ shares)
    return np.dstack([np.repeat(past_k[:, None], HOURS_AHEAD, axis=1), *coming_k])


def recorded_terms(record: Record, origins: NDArray[np.int64]) -> Floats:
    room_c, outdoor_c = bridged(record.room_c), bridged(record.outdoor_c)
    means_c = [
        room_c,
        *(_running_mean(room_c, hours) for hours in _ROOM_H),
        *(_running_mean(outdoor_c, hours) for hours in _OUTDOOR_H),
    ]
    ahead = (origins[:, None] + np.arange(STEPS_A_DAY)).clip(max=len(room_c) - 1)
    return correction_terms(np.array(means_c).T[origins], outdoor_c[ahead])


def next_means_c(
    estimate: Estimate, room_c: float, outdoor_c: float, step_h: float
) -> tuple[float, ...]:
    """The rooms now, then the running means of the rooms and of the outdoor air."""
    if not step_h:
        return estimate.means_c
    now_c = np.repeat([room_c, outdoor_c], [len(_ROOM_H), len(_OUTDOOR_H)])
    old_c, memory_h = np.array(estimate.means_c[1:] or now_c), np.append(_ROOM_H, _OUTDOOR_H)
    # A young mean is that of all that it has seen, and does not dwell on its first value.
    shares = np.expm1(-step_h / memory_h) / np.expm1(-(estimate.averaged_h + step_h) / memory_h)
    return (room_c, *(old_c + shares * (now_c - old_c)).tolist())


def _running_mean(values: Floats, memory_h: float) -> Floats:
    steps = memory_h * STEPS_AN_HOUR
    filled = -np.expm1(-np.arange(1, len(values)) / steps)
    return np.append(values[0], lagged(values, steps)[1:] / filled)
