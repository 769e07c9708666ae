"""A meter's consumption day by day, as bills and reports need it."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from boilerhouse_models.accounting.metering.intervals import Intervals, shown_values
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, midnight_s

# With readings closer together than this, the register counts as read at every midnight.
LONG_GAP_S = 2 * DAY_S
# Each month's share of a year's heating, as German billing practice has it.
HEATING_PER_MILLE = (170, 150, 130, 80, 40, 14, 13, 13, 30, 80, 120, 160)
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Span:
    """Whole local days, `last` included."""

    first: date
    last: date
    zone: tzinfo

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    @cached_property
    def days(self) -> list[date]:
        return [self.first + timedelta(days=index) for index in range(len(self))]

    @cached_property
    def midnights_s(self) -> Floats:
        ends = [*self.days, self.last + _DAY]
        return np.array([midnight_s(day, self.zone) for day in ends])

    @cached_property
    def heating_weights(self) -> Floats:
        return np.diff(heating_so_far(self.midnights_s))

    def weights(self, seasonal: bool) -> Floats:
        return self.heating_weights if seasonal else np.ones(len(self))

    def a_year_earlier(self) -> "Span":
        return Span(year_before(self.first), year_before(self.last + _DAY) - _DAY, self.zone)

    def slice_of(self, first: date, last: date) -> slice:
        return slice((first - self.first).days, (last - self.first).days + 1)


def year_before(day: date) -> date:
    return (
        date(day.year - 1, 3, 1) if (day.month, day.day) == (2, 29) else day.replace(day.year - 1)
    )


def days_in_month(day: date) -> int:
    return calendar.monthrange(day.year, day.month)[1]


def heating_so_far(times_s: Floats) -> Floats:
    """The usual heating since 1970, in thousandths of a year's."""
    months = times_s.astype("datetime64[s]").astype("datetime64[M]")
    start_s, end_s = (m.astype("datetime64[s]").astype(float) for m in (months, months + 1))
    years, month = np.divmod(months.astype(int), 12)
    table = np.array(HEATING_PER_MILLE)
    within = table[month] * (times_s - start_s) / (end_s - start_s)
    return np.asarray(1000 * years + (table.cumsum() - table)[month] + within)


@dataclass(frozen=True)
class Days:
    """`amounts` and `known` (a share of the day) are by day. The rest is by midnight.

    Where a midnight lies in a long gap, `distance_s` is the time to the nearest reading, and
    `interpolated` the amount that is added to get from there to the midnight.
    """

    amounts: Floats
    known: Floats
    distance_s: Floats
    interpolated: Floats
    # What the register showed at each day's start and end, where that is known.
    opening: Floats
    closing: Floats

    @classmethod
    def exact(cls, amounts: Floats, known: bool = True) -> Self:
        none, unknown = np.zeros(len(amounts) + 1), np.full((2, len(amounts)), np.nan)
        return cls(amounts, np.full(len(amounts), float(known)), none, none, *unknown)

    @classmethod
    def of(cls, intervals: Intervals, midnights_s: Floats, seasonal: bool) -> Self:
        """Heating is `seasonal`: across a long gap it follows the season, and not the clock."""
        times_s = intervals.times_s
        if len(times_s) < 2:
            return cls.exact(np.zeros(len(midnights_s) - 1), known=False)
        at_s = midnights_s.clip(times_s[0], times_s[-1])
        index = np.searchsorted(times_s, at_s, side="right").clip(max=len(times_s) - 1) - 1
        start_s, end_s = times_s[index], times_s[index + 1]
        long, gone = end_s - start_s > LONG_GAP_S, (at_s - start_s) / (end_s - start_s)
        if seasonal:
            start, at, end = (heating_so_far(t[long]) for t in (start_s, at_s, end_s))
            gone[long] = (at - start) / (end - start)
        amounts, is_known = np.nan_to_num(intervals.amounts), ~np.isnan(intervals.amounts)
        running = np.concatenate(([0.0], amounts.cumsum()))[index] + amounts[index] * gone
        known_s = np.concatenate(([0.0], (np.diff(times_s) * is_known).cumsum()))
        known = np.diff(np.interp(midnights_s, times_s, known_s)) / np.diff(midnights_s)
        distance_s = np.minimum(at_s - start_s, end_s - at_s) * long
        interpolated = amounts[index] * np.minimum(gone, 1 - gone) * (distance_s > DAY_S)
        registers = _registers(intervals, np.where(at_s == midnights_s, gone, np.nan), index)
        return cls(
            np.diff(running).clip(min=0), known.round(9), distance_s, interpolated, *registers
        )

    def with_days(self, first: int, other: "Days") -> "Days":
        """These days, with the other's in their place from the day `first` on."""
        columns = [column.copy() for column in vars(self).values()]
        for own, theirs in zip(columns, vars(other).values(), strict=True):
            own[first : first + len(theirs)] = theirs
        return Days(*columns)

    def known_share(self, weights: Floats) -> float:
        """Of the usual use, where `weights` say how much each day usually takes."""
        return float(np.dot(self.known, weights) / weights.sum())

    def filled(self, weights: Floats) -> Floats:
        """The amounts, with the unknown time at the rate of the known."""
        rate = self.amounts.sum() / (np.dot(self.known, weights) or np.inf)
        return np.asarray(self.amounts + rate * weights * (1 - self.known))

    def estimated(self, weights: Floats) -> float:
        """How much of the filled total does not come straight from two readings."""
        total = self.filled(weights).sum()
        return float(
            min(total - self.amounts.sum() + self.interpolated[0] + self.interpolated[-1], total)
        )


def _registers(
    intervals: Intervals, gone: Floats, index: NDArray[np.intp]
) -> tuple[Floats, Floats]:
    """On a set date, a day ends on another value than the next one starts from."""
    shown = shown_values(intervals)
    start, end = shown[index].T
    within = np.where(np.isnan(intervals.amounts[index]), np.nan, start + (end - start) * gone)
    after = np.where(gone == 0, start, np.where(gone == 1, end, within))
    ended = shown[(index - 1).clip(min=0), 1]
    before = np.where((gone == 0) & (index > 0), ended, after)
    return after[:-1], before[1:]
