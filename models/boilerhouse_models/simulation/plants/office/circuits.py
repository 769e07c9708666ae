"""The five consumers: three mixed circuits, the air handlers' coils and the hot-water tank."""

import math
import random
from collections import deque
from datetime import datetime
from functools import partial

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.office.parts import (
    CELLAR_C,
    Controls,
    Valve,
    clipped,
    lagged,
)
from boilerhouse_models.simulation.plants.rooms import WATER_KWH_PER_M3_K, Construction, Room
from boilerhouse_models.simulation.plants.weather import Weather

_PIPE_DELAY_S = 20.0
_MAINS_C = 10.0


def is_open(local: datetime) -> bool:
    return local.weekday() < 5 and 7 <= local.hour < 18


def _at_work(busy_kw: float, local: datetime) -> tuple[float, bool]:
    present = is_open(local) and local.hour >= 8
    return busy_kw * (1.0 if present else 0.12), present


# Radiators 90/70, unit heaters 80/60 and fan coils 50/40.
BUILDS = {
    "radiators": Construction(5.0, 0.06, partial(_at_work, 28.0), 4, 30, 25, 0.0, 60, 20),
    "unit_heaters": Construction(
        2.5, 0.012, partial(_at_work, 6.0), 3, 16, 14, 0.02, 50, 20, 1.1, 0, 0.008
    ),
    "fan_coils": Construction(
        2.0, 0.035, partial(_at_work, 14.0), 4, 25, 20, 0.0, 25, 10, 1.1, 0, 0.012
    ),
}


class MixedCircuit:
    def __init__(self, build: Construction, room_c: float, rng: random.Random) -> None:
        self.room = Room(build, 0.5, room_c, rng)
        self.valve = Valve()
        self.supply_c = self.sensed_c = self.room.emitter_c
        self.from_header_kw_k = 0.0
        self.return_c = self.room.return_c
        self._in_pipe: deque[float] = deque()

    def step(
        self, controls: Controls, header_c: float, weather: Weather, local: datetime, step_s: float
    ) -> None:
        room, pumped, build = self.room, bool(controls.get("pump", True)), self.room.build
        curve_c = (
            20 + (build.excess_k + build.drop_k / 2) * clipped((20 - weather.outdoor_c) / 32) ** 0.8
        )
        wanted_c = controls.get("setpoint", curve_c)
        own_share = (wanted_c - room.return_c) / max(header_c - room.return_c, 0.1)
        share = self.valve.step(controls.get("valve"), own_share, step_s)
        self._in_pipe.append(
            share * header_c + (1 - share) * room.return_c if pumped else room.emitter_c
        )
        arriving_c = self._in_pipe[0]
        while len(self._in_pipe) > _PIPE_DELAY_S / step_s:
            arriving_c = self._in_pipe.popleft()
        self.supply_c = lagged(self.supply_c, arriving_c, 25, step_s)
        self.sensed_c = lagged(self.sensed_c, self.supply_c, 15, step_s)
        room.step(self.supply_c, weather, local, step_s, pumped)
        # The header gives exactly the heat that the emitters take, whatever the pipes delay.
        self.return_c = min(room.return_c, header_c - 1)
        self.from_header_kw_k = min(room.heat_kw / (header_c - self.return_c), room.flow_kw_k)
        if self.from_header_kw_k:
            self.return_c = header_c - room.heat_kw / self.from_header_kw_k


class AirHandlers:
    """80/60 coils whose own valves warm the fresh air to 20 °C while the building is open."""

    _DESIGN_KW = 48.0

    def __init__(self) -> None:
        self.heat_kw = self.from_header_kw_k = 0.0
        self.return_c = 20.0

    def step(
        self, controls: Controls, header_c: float, weather: Weather, local: datetime, step_s: float
    ) -> None:
        wanted = (
            is_open(local)
            * controls.get("pump", 1)
            * clipped((20 - weather.outdoor_c) / 32, 0, 1.3)
        )
        load = min(wanted, 1.2 * math.pow(max(header_c - 20, 0) / 60, 1.3))
        self.heat_kw = lagged(self.heat_kw, load * self._DESIGN_KW, 60, step_s)
        self.return_c = min(20 + 40 * math.pow(load, 0.8), header_c - 5)
        self.from_header_kw_k = self.heat_kw / (header_c - self.return_c)


class Tank:
    """Three layers, a coil at the bottom, a circulation loop, and draws in office hours."""

    _LAYER_M3 = 0.5
    _COIL_KW_K, _FLOW_KW_K = 2.6, 4.0
    _LOSS_KW_K = 0.012

    def __init__(self, rng: random.Random) -> None:
        self.layers_c = [52.0, 55.0, 57.0]
        self.heat_kw = self.from_header_kw_k = 0.0
        self.return_c = 50.0
        self.pumping = False
        self._rng = rng

    def step(
        self, controls: Controls, header_c: float, weather: Weather, local: datetime, step_s: float
    ) -> None:
        step_h, layers = step_s / HOUR_S, self.layers_c
        draws_per_h = (16 if local.hour in (7, 12, 16) else 5) if is_open(local) else 0.2
        if self._rng.random() < draws_per_h * step_h:
            volume_m3 = 0.018 * self._rng.uniform(0.2, 1.8)
            for index, below_c in enumerate([_MAINS_C, *layers[:-1]]):
                layers[index] += (below_c - layers[index]) * volume_m3 / self._LAYER_M3
        own = header_c > layers[1] and layers[1] < (58 if self.pumping else 50)
        self.pumping = bool(controls.get("pump", own))
        self.heat_kw = self.pumping * self._COIL_KW_K * (header_c - layers[0])
        self.from_header_kw_k = self.pumping * self._FLOW_KW_K
        self.return_c = header_c - self.heat_kw / self._FLOW_KW_K
        kwh_k = self._LAYER_M3 * WATER_KWH_PER_M3_K
        layers[0] += self.heat_kw * step_h / kwh_k
        for index in range(len(layers)):
            layers[index] -= self._LOSS_KW_K * (layers[index] - CELLAR_C) * step_h / kwh_k
            if index and layers[index - 1] > layers[index]:  # Warm water rises.
                layers[index] = layers[index - 1] = (layers[index] + layers[index - 1]) / 2
