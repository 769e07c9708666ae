"""A meter's consumption by period. It is derived from stored readings, so nothing counts twice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from boilerhouse_models.metering.counting import counted_intervals
from boilerhouse_models.metering.flow import flow_intervals, flow_m3h
from boilerhouse_models.metering.history import History
from boilerhouse_models.metering.intervals import Intervals, Period, sum_over_periods
from boilerhouse_models.metering.kinds import (
    HotWaterMethod,
    find_meter,
    hot_water_method,
    kwh_per_unit,
    meter_kind,
    meter_liquid,
    meter_unit,
    uncertainty_percent,
)
from boilerhouse_models.metering.pipe import LONGEST_DRAW_S, pipe_intervals
from boilerhouse_models.series import Series
from boilerhouse_models.site.meters import Kind, Meter
from boilerhouse_models.site.schema import Site
from boilerhouse_models.times import format_time, midnight_s


@dataclass(frozen=True)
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
    whole = _report(sum_over_periods(intervals, (start_s, end_s))[0], site.timezone)
    kind = meter_kind(site, meter)
    method = hot_water_method(site, meter) if kind == "hot_water" else None
    return ConsumptionReport(
        meter=meter_id,
        kind=kind,
        total=whole.value or 0.0,
        unit=meter_unit(site, meter),
        estimated=whole.estimated,
        coverage=whole.coverage,
        energy_kwh=_energy_kwh(site, meter, intervals, start_s, end_s),
        calorific_basis=meter.calorific_basis,
        method=method,
        uncertainty_percent=method
        and uncertainty_percent(method, meter.accuracy_percent, meter.spread_percent),
        periods=[_report(period, site.timezone) for period in sum_over_periods(intervals, edges_s)],
    )


def _energy_kwh(
    site: Site, meter: Meter, intervals: Intervals, start_s: float, end_s: float
) -> float | None:
    zone = site.timezone
    changes_s = (midnight_s(value.start, zone) for value in meter.calorific)
    edges_s = [start_s, *(time_s for time_s in changes_s if start_s < time_s < end_s), end_s]
    days = [datetime.fromtimestamp(edge_s, zone).date() for edge_s in edges_s[:-1]]
    if (factors := kwh_per_unit(site, meter, days)) is None:
        return None
    amounts = [period.value or 0.0 for period in sum_over_periods(intervals, edges_s)]
    return round(float(np.dot(amounts, factors)), 6)


def _report(period: Period, zone: tzinfo) -> PeriodReport:
    return PeriodReport(
        start=format_time(period.start_s, zone),
        end=format_time(period.end_s, zone),
        value=None if period.value is None else round(period.value, 6),
        estimated=round(period.estimated, 6),
        coverage=round(period.coverage, 4),
    )
