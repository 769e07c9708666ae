"""Consumption by days or longer, from stamped rollups, so that a year costs little."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from boilerhouse.infrastructure.measurements import CONSUMPTION_DAY, ESTIMATED_DAY
from boilerhouse.infrastructure.store.daily_records import by_day, runs_of
from boilerhouse.infrastructure.store.interface import Store
from boilerhouse.infrastructure.store.rollup_checksums import months_over
from boilerhouse.infrastructure.store.rollup_progress import RollupStamps
from boilerhouse_models.accounting.metering.consumption import (
    ConsumptionReport,
    consumption,
    consumption_of_days,
    meter_intervals,
)
from boilerhouse_models.accounting.metering.intervals import Period, sum_over_periods
from boilerhouse_models.basics.times import DAY_S, Calendar, period_edges, period_start
from boilerhouse_models.site.meter_kinds import find_meter
from boilerhouse_models.site.schema import Site

# Shorter ranges come quickly from the readings, and longer ones are mostly empty.
_SHORTEST_S, _LONGEST_S = 7 * DAY_S, 30 * 366 * DAY_S


def quick_consumption(
    site: Site, name: str, store: Store, span_s: tuple[float, float], by: Calendar | float | None
) -> ConsumptionReport:
    find_meter(site, name)
    edges_s = period_edges(*span_s, by, site.timezone)
    suits = _SHORTEST_S <= span_s[1] - span_s[0] <= _LONGEST_S
    if suits and by in (None, Calendar.DAY, Calendar.MONTH):
        days_s = (
            edges_s if by is Calendar.DAY else period_edges(*span_s, Calendar.DAY, site.timezone)
        )
        if days := _days(site, name, store, days_s):
            return consumption_of_days(site, name, store, days, edges_s)
    return consumption(site, name, store, edges_s)


def _days(site: Site, name: str, store: Store, edges_s: Sequence[float]) -> list[Period] | None:
    """None if no stamp covers any of them."""
    months = months_over(site, edges_s[0], edges_s[-1])
    stamps, edges = RollupStamps(site, store, [name], months), np.array(edges_s)
    usable = np.zeros(len(edges) - 1, bool)
    for start_s, _ in months:
        if (stamp := stamps.of(name, start_s)).is_whole:
            usable |= (edges[:-1] >= start_s) & (edges[1:] <= stamp.until_s)
    # A day that the range starts in has no rollup of that time, and one that it ends in is cut.
    usable[-1] &= edges_s[-1] == period_start(edges_s[-1], Calendar.DAY, site.timezone)
    if not usable.any():
        return None
    amounts, estimated = (
        by_day(store.series_of([name], edges_s[0], edges_s[-1], kind).get(name), edges[:-1])
        for kind in (CONSUMPTION_DAY, ESTIMATED_DAY)
    )
    known = zip(pairwise(edges_s), amounts.tolist(), np.nan_to_num(estimated).tolist(), strict=True)
    days = [Period(start_s, end_s, amount, part, 1.0) for (start_s, end_s), amount, part in known]
    for first, stop in runs_of(np.isnan(amounts) | ~usable):
        intervals = meter_intervals(site, site.meters[name], store, edges_s[first], edges_s[stop])
        days[first:stop] = sum_over_periods(intervals, edges_s[first : stop + 1])
    return days
