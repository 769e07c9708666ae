"""A meter's consumption by period. It is derived from stored readings, so nothing counts twice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo
from typing import Protocol

from boilerhouse_models.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.metering.flow import flow_intervals
from boilerhouse_models.metering.intervals import Intervals, Period, sum_over_periods
from boilerhouse_models.metering.register import (
    HOLD_READINGS,
    HOLD_S,
    RegisterLimits,
    register_intervals,
)
from boilerhouse_models.series import Series
from boilerhouse_models.site.equipment import Meter
from boilerhouse_models.site.schema import Site
from boilerhouse_models.times import format_time
from boilerhouse_models.units import UNITS, Quantity


class History(Protocol):
    def readings(self, point: str, start_s: float, end_s: float) -> Series:
        """Readings from `start_s` up to, but not at, `end_s`."""
        ...

    def nonzero_times(self, point: str, time_s: float, count: int) -> list[float]:
        """Times of non-zero readings, nearest first: from `time_s` on, or before if count < 0."""
        ...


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
    total: float
    unit: str
    estimated: float
    coverage: float
    periods: list[PeriodReport]


def find_meter(site: Site, meter_id: str) -> Meter:
    if meter_id not in site.meters:
        fix = suggest(meter_id, site.meters)
        raise BoilerhouseError(f"There is no meter {excerpt(meter_id)}. {fix}")
    return site.meters[meter_id]


def meter_quantity(site: Site, meter: Meter) -> Quantity:
    return site.points[meter.register_point].quantity if meter.register_point else Quantity.ENERGY


def reach_s(history: History, point: str, time_s: float, direction: int) -> float:
    """How far back (−1) or ahead (1) readings can bear on a register's value at `time_s`."""
    nearest = history.nonzero_times(point, time_s, direction)
    if not nearest:
        return time_s + HOLD_S if direction > 0 else 0.0
    held_s = nearest[0] + direction * HOLD_S
    return [held_s, *history.nonzero_times(point, held_s, direction * 2 * HOLD_READINGS)][-1]


def meter_intervals(
    site: Site, meter: Meter, history: History, start_s: float, end_s: float
) -> Intervals:
    """Reads enough on both sides of the range to judge the readings at its edges."""
    if not meter.register_point:
        margin_s = meter.max_gap_s + 1
        inputs = (history.readings(p, start_s - margin_s, end_s + margin_s) for p in meter.points)
        return flow_intervals(meter, *inputs)
    point = meter.register_point
    start_s, end_s = reach_s(history, point, start_s, -1), reach_s(history, point, end_s, 1) + 1
    unit = UNITS[site.points[point].unit]
    limits = RegisterLimits(
        max_per_h=meter.max_power_kw if unit.quantity is Quantity.ENERGY else meter.max_flow_m3h,
        modulus=unit.to_canonical(meter.modulus) if meter.modulus else None,
        max_gap_s=meter.max_gap_s,
    )
    return register_intervals(history.readings(point, start_s, end_s), limits)


def consumption(
    site: Site, meter_id: str, history: History, edges_s: Sequence[float]
) -> ConsumptionReport:
    meter, start_s, end_s = find_meter(site, meter_id), edges_s[0], edges_s[-1]
    intervals = meter_intervals(site, meter, history, start_s, end_s)
    whole = _report(sum_over_periods(intervals, (start_s, end_s))[0], site.timezone)
    return ConsumptionReport(
        meter=meter_id,
        total=whole.value or 0.0,
        unit=meter_quantity(site, meter).value,
        estimated=whole.estimated,
        coverage=whole.coverage,
        periods=[_report(period, site.timezone) for period in sum_over_periods(intervals, edges_s)],
    )


def _report(period: Period, zone: tzinfo) -> PeriodReport:
    return PeriodReport(
        start=format_time(period.start_s, zone),
        end=format_time(period.end_s, zone),
        value=None if period.value is None else round(period.value, 6),
        estimated=round(period.estimated, 6),
        coverage=round(period.coverage, 4),
    )
