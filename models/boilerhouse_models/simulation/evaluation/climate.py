"""The weather of an evaluation: hourly tables, the stretch to be simulated, and forecasts of it."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.forecasts.feeds import WeatherForecast
from boilerhouse_models.simulation.plants.weather import Sun, Weather, wander, weather_at

YEAR_DAYS = 365
# Monday 29 September 2025, midnight in Central European standard time.
START_S = 1_759_100_400.0
# Scoring starts, and whole weeks end, on a Wednesday afternoon. Every controller then has the rooms
# at comfort, so none gains or loses by the heat that it has stored.
_WARM_UP_DAYS, _SCORED_FROM_H = 2, 15
_NEW_YEAR_S = 1_735_686_000.0
FIRST_OF_OCTOBER, _SEASON_DAYS = 273, 212
_TYPICAL_WEEKS = 3
_USUAL_WIND_M_S = 3.0
_LEAST_DAYS = 7


@dataclass(frozen=True)
class Hour:
    """Means over an hour of the year, counted in local standard time. Irradiance is horizontal."""

    of_year: int
    outdoor_c: float
    sun_w_m2: float | None
    wind_m_s: float | None


@dataclass(frozen=True)
class Climate:
    """`table` has a row for each hour from `START_S`, and a column for each field of `Weather`."""

    table: list[list[float]]
    days: int
    filled_hours: int
    # For each day of the table.
    days_of_year: tuple[int, ...] = ()

    @property
    def first_midnight_s(self) -> float:
        return START_S + _WARM_UP_DAYS * DAY_S

    @property
    def scored_s(self) -> float:
        return self.first_midnight_s + _SCORED_FROM_H * HOUR_S

    @property
    def end_s(self) -> float:
        return self.scored_s + self.days * DAY_S

    def at(self, time_s: float, _seed: int = 0) -> Weather:
        row, share = divmod(min(max((time_s - START_S) / HOUR_S - 0.5, 0), len(self.table) - 2), 1)
        pairs = zip(self.table[int(row)], self.table[int(row) + 1], strict=True)
        return Weather(*[early + share * (late - early) for early, late in pairs])

    def forecast(self, now_s: float, seed: int | None) -> WeatherForecast:
        """Off by about 0.8 K now, 1.6 K in a day, and a quarter of the sun; exact with no seed."""
        outdoor_c, sun_w_m2 = [], []
        for hour in range(28):
            time_s = now_s + hour * HOUR_S
            true, days = self.at(time_s), time_s / DAY_S
            warmth, sun = (
                0.0 if seed is None else wander(seed, what, 4 * days) for what in ("warmth", "sun")
            )
            outdoor_c.append((time_s, true.outdoor_c + (1.6 + hour / 15) * warmth))
            sun_w_m2.append((time_s, true.roof_w_m2 * (1 + 0.5 * sun)))
        return WeatherForecast("simulated", now_s, tuple(outdoor_c), tuple(sun_w_m2))


def simulated_year(seed: int) -> Floats:
    hours = range(24 * YEAR_DAYS)
    return np.array([astuple(weather_at(_NEW_YEAR_S + (h + 0.5) * HOUR_S, seed)) for h in hours])


def measured_year(hours: Iterable[Hour]) -> Floats:
    """NaN where there is no hour."""
    year = np.full((24 * YEAR_DAYS, 5), np.nan)
    for hour in hours:
        sun, total_w_m2 = Sun((hour.of_year + 0.5) / 24), max(hour.sun_w_m2 or 0.0, 0.0)
        height = sun.facing(0)
        # The clearer the sky, the more of its light comes as a beam.
        clearness = total_w_m2 / (1367 * height) if height > 0.08 else 0.0
        direct_w_m2 = total_w_m2 * float(np.interp(clearness, (0.22, 0.75), (0.0, 0.83)))
        wind_m_s = _USUAL_WIND_M_S if hour.wind_m_s is None else hour.wind_m_s
        beam_w_m2 = direct_w_m2 / max(height, 0.08)
        year[hour.of_year] = astuple(
            sun.shining(hour.outdoor_c, wind_m_s, beam_w_m2, total_w_m2 - direct_w_m2)
        )
    return year


def stretch(
    year: Floats,
    days: int | None,
    first_day: int = FIRST_OF_OCTOBER,
    weeks_wanted: int | None = None,
) -> Climate:
    """So many days from that day of the year; or the season's typical weeks, mildest first."""
    by_day = year.reshape(YEAR_DAYS, 24, -1)
    known = np.isfinite(by_day[:, :, 0])
    if known.sum() < 24 * min(_LEAST_DAYS, days or _LEAST_DAYS):
        raise BoilerhouseError(
            f"The weather has {counted(known.sum(), 'hour')}, which is too few to evaluate."
        )
    season = (first_day + np.arange(YEAR_DAYS)) % YEAR_DAYS
    season = np.roll(season, -int(known[season].any(axis=1).argmax()))
    filled = _filled(by_day, known)
    if days:
        chosen = np.resize(season, days)
    else:
        heated = season[(season - FIRST_OF_OCTOBER) % YEAR_DAYS < _SEASON_DAYS]
        weeks = [w for w in heated[: len(heated) // 7 * 7].reshape(-1, 7) if known[w].mean() > 0.8]
        if not weeks:
            raise BoilerhouseError(
                "The weather has no whole week from October to April. Give --days."
            )
        weeks.sort(key=lambda week: -filled[week, :, 0].mean())
        count = min(weeks_wanted or _TYPICAL_WEEKS, len(weeks))
        chosen = np.concatenate([weeks[int((n + 0.5) / count * len(weeks))] for n in range(count)])
    if known[chosen].mean() < 0.5:
        raise BoilerhouseError(
            f"The weather covers under half of those {counted(len(chosen), 'day')}. Give "
            "fewer --days."
        )
    before, after = chosen[0] + np.arange(-_WARM_UP_DAYS, 0), chosen[-1] + np.arange(1, 4)
    every = np.concatenate([before, chosen, after]) % YEAR_DAYS
    table = filled[every].reshape(-1, year.shape[1])
    return Climate(table.tolist(), len(chosen), int((~known[chosen]).sum()), tuple(every.tolist()))


def _filled(by_day: Floats, known: Floats) -> Floats:
    """A missing hour is that of a day as far before the gap's edge as it lies within the gap."""
    filled, days = by_day.copy(), np.arange(YEAR_DAYS)
    for hour in range(24):
        good = days[known[:, hour].astype(bool)]
        if not len(good):
            raise BoilerhouseError(
                f"The weather never has the hour from {hour}:00. It must be hourly."
            )
        for day in days[~known[:, hour].astype(bool)]:
            distance = (good - day + YEAR_DAYS // 2) % YEAR_DAYS - YEAR_DAYS // 2
            nearest = distance[np.abs(distance).argmin()]
            filled[day, hour] = by_day[
                good[np.abs(distance - 2 * nearest + np.sign(nearest)).argmin()], hour
            ]
    return filled
