"""A small block's solar plant: collectors, long pipes, a stratified tank, a pool and a boiler.

The fluid moves round in parcels, so the pipes hold heat and delay it. Nothing here is the
controller's or the planner's model: the collectors are poorer than their data sheet, and the
people's habits are random.
"""

import math
import random
from collections import deque
from dataclasses import dataclass
from datetime import datetime, tzinfo

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.solar.tank import LayeredTank
from boilerhouse_models.simulation.plants.weather import WeatherAt, wander

FULL_FLOW_L_H = 500.0
_AREA_M2, _ETA0, _A1, _A2 = 20.0, 0.72, 3.9, 0.015
_COLLECTOR_KWH_K = 0.045
_FLUID_KWH_L_K = 0.00107
# Each way is 35 m of 28 mm copper, which with its fluid holds as much heat as five parcels.
_PARCEL_L, _PARCELS = 4.0, 5
_PIPE_COOLING_S = 2.5 * HOUR_S
_COIL_KW_K, _POOL_EXCHANGER_KW_K = 0.7, 0.9
_POOL_KWH_K, _POOL_LOSS_KW_K, _GROUND_C = 46.0, 0.2, 12.0
_LONGEST_STEP_S = 60.0


@dataclass
class Settings:
    """A valve is set to where it should travel."""

    pump: bool = False
    speed: float = 1.0
    bypass_valve: bool = False
    tank_valve: bool = False
    store_valve: bool = False
    reheat_pump: bool = False


@dataclass
class Faults:
    """Shares of the flow, and for `dirt` of the sun. `night_flow` runs with the pump off."""

    air: float = 0.0
    leak: float = 0.0
    dirt: float = 0.0
    night_flow: float = 0.0


@dataclass
class Counts:
    to_tank_kwh: float = 0.0
    from_tank_kwh: float = 0.0
    to_store_kwh: float = 0.0
    pump_hours: float = 0.0
    pump_starts: int = 0
    dead_headed_s: float = 0.0


class SolarHouse:
    def __init__(
        self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt, travel_s: float = 0.0
    ) -> None:
        self.time_s = time_s
        self.settings, self.faults, self.counts = Settings(), Faults(), Counts()
        self.tank = LayeredTank(random.Random(seed))
        self.outdoor_c, self.sun_w_m2 = weather(time_s, seed).outdoor_c, 0.0
        self.collector_c, self.pool_c, self.flow_l_h = self.outdoor_c, 18.0, 0.0
        self._down, self._up = (deque([self.outdoor_c] * _PARCELS) for _ in range(2))
        self._openings = {"bypass_valve": 0.0, "tank_valve": 0.0, "store_valve": 0.0}
        self._timezone, self._seed, self._weather = timezone, seed, weather
        self._travel_s = travel_s
        self._moved_l, self._was_pumping = 0.0, False
        # What the sensors at the foot of the two pipes show.
        self.node_c = self.return_c = self.outdoor_c

    def advance_to(self, time_s: float) -> None:
        while self.time_s < time_s:
            self._step(min(time_s - self.time_s, _LONGEST_STEP_S))

    def _step(self, step_s: float) -> None:
        self.time_s += step_s
        weather, step_h = self._weather(self.time_s, self._seed), step_s / HOUR_S
        # Clouds come and go within the hour, unless the sky is quite clear.
        flicker = 0.6 * min(max((850 - weather.roof_w_m2) / 300, 0), 1) if weather.roof_w_m2 else 0
        passing = flicker and flicker * wander(self._seed, "passing", self.time_s / 600)
        self.outdoor_c, self.sun_w_m2 = weather.outdoor_c, weather.roof_w_m2 * (1 + passing)
        above_k = self.collector_c - self.outdoor_c
        caught_w_m2 = (
            _ETA0 * (1 - self.faults.dirt) * self.sun_w_m2 - (_A1 + _A2 * abs(above_k)) * above_k
        )
        self.collector_c += _AREA_M2 * caught_w_m2 / 1000 * step_h / _COLLECTOR_KWH_K
        self._cool_pipes(step_s)
        self._circulate(step_s)
        self.pool_c += (
            _POOL_LOSS_KW_K
            * ((self.outdoor_c + _GROUND_C) / 2 + 4 - self.pool_c)
            * step_h
            / _POOL_KWH_K
        )
        local = datetime.fromtimestamp(self.time_s, self._timezone)
        self.tank.step(self.settings.reheat_pump, local.hour, step_s)

    def _cool_pipes(self, step_s: float) -> None:
        around_c, kept = (self.outdoor_c + 15) / 2, math.exp(-step_s / _PIPE_COOLING_S)
        self._down, self._up = (
            deque([around_c + (c - around_c) * kept for c in pipe])
            for pipe in (self._down, self._up)
        )
        self.node_c, self.return_c = (
            around_c + (c - around_c) * kept for c in (self.node_c, self.return_c)
        )

    def _circulate(self, step_s: float) -> None:
        settings, counts, openings = self.settings, self.counts, self._openings
        reach = step_s / self._travel_s if self._travel_s else 1.0
        for valve, opening in openings.items():
            openings[valve] = min(
                max(opening + (reach if getattr(settings, valve) else -reach), 0), 1
            )
        bypass = max(openings["bypass_valve"], self.faults.leak / (1 - self.faults.leak))
        to_tank, to_pool = openings["tank_valve"], openings["store_valve"]
        counts.pump_starts += settings.pump and not self._was_pumping
        counts.pump_hours += settings.pump * step_s / HOUR_S
        counts.dead_headed_s += step_s * (settings.pump and not any(openings.values()))
        self._was_pumping, whole = settings.pump, bypass + to_tank + to_pool
        share = settings.speed * (1 - self.faults.air) * min(whole, 1) if settings.pump else 0.0
        if not settings.pump and self.faults.night_flow and self.tank.lower_c > self.collector_c:
            share, bypass, to_tank, to_pool, whole = self.faults.night_flow, 0.0, 1.0, 0.0, 1.0
        self.flow_l_h = FULL_FLOW_L_H * share
        self._moved_l += self.flow_l_h * step_s / HOUR_S
        while self._moved_l >= _PARCEL_L and share:
            self._moved_l -= _PARCEL_L
            self._move_parcel(to_tank / whole, to_pool / whole)

    def _move_parcel(self, to_tank: float, to_pool: float) -> None:
        parcel_kwh_k, flow_kw_k = _PARCEL_L * _FLUID_KWH_L_K, self.flow_l_h * _FLUID_KWH_L_K
        arriving_c = self._down.pop()

        def given_kwh(share: float, exchanger_kw_k: float, water_c: float) -> float:
            effectiveness = 1 - math.exp(-exchanger_kw_k / (share * flow_kw_k)) if share else 0.0
            return share * parcel_kwh_k * effectiveness * (arriving_c - water_c)

        tank_kwh = given_kwh(to_tank, _COIL_KW_K, self.tank.lower_c)
        pool_kwh = given_kwh(to_pool, _POOL_EXCHANGER_KW_K, self.pool_c)
        self.tank.heat_from_below(tank_kwh)
        self.pool_c += pool_kwh / _POOL_KWH_K
        self.counts.to_tank_kwh += max(tank_kwh, 0)
        self.counts.from_tank_kwh += max(-tank_kwh, 0)
        self.counts.to_store_kwh += pool_kwh
        self.node_c, self.return_c = arriving_c, arriving_c - (tank_kwh + pool_kwh) / parcel_kwh_k
        self._down.appendleft(self.collector_c)
        self.collector_c += (self._up.pop() - self.collector_c) * parcel_kwh_k / _COLLECTOR_KWH_K
        self._up.appendleft(self.return_c)
