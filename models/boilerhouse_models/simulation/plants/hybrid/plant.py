"""The hybrid block: two sources charge a stirred buffer, and a mixing valve feeds the radiators."""

import math
import random
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.boilers import gross_efficiency
from boilerhouse_models.simulation.plants.hybrid.heat_pump import HeatPump
from boilerhouse_models.simulation.plants.rooms import FLAT, WATER_KWH_PER_M3_K, Room
from boilerhouse_models.simulation.plants.weather import WeatherAt

BUFFER_KWH_K = 2.0 * WATER_KWH_PER_M3_K
BUFFER_LOSS_KW_K, CELLAR_C = 0.012, 15.0
BOILER_KW = 80.0
# The boiler draws from the buffer's foot, which is this much cooler.
BOILER_RETURN_K = 6.0
# Each simulated room stands for three flats, one above the other. The radiators are for 60/50 °C.
_STACKS, _FLATS_A_STACK = 4, 3
_FLAT = replace(FLAT, excess_k=35.0, drop_k=10.0)
_BOILER_MIN_KW, _BOILER_GAIN_KW_K, _BOILER_REST_S, _PURGE_KWH = 12.0, 8.0, 300.0, 0.4
_LONGEST_STEP_S, _MIXING_LAG_S = 100.0, 120.0
_OWN_SWITCHOVER_C = 0.0


@dataclass
class Controls:
    """Where there is no command, the plant follows a curve and a switchover of its own."""

    supply_setpoint: float | None = None
    heat_pump_on: float | None = None
    heat_pump_setpoint: float | None = None
    boiler_on: float | None = None
    boiler_setpoint: float | None = None


class Boiler:
    def __init__(self) -> None:
        self.firing = False
        self.starts = 0
        self.output_kw = self.heat_kwh = self.gas_kwh = 0.0
        self._unchanged_s = _BOILER_REST_S

    def step(self, setpoint_c: float | None, water_c: float, load_kw: float, step_s: float) -> None:
        error_k = (setpoint_c or 0.0) - water_c
        self._unchanged_s += step_s
        wanted = error_k > (-4.0 if self.firing else 1.0)
        if wanted != self.firing and (self._unchanged_s >= _BOILER_REST_S or setpoint_c is None):
            self.firing, self._unchanged_s = wanted, 0.0
            self.starts += wanted
            self.gas_kwh += _PURGE_KWH * wanted
        wanted_kw = load_kw + _BOILER_GAIN_KW_K * error_k
        self.output_kw = self.firing * min(max(wanted_kw, _BOILER_MIN_KW), BOILER_KW)
        heat_kwh = self.output_kw * step_s / HOUR_S
        self.heat_kwh += heat_kwh
        self.gas_kwh += heat_kwh / gross_efficiency(water_c - BOILER_RETURN_K)


class HybridBlock:
    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        rng = random.Random(seed)
        self.time_s, self.weather = time_s, weather(time_s, seed)
        self.controls, self.heat_pump, self.boiler = Controls(), HeatPump(), Boiler()
        self.rooms = [Room(_FLAT, number % 2 == 0, 20.8, rng) for number in range(_STACKS)]
        self.buffer_c, self.supply_c, self.return_c = 40.0, 36.0, 31.0
        self.heat_kw = self.heat_kwh = 0.0
        self._timezone, self._seed, self._weather_at = timezone, seed, weather

    @property
    def loss_kw_per_k(self) -> float:
        return _FLATS_A_STACK * sum(room.loss_kw_k for room in self.rooms)

    @property
    def stored_kwh(self) -> float:
        """The heat in the buffer, the radiators, the air and the walls, above 0 °C."""
        return BUFFER_KWH_K * self.buffer_c + _FLATS_A_STACK * sum(
            _FLAT.emitter_h_per_k * room.rating_kw * room.emitter_c
            + room.loss_kw_k * _FLAT.air_h * room.air_c
            + room.loss_kw_k * _FLAT.inner_wall_h * room.inner_wall_c
            + room.loss_kw_k * _FLAT.outer_wall_h * room.outer_wall_c
            for room in self.rooms
        )

    @property
    def in_force(self) -> dict[str, float]:
        """By the names of `Controls`."""
        outdoor_c, supply_c = self.weather.outdoor_c, self.controls.supply_setpoint
        if supply_c is None:
            supply_c = round(min(max(24 + 1.2 * (18 - outdoor_c), 20.0), 60.0), 1)
        own = {
            "supply_setpoint": supply_c,
            "heat_pump_on": outdoor_c > _OWN_SWITCHOVER_C,
            "heat_pump_setpoint": supply_c + 2,
            "boiler_on": outdoor_c <= _OWN_SWITCHOVER_C,
            "boiler_setpoint": supply_c + 2,
        }
        return own | {name: v for name, v in vars(self.controls).items() if v is not None}

    def advance_to(self, time_s: float) -> None:
        while self.time_s < time_s:
            self._step(min(time_s - self.time_s, _LONGEST_STEP_S))

    def _step(self, step_s: float) -> None:
        self.time_s += step_s
        self.weather = weather = self._weather_at(self.time_s, self._seed)
        local, step_h = datetime.fromtimestamp(self.time_s, self._timezone), step_s / HOUR_S
        told = self.in_force
        reachable_c = max(min(told["supply_setpoint"], self.buffer_c), self.return_c)
        self.supply_c += (reachable_c - self.supply_c) * (1 - math.exp(-step_s / _MIXING_LAG_S))
        for room in self.rooms:
            room.step(self.supply_c, weather, local, step_s)
        heat_kw = sum(room.heat_kw for room in self.rooms)
        self.return_c = self.supply_c - heat_kw / sum(room.flow_kw_k for room in self.rooms)
        self.heat_kw = _FLATS_A_STACK * heat_kw
        self.heat_kwh += self.heat_kw * step_h
        load_kw = self.heat_kw + BUFFER_LOSS_KW_K * (self.buffer_c - CELLAR_C)
        pump, boiler = self.heat_pump, self.boiler
        # Each source makes up what the other leaves, so the higher setpoint takes the load.
        setpoint_c = told["heat_pump_setpoint"] if told["heat_pump_on"] else None
        pump.step(setpoint_c, self.buffer_c, load_kw - boiler.output_kw, weather.outdoor_c, step_s)
        setpoint_c = told["boiler_setpoint"] if told["boiler_on"] else None
        boiler.step(setpoint_c, self.buffer_c, load_kw - max(pump.output_kw, 0.0), step_s)
        self.buffer_c += (pump.output_kw + boiler.output_kw - load_kw) * step_h / BUFFER_KWH_K
