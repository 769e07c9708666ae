"""A tank of ten layers, with a solar coil in the lowest two and a boiler's under the top four."""

import random

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.rooms import WATER_KWH_PER_M3_K
from boilerhouse_models.simulation.plants.tank import HOURLY_PERCENT

COLD_DRAW_C = 43.0
_LAYERS, _LAYER_L = 10, 130.0
_LAYER_KWH_K = _LAYER_L / 1000 * WATER_KWH_PER_M3_K
_BOILERS_LAYER = 6
_LOSS_KW_K, _CONDUCTION_KW_K = 0.0006, 0.008
_MAINS_C, _CELLAR_C, _TAP_C = 10.0, 15.0, 45.0
# Litres at the tap, and how often each comes.
_DRAWS_L, _DRAW_WEIGHTS = (4.0, 15.0, 50.0, 130.0), (60, 22, 16, 2)
_MEAN_DRAW_L = (
    sum(size * weight for size, weight in zip(_DRAWS_L, _DRAW_WEIGHTS, strict=True)) / 100
)
_COIL_KW_K, _BOILER_C, _BOILER_KW = 0.9, 78.0, 20.0
_EFFICIENCY = 0.87
# What the boiler and its pipes take to warm up, and lose again afterwards.
_START_KWH = 0.35


class LayeredTank:
    def __init__(self, rng: random.Random) -> None:
        self.layers_c = [15.0, 17.0, 20.0, 24.0, 28.0, 36.0, 53.0, 54.0, 55.0, 55.0]
        self.daily_l = 1100.0
        self.fuel_kwh = self.reheat_kwh = 0.0
        self.draws = self.cold_draws = self.reheats = 0
        self._rng, self._reheating = rng, False
        # Counted in a day's draws, so that each run gets the same ones whatever its steps.
        self._until_next = rng.expovariate(1)

    @property
    def lower_c(self) -> float:
        return (self.layers_c[0] + self.layers_c[1]) / 2

    def heat_from_below(self, heat_kwh: float) -> None:
        self.layers_c[0] += heat_kwh / 2 / _LAYER_KWH_K
        self.layers_c[1] += heat_kwh / 2 / _LAYER_KWH_K

    def step(self, reheating: bool, local_hour: int, step_s: float) -> None:
        step_h, layers = step_s / HOUR_S, self.layers_c
        self._until_next -= self.daily_l / _MEAN_DRAW_L * HOURLY_PERCENT[local_hour] / 100 * step_h
        while self._until_next <= 0:
            self._until_next += self._rng.expovariate(1)
            self._draw(self._rng.choices(_DRAWS_L, _DRAW_WEIGHTS)[0])
        if reheating:
            heat_kwh = min(_COIL_KW_K * (_BOILER_C - layers[_BOILERS_LAYER]), _BOILER_KW) * step_h
            layers[_BOILERS_LAYER] += heat_kwh / _LAYER_KWH_K
            self.reheat_kwh += heat_kwh
            self.reheats += not self._reheating
            self.fuel_kwh += heat_kwh / _EFFICIENCY + _START_KWH * (not self._reheating)
        self._reheating = reheating
        lost, passed = (kw_k * step_h / _LAYER_KWH_K for kw_k in (_LOSS_KW_K, _CONDUCTION_KW_K))
        around = zip([layers[0], *layers], layers, [*layers[1:], layers[-1]], strict=False)
        self.layers_c = _settled(
            [
                c + passed * (below + above - 2 * c) - lost * (c - _CELLAR_C)
                for below, c, above in around
            ]
        )

    def _draw(self, tap_l: float) -> None:
        layers = self.layers_c
        share = tap_l / _LAYER_L * min((_TAP_C - _MAINS_C) / max(layers[-1] - _MAINS_C, 1), 1)
        layers[:] = [
            c + (below - c) * share for below, c in zip([_MAINS_C, *layers], layers, strict=False)
        ]
        self.draws += 1
        self.cold_draws += layers[-1] < COLD_DRAW_C


def _settled(layers_c: list[float]) -> list[float]:
    """Warm water rises, and mixes with what it passes."""
    if layers_c == sorted(layers_c):
        return layers_c
    groups: list[tuple[float, int]] = []
    for sum_c in layers_c:
        count = 1
        while groups and groups[-1][0] / groups[-1][1] > sum_c / count:
            below_c, below = groups.pop()
            sum_c, count = sum_c + below_c, count + below
        groups.append((sum_c, count))
    return [sum_c / count for sum_c, count in groups for _ in range(count)]
