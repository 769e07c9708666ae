"""Known breaks in a register: a swapped meter, or a restart on a set date."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from boilerhouse_models.metering.intervals import Intervals, joined
from boilerhouse_models.metering.register import TRUE_ZERO
from boilerhouse_models.series import Series
from boilerhouse_models.times import HOUR_S

# A swap is often noted by its day alone, and a device's clock may be in another zone.
SLACK_S = 25 * HOUR_S
_INSTANT_S = 0.001


@dataclass(frozen=True)
class Break:
    """The register ends on `before`, if that is known, and goes on from `after`."""

    time_s: float
    before: float | None
    after: float


def across_breaks(
    series: Series, breaks: Sequence[Break], max_gap_s: float, follow: Callable[[Series], Intervals]
) -> Intervals:
    """Follows each stretch between breaks by itself."""
    return joined([follow(stretch) for stretch in _stretches(series, breaks, max_gap_s)])


def _stretches(series: Series, breaks: Sequence[Break], max_gap_s: float) -> Iterator[Series]:
    rest, opened = series, 0
    for known in sorted(breaks, key=lambda known: known.time_s):
        cut = max(_first_after(rest, known), opened)
        old, new = rest.cut(0, cut), rest.cut(cut)
        # The readings say better than the note when it happened.
        time_s = min([known.time_s, *(new.times_s[:1] - _INSTANT_S)])
        time_s = max([time_s, *old.times_s[-1:]])
        before = known.before
        if before is None and len(old.values) and time_s - old.times_s[-1] <= max_gap_s:
            before = float(old.values[-1])
        if before is not None:
            old = old.with_readings(Series.of([(time_s, before or TRUE_ZERO)]))
        yield old
        values = new.values.copy()
        if known.after <= TRUE_ZERO:
            values[np.cumsum(values) == 0] = TRUE_ZERO
        opening = Series.of([(time_s, known.after or TRUE_ZERO)])
        rest, opened = Series(new.times_s, values).with_readings(opening), 1
    yield rest


def _first_after(series: Series, known: Break) -> int:
    """The cut near the break that leaves the fewest readings on the wrong side of it."""
    first, noted, last = np.searchsorted(
        series.times_s, [known.time_s - SLACK_S, known.time_s, known.time_s + SLACK_S]
    ).tolist()
    near = series.values[first:last]
    if known.before is not None:
        before = known.before
    else:
        earlier = series.values[: noted or first + 1]
        # Of the last day or two, in case the very last reading is a glitch or already new.
        earlier = earlier[max(first - 1, 0) :]
        before = float(max(earlier, key=lambda value: abs(value - known.after), default=0.0))
    leaning = np.sign(np.abs(near - before) - np.abs(near - known.after))
    # A zero says nothing where the new register does not start from there.
    leaning[(near == 0) & (known.after > TRUE_ZERO)] = 0
    if known.before is None and not len(series.values[:noted]):
        leaning[:] = 0
    misplaced = np.concatenate(([0.0], leaning.cumsum()))
    best = np.flatnonzero(misplaced == misplaced.min()) + first
    return int(best[np.abs(best - noted).argmin()])
