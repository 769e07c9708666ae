"""The whole office plant."""

import random
from datetime import datetime, tzinfo

from boilerhouse_models.simulation.plants.office.boiler import Boiler
from boilerhouse_models.simulation.plants.office.circuits import (
    BUILDS,
    AirHandlers,
    MixedCircuit,
    Tank,
)
from boilerhouse_models.simulation.plants.office.cooling import Cooling
from boilerhouse_models.simulation.plants.office.header import Consumer, Header
from boilerhouse_models.simulation.plants.weather import WeatherAt

# Under their own controllers the devices need no finer step; under outside loops they do.
_COARSE_STEP_S, _FINE_STEP_S = 60.0, 10.0


class Office(Header):
    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        rng = random.Random(seed)
        self.time_s, self.weather = time_s, weather(time_s, seed)
        boilers = {
            "boiler_1": Boiler(36, 180, condensing=True, modulating=True),
            "boiler_2": Boiler(54, 180, condensing=False, modulating=True),
            "boiler_3": Boiler(90, 150, condensing=False, modulating=False),
        }
        self.circuits = {name: MixedCircuit(build, 19.5, rng) for name, build in BUILDS.items()}
        self.air_handlers, self.tank, self.cooling = AirHandlers(), Tank(rng), Cooling()
        consumers: dict[str, Consumer] = {
            **self.circuits,
            "air_handlers": self.air_handlers,
            "hot_water": self.tank,
        }
        super().__init__(boilers, consumers)
        self._timezone, self._seed, self._weather_at = timezone, seed, weather

    def advance_to(self, time_s: float) -> None:
        positioned = any("valve" in controls for controls in self.controls.values())
        while self.time_s < time_s:
            self._step(min(time_s - self.time_s, _FINE_STEP_S if positioned else _COARSE_STEP_S))

    def _step(self, step_s: float) -> None:
        self.time_s += step_s
        self.weather = weather = self._weather_at(self.time_s, self._seed)
        local = datetime.fromtimestamp(self.time_s, self._timezone)
        self._circulate(weather, local, step_s)
        self.cooling.step(self.controls, weather, local, step_s)
