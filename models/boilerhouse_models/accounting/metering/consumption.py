"""A meter's consumption by period. It is derived from stored readings, so nothing counts twice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cache
from itertools import pairwise

import numpy as np

from boilerhouse_models.accounting.metering.energy_content import (
    kwh_per_unit,
    meter_liquid,
    uncertainty_percent,
)
from boilerhouse_models.accounting.metering.heat_from_flow import flow_intervals, flow_m3h
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.interval_use import use_intervals
from boilerhouse_models.accounting.metering.intervals import Intervals, Period, sum_over_periods
from boilerhouse_models.accounting.metering.pipe_sensor import LONGEST_DRAW_S, pipe_intervals
from boilerhouse_models.accounting.metering.stored_register import counted_intervals
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import format_time, midnight_s
from boilerhouse_models.site.meter_kinds import (
    HotWaterMethod,
    find_meter,
    hot_water_method,
    meter_kind,
    meter_unit,
)
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Kind, Meter


@dataclass
class PeriodReport:
    start: str
    end: str
    value: float | None
    estimated: float
    coverage: float


@dataclass(frozen=True)
class ConsumptionReport:
    """`estimated` is the part that is interpolated; `coverage` the share of time with data."""

    meter: str
    kind: Kind
    total: float
    unit: str
    estimated: float
    coverage: float
    energy_kwh: float | None
    calorific_basis: str | None
    method: HotWaterMethod | None
    uncertainty_percent: float | None
    periods: list[PeriodReport]


def meter_intervals(
    site: Site, meter: Meter, history: History, start_s: float, end_s: float
) -> Intervals:
    """Reads enough on both sides of the range to judge the readings at its edges."""
    if meter.register_point:
        return counted_intervals(site, meter, history, start_s, end_s)
    if meter.per_interval:
        return use_intervals(site, meter, history, start_s, end_s)
    margin_s = 2 * (LONGEST_DRAW_S if meter.pipe else meter.max_gap_s) + 1
    inputs = [history.readings(p, start_s - margin_s, end_s + margin_s) for p in meter.points]
    if meter.pipe:
        return pipe_intervals(meter, *inputs)
    flow = Series(inputs[0].times_s, flow_m3h(site, meter, inputs[0].values))
    return flow_intervals(meter, meter_liquid(site, meter), flow, *inputs[1:])


def consumption(
    site: Site, meter_id: str, history: History, edges_s: Sequence[float]
) -> ConsumptionReport:
    meter, start_s, end_s = find_meter(site, meter_id), edges_s[0], edges_s[-1]
    intervals = meter_intervals(site, meter, history, start_s, end_s)
    zone = site.timezone
    changes_s = (midnight_s(value.start, zone) for value in meter.calorific)
    parts_s = [start_s, *(time_s for time_s in changes_s if start_s < time_s < end_s), end_s]
    (whole,), parts = (sum_over_periods(intervals, each) for each in ((start_s, end_s), parts_s))
    return _summary(site, meter_id, whole, parts, sum_over_periods(intervals, edges_s))


def consumption_of_days(
    site: Site, meter_id: str, history: History, days: list[Period], edges_s: Sequence[float]
) -> ConsumptionReport:
    """The same, from days that are already known. Each edge is one of theirs."""
    meter = site.meters[meter_id]

    @cache
    def gap_across(time_s: float) -> tuple[float, float, float]:
        found = meter_intervals(site, meter, history, time_s, time_s)
        index = int(found.times_s.searchsorted(time_s)) - 1
        if 0 <= index < len(found.amounts) and found.is_gap[index]:
            before_s, after_s = found.times_s[index : index + 2].tolist()
            if after_s > time_s:
                return before_s, after_s, float(np.nan_to_num(found.amounts[index]))
        return 0.0, 1.0, 0.0

    def joined(some: list[Period]) -> Period:
        start_s, end_s = some[0].start_s, some[-1].end_s
        values = [day.value for day in some if day.value is not None]
        estimated = sum(day.estimated for day in some)
        if meter.counted_point:  # It knows a gap's amount, so only one that an edge cuts counts.
            cut = ((some[0], start_s), (some[-1], end_s))
            estimated = sum(
                amount * (min(after_s, end_s) - max(before_s, start_s)) / (after_s - before_s)
                for before_s, after_s, amount in {gap_across(t) for day, t in cut if day.estimated}
            )
        covered_s = sum(day.coverage * (day.end_s - day.start_s) for day in some)
        total = sum(values) if values else None
        return Period(start_s, end_s, total, estimated + 0.0, covered_s / (end_s - start_s))

    periods = days
    if len(edges_s) <= len(days):
        firsts = np.searchsorted([day.start_s for day in days], edges_s).tolist()
        periods = [joined(days[first:stop]) for first, stop in pairwise(firsts)]
    whole = joined(days)
    return _summary(site, meter_id, whole, days if meter.calorific else [whole], periods)


def _summary(
    site: Site, meter_id: str, whole: Period, parts: list[Period], periods: list[Period]
) -> ConsumptionReport:
    """Each of the `parts` has one calorific value."""
    meter, zone = site.meters[meter_id], site.timezone
    kind, (total,) = meter_kind(site, meter), _reports([whole], zone)
    method = hot_water_method(site, meter) if kind == "hot_water" else None
    days = [datetime.fromtimestamp(part.start_s, zone).date() for part in parts]
    factors, amounts = kwh_per_unit(site, meter, days), [part.value or 0.0 for part in parts]
    return ConsumptionReport(
        meter=meter_id,
        kind=kind,
        total=total.value or 0.0,
        unit=meter_unit(site, meter),
        estimated=total.estimated,
        coverage=total.coverage,
        energy_kwh=None if factors is None else round(float(np.dot(amounts, factors)), 6),
        calorific_basis=meter.calorific_basis,
        method=method,
        uncertainty_percent=method
        and uncertainty_percent(method, meter.accuracy_percent, meter.spread_percent),
        periods=_reports(periods, zone),
    )


def _reports(periods: list[Period], zone: tzinfo) -> list[PeriodReport]:
    times = [format_time(t, zone) for t in (*(p.start_s for p in periods), periods[-1].end_s)]
    return [
        PeriodReport(
            start,
            end,
            None if period.value is None else round(period.value, 6),
            period.estimated and round(period.estimated, 6),
            round(period.coverage, 4),
        )
        for (start, end), period in zip(pairwise(times), periods, strict=True)
    ]
