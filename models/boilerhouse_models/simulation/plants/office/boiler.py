"""A gas boiler with its pump. A conventional one has a three-way valve to keep its return warm."""

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.simulation.plants.boilers import gross_efficiency
from boilerhouse_models.simulation.plants.office.parts import (
    CELLAR_C,
    Controls,
    Valve,
    clipped,
    lagged,
)

_DESIGN_RISE_K = 20.0
_OWN_SETPOINT_C, _OWN_RETURN_C = 75.0, 58.0
_LIMIT_THERMOSTAT_C = 108.0
_OWN_PAUSE_S = 300.0
_PURGE_AS_FULL_LOAD_H = 0.01
_STANDING_LOSS_PER_K = 0.00008


class Boiler:
    def __init__(self, min_kw: float, max_kw: float, condensing: bool, modulating: bool) -> None:
        self.water_c = self.inlet_c = self.sensed_c = self.sensed_inlet_c = 45.0
        self.valve = Valve()
        self.burning = self.locked_out = self.pump_broken = self.second_stage = False
        self.output_kw = self.fuel_kwh = self.to_header_kw_k = 0.0
        self.starts = 0
        # Faults: a throttled or an unregulated pump, a narrow switching band, and wasted fuel.
        self.pump_share, self.fixed_flow_kw_k, self.band_share, self.waste = 1.0, 0.0, 1.0, 0.0
        self._min_kw, self._max_kw = min_kw, max_kw
        self._condensing, self._modulating = condensing, modulating
        self._kwh_k = max_kw * (0.003 if condensing else 0.005)
        self._off_s = _OWN_PAUSE_S

    def is_enabled(self, controls: Controls) -> bool:
        """Left to themselves, only the condensing boiler runs."""
        return bool(controls.get("enable", self._condensing))

    def is_pumping(self, controls: Controls) -> bool:
        return bool(controls.get("pump", self.is_enabled(controls))) and not self.pump_broken

    def step(self, controls: Controls, return_c: float, wanted_kw_k: float, step_s: float) -> None:
        step_h = step_s / HOUR_S
        flow_kw_k = self.is_pumping(controls) * self._max_kw / _DESIGN_RISE_K
        if self._condensing:  # Its pump follows the circuits, so that its return stays cool.
            flow_kw_k, share = clipped(wanted_kw_k, 0.15 * flow_kw_k, flow_kw_k), 1.0
        else:
            own_share = (self.water_c - _OWN_RETURN_C) / max(self.water_c - return_c, 0.1)
            share = self.valve.step(controls.get("valve"), own_share, step_s)
        flow_kw_k = self.fixed_flow_kw_k or self.pump_share * flow_kw_k
        self.to_header_kw_k = share * flow_kw_k
        drawn_kw = self.to_header_kw_k * (self.water_c - return_c)
        if flow_kw_k:
            mixed_c = share * return_c + (1 - share) * self.water_c
            self.inlet_c = lagged(self.inlet_c, mixed_c, 30, step_s)
        self.output_kw = lagged(self.output_kw, self._fire(controls, drawn_kw, step_s), 20, step_s)
        efficiency = gross_efficiency(self.inlet_c) + 0.01 if self._condensing else 0.835
        self.fuel_kwh += (
            self.output_kw
            / (efficiency - self.waste - 0.02 * self.output_kw / self._max_kw)
            * step_h
        )
        lost_kw = _STANDING_LOSS_PER_K * self._max_kw * (self.water_c - CELLAR_C)
        self.water_c += (self.output_kw - drawn_kw - lost_kw) * step_h / self._kwh_k
        self.sensed_c = lagged(self.sensed_c, self.water_c, 15, step_s)
        self.sensed_inlet_c = lagged(self.sensed_inlet_c, self.inlet_c, 15, step_s)

    def _fire(self, controls: Controls, drawn_kw: float, step_s: float) -> float:
        direct = "firing" in controls or "stage" in controls
        error_k = controls.get("setpoint", _OWN_SETPOINT_C) - self.water_c
        narrowed_k = error_k / self.band_share
        paused = self._off_s >= _OWN_PAUSE_S * self.band_share
        wanted = direct or (narrowed_k > -5 if self.burning else narrowed_k > 2 and paused)
        free = (
            self.is_enabled(controls) and not self.locked_out and self.water_c < _LIMIT_THERMOSTAT_C
        )
        if wanted and free and not self.burning:
            self.starts += 1
            self.fuel_kwh += _PURGE_AS_FULL_LOAD_H * self._max_kw
        self.burning = wanted and free
        self._off_s = 0.0 if self.burning else self._off_s + step_s
        if not self._modulating:
            self.second_stage = bool(
                controls.get("stage", error_k > (-1 if self.second_stage else 3))
            )
            output_kw = self._max_kw if self.second_stage else self._min_kw
        elif direct:
            output_kw = self._min_kw + controls["firing"] / 100 * (self._max_kw - self._min_kw)
        else:
            output_kw = drawn_kw + 20 * self._kwh_k * error_k
        return self.burning * clipped(output_kw, self._min_kw, self._max_kw)
