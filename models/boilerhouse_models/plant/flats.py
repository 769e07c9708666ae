"""Flats with radiators, thermostatic valves, sun, wind, people and windows that get opened."""

import math
import random

from boilerhouse_models.plant.weather import Weather
from boilerhouse_models.times import HOUR_S

WATER_KWH_PER_M3_K = 1.15
_VALVE_SHUT_C = 26.0
_VALVE_BAND_K = 2.0
_AIRINGS_PER_H = 0.1
_AIRING_S = 600.0


class Flat:
    def __init__(self, faces_south: bool, room_c: float, rng: random.Random) -> None:
        self.air_c = self.inner_wall_c = room_c
        self.outer_wall_c = room_c - 3
        self.radiator_c = self.return_c = room_c + 12
        self.flow_m3h = self.heat_kw = 0.0
        self._faces_south = faces_south
        self._rng = rng
        self._loss_kw_k = rng.uniform(0.16, 0.2)
        # Radiators are somewhat larger than the design says, as they usually are.
        self._radiator_kw = self._loss_kw_k * 32 * rng.uniform(1.08, 1.16)
        self._window_open_s = 0.0

    def step(self, supply_c: float, weather: Weather, local_hour: float, step_s: float) -> None:
        step_h, loss = step_s / HOUR_S, self._loss_kw_k
        awake = 6 <= local_hour < 23
        self._window_open_s -= step_s
        if awake and self._rng.random() < _AIRINGS_PER_H * step_h:
            self._window_open_s = _AIRING_S
        draught = 0.36 + 0.03 * weather.wind_m_s + (1.0 if self._window_open_s > 0 else 0.0)
        wall_w_m2 = weather.south_wall_w_m2 if self._faces_south else weather.north_wall_w_m2
        sun_kw = 0.0025 * wall_w_m2
        people_kw = 0.55 if local_hour >= 17 and awake else 0.3
        radiator_kw = self._step_radiator(supply_c, step_h)
        to_inner_kw = 5.5 * loss * (self.air_c - self.inner_wall_c)
        to_outer_kw = 3.0 * loss * (self.air_c - self.outer_wall_c)
        through_wall_kw = 0.67 * loss * (self.outer_wall_c - weather.outdoor_c)
        ventilation_kw = draught * loss * (self.air_c - weather.outdoor_c)
        to_air_kw = 0.8 * radiator_kw + 0.3 * sun_kw + people_kw - ventilation_kw
        self.air_c += (to_air_kw - to_inner_kw - to_outer_kw) * step_h / (5 * loss)
        self.inner_wall_c += (to_inner_kw + 0.2 * radiator_kw + 0.7 * sun_kw) * step_h / (45 * loss)
        self.outer_wall_c += (to_outer_kw - through_wall_kw) * step_h / (30 * loss)

    def _step_radiator(self, supply_c: float, step_h: float) -> float:
        """Sized for 70/55/20 °C. Returns the heat given to the room."""
        opening = min(max((_VALVE_SHUT_C - self.air_c) / _VALVE_BAND_K, 0.02), 1.0)
        flow_kw_k = opening * self._radiator_kw / 15
        self.flow_m3h = flow_kw_k / WATER_KWH_PER_M3_K
        # The water cools on its way through: a half-way temperature, but never below the room.
        floor_c = min(self.air_c, supply_c)
        self.return_c = min(max(2 * self.radiator_c - supply_c, floor_c), supply_c)
        self.heat_kw = flow_kw_k * (supply_c - self.return_c)
        emitted_kw = self._radiator_kw * math.pow(max(self.radiator_c - self.air_c, 0) / 42.5, 1.3)
        self.radiator_c += (self.heat_kw - emitted_kw) * step_h / (0.016 * self._radiator_kw)
        return emitted_kw
