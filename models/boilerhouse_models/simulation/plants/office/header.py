"""Boilers and consumers that meet in a low-loss header with two halves."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from typing import Protocol

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.office.boiler import Boiler
from boilerhouse_models.simulation.plants.office.parts import CELLAR_C, Controls
from boilerhouse_models.simulation.plants.weather import Weather

_HALF_KWH_K = 1.2
_HEADER_LOSS_KW_K = 0.04


class Consumer(Protocol):
    from_header_kw_k: float
    return_c: float

    def step(
        self, controls: Controls, header_c: float, weather: Weather, local: datetime, step_s: float
    ) -> None: ...


class Header:
    def __init__(self, boilers: dict[str, Boiler], consumers: Mapping[str, Consumer]) -> None:
        self.boilers, self._consumers = boilers, consumers
        self.controls: dict[str, dict[str, float]] = defaultdict(dict)
        self.header_c, self.return_c = 45.0, 35.0

    def _circulate(self, weather: Weather, local: datetime, step_s: float) -> None:
        top_kw = -_HEADER_LOSS_KW_K * (self.header_c - CELLAR_C)
        bottom_kw = lacking_kw_k = 0.0
        for name, consumer in self._consumers.items():
            consumer.step(self.controls[name], self.header_c, weather, local, step_s)
            bottom_kw += consumer.from_header_kw_k * (consumer.return_c - self.return_c)
            lacking_kw_k += consumer.from_header_kw_k
        wanted_kw_k = lacking_kw_k
        for name, boiler in self.boilers.items():
            water_c = boiler.water_c
            boiler.step(self.controls[name], self.return_c, wanted_kw_k, step_s)
            top_kw += boiler.to_header_kw_k * (water_c - self.header_c)
            lacking_kw_k -= boiler.to_header_kw_k
        # What one side pumps more than the other passes through the header itself.
        across_kw = lacking_kw_k * (self.return_c - self.header_c)
        self.header_c += (top_kw + across_kw * (lacking_kw_k > 0)) * step_s / HOUR_S / _HALF_KWH_K
        self.return_c += (
            (bottom_kw + across_kw * (lacking_kw_k < 0)) * step_s / HOUR_S / _HALF_KWH_K
        )
