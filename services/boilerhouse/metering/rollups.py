"""Computing hourly and daily consumption and writing it to the store."""

from collections.abc import Iterator
from itertools import pairwise

from boilerhouse.store.contract import CONSUMPTION_DAY, CONSUMPTION_HOUR, Store, to_us
from boilerhouse_models.metering.consumption import meter_intervals, reach_s
from boilerhouse_models.metering.intervals import sum_over_periods
from boilerhouse_models.site.schema import Site
from boilerhouse_models.times import Calendar, period_edges, period_start

_ROLLUPS = {CONSUMPTION_HOUR: Calendar.HOUR, CONSUMPTION_DAY: Calendar.DAY}


def redo_rollups(site: Site, store: Store, meter_id: str, since_s: float, now_s: float) -> None:
    """Rewrites every period that readings from `since_s` on can have changed."""
    for start_s, end_s in _months_to_redo(site, store, meter_id, since_s, now_s):
        _write_rollups(site, store, meter_id, start_s, end_s)


def _months_to_redo(
    site: Site, store: Store, meter_id: str, since_s: float, now_s: float
) -> Iterator[tuple[float, float]]:
    """A month at a time, so that memory does not grow with the history."""
    point = site.meters[meter_id].points[0]
    # A new reading can close a long gap, or explain a drop that was held back.
    first = store.readings(point, reach_s(store, point, since_s, -1), now_s, limit=1)
    if len(first.times_s):
        start_s = period_start(float(first.times_s[0]), Calendar.DAY, site.timezone)
        yield from pairwise(period_edges(start_s, now_s, Calendar.MONTH, site.timezone))


def _write_rollups(site: Site, store: Store, meter_id: str, start_s: float, end_s: float) -> None:
    intervals = meter_intervals(site, site.meters[meter_id], store, start_s, end_s)
    for measurement, by in _ROLLUPS.items():
        periods = sum_over_periods(intervals, period_edges(start_s, end_s, by, site.timezone))
        # Not every InfluxDB can delete, so a figure that no longer holds becomes zero.
        written_s = set(store.readings(meter_id, start_s, end_s, measurement).times_s.tolist())
        store.write(
            [
                (measurement, meter_id, to_us(period.start_s), round(period.value or 0.0, 6))
                for period in periods
                if period.value is not None or period.start_s in written_s
            ]
        )
