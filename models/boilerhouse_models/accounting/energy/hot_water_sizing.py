"""What hot water a block usually needs, and how plants for it are sized.

After K. Brož and K. Kadavý (1984), who measured two housing estates in Prague.
"""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from boilerhouse_models.basics.series import Floats

# By whether it is winter and whether it is a weekend. Their ranges are taken at the middle.
_KWH_PER_PERSON_DAY = {
    (True, False): 4.38,
    (True, True): 5.64,
    (False, False): 4.0,
    (False, True): 4.9,
}
_SUMMER_MONTHS = range(5, 10)
# Per cent of a day in each hour. They give the sums over six hours, and the times of the peaks.
_WEEKDAY = (1.5, 1, 0.5, 0.5, 1.5, 2, 4, 6, 3.5, 2.5, 2, 3, 4, 4, 4, 4, 5, 8, 10, 9, 8, 7, 6, 3)
_WEEKEND = (2, 1, 0.5, 0.5, 1, 1, 3, 5, 8, 9, 8, 6, 5, 5, 4, 4, 5, 5, 6, 5, 5, 4, 4, 3)
_TOWN_SIZES, _TOWN_FACTORS = (5_000, 10_000, 100_000, 500_000), (0.85, 0.90, 1.00, 1.05, 1.15)
_WATER_KJ_PER_L_K = 4.2
_FEWEST_FLATS = 50


@dataclass(frozen=True)
class Sizing:
    """Figures that need the number of flats are None without it; the nominal input, below 50."""

    persons: float
    flats: int | None
    town_factor: float
    design_kw_per_person: float
    design_kw: float
    tank_l: float
    nominal_kw: float | None
    two_stage_kw: float | None
    instantaneous_kw: float


def usual_day_kw(persons: float, winter: bool, weekend: bool) -> Floats:
    """The mean power in each hour of the day."""
    shares = np.array(_WEEKEND if weekend else _WEEKDAY) / 100
    return np.asarray(persons * _KWH_PER_PERSON_DAY[winter, weekend] * shares)


def is_winter(local: datetime) -> bool:
    return local.month not in _SUMMER_MONTHS


def sizing(
    persons: float,
    flats: int | None = None,
    town_population: int | None = None,
    readiness: float = 1.0,
    design_factor: float = 1.0,
    draw_l_s: float = 0.25,
    warming_k: float = 30.0,
) -> Sizing:
    town = _TOWN_FACTORS[bisect_left(_TOWN_SIZES, town_population)] if town_population else 1.0
    per_person_kw, nominal_kw = 0.4 + 15 * persons ** (-2 / 3), None
    if flats and flats >= _FEWEST_FLATS:
        nominal_kw = round(1.256 * persons / flats * flats**0.75 * town * readiness, 3)
    return Sizing(
        persons=persons,
        flats=flats,
        town_factor=town,
        design_kw_per_person=round(per_person_kw, 4),
        design_kw=round(persons * per_person_kw, 1),
        tank_l=round(54 * persons**0.75 * design_factor * readiness * town),
        nominal_kw=nominal_kw,
        two_stage_kw=round(11.5 * flats**0.65, 1) if flats else None,
        instantaneous_kw=round(draw_l_s * _WATER_KJ_PER_L_K * warming_k, 1),
    )
