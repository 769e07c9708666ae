"""Prague-like weather as a function of time and a seed."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from boilerhouse_models.basics.times import DAY_S

_MONTHLY_NORMALS_C = (-0.9, 0.2, 4.3, 8.8, 14.1, 17.1, 19.0, 18.1, 14.6, 9.0, 3.8, 0.3)
_YEAR_DAYS = 365.2425
_LATITUDE = math.radians(50.1)
_LONGITUDE_DAYS = 14.4 / 360
_COLLECTOR_TILT = math.radians(45)


@dataclass(frozen=True)
class Weather:
    outdoor_c: float
    wind_m_s: float
    roof_w_m2: float
    south_wall_w_m2: float
    north_wall_w_m2: float


WeatherAt = Callable[[float, int], Weather]
"""Takes a time and a seed."""


def weather_at(time_s: float, seed: int) -> Weather:
    days = time_s / DAY_S + _LONGITUDE_DAYS
    year_share = days % _YEAR_DAYS / _YEAR_DAYS
    clearness = min(max(0.55 + 0.8 * wander(seed, "cloud", days * 1.5), 0.0), 1.0)
    month, share = divmod(year_share * 12 - 0.5, 1)
    before_c, after_c = (_MONTHLY_NORMALS_C[int(month + step) % 12] for step in (0, 1))
    swing_k = (1.5 + 3 * clearness) * (1 - 0.35 * math.cos(math.tau * year_share))
    outdoor_c = (
        before_c
        + share * (after_c - before_c)
        + 6 * wander(seed, "front", days / 3)
        + swing_k * math.cos(math.tau * (days - 15 / 24))
    )
    sun = Sun(days)
    height = sun.facing(0)
    beam_w_m2 = clearness * 1000 * math.exp(-0.14 / height) if height > 0.01 else 0.0
    wind_m_s = 3 + 2.5 * wander(seed, "wind", days * 2)
    return sun.shining(outdoor_c, wind_m_s, beam_w_m2, height * (220 - 110 * clearness))


class Sun:
    """Its place over Prague's latitude, at a number of days since a new year, in solar time."""

    def __init__(self, days: float) -> None:
        self._declination = math.radians(-23.44) * math.cos(math.tau * (days + 10) / _YEAR_DAYS)
        self._hour_angle = math.tau * (days % 1 - 0.5)

    def facing(self, tilt_to_south: float) -> float:
        slope = _LATITUDE - tilt_to_south
        cosine = math.sin(self._declination) * math.sin(slope)
        cosine += math.cos(self._declination) * math.cos(slope) * math.cos(self._hour_angle)
        return max(cosine, 0.0)

    def shining(
        self, outdoor_c: float, wind_m_s: float, beam_w_m2: float, diffuse_w_m2: float
    ) -> Weather:
        return Weather(
            outdoor_c,
            wind_m_s,
            roof_w_m2=beam_w_m2 * self.facing(_COLLECTOR_TILT) + 0.85 * diffuse_w_m2,
            south_wall_w_m2=beam_w_m2 * self.facing(math.pi / 2) + 0.5 * diffuse_w_m2,
            north_wall_w_m2=0.5 * diffuse_w_m2,
        )


def wander(seed: int, name: str, position: float) -> float:
    """Smooth noise from −1 to 1, with a new random value at each whole position."""
    knot, share = divmod(position, 1)
    blend = (1 - math.cos(math.pi * share)) / 2
    return (1 - blend) * _knot(seed, name, int(knot)) + blend * _knot(seed, name, int(knot) + 1)


@lru_cache(maxsize=256)
def _knot(seed: int, name: str, index: int) -> float:
    return random.Random(f"{seed} {name} {index}").uniform(-1, 1)
