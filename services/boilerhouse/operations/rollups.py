"""Computing hourly and daily consumption and writing it to the store."""

from collections.abc import Sequence

import numpy as np

from boilerhouse.infrastructure.measurements import (
    CONSUMPTION_DAY,
    CONSUMPTION_HOUR,
    ESTIMATED_DAY,
    MANUAL_READING,
    READING,
    REGISTER_DAY,
    ROLLUP_CHECKSUM,
)
from boilerhouse.infrastructure.store.interface import Store, to_us
from boilerhouse.infrastructure.store.rollup_checksums import (
    MARGIN_S,
    months_over,
    rollup_checksums,
)
from boilerhouse.infrastructure.store.rollup_progress import RollupStamp, RollupStamps
from boilerhouse_models.accounting.metering.consumption import meter_intervals
from boilerhouse_models.accounting.metering.days import LONG_GAP_S, Days
from boilerhouse_models.accounting.metering.history import reach_s
from boilerhouse_models.accounting.metering.intervals import Intervals, Period, sum_over_periods
from boilerhouse_models.accounting.metering.register_breaks import SEARCHED_S
from boilerhouse_models.accounting.metering.stored_register import breaks_near_s
from boilerhouse_models.basics.times import DAY_S, Calendar, period_edges, period_start
from boilerhouse_models.site.schema import Site

_CHECKED_S = 800 * DAY_S
# Enough that a year of days adds up to the same thousandth as its readings.
_DIGITS = 8


def redo_rollups(site: Site, store: Store, meter_id: str, since_s: float, now_s: float) -> None:
    """Rewrites every period that readings from `since_s` on can have changed.

    It goes a month at a time, so that memory does not grow with the history.
    """
    first_s = _first_changed_s(site, store, meter_id, since_s, now_s)
    if first_s is None or first_s >= now_s:
        return
    months = months_over(site, max(min(first_s, (since_s or first_s) - MARGIN_S), DAY_S), now_s)
    over = [month for month in months if month[1] + MARGIN_S <= now_s]
    # A checksum is worked out first, so that readings which arrive meanwhile break it.
    checksummed = rollup_checksums(site, store, [meter_id], over)[meter_id] if over else []
    for (start_s, end_s), checksum in zip(over, checksummed, strict=True):
        if not checksum.is_usable:
            is_whole = _write_rollups(site, store, meter_id, start_s, end_s)
            store.write(
                [
                    (
                        ROLLUP_CHECKSUM,
                        meter_id,
                        to_us(start_s),
                        checksum.due * (1.0 if is_whole else -1.0),
                    )
                ]
            )
    for start_s, end_s in months[len(over) :]:
        start_s = max(start_s, period_start(first_s, Calendar.DAY, site.timezone))
        if start_s < min(end_s, now_s):
            _write_rollups(site, store, meter_id, start_s, min(end_s, now_s))


def meters_with_new_readings(site: Site, store: Store, since_s: float, now_s: float) -> list[str]:
    points = list({point for meter in site.meters.values() for point in meter.points})
    read = {
        p
        for kind in (READING, MANUAL_READING)
        for p in store.counts_and_sums(points, since_s, now_s, kind)
    }
    return [name for name, meter in site.meters.items() if not read.isdisjoint(meter.points)]


def stale_checksums(site: Site, store: Store, now_s: float) -> dict[str, float]:
    """For each meter whose rollups of the last two years are out of date, since when."""
    months = months_over(site, max(now_s - _CHECKED_S, DAY_S), now_s - MARGIN_S)[:-1]
    return {
        name: broken[0]
        for name, found in rollup_checksums(site, store, list(site.meters), months).items()
        if (
            broken := [
                m[0]
                for m, s in zip(months, found, strict=True)
                if s.has_readings and not s.is_current
            ]
        )
    }


def stamp_rollups(site: Site, store: Store, now_s: float) -> None:
    """Brings the last two years' stamps up to the start of yesterday."""
    last_s = period_start(now_s - DAY_S, Calendar.DAY, site.timezone)
    first_s = max(now_s - _CHECKED_S, store.first_reading_s() or now_s, DAY_S)
    if first_s >= last_s:
        return
    months = months_over(site, first_s, last_s)
    stamps = RollupStamps(site, store, list(site.meters), months)
    for month in months:
        start_s, until_s = month[0], min(month[1], last_s)
        due = {n: s for n in site.meters if (s := stamps.of(n, start_s)).until_s < until_s}
        is_over = month[1] + MARGIN_S <= now_s
        checksummed = rollup_checksums(site, store, list(due), [month]) if due and is_over else {}
        samples = []
        for name, old in due.items():
            if is_over and (
                checksummed[name][0].is_current or not checksummed[name][0].has_readings
            ):
                is_whole = checksummed[name][0].is_usable
            else:
                from_s = old.until_s if old.is_whole else start_s
                is_whole = _write_rollups(site, store, name, from_s, until_s)
            samples.append(stamps.sample(name, start_s, RollupStamp(until_s, is_whole)))
        store.write(samples)


def _first_changed_s(
    site: Site, store: Store, meter_id: str, since_s: float, now_s: float
) -> float | None:
    """A new reading can close a long gap, or explain a drop that was held back."""
    meter = site.meters[meter_id]
    point = meter.points[0]
    if meter.per_interval:  # A reading bears on the lengths of its neighbours' intervals.
        near_s = store.readings(point, since_s, now_s, limit=1).times_s.tolist() or [since_s]
        edges_s = meter_intervals(site, meter, store, near_s[0], near_s[0]).times_s
        return min(filter(None, [since_s, *edges_s[:1].tolist()]), default=None)
    stored_s = store.readings(point, reach_s(store, point, since_s, -1), now_s, limit=1).times_s
    good_s = meter_intervals(site, meter, store, since_s, since_s).times_s
    position = max(int(np.searchsorted(good_s, since_s)) - 1, 0)
    times_s = [*stored_s.tolist(), *good_s[position : position + 1].tolist(), since_s]
    times_s += [
        time_s - SEARCHED_S for time_s in breaks_near_s(site, meter, since_s, since_s) if since_s
    ]
    return min(filter(None, times_s), default=None)


def _write_rollups(site: Site, store: Store, meter_id: str, start_s: float, end_s: float) -> bool:
    """Returns whether they can replace the readings: all is known, with no long gap or break."""
    meter = site.meters[meter_id]
    intervals = meter_intervals(site, meter, store, start_s, end_s)
    hours, days = (
        sum_over_periods(intervals, period_edges(start_s, end_s, by, site.timezone))
        for by in (Calendar.HOUR, Calendar.DAY)
    )
    _write(store, CONSUMPTION_HOUR, meter_id, hours, [hour.value for hour in hours])
    _write(store, CONSUMPTION_DAY, meter_id, days, [day.value for day in days])
    _write(store, ESTIMATED_DAY, meter_id, days, [day.estimated or None for day in days])
    is_known = all(day.coverage > 1 - 1e-9 for day in days)
    has_break = bool(breaks_near_s(site, meter, start_s, end_s))
    is_whole = is_known and not (has_break or _has_long_gap(intervals, start_s, end_s))
    if is_whole and meter.register_point:
        midnights_s = np.array([start_s, *(day.end_s for day in days)])
        found = Days.of(intervals, midnights_s, seasonal=False)
        shown = zip(
            midnights_s.tolist(), [*found.opening.tolist(), float(found.closing[-1])], strict=True
        )
        midnight = [
            (t, v) for t, v in shown if t == period_start(t, Calendar.DAY, site.timezone) and v >= 0
        ]
        store.write([(REGISTER_DAY, meter_id, to_us(t), round(v, _DIGITS)) for t, v in midnight])
    return is_whole


def _write(
    store: Store,
    measurement: str,
    meter_id: str,
    periods: Sequence[Period],
    values: Sequence[float | None],
) -> None:
    span_s = periods[0].start_s, periods[-1].end_s
    written = dict(store.readings(meter_id, *span_s, measurement).pairs())
    # Not every InfluxDB can delete, so a figure that no longer holds becomes zero.
    due = {
        period.start_s: round(value or 0.0, _DIGITS)
        for period, value in zip(periods, values, strict=True)
        if value is not None or period.start_s in written
    }
    if changed := [
        (measurement, meter_id, to_us(t), v) for t, v in due.items() if written.get(t) != v
    ]:
        store.write(changed)


def _has_long_gap(intervals: Intervals, start_s: float, end_s: float) -> bool:
    starts_s, ends_s = intervals.times_s[:-1], intervals.times_s[1:]
    return bool(((ends_s - starts_s > LONG_GAP_S) & (ends_s > start_s) & (starts_s < end_s)).any())
