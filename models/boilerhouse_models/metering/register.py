"""Consumption from a register that drops to zero, spikes, wraps, restarts or is swapped.

A reading that does not follow from the last good one is held back until later ones explain it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from boilerhouse_models.metering.intervals import Intervals
from boilerhouse_models.series import Series
from boilerhouse_models.times import HOUR_S

# A register has this long, and at least this many non-zero readings, to come back.
HOLD_S = 48 * HOUR_S
HOLD_READINGS = 3
# Gateways deliver late and in bursts, so a rise may be this much older than its time says.
_LATENESS_S = HOUR_S


@dataclass(frozen=True)
class RegisterLimits:
    """In the register's canonical unit."""

    max_per_h: float
    modulus: float | None
    max_gap_s: float


class _Good(NamedTuple):
    time_s: float
    value: float
    rise: float


def register_intervals(series: Series, limits: RegisterLimits) -> Intervals:
    good = _Track(series, limits).good
    times_s = np.array([reading.time_s for reading in good])
    rises = np.array([reading.rise for reading in good[1:]])
    return Intervals(times_s, rises, np.diff(times_s) > limits.max_gap_s, gaps_are_measured=True)


class _Track:
    """Picks the good readings, each with its rise over the one before (NaN if unknown)."""

    def __init__(self, series: Series, limits: RegisterLimits) -> None:
        self._readings = series.pairs()
        self._limits = limits
        self.good = [_Good(*first, math.nan) for first in self._readings[:1]]
        index = 1
        while index < len(self._readings):
            time_s, value = self._readings[index]
            last = self.good[-1]
            if self._plausible(value - last.value, time_s - last.time_s):
                self.good.append(_Good(time_s, value, value - last.value))
            elif value != 0:  # A zero may last for months, and says nothing by itself.
                index = self._explain(index)
                continue
            index += 1

    def _plausible(self, rise: float, elapsed_s: float) -> bool:
        return 0 <= rise <= self._limits.max_per_h * (elapsed_s + _LATENESS_S) / HOUR_S

    def _explain(self, index: int) -> int:
        """Deals with a non-zero reading that breaks the track; returns where to go on."""
        time_s, value = self._readings[index]
        last = self.good[-1]
        later = self._later(index)
        if (comeback := self._comeback(value, later)) is not None:
            return comeback
        wrapped = (self._limits.modulus or math.inf) + value - last.value
        half_way_round = (self._limits.modulus or 0.0) / 2
        if wrapped < half_way_round and self._plausible(wrapped, time_s - last.time_s):
            self.good.append(_Good(time_s, value, wrapped))
        elif (spike := self._spike_start(time_s, value)) is not None:
            del self.good[spike:]
            return index
        elif later and self._continues(index, later[0]):
            self._start_new_track(index)
        return index + 1

    def _later(self, index: int) -> list[int]:
        """The non-zero readings that may explain the one at `index`."""
        until_s = self._readings[index][0] + HOLD_S
        later: list[int] = []
        for following in range(index + 1, len(self._readings)):
            time_s, value = self._readings[following]
            if time_s > until_s and len(later) >= HOLD_READINGS:
                break
            if value != 0:
                later.append(following)
        return later

    def _comeback(self, suspect: float, later: list[int]) -> int | None:
        """Where the register returns to its old track, if it does."""
        last = self.good[-1]
        dropped = suspect < last.value
        for index in later:
            time_s, value = self._readings[index]
            if self._plausible(value - last.value, time_s - last.time_s):
                # A jump becomes plausible with time alone, so it has to come down as well.
                if dropped or value < suspect:
                    return index
            elif suspect < last.value / 2 < value < last.value:
                return None  # It restarted, and is climbing to the old value by itself.
        return None

    def _spike_start(self, time_s: float, value: float) -> int | None:
        """Where the good readings leapt up, if this one carries on from before the leap."""
        drop = self.good[-1].value - value
        for start in range(len(self.good) - 1, 0, -1):
            before, first = self.good[start - 1], self.good[start]
            if drop <= 0 or first.time_s < self.good[-1].time_s - HOLD_S:
                break
            if before.value <= value:
                carries_on = self._plausible(value - before.value, time_s - before.time_s)
                leapt = first.value - before.value > drop / 2
                return start if before.value > 0 and carries_on and leapt else None
        return None

    def _continues(self, index: int, following: int) -> bool:
        (time_s, value), (next_s, next_value) = self._readings[index], self._readings[following]
        return self._plausible(next_value - value, next_s - time_s)

    def _start_new_track(self, index: int) -> None:
        time_s, value = self._readings[index]
        zero_s, before = self._readings[index - 1]
        if before == 0 and value < self.good[-1].value and self._plausible(value, time_s - zero_s):
            self.good += [_Good(zero_s, 0.0, math.nan), _Good(time_s, value, value)]
        else:
            self.good.append(_Good(time_s, value, math.nan))
