"""A second building behind a buried pair of pipes and a plate exchanger.

Its pipes lose more than their data sheet says, its exchanger follows another law than the one that
the diagnostics fit, and both heat meters err.
"""

import math
from datetime import datetime

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.simulation.plants.office.parts import Controls, clipped, lagged
from boilerhouse_models.simulation.plants.weather import Weather, wander

_PIPE_KW_K = 0.085
_MOST_FLOW_KW_K = 4.0


class Annex:
    def __init__(self, seed: int, soil_c: float) -> None:
        self.soil_c, self.wetness, self.scale_k_kw = soil_c, 1.0, 0.0
        self.from_header_kw_k, self.heat_kw = 0.8, 0.0
        self.return_c = self.primary_in_c = self.primary_out_c = 40.0
        self.secondary_in_c = self.secondary_out_c = 35.0
        self.sent_kwh, self.taken_kwh = 310_000.0, 270_000.0
        self._seed = seed

    def step(
        self, controls: Controls, header_c: float, weather: Weather, local: datetime, step_s: float
    ) -> None:
        days, cold_k = local.timestamp() / DAY_S, max(17 - weather.outdoor_c, 0)
        self.soil_c = lagged(self.soil_c, weather.outdoor_c + 3, 30 * DAY_S, step_s)
        wanted_kw = (7 + 1.7 * cold_k) * (1 + 0.2 * wander(self._seed, "annex", 3 * days))
        secondary_kw_k, primary_kw_k = 1.2 + wanted_kw / 30, self.from_header_kw_k
        self.secondary_in_c = lagged(self.secondary_in_c, 28 + 0.3 * cold_k, 900, step_s)
        kept = math.exp(-self.wetness * _PIPE_KW_K / primary_kw_k)
        self.primary_in_c = self.soil_c + (header_c - self.soil_c) * kept
        resistance = 0.15 * primary_kw_k**-0.62 + 0.15 * secondary_kw_k**-0.75 + 0.04
        passed_kw_k = _counterflow_kw_k(
            1 / (resistance + self.scale_k_kw), primary_kw_k, secondary_kw_k
        )
        self.heat_kw = passed_kw_k * max(self.primary_in_c - self.secondary_in_c, 0)
        self.primary_out_c = self.primary_in_c - self.heat_kw / primary_kw_k
        self.secondary_out_c = self.secondary_in_c + self.heat_kw / secondary_kw_k
        self.return_c = self.soil_c + (self.primary_out_c - self.soil_c) * kept
        sent_kw = primary_kw_k * (header_c - self.return_c)
        drift = wander(self._seed, "meter", days)
        self.sent_kwh += (1.015 + 0.003 * drift) * sent_kw * step_s / HOUR_S
        self.taken_kwh += 0.99 * self.heat_kw * step_s / HOUR_S
        lack = clipped(wanted_kw / max(self.heat_kw, 1) - 1, -0.3, 0.3)
        self.from_header_kw_k = clipped(
            primary_kw_k * (1 + lack * step_s / 200), 0.1, _MOST_FLOW_KW_K
        )


def _counterflow_kw_k(ua_kw_k: float, one_kw_k: float, other_kw_k: float) -> float:
    less, more = sorted((one_kw_k, 1.0001 * other_kw_k))
    left = math.exp(-ua_kw_k * (1 / less - 1 / more))
    return less * (1 - left) / (1 - left * less / more)
