"""Consumption over the intervals between readings, and its sum over periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boilerhouse_models.basics.series import Floats


@dataclass(frozen=True)
class Intervals:
    """Interval i runs from `times_s[i]` to `times_s[i + 1]`. An unknown amount is NaN."""

    times_s: Floats
    amounts: Floats
    is_gap: NDArray[np.bool_]
    # Across a gap a register still knows the amount, and only its split is a guess.
    gaps_are_measured: bool
    # What a register showed at the start and the end of each interval.
    shown: Floats | None = None


def joined(stretches: Sequence[Intervals]) -> Intervals:
    """A register's stretches, one after another. What lies between two is unknown."""
    whole = stretches[0]
    for later in stretches[1:]:
        if not len(whole.times_s):
            whole = later
        elif len(later.times_s):
            touching = int(later.times_s[0] <= whole.times_s[-1])
            whole = Intervals(
                np.concatenate((whole.times_s, later.times_s[touching:])),
                np.concatenate((whole.amounts, np.full(1 - touching, np.nan), later.amounts)),
                np.concatenate((whole.is_gap, np.ones(1 - touching, bool), later.is_gap)),
                gaps_are_measured=True,
                shown=np.concatenate(
                    (shown_values(whole), np.full((1 - touching, 2), np.nan), shown_values(later))
                ),
            )
    return whole


def shown_values(intervals: Intervals) -> Floats:
    return (
        np.full((len(intervals.amounts), 2), np.nan) if intervals.shown is None else intervals.shown
    )


class Period(NamedTuple):
    start_s: float
    end_s: float
    value: float | None
    estimated: float
    coverage: float


def sum_over_periods(intervals: Intervals, edges_s: Sequence[float]) -> list[Period]:
    """An interval that an edge cuts is shared out in proportion to time."""
    if len(intervals.amounts) == 0:
        return [Period(start, end, None, 0.0, 0.0) for start, end in pairwise(edges_s)]
    times_s, edges = intervals.times_s, np.array(edges_s)
    amounts = np.nan_to_num(intervals.amounts)
    gap_amounts = amounts * intervals.is_gap

    def per_period(per_interval: Floats) -> Floats:
        running = np.concatenate(([0.0], per_interval.cumsum()))
        return np.asarray(np.diff(np.interp(edges, times_s, running)))

    if intervals.gaps_are_measured:
        edges_up_to_start = np.searchsorted(edges, times_s[:-1], side="right")
        edges_before_end = np.searchsorted(edges, times_s[1:], side="left")
        gap_amounts = gap_amounts * (edges_before_end > edges_up_to_start)
    covered_s = per_period(np.diff(times_s) * ~np.isnan(intervals.amounts))
    return [
        Period(start, end, value if covered > 0 else None, estimated, covered / (end - start))
        for (start, end), value, estimated, covered in zip(
            pairwise(edges_s),
            per_period(amounts).tolist(),
            per_period(gap_amounts).tolist(),
            covered_s.tolist(),
            strict=True,
        )
    ]
