"""A meter's consumption set against the price of each quarter-hour, and summed up by day."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from boilerhouse_models.accounting.metering.consumption import meter_intervals
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.accounting.metering.energy_content import kwh_per_unit
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.intervals import Intervals
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.weather_and_prices import Tariff

_QUARTER_S = 900.0
_CHUNK_DAYS = 31
# Readings further apart than this do not show at which price the energy was used.
_COARSE_S = 1.5 * HOUR_S


@dataclass(frozen=True)
class HeldPrices:
    """By day. Means are weighted by the energy of each quarter-hour."""

    per_kwh: Floats
    peak_kw: Floats
    # NaN where it was not measured.
    return_c: Floats
    # The shares of the energy with no day-ahead price, and with readings too far apart.
    fallback_share: Floats
    coarse_share: Floats


HeldPricesOf = Callable[[str, str, Span], HeldPrices]
"""Of a meter, at a price."""


def held_prices(
    site: Site, meter_id: str, tariff: Tariff, span: Span, history: History, known: Series
) -> HeldPrices:
    """`known` has the price at the start of each quarter-hour. Elsewhere the site file's holds."""
    meter, days = site.meters[meter_id], []
    point = tariff.return_fee and (tariff.return_fee.temperature or meter.return_point)
    factors = kwh_per_unit(site, meter, span.days)
    for first in range(0, len(span), _CHUNK_DAYS):
        midnights_s = span.midnights_s[first : first + _CHUNK_DAYS + 1]
        start_s, end_s = midnights_s[[0, -1]].tolist()
        edges_s = np.arange(start_s, end_s + 1, _QUARTER_S)
        intervals = meter_intervals(site, meter, history, start_s, end_s)
        used, coarse = _by_quarter(intervals, edges_s)
        prices = _on_grid(known, edges_s[:-1])
        missing = np.isnan(prices)
        prices[missing] = _written_prices(tariff, edges_s[:-1][missing], site.timezone)
        return_c = np.full(len(used), np.nan)
        if point:
            means = history.readings(point, start_s - HOUR_S, end_s).means(edges_s.tolist())
            return_c = _on_grid(means, edges_s[:-1])
        cuts = np.searchsorted(edges_s, midnights_s)
        for index in range(len(cuts) - 1):
            day = slice(cuts[index], cuts[index + 1])
            kwh = used[day] * (1.0 if factors is None else factors[first + index])
            total = used[day].sum() or np.inf
            days.append(
                (
                    _mean(prices[day], kwh),
                    _peak_kw(kwh, tariff.peak.window_min) if tariff.peak else 0.0,
                    _mean(return_c[day], kwh),
                    used[day][missing[day]].sum() / total if tariff.day_ahead else 0.0,
                    coarse[day].sum() / total,
                )
            )
    return HeldPrices(*np.array(days).T)


def _by_quarter(intervals: Intervals, edges_s: Floats) -> tuple[Floats, Floats]:
    """All that was used, and the part of it between readings that are far apart."""
    if len(intervals.amounts) == 0:
        return np.zeros(len(edges_s) - 1), np.zeros(len(edges_s) - 1)
    amounts = np.nan_to_num(intervals.amounts)
    used, coarse = (
        np.diff(np.interp(edges_s, intervals.times_s, np.append(0.0, each.cumsum()))).clip(min=0)
        for each in (amounts, amounts * (np.diff(intervals.times_s) > _COARSE_S))
    )
    return used, coarse


def _on_grid(series: Series, starts_s: Floats) -> Floats:
    if not len(series.times_s):
        return np.full(len(starts_s), np.nan)
    index = np.searchsorted(series.times_s, starts_s).clip(max=len(series.times_s) - 1)
    return np.where(series.times_s[index] == starts_s, series.values[index], np.nan)


def _written_prices(tariff: Tariff, times_s: Floats, timezone: tzinfo) -> list[float]:
    moments = (datetime.fromtimestamp(time_s, timezone) for time_s in times_s.tolist())
    return [
        float(next((p.per_kwh for p in tariff.periods if p.covers(local)), tariff.per_kwh))
        for local in moments
    ]


def _mean(values: Floats, kwh: Floats) -> float:
    if not (known := ~np.isnan(values)).any():
        return np.nan
    return float(np.average(values[known], weights=kwh[known] if kwh[known].any() else None))


def _peak_kw(kwh: Floats, window_min: int) -> float:
    """The hour that a long day has in addition belongs to its last window."""
    size = window_min // 15
    firsts = np.arange(0, len(kwh) if size <= 4 else min(len(kwh), 96), size)
    return float((np.add.reduceat(kwh, firsts) / np.diff(firsts, append=len(kwh))).max() * 4)
