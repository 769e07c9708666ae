"""Consumption from a register that drops to zero, spikes, wraps, restarts or is swapped.

A reading that does not follow from the last good one is held back until later ones explain it.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from boilerhouse_models.accounting.metering.intervals import Intervals
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import HOUR_S

# A register has this long, and at least this many non-zero readings, to come back.
HOLD_S = 48 * HOUR_S
HOLD_READINGS = 3
# Stands for a zero that is known to be real, since a device's own zero is always suspect.
TRUE_ZERO = 1e-12
# Gateways deliver late and in bursts, so a rise may be this much older than its time says.
_LATENESS_S = HOUR_S
_LEAP_FACTOR = 20

_Reading = tuple[float, float]


@dataclass(frozen=True)
class RegisterLimits:
    """In the register's canonical unit."""

    max_per_h: float
    modulus: float | None
    max_gap_s: float
    # A pulse counter starts again from zero whenever its device does.
    restarts: bool = False


class _ValidReading(NamedTuple):
    time_s: float
    value: float
    rise: float


def register_intervals(series: Series, limits: RegisterLimits) -> Intervals:
    times_s, rises = series.times_s, np.diff(series.values)
    most = limits.max_per_h * (np.diff(times_s) + _LATENESS_S) / HOUR_S
    if not (series.values.all() and (rises >= 0).all() and (rises <= most).all()):
        good = _ReadingFilter(series, limits).good
        times_s = np.array([reading.time_s for reading in good])
        rises = np.array([reading.rise for reading in good[1:]])
    return Intervals(times_s, rises, np.diff(times_s) > limits.max_gap_s, gaps_are_measured=True)


class _ReadingFilter:
    """Picks the good readings, each with its rise over the one before (NaN if unknown)."""

    def __init__(self, series: Series, limits: RegisterLimits) -> None:
        self._readings = series.pairs()
        self._limits = limits
        self.good = [_ValidReading(*first, math.nan) for first in self._readings[:1]]
        index = 1
        while index < len(self._readings):
            time_s, value = self._readings[index]
            last = self.good[-1]
            leaves_zero = last.value == 0 and value != 0
            if self._rose_from_zero(index) if leaves_zero else self._follows(last, index):
                self.good.append(_ValidReading(time_s, value, value - last.value))
            elif value != 0 and not self._is_stuck(index):  # Both may last for months.
                index = self._explain(index)
                continue
            index += 1

    def _plausible(self, rise: float, elapsed_s: float) -> bool:
        return 0 <= rise <= self._limits.max_per_h * (elapsed_s + _LATENESS_S) / HOUR_S

    def _follows(self, earlier: _ValidReading | _Reading, index: int) -> bool:
        time_s, value = self._readings[index]
        return self._plausible(value - earlier[1], time_s - earlier[0])

    def _is_stuck(self, index: int) -> bool:
        """Whether the next reading is the same. One that follows a zero may be a restart."""
        values = [value for _, value in self._readings[index - 1 : index + 2]]
        if self._limits.restarts and values[1] < values[0]:
            return False
        return len(values) == 3 and values[0] != 0 and values[1] == values[2]

    def _explain(self, index: int) -> int:
        """Deals with a non-zero reading that breaks the track; returns where to go on."""
        time_s, value = self._readings[index]
        last = self.good[-1]
        if (recovery := self._recovery(index)) is not None:
            return recovery
        wrapped = (self._limits.modulus or math.inf) + value - last.value
        half_way_round = (self._limits.modulus or 0.0) / 2
        if wrapped < half_way_round and self._plausible(wrapped, time_s - last.time_s):
            self.good.append(_ValidReading(time_s, value, wrapped))
            return index + 1
        # A spike may be followed by a dip, so also try the first reading that is back up.
        floor = self._good_before(len(self.good))[0][1]
        back_up = next((i for i in self._later(index) if self._readings[i][1] >= floor), index)
        for resumed in dict.fromkeys((index, back_up)):
            only_leaps = resumed != index or self._limits.restarts
            if (spike := self._spike_start(resumed, only_leaps)) is not None:
                del self.good[spike:]
                return resumed
        following = next(self._later(index), None)
        if following is not None and self._follows(self._readings[index], following):
            if value < last.value and self._rose_from_zero(index):
                self.good.append(_ValidReading(self._readings[index - 1][0], 0.0, math.nan))
                self.good.append(_ValidReading(time_s, value, value))
            else:
                restarted = self._limits.restarts and value < last.value
                counted = restarted and self._plausible(value, time_s - last.time_s)
                self.good.append(_ValidReading(time_s, value, value if counted else math.nan))
        return index + 1

    def _later(self, index: int) -> Iterator[int]:
        """The non-zero readings that may explain the one at `index`."""
        until_s, found = self._readings[index][0] + HOLD_S, 0
        for following in range(index + 1, len(self._readings)):
            time_s, value = self._readings[following]
            if time_s > until_s and found >= HOLD_READINGS:
                return
            if value != 0:
                found += 1
                yield following

    def _recovery(self, index: int) -> int | None:
        """Where the register returns to its old track, if it does."""
        last, suspect = self.good[-1], self._readings[index][1]
        for following in self._later(index):
            # A jump becomes plausible with time alone, so it has to come down as well.
            came_down = suspect < last.value or self._readings[following][1] < suspect
            if came_down and self._follows(last, following):
                return None if self._restarted(index, following) else following
        return None

    def _restarted(self, index: int, passing: int) -> bool:
        """Whether it began again low down, and has passed the old value in ordinary steps."""
        from_zero = self._readings[index - 1][1] == 0
        path = self._readings[index - from_zero : passing + 1]
        steps = [after - before for (_, before), (_, after) in pairwise(path)]
        if self._readings[index][1] > self.good[-1].value / 2 or min(steps) < 0:
            return False
        in_one_go = max(steps) > sum(steps) * 2 / 3
        return not in_one_go and not _is_jump(path, self._good_before(len(self.good)))

    def _spike_start(self, resumed: int, only_leaps: bool) -> int | None:
        """Where the good readings leapt up, if this one carries on from before the leap."""
        value = self._readings[resumed][1]
        drop = self.good[-1].value - value
        for start in range(len(self.good) - 1, 0, -1):
            before, first = self.good[start - 1], self.good[start]
            if drop <= 0 or first.time_s < self.good[-1].time_s - HOLD_S:
                break
            if before.value <= value:
                leapt = _is_jump([before[:2], first[:2]], self._good_before(start))
                leapt |= not only_leaps and first.value - before.value > drop / 2
                return (
                    start if before.value > 0 and leapt and self._follows(before, resumed) else None
                )
        return None

    def _rose_from_zero(self, index: int) -> bool:
        """Whether the zero just before was real: the step from it is like those that follow."""
        zero, first = self._readings[index - 1 : index + 1]
        if zero[1] != 0 or not self._follows(zero, index):
            return False
        following = [first, *(self._readings[later] for later in self._later(index))]
        return not _is_jump([zero, first], following)

    def _good_before(self, end: int) -> list[_Reading]:
        since_s = self.good[end - 1].time_s - HOLD_S
        start = bisect_left(self.good, since_s, key=lambda good: good.time_s)
        return [good[:2] for good in self.good[max(min(start, end - HOLD_READINGS), 0) : end]]


def _is_jump(path: list[_Reading], ordinary: list[_Reading]) -> bool:
    """Whether `path` rises far faster than `ordinary` ever does. Not if that stands still."""
    return 0 < _fastest(ordinary) * _LEAP_FACTOR < _fastest(path)


def _fastest(readings: list[_Reading]) -> float:
    rates = (
        (after - before) / (after_s - before_s + _LATENESS_S)
        for (before_s, before), (after_s, after) in pairwise(readings)
    )
    return max(rates, default=0.0)
