"""The whole office plant. Boilers and circuits meet in a low-loss header with two halves."""

import random
from collections import defaultdict
from datetime import datetime, tzinfo

from boilerhouse_models.plant.office.boiler import Boiler
from boilerhouse_models.plant.office.circuits import BUILDS, AirHandlers, MixedCircuit, Tank
from boilerhouse_models.plant.office.cooling import Cooling
from boilerhouse_models.plant.office.parts import CELLAR_C
from boilerhouse_models.plant.weather import WeatherAt
from boilerhouse_models.times import HOUR_S

_HALF_KWH_K = 1.2
_HEADER_LOSS_KW_K = 0.04
# Under their own controllers the devices need no finer step; under outside loops they do.
_COARSE_STEP_S, _FINE_STEP_S = 60.0, 10.0


class Office:
    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        rng = random.Random(seed)
        self.time_s, self.weather = time_s, weather(time_s, seed)
        self.controls: dict[str, dict[str, float]] = defaultdict(dict)
        self.boilers = {
            "boiler_1": Boiler(36, 180, condensing=True, modulating=True),
            "boiler_2": Boiler(54, 180, condensing=False, modulating=True),
            "boiler_3": Boiler(90, 150, condensing=False, modulating=False),
        }
        self.circuits = {name: MixedCircuit(build, 19.5, rng) for name, build in BUILDS.items()}
        self.air_handlers, self.tank, self.cooling = AirHandlers(), Tank(rng), Cooling()
        self.header_c, self.return_c = 45.0, 35.0
        self._consumers: dict[str, MixedCircuit | AirHandlers | Tank] = {
            **self.circuits,
            "air_handlers": self.air_handlers,
            "hot_water": self.tank,
        }
        self._timezone, self._seed, self._weather_at = timezone, seed, weather

    def advance_to(self, time_s: float) -> None:
        positioned = any("valve" in controls for controls in self.controls.values())
        while self.time_s < time_s:
            self._step(min(time_s - self.time_s, _FINE_STEP_S if positioned else _COARSE_STEP_S))

    def _step(self, step_s: float) -> None:
        self.time_s += step_s
        self.weather = weather = self._weather_at(self.time_s, self._seed)
        local = datetime.fromtimestamp(self.time_s, self._timezone)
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
        self.cooling.step(self.controls, weather, local, step_s)
