"""A three-state RC model of a zone, per unit of its heat-loss coefficient.

Heat flows are divided by that coefficient and so are in kelvin: 30 K of heat holds the rooms
30 K above the outdoor air. The installer therefore needs no areas, U-values or boiler sizes.

    τ_air  · d(air)/dt     = emitted + gains − (air − outdoor) − κ·(air − mass)
    τ_mass · d(mass)/dt    = κ·(air − mass)
    τ_emit · d(emitted)/dt = heat − emitted
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import expm

from boilerhouse_models.series import Floats
from boilerhouse_models.times import HOUR_S

AIR, MASS, EMITTED = range(3)
_AIR_SHARE_OF_CAPACITY = 0.1
_MASS_COUPLING = 5.0
_EMITTER_LAG_H = 0.5


@dataclass(frozen=True)
class DiscreteModel:
    """x⁺ = transition·x + heat_input·heat + outdoor_input·(outdoor + gains)."""

    transition: Floats
    heat_input: Floats
    outdoor_input: Floats


@lru_cache(maxsize=64)
def discretise(time_constant_h: float, step_s: float) -> DiscreteModel:
    air_h = time_constant_h * _AIR_SHARE_OF_CAPACITY
    mass_h = time_constant_h - air_h
    rates = np.zeros((5, 5))  # The last two columns are the inputs, held over the step.
    rates[AIR] = np.array([-1 - _MASS_COUPLING, _MASS_COUPLING, 1, 0, 1]) / air_h
    rates[MASS] = np.array([_MASS_COUPLING, -_MASS_COUPLING, 0, 0, 0]) / mass_h
    rates[EMITTED] = np.array([0, 0, -1, 1, 0]) / _EMITTER_LAG_H
    stepped = expm(rates * step_s / HOUR_S)
    return DiscreteModel(stepped[:3, :3], stepped[:3, 3], stepped[:3, 4])
