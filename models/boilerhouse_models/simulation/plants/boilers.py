"""Two modulating condensing boilers on one header, under their own cascade controller."""

from boilerhouse_models.basics.times import HOUR_S

GAS_KWH_PER_M3 = 10.55  # Gross.
_BOILERS = 2
_MAX_KW = 60.0
_MIN_KW = 12.0
_MIN_RUN_S = 300.0
_HEADER_KWH_K = 0.9
_STANDING_LOSS_KW_K = 0.015
_CELLAR_C = 15.0
_SWITCHING_BAND_K = 4.0


def gross_efficiency(return_c: float) -> float:
    """Flue gas starts to condense below a return of about 55 °C."""
    return 0.87 + 0.1 * min(max((55 - return_c) / 30, 0.0), 1.0)


class Boilers:
    def __init__(self, header_c: float) -> None:
        self.header_c = header_c
        self.firing = self.starts = 0
        self.output_kw = self.gas_m3 = 0.0
        self._unchanged_s = _MIN_RUN_S

    def step(self, setpoint_c: float, load_kw: float, return_c: float, step_s: float) -> None:
        step_h, error_k = step_s / HOUR_S, setpoint_c - self.header_c
        wanted_kw = load_kw + 8 * error_k
        self._unchanged_s += step_s
        if self._unchanged_s >= _MIN_RUN_S and (change := self._stage(wanted_kw, error_k)):
            self.firing += change
            self.starts += change > 0
            self._unchanged_s = 0.0
        self.output_kw = min(max(wanted_kw, _MIN_KW * self.firing), _MAX_KW * self.firing)
        self.gas_m3 += self.output_kw / gross_efficiency(return_c) * step_h / GAS_KWH_PER_M3
        lost_kw = _STANDING_LOSS_KW_K * (self.header_c - _CELLAR_C)
        self.header_c += (self.output_kw - load_kw - lost_kw) * step_h / _HEADER_KWH_K

    def _stage(self, wanted_kw: float, error_k: float) -> int:
        if self.firing == 0:
            return int(error_k > _SWITCHING_BAND_K / 2)
        if error_k < -_SWITCHING_BAND_K or (self.firing > 1 and wanted_kw < 0.7 * _MAX_KW):
            return -1
        return int(self.firing < _BOILERS and wanted_kw > _MAX_KW * self.firing and error_k > 2)
