"""The whole block: twelve flats, boilers, a mixing valve, the tank and the solar loop."""

import math
import random
from dataclasses import dataclass
from datetime import datetime, tzinfo

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.boilers import Boilers
from boilerhouse_models.simulation.plants.flats.solar_loop import SolarLoopPlant
from boilerhouse_models.simulation.plants.rooms import FLAT, Room
from boilerhouse_models.simulation.plants.tank import Tank
from boilerhouse_models.simulation.plants.weather import WeatherAt

FLATS = 12
_PERSONS = (2, 3, 1, 4, 2, 3, 2, 1, 4, 3, 2, 3)
HOT_WATER_SHARES = tuple(persons / sum(_PERSONS) for persons in _PERSONS)
_FIRST_ROOM_C = 20.8
_LONGEST_STEP_S = 60.0
_MIXING_LAG_S = 120.0
_REHEAT_HEADER_C = 68.0


@dataclass
class Controls:
    """Without a supply setpoint, the boilers follow a high curve of their own."""

    supply_setpoint_c: float | None = None
    solar_pump: bool = False
    bypass_valve: bool = False
    tank_valve: bool = False


class Block:
    def __init__(
        self,
        time_s: float,
        timezone: tzinfo,
        seed: int,
        weather: WeatherAt,
    ) -> None:
        rng = random.Random(seed)
        self.time_s = time_s
        self.controls = Controls()
        self.weather = weather(time_s, seed)
        self.flats = [Room(FLAT, number % 2 == 0, _FIRST_ROOM_C, rng) for number in range(FLATS)]
        self.boilers = Boilers(header_c=45.0)
        self.tank = Tank(rng)
        self.solar = SolarLoopPlant(self.weather.outdoor_c)
        self.supply_c, self.return_c = _FIRST_ROOM_C + 16, _FIRST_ROOM_C + 10
        self.flow_m3h = self.heat_kw = self.heat_kwh = self.solar_kwh = self.reheat_kwh = 0.0
        self.flats_kwh = [0.0] * FLATS
        self._timezone, self._seed, self._weather_at = timezone, seed, weather

    @property
    def supply_setpoint_c(self) -> float:
        if self.controls.supply_setpoint_c is not None:
            return self.controls.supply_setpoint_c
        return round(min(max(22 + 1.6 * (18 - self.weather.outdoor_c), 20.0), 75.0), 1)

    def advance_to(self, time_s: float) -> None:
        while self.time_s < time_s:
            self._step(min(time_s - self.time_s, _LONGEST_STEP_S))

    def _step(self, step_s: float) -> None:
        self.time_s += step_s
        self.weather = weather = self._weather_at(self.time_s, self._seed)
        local = datetime.fromtimestamp(self.time_s, self._timezone)
        local_hour, setpoint_c = local.hour + local.minute / 60, self.supply_setpoint_c
        # The valve mixes header and return water, so it can reach nothing outside the two.
        reachable_c = max(min(setpoint_c, self.boilers.header_c), self.return_c)
        self.supply_c += (reachable_c - self.supply_c) * (1 - math.exp(-step_s / _MIXING_LAG_S))
        for index, flat in enumerate(self.flats):
            flat.step(self.supply_c, weather, local, step_s)
            self.flats_kwh[index] += flat.heat_kw * step_s / HOUR_S
        self.flow_m3h = sum(flat.flow_m3h for flat in self.flats)
        self.return_c = sum(flat.flow_m3h * flat.return_c for flat in self.flats) / self.flow_m3h
        self.heat_kw = sum(flat.heat_kw for flat in self.flats)
        self.heat_kwh += self.heat_kw * step_s / HOUR_S
        switches = self.controls.solar_pump, self.controls.bypass_valve, self.controls.tank_valve
        self.solar.step(*switches, self.tank.layers_c[0], weather, step_s)
        self.solar_kwh += max(self.solar.to_tank_kw, 0.0) * step_s / HOUR_S
        self.tank.step(self.boilers.header_c, self.solar.to_tank_kw, local_hour, step_s)
        self.reheat_kwh += self.tank.reheat_kw * step_s / HOUR_S
        header_c = max(setpoint_c + 3, _REHEAT_HEADER_C if self.tank.reheating else 0.0)
        boiler_return_c = max(self.return_c, 50.0) if self.tank.reheating else self.return_c
        self.boilers.step(header_c, self.heat_kw + self.tank.reheat_kw, boiler_return_c, step_s)
