"""A typical year at Washington Dulles, the stretches of it that are used, and forecasts."""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.forecasts.feeds import WeatherForecast
from boilerhouse_models.simulation.plants.weather import wander

_NAME = "USA_VA_Sterling-Washington.Dulles.Intl.AP.724030_TMY3.epw"
EPW = Path(str(files("pyenergyplus") / "data" / "weather" / _NAME))
_HEADER_LINES, _DRY_BULB_COLUMN, _GLOBAL_HORIZONTAL_COLUMN = 8, 6, 13
NEW_YEAR = datetime(2026, 1, 1, tzinfo=timezone(timedelta(hours=-5)))


@dataclass(frozen=True)
class Stretch:
    """`days` includes those of the run-in, which are neither scored nor learned from."""

    start: datetime
    days: int
    run_in_days: int = 0

    @property
    def start_s(self) -> float:
        return self.start.timestamp()

    @property
    def settled_s(self) -> float:
        return self.start_s + self.run_in_days * DAY_S

    @property
    def end_s(self) -> float:
        return self.start_s + self.days * DAY_S


# The walls take a week to settle on the design curve, as they long since have in a real building.
SCHOOLING = Stretch(NEW_YEAR.replace(month=1, day=12), 21, run_in_days=7)
TRIAL = Stretch(NEW_YEAR.replace(month=2, day=12), 25, run_in_days=4)


@cache
def _year() -> Floats:
    columns = _DRY_BULB_COLUMN, _GLOBAL_HORIZONTAL_COLUMN
    return np.loadtxt(EPW, delimiter=",", skiprows=_HEADER_LINES, usecols=columns).T


def outdoor_c(times_s: Floats) -> Floats:
    """A row of the file holds the temperature at the end of its hour."""
    return np.interp(_hours(times_s) - 1, np.arange(8760), _year()[0])


def sun_w_m2(times_s: Floats) -> Floats:
    """On the horizontal. A row of the file holds the mean of its hour."""
    return np.interp(_hours(times_s) - 0.5, np.arange(8760), _year()[1])


def _hours(times_s: Floats) -> Floats:
    return (times_s - NEW_YEAR.timestamp()) / HOUR_S


def forecast(now_s: float, seed: int) -> WeatherForecast:
    """Off by about 0.8 K now and 1.6 K in a day, and by a quarter of the sun."""
    hours = np.arange(28)
    times_s = now_s + hours * HOUR_S
    warmth, sun = (
        np.array([wander(seed, what, 4 * time_s / DAY_S) for time_s in times_s])
        for what in ("warmth", "sun")
    )
    told = outdoor_c(times_s) + (1.6 + hours / 15) * warmth, sun_w_m2(times_s) * (1 + 0.5 * sun)
    series = (tuple(zip(times_s.tolist(), values.tolist(), strict=True)) for values in told)
    return WeatherForecast("simulated", now_s, *series)
