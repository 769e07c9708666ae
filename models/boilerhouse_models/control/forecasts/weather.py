"""Weather ahead: a forecast where there is one, else the site's own last days.

Either is shifted to meet the present reading, since a sensor on a wall is not a weather station.
"""

from collections.abc import Mapping, Sequence
from statistics import fmean

import numpy as np

from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import HOUR_S

_DAYS_KEPT = 3
# How long it takes for a departure to fade by 1/e: from the last days, a forecast, the usual sun.
_ANOMALY_S = 24 * HOUR_S
_FORECAST_BIAS_S = 8 * HOUR_S
_CLOUD_S = 1.5 * HOUR_S
_DUSK_W_M2 = 50.0

HourLog = Mapping[int, float]
"""The first reading of each hour, keyed by hours since the epoch."""
Pairs = Sequence[tuple[float, float]]


def log_hourly(log: HourLog, value: float, now_s: float) -> HourLog:
    hour = int(now_s // HOUR_S)
    if hour in log:
        return log
    kept = {past: old for past, old in log.items() if 0 < hour - past <= 24 * _DAYS_KEPT}
    return kept | {hour: value}


def last_day_mean(log: HourLog, now_s: float) -> float | None:
    recent = [value for hour, value in log.items() if 0 <= now_s // HOUR_S - hour < 24]
    return fmean(recent) if len(recent) >= 18 else None


def covers(forecast: Pairs, time_s: float) -> bool:
    """A forecast may start with the next full hour."""
    return len(forecast) > 1 and forecast[0][0] - HOUR_S <= time_s < forecast[-1][0]


def outdoor_ahead_c(
    log: HourLog, forecast: Pairs, outdoor_c: float, now_s: float, times_s: Floats
) -> Floats:
    """Flat until a day is logged or a forecast comes."""

    def by_daily_profile_c(from_s: float, from_c: float) -> Floats:
        usual_c = _usual(log, np.append(from_s, times_s))
        if usual_c is None:
            return np.full(len(times_s), from_c)
        return usual_c[1:] + float(from_c - usual_c[0]) * _fading(from_s, times_s, _ANOMALY_S)

    if not covers(forecast, now_s):
        return by_daily_profile_c(now_s, outdoor_c)
    forecast_series = Series.of(forecast)
    bias_k = outdoor_c - np.interp(now_s, *forecast_series)
    ahead_c = np.interp(times_s, *forecast_series) + bias_k * _fading(
        now_s, times_s, _FORECAST_BIAS_S
    )
    end_s = forecast_series.times_s[-1]
    return np.where(
        times_s <= end_s, ahead_c, by_daily_profile_c(end_s, np.interp(end_s, times_s, ahead_c))
    )


def sun_ahead_w_m2(
    log: HourLog, forecast: Pairs, sun_w_m2: float | None, now_s: float, times_s: Floats
) -> Floats:
    all_s = np.append(now_s, times_s)
    usual = _usual(log, all_s)
    expected = np.zeros(len(all_s)) if usual is None else usual
    if covers(forecast, now_s):
        forecast_series = Series.of(forecast)
        expected = np.where(
            all_s <= forecast_series.times_s[-1], np.interp(all_s, *forecast_series), expected
        )
    if sun_w_m2 is None:
        return expected[1:]
    ratio = (max(sun_w_m2, 0) + _DUSK_W_M2) / (expected[0] + _DUSK_W_M2)
    return np.asarray(expected[1:] * (1 + (min(ratio, 3) - 1) * _fading(now_s, times_s, _CLOUD_S)))


def _usual(log: HourLog, times_s: Floats) -> Floats | None:
    by_hour_of_day: dict[int, list[float]] = {}
    for hour, value in log.items():
        by_hour_of_day.setdefault(hour % 24, []).append(value)
    if len(by_hour_of_day) < 24:
        return None
    profile = [fmean(by_hour_of_day[hour]) for hour in range(24)]
    return np.asarray(np.interp(times_s / HOUR_S, np.arange(24), profile, period=24))


def _fading(from_s: float, times_s: Floats, memory_s: float) -> Floats:
    return np.asarray(np.exp((from_s - times_s).clip(max=0) / memory_s))
