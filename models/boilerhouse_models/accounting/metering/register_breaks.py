"""Known breaks in a register: a swapped meter, or a restart on a set date.

The note gives the values at a break. When it happened, the readings often tell better: a swap is
noted by its day or from memory, and a gateway repeats an old value.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from boilerhouse_models.accounting.metering.register import TRUE_ZERO
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import DAY_S, HOUR_S

SEARCHED_S = 14 * DAY_S
SAME_DAY_S = 25 * HOUR_S
_INSTANT_S = 0.001
# Readings this close, which differ by so small a part of the break, show that there was none.
_CARRIES_ON_S, _CARRIES_ON_SHARE = 45 * DAY_S, 0.05


@dataclass(frozen=True)
class Break:
    """The register ends on `before`, if that is known, and goes on from `after`."""

    time_s: float
    before: float | None
    after: float


def stretches(series: Series, breaks: Sequence[Break], max_gap_s: float) -> Iterator[Series]:
    """The readings between breaks, each stretch with its known first and last value."""
    rest, opened = series, 0
    for known in sorted(breaks, key=lambda known: known.time_s):
        cut = max(_step_near(rest, known) or _first_on_the_day(rest, known), opened)
        old, new = rest.cut(0, cut), rest.cut(cut)
        if _continues(old.cut(opened), new, known):
            continue
        old = _without_repeats(old, known.time_s)
        if len(new.times_s) and new.times_s[0] == known.time_s:
            new = Series(np.append(known.time_s + _INSTANT_S, new.times_s[1:]), new.values)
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


def _step_near(series: Series, known: Break) -> int | None:
    """The first reading after the nearest lasting step to the new register's values."""
    shown = np.flatnonzero(
        (series.values != 0) & (abs(series.times_s - known.time_s) <= SEARCHED_S)
    )
    if len(shown) < 2:
        return None
    steady = _without_glitches(series.values[shown])
    earlier, later = steady[:-1], steady[1:]
    crosses = (earlier < known.after) & (known.after <= later)
    falls = (known.after <= later) & (later - known.after < earlier - later)
    noted = int(np.searchsorted(series.times_s, known.time_s))
    # Among zeros between the two, the cut is as near to the note as it can be.
    cuts = [min(max(noted, shown[i] + 1), shown[i + 1]) for i in np.flatnonzero(crosses | falls)]
    return min(map(int, cuts), key=lambda cut: abs(cut - noted), default=None)


def _without_glitches(values: Floats) -> Floats:
    padded = np.pad(values, 1, mode="edge")
    return np.asarray(np.median([padded[:-2], values, padded[2:]], axis=0))


def _first_on_the_day(series: Series, known: Break) -> int:
    """Where no step shows: the cut that leaves the fewest of the day's readings misplaced."""
    times_s = [known.time_s - SAME_DAY_S, known.time_s, known.time_s + SAME_DAY_S]
    first, noted, last = np.searchsorted(series.times_s, times_s).tolist()
    near, before = series.values[first:last], known.before
    if before is None:
        earlier = series.values[max(first - 1, 0) : noted]
        before = max(earlier, key=lambda value: abs(value - known.after), default=known.after)
    nearer_side = np.sign(np.abs(near - before) - np.abs(near - known.after))
    # A zero says nothing where the new register does not start from there.
    nearer_side[(near == 0) & (known.after > TRUE_ZERO)] = 0
    misplaced = np.concatenate(([0.0], nearer_side.cumsum()))
    best = np.flatnonzero(misplaced == misplaced.min()) + first
    return int(best[np.abs(best - noted).argmin()])


def _continues(old: Series, new: Series, known: Break) -> bool:
    """Whether the note is wrong. To believe it would count a whole register as consumption."""
    last, first = np.flatnonzero(old.values)[-1:], np.flatnonzero(new.values)[:1]
    if not (len(last) and len(first)) or new.times_s[first] - old.times_s[last] > _CARRIES_ON_S:
        return False
    value, rise = new.values[first[0]], new.values[first[0]] - old.values[last[0]]
    by_the_note = abs(value - known.after) + abs(
        (known.before or old.values[last[0]]) - old.values[last[0]]
    )
    return bool(0 <= rise < _CARRIES_ON_SHARE * by_the_note and by_the_note > 2 * TRUE_ZERO)


def _without_repeats(old: Series, noted_s: float) -> Series:
    """After the break, the old value again and again is only the gateway's memory."""
    changed = np.flatnonzero(np.diff(old.values))
    first_final = int(changed[-1]) + 1 if len(changed) else 0
    return old.cut(0, max(first_final + 1, int(np.searchsorted(old.times_s, noted_s))))
