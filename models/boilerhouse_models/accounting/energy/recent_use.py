"""What today and this month have used and cost, against the past in the same weather.

The month's finished days are set against the year before the month. Today's finished hours are set
against the same hours of the last four weeks, since a part of a day is no fair sample of a whole.
"""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Literal

import numpy as np

from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.billing.tariffs import daily_costs
from boilerhouse_models.accounting.energy.baseline import Observed, Savings, savings
from boilerhouse_models.accounting.energy.report import counted_meters, kwh_by_day, observed
from boilerhouse_models.accounting.metering.consumption import meter_intervals
from boilerhouse_models.accounting.metering.daily_records import Records, Year, daily_outdoor_c
from boilerhouse_models.accounting.metering.days import Span, days_in_month
from boilerhouse_models.accounting.metering.energy_content import kwh_per_unit
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.intervals import sum_over_periods
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S, format_time
from boilerhouse_models.site.schema import Site

Lack = Literal["outdoor", "past", "present", "weather"]
_DAY = timedelta(days=1)
_PAST_DAYS_FOR_TODAY = 28
_PAST_DAYS_FOR_MONTH = 365
_WHOLE = 0.98


@dataclass(frozen=True)
class Step:
    start: str
    end: str
    kwh: float | None
    expected_kwh: float | None


@dataclass(frozen=True)
class Compared:
    """Of the finished hours or days. `extra_cost` is at their prices, without standing charges."""

    used_kwh: float
    expected_kwh: float
    significant: bool
    past_days: int
    extra_cost: Decimal | None


@dataclass(frozen=True)
class Use:
    """Without `compared`, `lacks` says why. `weather` means that the past had none like this."""

    kwh: float | None
    cost: Decimal | None
    has_gaps: bool
    compared: Compared | None
    lacks: Lack | None
    steps: list[Step]


@dataclass(frozen=True)
class RecentUse:
    meters: list[str]
    today: Use | None
    month: Use | None


def recent_use(site: Site, now_s: float, records: Records, history: History) -> RecentUse:
    if not (meters := counted_meters(site)):
        return RecentUse([], None, None)
    today = datetime.fromtimestamp(now_s, site.timezone).date()
    month = _year(site, Span(today.replace(day=1), today, site.timezone), records, history)
    day = records.year(Span(today, today, site.timezone), meters)
    return RecentUse(
        meters, _today(site, day, now_s, history), _month(site, month, records, history)
    )


def _outdoor(site: Site) -> str | None:
    return site.building.outdoor or next((zone.outdoor for zone in site.zones.values()), None)


def _year(site: Site, span: Span, records: Records, history: History) -> Year:
    year, point = records.year(span, counted_meters(site)), _outdoor(site)
    outdoor_c = daily_outdoor_c(history, point, span) if point else year.outdoor_c
    return Year(span, year.days, outdoor_c, year.degree_days)


def _month(site: Site, month: Year, records: Records, history: History) -> Use:
    meters, first = counted_meters(site), month.span.first
    before = Span(first - _PAST_DAYS_FOR_MONTH * _DAY, first - _DAY, site.timezone)
    seen = observed(site, month, meters)
    finished = Observed(seen.energy_kwh[:-1], seen.outdoor_c[:-1], seen.is_read[:-1])
    past = observed(site, _year(site, before, records, history), meters)
    fit, lacks = _fit(site, past, finished)
    known = np.array([month.days[name].known for name in meters])
    used_kwh = np.where(known.any(axis=0), kwh_by_day(site, month, meters), np.nan)
    expected_kwh = np.full(len(month.span), np.nan)
    if fit:
        cold_k = (fit.balance_c - finished.outdoor_c).clip(min=0)
        expected_kwh[:-1] = fit.base_kwh_per_day + fit.kwh_per_k_day * cold_k
    whole = Span(first, first.replace(day=days_in_month(first)), site.timezone)
    steps = _steps(site, whole.midnights_s, used_kwh, expected_kwh)
    return _use(site, month, steps, bool((known[:, :-1] < _WHOLE).any()), fit, lacks)


def _today(site: Site, day: Year, now_s: float, history: History) -> Use:
    today, (start_s, end_s) = day.span.first, day.span.midnights_s.tolist()
    hours_s = np.append(np.arange(start_s, end_s, HOUR_S), end_s)
    until = time(datetime.fromtimestamp(now_s, site.timezone).hour)
    days = Span(today - _PAST_DAYS_FOR_TODAY * _DAY, today, site.timezone).days
    windows_s = [(_at_s(site, each, time(0)), _at_s(site, each, until)) for each in days]
    window_kwh, hour_kwh = np.zeros(len(days)), np.zeros(len(hours_s) - 1)
    for name in counted_meters(site):
        meter = site.meters[name]
        factors = kwh_per_unit(site, meter, days)
        if factors is None:
            continue
        intervals = meter_intervals(site, meter, history, windows_s[0][0], now_s)
        hours = sum_over_periods(intervals, hours_s.tolist())
        hour_kwh += factors[-1] * np.array([each.value for each in hours], dtype=float)
        for index, window_s in enumerate(windows_s if until.hour else ()):
            (part,) = sum_over_periods(intervals, window_s)
            value = part.value
            # What is shared out over a long gap says nothing of these hours.
            if value is None or part.coverage < _WHOLE or part.estimated > value / 2:
                value = np.nan
            window_kwh[index] += value * factors[index]
    outdoor_c = np.full(len(days), np.nan)
    if until.hour and (point := _outdoor(site)):
        for index, window_s in enumerate(windows_s):
            if len(values := history.readings(point, *window_s).values):
                outdoor_c[index] = values.mean()
    is_read = np.ones(len(days) + 1)
    past = Observed(window_kwh[:-1], outdoor_c[:-1], is_read[:-1])
    fit, lacks = _fit(site, past, Observed(window_kwh[-1:], outdoor_c[-1:], is_read[-2:]))
    steps = _steps(site, hours_s, hour_kwh, np.empty(0))
    has_gaps = bool(np.isnan(hour_kwh[hours_s[1:] <= now_s]).any())
    return _use(site, day, steps, has_gaps, fit, lacks)


def _at_s(site: Site, day: date, clock: time) -> float:
    return datetime.combine(day, clock, site.timezone).timestamp()


def _fit(site: Site, past: Observed, present: Observed) -> tuple[Savings | None, Lack | None]:
    if not _outdoor(site):
        return None, "outdoor"
    if not present.stretches():
        return None, "present"
    try:
        fit = savings(past, present)
    except BoilerhouseError:
        return None, "past"
    return (None, "weather") if "other_weather" in fit.caveats else (fit, None)


def _steps(site: Site, edges_s: Floats, used_kwh: Floats, expected_kwh: Floats) -> list[Step]:
    def at(values: Floats, index: int) -> float | None:
        is_known = index < len(values) and not np.isnan(values[index])
        return round(float(values[index]), 1) if is_known else None

    times = [format_time(time_s, site.timezone) for time_s in edges_s.tolist()]
    return [
        Step(times[index], times[index + 1], at(used_kwh, index), at(expected_kwh, index))
        for index in range(len(times) - 1)
    ]


def _use(
    site: Site, year: Year, steps: list[Step], gaps: bool, fit: Savings | None, lacks: Lack | None
) -> Use:
    meters = counted_meters(site)
    if not any(year.days[name].known.any() for name in meters):
        return Use(None, None, True, None, "present", steps)
    kwh = float(kwh_by_day(site, year, meters).sum())
    cost, standing = (
        sum(
            daily_costs(site, n, year.span, share * year.days[n].amounts, year.held_prices).sum()
            for n in meters
        )
        for share in (1, 0)
    )
    compared = None
    if fit:
        extra = -fit.saved_kwh * (cost - standing) / kwh if kwh else np.nan
        compared = Compared(
            fit.used_kwh, fit.expected_kwh, fit.significant, fit.baseline_days, _money(extra)
        )
    return Use(round(kwh, 1), _money(cost), gaps, compared, lacks, steps)


def _money(amount: float) -> Decimal | None:
    return None if np.isnan(amount) else rounded(float(amount), 2)
