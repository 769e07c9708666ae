"""An outdoor forecast from the site's own sensor, so that it needs no internet."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean

from boilerhouse_models.times import HOUR_S

_DAYS_KEPT = 3
# How long it takes for today's departure from the last days to fade by 1/e.
_ANOMALY_MEMORY_H = 24.0

OutdoorLog = Mapping[int, float]
"""The first reading of each hour, keyed by hours since the epoch."""


def log_outdoor(log: OutdoorLog, outdoor_c: float, now_s: float) -> OutdoorLog:
    hour = int(now_s // HOUR_S)
    if hour in log:
        return log
    kept = {past: value for past, value in log.items() if 0 < hour - past <= 24 * _DAYS_KEPT}
    return kept | {hour: outdoor_c}


def forecast_outdoor_c(
    log: OutdoorLog, outdoor_c: float, now_s: float, times_s: Sequence[float]
) -> list[float]:
    """The last days' course, shifted to meet the present reading. Flat until a day is logged."""
    by_hour_of_day: dict[int, list[float]] = {}
    for hour, value in log.items():
        by_hour_of_day.setdefault(hour % 24, []).append(value)
    if len(by_hour_of_day) < 24:
        return [outdoor_c] * len(times_s)
    course = [fmean(by_hour_of_day[hour]) for hour in range(24)]

    def usual_c(time_s: float) -> float:
        hour, share = divmod(time_s / HOUR_S, 1)
        return (1 - share) * course[int(hour) % 24] + share * course[int(hour + 1) % 24]

    anomaly_k = outdoor_c - usual_c(now_s)
    return [
        usual_c(time_s) + anomaly_k * math.exp((now_s - time_s) / HOUR_S / _ANOMALY_MEMORY_H)
        for time_s in times_s
    ]
