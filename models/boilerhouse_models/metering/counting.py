"""A meter's register as it is stored, with its manual readings, swaps, set dates and scale."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial

import numpy as np

from boilerhouse_models.metering.breaks import SLACK_S, Break, across_breaks
from boilerhouse_models.metering.history import History, reach_s
from boilerhouse_models.metering.intervals import Intervals
from boilerhouse_models.metering.kinds import meter_unit
from boilerhouse_models.metering.register import TRUE_ZERO, RegisterLimits, register_intervals
from boilerhouse_models.series import Series
from boilerhouse_models.site.meters import Meter
from boilerhouse_models.site.schema import Site
from boilerhouse_models.times import DAY_S, midnight_s, parse_time
from boilerhouse_models.units import UNITS

# The stored value of a set date stands for a year, until the next one replaces it.
_STORED_VALUE_LASTS_S = 360 * DAY_S


def counted_intervals(
    site: Site, meter: Meter, history: History, start_s: float, end_s: float
) -> Intervals:
    point = meter.points[0]
    span_s = reach_s(history, point, start_s, -1), reach_s(history, point, end_s, 1) + 1
    manual = history.manual_readings(point)
    manual = Series(manual.times_s, np.where(manual.values == 0, TRUE_ZERO, manual.values))
    series, unit = history.readings(point, *span_s), UNITS[site.points[point].unit]
    breaks = [
        Break(
            parse_time(swap.at, site.timezone),
            None if swap.old is None else unit.to_canonical(swap.old),
            unit.to_canonical(swap.new),
        )
        for swap in meter.swaps
    ]
    known_s = [*series.times_s[:1], *series.times_s[-1:], *manual.times_s]
    for time_s in _set_dates_s(site, meter, [*known_s, *(swap.time_s for swap in breaks)]):
        # What someone notes on the set date is the year's final value.
        closing = (manual.times_s >= time_s - DAY_S) & (manual.times_s <= time_s)
        final = [_stored_value(meter, history, time_s), *manual.values[closing].tolist()][-1]
        breaks.append(Break(time_s, final, 0.0))
        manual = Series(manual.times_s[~closing], manual.values[~closing])
    scale = meter.factor * (UNITS[meter.unit].scale * (meter.per_pulse or 1) if meter.unit else 1)
    capacity = {"kWh": meter.max_power_kw, "m3": meter.max_flow_m3h}
    limits = RegisterLimits(
        max_per_h=capacity.get(meter_unit(site, meter), meter.max_units_per_h) / scale,
        modulus=unit.to_canonical(meter.modulus) if meter.modulus else None,
        max_gap_s=meter.max_gap_s,
        restarts=meter.per_pulse is not None,
    )
    follow = partial(_fading if meter.counts_down else register_intervals, limits=limits)
    found = across_breaks(series.with_readings(manual), breaks, meter.max_gap_s, follow)
    return replace(found, amounts=found.amounts * scale)


def _set_dates_s(site: Site, meter: Meter, known_s: list[float]) -> Iterator[float]:
    """The ends of the set dates, from the last one before anything is known."""
    if not (meter.set_date and known_s):
        return
    zone, (month, day) = site.timezone, map(int, meter.set_date.split("-"))
    first_s, last_s = min(known_s), max(known_s)
    first, last = (datetime.fromtimestamp(time_s, zone).year for time_s in (first_s, last_s))
    ends_s = [
        midnight_s(date(year, month, day) + timedelta(days=1), zone)
        for year in range(first - 2, last + 1)
    ]
    opening_s = max(end_s for end_s in ends_s if end_s < first_s)
    yield from (end_s for end_s in ends_s if opening_s <= end_s <= last_s + SLACK_S)


def _stored_value(meter: Meter, history: History, set_date_s: float) -> float | None:
    """What the device itself has kept of that set date."""
    point = meter.set_date_register
    for time_s in history.nonzero_times(point, set_date_s + SLACK_S, 1) if point else ():
        if point and time_s < set_date_s + _STORED_VALUE_LASTS_S:
            return float(history.readings(point, time_s - 1, time_s + 1).values.max())
    return None


def _fading(series: Series, limits: RegisterLimits) -> Intervals:
    """An optical indicator only fades, so one that is denser than before is a new one."""
    faded = -np.diff(series.values)
    is_gap = np.diff(series.times_s) > limits.max_gap_s
    return Intervals(series.times_s, np.where(faded < 0, np.nan, faded), is_gap, True)
