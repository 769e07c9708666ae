"""An inverter air-to-water heat pump under its own controller, with frost on its evaporator.

It is a little worse than the data sheet in the site file, which also knows nothing of defrosting.
The functions take numbers or arrays.
"""

from typing import Any

import numpy as np

from boilerhouse_models.basics.times import HOUR_S

MIN_KW, MAX_SUPPLY_C, LOWEST_OUTDOOR_C = 9.0, 55.0, -18.0
STANDBY_KW = 0.06
_RATED_KW = 40.0
_CONDENSER_K, _EVAPORATOR_K = 2.0, 6.0
_START_BELOW_K, _STOP_ABOVE_K, _TRIP_C = 1.0, 3.0, MAX_SUPPLY_C + 2
_GAIN_KW_K = 6.0
# After a start, the compressor draws its power for this long before it gives heat.
_RUN_UP_S = 60.0
# Damp air near freezing frosts the coil fastest. At 1, an hour of full output calls for a defrost.
_FROST_AT_C, _FROST_PER_H = (-18.0, -7.0, 0.0, 3.0, 7.0), (0.15, 0.45, 1.2, 1.1, 0.0)
_DEFROST_S, _DEFROST_HEAT_KW, _DEFROST_POWER_KW = 300.0, 22.0, 6.0


def clean_cop(outdoor_c: Any, supply_c: Any) -> Any:
    """A share of Carnot's, which is highest at a lift of 45 K."""
    lift_k = np.maximum(supply_c + _CONDENSER_K - outdoor_c + _EVAPORATOR_K, 20.0)
    share = 0.48 - 0.00008 * (lift_k - 45) ** 2
    return share * (supply_c + _CONDENSER_K + 273.15) / lift_k


def clean_capacity_kw(outdoor_c: Any) -> Any:
    return _RATED_KW * np.minimum(1 + 0.022 * (outdoor_c - 7), 1.0) * (outdoor_c > LOWEST_OUTDOOR_C)


def mean_cop(outdoor_c: Any, supply_c: Any) -> Any:
    """Over whole cycles of frosting and defrosting."""
    share = _defrost_h_per_kwh(outdoor_c)
    power = 1 / clean_cop(outdoor_c, supply_c) + _DEFROST_POWER_KW * share
    return (1 - _DEFROST_HEAT_KW * share) / power


def mean_capacity_kw(outdoor_c: Any) -> Any:
    share, clean_kw = _defrost_h_per_kwh(outdoor_c), clean_capacity_kw(outdoor_c)
    return clean_kw * (1 - _DEFROST_HEAT_KW * share) / (1 + clean_kw * share)


def _frost_per_kwh(outdoor_c: Any) -> Any:
    return np.interp(outdoor_c, _FROST_AT_C, _FROST_PER_H) / _RATED_KW


def _defrost_h_per_kwh(outdoor_c: Any) -> Any:
    return _frost_per_kwh(outdoor_c) * _DEFROST_S / HOUR_S


class HeatPump:
    """`health` scales its COP, and `rest_s` is the least time between a start and a stop."""

    def __init__(self) -> None:
        self.running = False
        self.starts = 0
        self.output_kw = self.power_kw = self.heat_kwh = self.electricity_kwh = 0.0
        self.most_heat_kwh = 0.0
        self.health, self.rest_s = 1.0, 600.0
        self._unchanged_s = self.rest_s
        self._frost = self._defrost_left_s = 0.0

    @property
    def defrosting(self) -> bool:
        return self._defrost_left_s > 0

    def step(
        self,
        setpoint_c: float | None,
        water_c: float,
        load_kw: float,
        outdoor_c: float,
        step_s: float,
    ) -> None:
        """Without a setpoint it is not enabled."""
        step_h = step_s / HOUR_S
        error_k = min(setpoint_c or 0.0, MAX_SUPPLY_C) - water_c
        barred = setpoint_c is None or water_c > _TRIP_C or outdoor_c <= LOWEST_OUTDOOR_C
        self._switch(barred, error_k, step_s)
        self.output_kw = self.power_kw = 0.0
        if self._frost >= 1:
            self._frost, self._defrost_left_s = self._frost - 1, _DEFROST_S
        if self.defrosting:
            share = min(self._defrost_left_s / step_s, 1.0)
            self.output_kw, self.power_kw = -_DEFROST_HEAT_KW * share, _DEFROST_POWER_KW * share
            self._defrost_left_s -= step_s
        elif self.running:
            wanted_kw = max(load_kw + _GAIN_KW_K * error_k, MIN_KW)
            made_kw = min(wanted_kw, float(clean_capacity_kw(outdoor_c)))
            self.power_kw = made_kw / (self.health * float(clean_cop(outdoor_c, water_c)))
            warm_share = min(max((self._unchanged_s + step_s - _RUN_UP_S) / step_s, 0.0), 1.0)
            self.output_kw = made_kw * warm_share
            self._frost += made_kw * step_h * float(_frost_per_kwh(outdoor_c))
        self.power_kw += STANDBY_KW
        self.heat_kwh += self.output_kw * step_h
        self.most_heat_kwh = max(self.most_heat_kwh, self.heat_kwh)
        self.electricity_kwh += self.power_kw * step_h

    def _switch(self, barred: bool, error_k: float, step_s: float) -> None:
        self._unchanged_s += step_s
        free = self._unchanged_s >= self.rest_s
        if self.running:
            change = barred or (free and error_k < -_STOP_ABOVE_K)
        else:
            change = free and not barred and error_k > _START_BELOW_K
        if change:
            self.running, self._unchanged_s = not self.running, 0.0
            self.starts += self.running
