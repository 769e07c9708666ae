"""What the hybrid block pays for electricity, and invented market prices."""

from datetime import datetime, time, timedelta, tzinfo
from functools import lru_cache

import numpy as np

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.simulation.plants.weather import wander

# As in the block's site file.
FEES_PER_KWH, TAX_SHARE = 0.09, 0.2
_MEAN_PER_KWH = 0.115
# A working day's price by the hour, as a share of the mean.
_HOURS, _SHAPE = (
    (0, 4, 6, 8, 13, 15, 18, 21, 24),
    (0.84, 0.78, 0.95, 1.2, 0.88, 1.0, 1.35, 1.0, 0.84),
)
_PUBLISHED_AT_H = 13


def with_fees(market_per_kwh: float) -> float:
    return round((market_per_kwh + FEES_PER_KWH) * (1 + TAX_SHARE), 5)


@lru_cache(maxsize=256)
def invented_market_per_kwh(time_s: float, timezone: tzinfo, seed: int) -> float:
    local, days = datetime.fromtimestamp(time_s, timezone), time_s / DAY_S
    shape = float(np.interp(local.hour + local.minute / 60, _HOURS, _SHAPE))
    swing = (0.5 if local.weekday() > 4 else 1.1) * (1 + 0.7 * wander(seed, "peaks", days))
    level = 1 + 0.3 * wander(seed, "market", days / 2)
    return _MEAN_PER_KWH * level * (1 + swing * (shape - 1))


def known_until_s(now_s: float, timezone: tzinfo) -> float:
    """Tomorrow's prices appear in the early afternoon."""
    local = datetime.fromtimestamp(now_s, timezone)
    day = local.date() + timedelta(days=1 + (local.hour >= _PUBLISHED_AT_H))
    return datetime.combine(day, time(), timezone).timestamp()


def price_list(now_s: float, timezone: tzinfo, seed: int) -> dict[str, object]:
    """The market's hours that are known, as a message for a price's `topic`."""
    times_s = range(int(now_s // HOUR_S * HOUR_S), int(known_until_s(now_s, timezone)), int(HOUR_S))
    return {
        "steps": [
            {
                "time": float(t),
                "eur_per_mwh": round(1000 * invented_market_per_kwh(t, timezone, seed), 2),
            }
            for t in times_s
        ]
    }
