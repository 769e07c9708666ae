"""Two chillers at 7/12 °C, and an ice store that melts for whatever they do not cover."""

from collections.abc import Mapping
from datetime import datetime

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.office.circuits import is_open
from boilerhouse_models.simulation.plants.office.parts import Controls, clipped, lagged
from boilerhouse_models.simulation.plants.weather import Weather

CHILLERS = ("chiller_1", "chiller_2")
_CHILLER_KW, _ICE_KW = 90.0, 62.0
_CAPACITY_KWH, _MOST_MELT_KW = 900.0, 120.0
_GLYCOL_C = -6.0
_PUMP_KW_K, _ICE_KW_K = 90.0, 38.0


class Cooling:
    def __init__(self) -> None:
        self.load_kw = self.ice_kwh = self.power_kw = self.electricity_kwh = self.store_c = 0.0
        self.supply_c = 7.0
        self.running = dict.fromkeys(CHILLERS, False)

    @property
    def ice_percent(self) -> float:
        return 100 * self.ice_kwh / _CAPACITY_KWH

    def step(
        self, controls: Mapping[str, Controls], weather: Weather, local: datetime, step_s: float
    ) -> None:
        step_h, outdoor_c, store = step_s / HOUR_S, weather.outdoor_c, controls["ice_store"]
        wanted_kw = (
            is_open(local)
            * clipped(outdoor_c - 15)
            * (9 * (outdoor_c - 13) + 0.06 * weather.roof_w_m2)
        )
        self.load_kw = lagged(self.load_kw, wanted_kw, 600, step_s)
        self.running = {
            n: bool(controls[n].get("enable") and controls[n].get("pump")) for n in CHILLERS
        }
        count, making_ice = sum(self.running.values()), bool(store.get("mode"))
        cop = 3.6 * clipped(1 + 0.03 * (30 - outdoor_c), 0.6, 1.35)
        frozen_kw = served_kw = 0.0
        if making_ice and count:
            # Ice on the tubes slows the freezing of more.
            to_ice_kw_k = _ICE_KW_K * (1 - 0.4 * self.ice_kwh / _CAPACITY_KWH)
            flow_kw_k = _PUMP_KW_K * store.get("pump", 50) / 100
            steady_c = max(
                _GLYCOL_C * flow_kw_k / (flow_kw_k + to_ice_kw_k), -count * _ICE_KW / to_ice_kw_k
            )
            self.store_c = lagged(self.store_c, steady_c, 150, step_s)
            frozen_kw = -self.store_c * to_ice_kw_k * (self.ice_kwh < _CAPACITY_KWH)
        else:
            self.store_c = lagged(self.store_c, 0.0, 300, step_s)
            served_kw = min(self.load_kw, count * _CHILLER_KW)
        melted_kw = min(self.load_kw - served_kw, _MOST_MELT_KW, self.ice_kwh / step_h)
        self.ice_kwh = clipped(
            self.ice_kwh * (1 - 0.0008 * step_h) + (frozen_kw - melted_kw) * step_h,
            0,
            _CAPACITY_KWH,
        )
        self.power_kw = served_kw / cop + frozen_kw / (0.73 * cop) + 1.0 * count
        self.electricity_kwh += self.power_kw * step_h
        self.supply_c = lagged(
            self.supply_c, 7 + (self.load_kw - served_kw - melted_kw) / 8, 300, step_s
        )
