"""A stratified hot-water tank: solar coil at the bottom, boiler coil near the top."""

import random

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.rooms import WATER_KWH_PER_M3_K

_LAYERS = 6
_LAYER_M3 = 0.3
_LAYER_KWH_K = _LAYER_M3 * WATER_KWH_PER_M3_K
_REHEATED_LAYER = 4
_REHEAT_ON_C, _REHEAT_OFF_C = 49.0, 55.0
_COIL_KW_K = 2.0
_LOSS_KW_K = 0.0015
_MAINS_C, _CELLAR_C = 10.0, 15.0
_DAILY_DRAW_M3 = 1.9
_DRAW_M3 = 0.025
# Share of the day's draws in each hour, in per cent.
HOURLY_PERCENT = (1, 1, 0.5, 0.5, 1, 2, 5, 7, 4, 3, 3, 3, 4, 4, 3, 3, 4, 7, 11, 11, 9, 7, 4, 2)


class Tank:
    def __init__(self, rng: random.Random) -> None:
        self.layers_c = [18.0, 22.0, 28.0, 38.0, 52.0, 54.0]
        self.reheating = False
        self.drawn_m3 = self.reheat_kw = 0.0
        self._rng = rng

    def step(self, header_c: float, solar_kw: float, local_hour: float, step_s: float) -> None:
        step_h, layers = step_s / HOUR_S, self.layers_c
        draws_per_h = _DAILY_DRAW_M3 / _DRAW_M3 * HOURLY_PERCENT[int(local_hour)] / 100
        if self._rng.random() < draws_per_h * step_h:
            volume_m3 = _DRAW_M3 * self._rng.uniform(0.2, 1.8)
            self.drawn_m3 += volume_m3
            for index, below_c in enumerate([_MAINS_C, *layers[:-1]]):
                layers[index] += (below_c - layers[index]) * volume_m3 / _LAYER_M3
        sensor_c = layers[_REHEATED_LAYER]
        self.reheating = sensor_c < (_REHEAT_OFF_C if self.reheating else _REHEAT_ON_C)
        self.reheat_kw = _COIL_KW_K * max(header_c - sensor_c, 0) if self.reheating else 0.0
        layers[_REHEATED_LAYER] += self.reheat_kw * step_h / _LAYER_KWH_K
        layers[0] += solar_kw * step_h / _LAYER_KWH_K
        for index in range(_LAYERS):
            layers[index] -= _LOSS_KW_K * (layers[index] - _CELLAR_C) * step_h / _LAYER_KWH_K
            if index and layers[index - 1] > layers[index]:  # Warm water rises.
                layers[index] = layers[index - 1] = (layers[index] + layers[index - 1]) / 2
