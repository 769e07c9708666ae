"""Collectors, the pipes to and from them, and a bypass around the tank's coil."""

import math

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.weather import Weather

_AREA_M2 = 24.0
_OPTICAL_EFFICIENCY = 0.78
_LOSS_W_M2_K, _LOSS_W_M2_K2 = 3.6, 0.014
_COLLECTOR_KWH_K = 0.06
_PIPE_KWH_K = 0.03
_PIPE_LOSS_KW_K = 0.012
_FLOW_KW_K = 0.6
_COIL_EFFECTIVENESS = 0.65
_LONGEST_STEP_S = 30.0


class SolarLoopPlant:
    def __init__(self, outdoor_c: float) -> None:
        self.collector_c = self.node_c = self.riser_c = outdoor_c
        self.to_tank_kw = 0.0

    def step(
        self,
        pump: bool,
        bypass: bool,
        to_tank: bool,
        tank_c: float,
        weather: Weather,
        step_s: float,
    ) -> None:
        flow_kw_k = _FLOW_KW_K if pump and (bypass or to_tank) else 0.0
        through_coil = (0.5 if bypass else 1.0) if to_tank else 0.0
        around_pipes_c = (weather.outdoor_c + 15) / 2
        parts = math.ceil(step_s / _LONGEST_STEP_S)
        step_h, self.to_tank_kw = step_s / parts / HOUR_S, 0.0
        for _ in range(parts):
            above_k = self.collector_c - weather.outdoor_c
            lost_w_m2 = (_LOSS_W_M2_K + _LOSS_W_M2_K2 * abs(above_k)) * above_k
            gained_kw = _AREA_M2 * (_OPTICAL_EFFICIENCY * weather.roof_w_m2 - lost_w_m2) / 1000
            drop_k = through_coil * _COIL_EFFECTIVENESS * (self.node_c - tank_c)
            collector_kw = gained_kw + flow_kw_k * (self.riser_c - self.collector_c)
            node_kw = flow_kw_k * (self.collector_c - self.node_c)
            node_kw -= _PIPE_LOSS_KW_K * (self.node_c - around_pipes_c)
            riser_kw = flow_kw_k * (self.node_c - drop_k - self.riser_c)
            riser_kw -= _PIPE_LOSS_KW_K * (self.riser_c - around_pipes_c)
            self.collector_c += collector_kw * step_h / _COLLECTOR_KWH_K
            self.node_c += node_kw * step_h / _PIPE_KWH_K
            self.riser_c += riser_kw * step_h / _PIPE_KWH_K
            self.to_tank_kw += flow_kw_k * drop_k / parts
