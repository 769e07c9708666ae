"""The weather at each step, forecasts of it, and the heat that residents give off."""

import math
import random
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from tests.support.buildings.description import DAY_S, HOUR_S, SIDES, STEP_S, STEPS_A_DAY, Climate

DAYS = 40
_LATITUDE = math.radians(50)
_HABIT_HOURS = (0, 6, 7, 9, 15, 18, 22, 24)
_HABIT_W_M2 = (3.0, 3.0, 5.5, 2.2, 2.2, 6.5, 5.0, 3.0)


def wander(seed: str, position: float) -> float:
    """Smooth noise with a standard deviation of 1, which forgets itself in one unit."""
    knot, share = divmod(position, 1)
    before, after = _knot(seed, int(knot)), _knot(seed, int(knot) + 1)
    return before * math.cos(share * math.pi / 2) + after * math.sin(share * math.pi / 2)


@cache
def _knot(seed: str, knot: int) -> float:
    return random.Random(f"{seed} {knot}").gauss(0, 1)


@dataclass(frozen=True)
class Weather:
    """Each list has a value for every step from `start_s`. The sun is on the horizontal."""

    start_s: float
    outdoor_c: list[float]
    sun_w_m2: list[float]
    walls_w_m2: dict[str, list[float]] = field(default_factory=dict)
    wind_m_s: list[float] = field(default_factory=list)

    def forecast(self, now_s: float) -> dict:
        """48 hours, off by 1 K at first and 2 K at the end, and by 25 to 40 % of the sun."""
        issue, steps = int(now_s // (6 * HOUR_S)), []
        for lead_h in range(49):
            time_s = now_s + lead_h * HOUR_S
            step, position = round((time_s - self.start_s) / STEP_S), time_s / (8 * HOUR_S)
            warmth, sun = (
                wander(what, position) + lead_h / 30 * wander(f"{what} {issue}", position)
                for what in ("forecast warmth", "forecast sun")
            )
            sun_w_m2 = self.sun_w_m2[step] * min(max(1 + 0.25 * sun, 0.2), 1.6)
            steps.append(
                {
                    "time": float(time_s),
                    "outdoor_c": round(self.outdoor_c[step] + warmth, 1),
                    "irradiance_w_m2": round(min(sun_w_m2, 1000.0), 0),
                }
            )
        return {"steps": steps}


@cache
def invented_weather(climate: Climate) -> Weather:
    """Late winter at 50° north, with fronts and with clear and dull days."""
    days = np.arange(DAYS * STEPS_A_DAY) / STEPS_A_DAY
    front, cloud, wind = (
        np.array([wander(what, day / length_d) for day in days.tolist()])
        for what, length_d in (("front", 3), ("cloud", 0.8), ("wind", 0.5))
    )
    clear = (0.5 + 0.4 * cloud).clip(0, 1)
    tilt = 0.409 * np.sin(math.tau * (climate.start.timetuple().tm_yday + days - 81) / 365)
    turn = math.tau * (days - 0.5)
    up = math.sin(_LATITUDE) * np.sin(tilt) + math.cos(_LATITUDE) * np.cos(tilt) * np.cos(turn)
    south = math.sin(_LATITUDE) * np.cos(tilt) * np.cos(turn) - math.cos(_LATITUDE) * np.sin(tilt)
    west, up = np.cos(tilt) * np.sin(turn), up.clip(min=0)
    beam = 1050 * clear**2 * np.exp(-0.14 / up.clip(min=0.001))
    diffuse = up * (230 - 80 * clear)
    sun = beam * up + diffuse
    walls = {
        side: (beam * facing.clip(min=0) + diffuse / 2 + 0.1 * sun).tolist()
        for side, facing in zip(SIDES, (south, -west, -south, west), strict=True)
    }
    outdoor = 1 + 3.5 * front + (1.5 + 3 * clear) * np.cos(math.tau * (days - 15 / 24))
    start_s = climate.start.timestamp()
    return Weather(start_s, outdoor.tolist(), sun.tolist(), walls, abs(3 + 1.5 * wind).tolist())


@cache
def residents_w_m2(room: str) -> list[float]:
    """For every step. No two days or flats are alike, so a learned profile is never exact."""
    hours = np.arange(DAYS * STEPS_A_DAY) * STEP_S / HOUR_S
    whole_hours = range(DAYS * DAY_S // HOUR_S)
    whim = np.interp(hours, whole_hours, [wander(room, hour / 2) for hour in whole_hours])
    habit = np.interp(hours % 24, _HABIT_HOURS, _HABIT_W_M2)
    return (habit * (1 + 0.25 * whim).clip(min=0.2)).tolist()
