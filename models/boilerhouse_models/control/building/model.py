"""A three-state RC model of a zone, per unit of its heat-loss coefficient.

Heat flows are divided by that coefficient and so are in kelvin: 30 K of heat holds the rooms
30 K above the outdoor air.

    τ_air  · d(air)/dt     = emitted + gains − (air − outdoor) − κ·(air − mass)
    τ_mass · d(mass)/dt    = sun + κ·(air − mass)
    τ_emit · d(emitted)/dt = heat − emitted

Further states stand for gains that nothing measures. One passes within hours, as an open window
does, and one lasts, which removes any offset. Two pairs swing once and twice a day, so that the
daily pattern of gains follows the season and the occupants between fits.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import lru_cache

import numpy as np
from scipy.linalg import expm

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.parameters import HARMONICS, Fabric, ZoneModel
from boilerhouse_models.site.sections.schedule import Holidays, is_day_off

AIR, MASS, EMITTED, PASSING, LASTING = range(5)
# The first of each pair is the gain, and the second is what it will be a quarter of a swing later.
DAILY, HALF_DAILY = 5, 7
STATES = 9
DAILY_MEMORY_H = 120.0
_SENSOR_VARIANCE_K2 = 0.002
_QUARTER_HOUR_S = 900.0
_PASSING_H = 2.0
_LASTING_H = 500.0
_AIR_DRIFT_K2_PER_H = 0.002


@dataclass(frozen=True)
class DiscreteModel:
    """x⁺ = transition·x + each input vector times its value, held over the step."""

    transition: Floats
    heat_input: Floats
    air_input: Floats
    mass_input: Floats
    drift: Floats
    sensor_variance_k2: float

    def forcing(
        self, model: ZoneModel, outdoor_c: Floats, sun_w_m2: Floats, terms: Floats
    ) -> Floats:
        """What all but the heating adds to the states; a row for each step."""
        sun_kw_m2 = sun_w_m2 / 1000
        to_air_k = outdoor_c + terms @ np.array(model.gains_k) + model.sun_k[0] * sun_kw_m2
        to_mass_k = model.sun_k[1] * sun_kw_m2
        return np.outer(to_air_k, self.air_input) + np.outer(to_mass_k, self.mass_input)


@lru_cache(maxsize=64)
def discretise(fabric: Fabric, step_s: float) -> DiscreteModel:
    air_h = fabric.time_constant_h * fabric.air_share
    mass_h = fabric.time_constant_h - air_h
    coupling = fabric.coupling
    heating, to_air, to_mass = range(STATES, STATES + 3)  # The inputs' columns.
    rates = np.zeros((STATES + 3, STATES + 3))
    rates[AIR, [AIR, MASS]] = np.array([-1 - coupling, coupling]) / air_h
    rates[AIR, [EMITTED, PASSING, LASTING, DAILY, HALF_DAILY, to_air]] = 1 / air_h
    rates[MASS, [AIR, MASS, to_mass]] = np.array([coupling, -coupling, 1]) / mass_h
    rates[EMITTED, [EMITTED, heating]] = np.array([-1, 1]) / fabric.emitter_lag_h
    for first, period_h in ((DAILY, 24), (HALF_DAILY, 12)):
        fade, turn = -1 / DAILY_MEMORY_H, math.tau / period_h
        rates[first : first + 2, first : first + 2] = [[fade, turn], [-turn, fade]]
    rates[PASSING, PASSING], rates[LASTING, LASTING] = -1 / _PASSING_H, -1 / _LASTING_H
    step_h = step_s / HOUR_S
    stepped = expm(rates * step_h)[:STATES]
    passing, lasting = fabric.passing_drift_k2_per_h, fabric.lasting_drift_k2_per_h
    daily = [fabric.daily_drift_k2_per_h] * (STATES - DAILY)
    drift = np.diag([_AIR_DRIFT_K2_PER_H, 0, 0, passing, lasting, *daily]) * step_h
    # A rounded reading tells no more for being looked at more often.
    sensor_k2 = _SENSOR_VARIANCE_K2 + fabric.rounding_k2 * _QUARTER_HOUR_S / step_s
    heat, air, mass = stepped[:, STATES:].T
    return DiscreteModel(stepped[:, :STATES], heat, air, mass, drift, sensor_k2)


def profile_terms(times_s: Iterable[float], timezone: tzinfo, holidays: Holidays) -> Floats:
    """A constant and daily harmonics in local time, then the same again for days off only."""
    moments = [datetime.fromtimestamp(time_s, timezone) for time_s in times_s]
    turns = np.array([math.tau * (m.hour + m.minute / 60) / 24 for m in moments])
    angles = np.outer(turns, np.arange(1, HARMONICS + 1))
    daily = np.column_stack([np.ones(len(moments)), np.cos(angles), np.sin(angles)])
    off = np.array([is_day_off(holidays, moment) for moment in moments], dtype=float)
    return np.hstack([daily, daily * off[:, None]])
