"""A meter's register as it is stored, with its manual readings, swaps, set dates and scale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np

from boilerhouse_models.accounting.metering.history import History, reach_s
from boilerhouse_models.accounting.metering.intervals import Intervals, joined
from boilerhouse_models.accounting.metering.register import (
    TRUE_ZERO,
    RegisterLimits,
    register_intervals,
)
from boilerhouse_models.accounting.metering.register_breaks import (
    SAME_DAY_S,
    SEARCHED_S,
    Break,
    stretches,
)
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S, midnight_s, parse_time
from boilerhouse_models.basics.units import UNITS
from boilerhouse_models.site.meter_kinds import meter_unit
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Meter

# A device's stored value stands for a year, until the next set date replaces it.
_STORED_VALUE_LASTS_S = 360 * DAY_S


@dataclass(frozen=True)
class Stretch:
    """From one known break to the next, as the register shows it."""

    readings: Series
    intervals: Intervals


def counted_intervals(
    site: Site, meter: Meter, history: History, start_s: float, end_s: float
) -> Intervals:
    found = joined([*map(_with_values, counted_stretches(site, meter, history, start_s, end_s))])
    return replace(found, amounts=found.amounts * register_scale(meter))


def _with_values(stretch: Stretch) -> Intervals:
    readings, intervals = stretch.readings, stretch.intervals
    values = readings.values[np.searchsorted(readings.times_s, intervals.times_s)]
    return replace(intervals, shown=np.column_stack((values[:-1], values[1:])))


def register_scale(meter: Meter) -> float:
    """From the point's stored unit to the meter's."""
    return meter.factor * (UNITS[meter.unit].scale * (meter.per_pulse or 1) if meter.unit else 1)


def breaks_near_s(site: Site, meter: Meter, start_s: float, end_s: float) -> list[float]:
    """The times of the swaps and set dates that can bear on the range."""
    swaps_s = (parse_time(swap.at, site.timezone) for swap in meter.swaps)
    times_s = (*swaps_s, *_set_dates_s(site, meter, start_s, end_s))
    return [time_s for time_s in times_s if start_s - SEARCHED_S <= time_s <= end_s + SEARCHED_S]


def counted_stretches(
    site: Site, meter: Meter, history: History, start_s: float, end_s: float
) -> list[Stretch]:
    point = meter.points[0]
    span_s = [reach_s(history, point, start_s, -1), reach_s(history, point, end_s, 1) + 1]
    span_s += [
        t + side for t in breaks_near_s(site, meter, *span_s) for side in (-SEARCHED_S, SEARCHED_S)
    ]
    series = history.readings(point, min(span_s), max(span_s))
    manual = history.manual_readings(point)
    manual = Series(manual.times_s, np.where(manual.values == 0, TRUE_ZERO, manual.values))
    unit = UNITS[site.points[point].unit]
    swaps = [
        Break(
            parse_time(swap.at, site.timezone),
            None if swap.old is None else unit.to_canonical(swap.old),
            unit.to_canonical(swap.new),
        )
        for swap in meter.swaps
    ]
    known_s = [
        *series.times_s[:1],
        *series.times_s[-1:],
        *manual.times_s,
        *(s.time_s for s in swaps),
    ]
    known_s += [end_s] if known_s else []
    restarts, manual = _restarts(site, meter, history, known_s, swaps, manual)
    capacity = {"kWh": meter.max_power_kw, "m3": meter.max_flow_m3h}
    limits = RegisterLimits(
        capacity.get(meter_unit(site, meter), meter.max_units_per_h) / register_scale(meter),
        modulus=unit.to_canonical(meter.modulus) if meter.modulus else None,
        max_gap_s=meter.max_gap_s,
        restarts=meter.per_pulse is not None,
    )
    follow = _countdown_intervals if meter.counts_down else register_intervals
    found = stretches(series.with_readings(manual), [*swaps, *restarts], meter.max_gap_s)
    return [Stretch(readings, follow(readings, limits)) for readings in found]


def _restarts(
    site: Site,
    meter: Meter,
    history: History,
    known_s: Sequence[float],
    swaps: Sequence[Break],
    manual: Series,
) -> tuple[list[Break], Series]:
    """The set dates, and the manual readings that are not a year's final value."""
    if not (meter.set_date and known_s):
        return [], manual
    ends_s = [
        t
        for t in _set_dates_s(site, meter, min(known_s), max(known_s))
        if t <= max(known_s) + SAME_DAY_S
    ]
    # They start before anything is known; a stored value tells of the year before that too.
    opening = sum(end_s < min(known_s) for end_s in ends_s) - (2 if meter.set_date_register else 1)
    restarts = []
    for time_s in ends_s[max(opening, 0) :]:
        swaps_s = [swap.time_s for swap in swaps]
        until_s = min([time_s + _STORED_VALUE_LASTS_S, *(t for t in swaps_s if t > time_s)])
        closing = (manual.times_s >= time_s - DAY_S) & (manual.times_s <= time_s)
        # On the day of a swap, a reading may be of either meter.
        closing &= not any(time_s - DAY_S <= swap_s <= time_s for swap_s in swaps_s)
        stored = _stored_value(history, meter.set_date_register, time_s, until_s)
        restarts.append(Break(time_s, [stored, *manual.values[closing].tolist()][-1], 0.0))
        manual = Series(manual.times_s[~closing], manual.values[~closing])
    return restarts, manual


def _set_dates_s(site: Site, meter: Meter, start_s: float, end_s: float) -> Iterator[float]:
    """The ends of the set dates in the range, and of a few on either side."""
    if meter.set_date:
        zone, (month, day) = site.timezone, map(int, meter.set_date.split("-"))
        first, last = (datetime.fromtimestamp(time_s, zone).year for time_s in (start_s, end_s))
        for year in range(first - 3, last + 2):
            yield midnight_s(date(year, month, day) + timedelta(days=1), zone)


def _stored_value(
    history: History, point: str | None, set_date_s: float, until_s: float
) -> float | None:
    """What the device last reported of that set date. At first it may still give last year's."""
    if not point:
        return None
    last_s = max([set_date_s, *history.nonzero_times(point, until_s, -1)])
    since = history.readings(
        point, max(last_s - 1, set_date_s), min(last_s + 3 * SEARCHED_S, until_s)
    )
    if not len(since.values):
        return None
    stays_zero = last_s < set_date_s + SEARCHED_S and since.times_s[-1] > last_s + 2 * SEARCHED_S
    return 0.0 if stays_zero else float(since.values.max())


def _countdown_intervals(series: Series, limits: RegisterLimits) -> Intervals:
    """An optical indicator only fades, so one that is denser than before is a new one."""
    fall = -np.diff(series.values)
    is_gap = np.diff(series.times_s) > limits.max_gap_s
    return Intervals(series.times_s, np.where(fall < 0, np.nan, fall), is_gap, True)
