"""Rooms with emitters, thermostatic valves, sun, wind, people and windows that get opened."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.weather import Weather

WATER_KWH_PER_M3_K = 1.15
# Conductances and shares, per unit of the room's loss coefficient.
TO_INNER_WALL, TO_OUTER_WALL, THROUGH_OUTER_WALL = 5.5, 3.0, 0.67
USUAL_DRAUGHT = 0.45
_SUN_TO_AIR = 0.3
_USUAL_ROOM_C = 20.5
_VALVE_SHUT_C = 26.0
_VALVE_BAND_K = 2.0
_AIRING_S = 600.0


@dataclass(frozen=True)
class Construction:
    """`people` gives their heat in kilowatts, and whether they are up to open a window."""

    loss_kw_k: float
    sun_kw_per_w_m2: float
    people: Callable[[datetime], tuple[float, bool]]
    air_h: float = 5.0
    inner_wall_h: float = 45.0
    outer_wall_h: float = 30.0
    airings_per_h: float = 0.1
    # The emitter: mean water over room and the water's drop, at its rating.
    excess_k: float = 42.5
    drop_k: float = 15.0
    exponent: float = 1.3
    radiant_share: float = 0.2
    emitter_h_per_k: float = 0.016


def _at_home(local: datetime) -> tuple[float, bool]:
    awake = 6 <= local.hour < 23
    return 0.55 if local.hour >= 17 and awake else 0.3, awake


FLAT = Construction(0.18, 0.0025, _at_home)


class Room:
    def __init__(
        self, build: Construction, south_share: float, room_c: float, rng: random.Random
    ) -> None:
        self.build = build
        self.air_c = self.inner_wall_c = room_c
        self.outer_wall_c = room_c - 3
        self.emitter_c = self.return_c = room_c + 12
        self.flow_kw_k = self.heat_kw = self.emitted_kw = 0.0
        self._south_share, self._rng = south_share, rng
        self.loss_kw_k = build.loss_kw_k * rng.uniform(8 / 9, 10 / 9)
        # Emitters are somewhat larger than the design says, as they usually are.
        self.rating_kw = self.loss_kw_k * 32 * rng.uniform(1.08, 1.16)
        self._window_open_s = 0.0
        # All that acts on air, inner wall and outer wall but the heating, summed in kelvin-hours.
        self.exposure_kh = (0.0, 0.0, 0.0)

    @property
    def flow_m3h(self) -> float:
        return self.flow_kw_k / WATER_KWH_PER_M3_K

    def step(
        self, supply_c: float, weather: Weather, local: datetime, step_s: float, pumped: bool = True
    ) -> None:
        step_h, loss, build = step_s / HOUR_S, self.loss_kw_k, self.build
        people_kw, about = build.people(local)
        self._window_open_s -= step_s
        if about and self._rng.random() < build.airings_per_h * step_h:
            self._window_open_s = _AIRING_S
        draught = 0.36 + 0.03 * weather.wind_m_s + (1.0 if self._window_open_s > 0 else 0.0)
        south = self._south_share
        wall_w_m2 = south * weather.south_wall_w_m2 + (1 - south) * weather.north_wall_w_m2
        sun_k, outdoor_c = build.sun_kw_per_w_m2 * wall_w_m2 / loss, weather.outdoor_c
        gains_k, wall_sun_k = _SUN_TO_AIR * sun_k + people_kw / loss, (1 - _SUN_TO_AIR) * sun_k
        self._step_emitter(supply_c, pumped, step_h)
        radiant_k = build.radiant_share * self.emitted_kw / loss
        to_inner_k = TO_INNER_WALL * (self.air_c - self.inner_wall_c)
        to_outer_k = TO_OUTER_WALL * (self.air_c - self.outer_wall_c)
        through_wall_k = THROUGH_OUTER_WALL * (self.outer_wall_c - outdoor_c)
        to_air_k = self.emitted_kw / loss - radiant_k + gains_k - draught * (self.air_c - outdoor_c)
        self.air_c += (to_air_k - to_inner_k - to_outer_k) * step_h / build.air_h
        self.inner_wall_c += (to_inner_k + radiant_k + wall_sun_k) * step_h / build.inner_wall_h
        self.outer_wall_c += (to_outer_k - through_wall_k) * step_h / build.outer_wall_h
        on_air_k = gains_k + draught * outdoor_c + (USUAL_DRAUGHT - draught) * _USUAL_ROOM_C
        air_kh, inner_kh, outer_kh = self.exposure_kh
        self.exposure_kh = (
            air_kh + on_air_k * step_h,
            inner_kh + wall_sun_k * step_h,
            outer_kh + THROUGH_OUTER_WALL * outdoor_c * step_h,
        )

    def _step_emitter(self, supply_c: float, pumped: bool, step_h: float) -> None:
        build = self.build
        opening = min(max((_VALVE_SHUT_C - self.air_c) / _VALVE_BAND_K, 0.02), 1.0)
        self.flow_kw_k = pumped * opening * self.rating_kw / build.drop_k
        # The water cools on its way through: a half-way temperature, but never below the room.
        floor_c = min(self.air_c, supply_c)
        self.return_c = min(max(2 * self.emitter_c - supply_c, floor_c), supply_c)
        self.heat_kw = self.flow_kw_k * (supply_c - self.return_c)
        excess = max(self.emitter_c - self.air_c, 0) / build.excess_k
        self.emitted_kw = self.rating_kw * math.pow(excess, build.exponent)
        capacity_kwh_k = build.emitter_h_per_k * self.rating_kw
        self.emitter_c += (self.heat_kw - self.emitted_kw) * step_h / capacity_kwh_k
