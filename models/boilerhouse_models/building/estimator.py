"""A Kalman filter for the zone's states and its unmeasured gains.

The gains are a random walk. They take up sun, people and model error, which removes offset.
"""

import math
from dataclasses import dataclass

import numpy as np

from boilerhouse_models.building.model import AIR, discretise
from boilerhouse_models.times import HOUR_S

STEP_S = 300.0
_FIRST_GAINS_K = 3.0
_GAINS_FADE_S = 4 * HOUR_S
_GAINS_MEMORY_S = 24 * HOUR_S
_START_VARIANCE = (0.1, 1.0, 9.0, 9.0)
_DRIFT_VARIANCE_PER_H = (0.02, 0.002, 0.5, 0.5)
_SENSOR_VARIANCE = 0.01
# After a longer gap the old estimate says less than a fresh start.
_LONGEST_GAP_S = 3 * HOUR_S


@dataclass(frozen=True)
class Estimate:
    time_s: float
    states: tuple[float, ...]
    gains_k: float
    usual_gains_k: float
    covariance: tuple[tuple[float, ...], ...]

    def expected_gains_k(self, ahead_s: float) -> float:
        """Present gains fade into the usual ones: the sun sets, and an open window is shut."""
        fading = math.exp(-ahead_s / _GAINS_FADE_S)
        return self.usual_gains_k + (self.gains_k - self.usual_gains_k) * fading


@dataclass(frozen=True)
class Observation:
    room_c: float
    outdoor_c: float
    heat_k: float


def update_estimate(
    estimate: Estimate | None, time_constant_h: float, seen: Observation, now_s: float
) -> Estimate:
    if estimate is None or not 0 <= now_s - estimate.time_s <= _LONGEST_GAP_S:
        return Estimate(
            now_s,
            (seen.room_c, seen.room_c, seen.heat_k),
            _FIRST_GAINS_K,
            _FIRST_GAINS_K,
            tuple(map(tuple, np.diag(_START_VARIANCE).tolist())),
        )
    steps = int((now_s - estimate.time_s) // STEP_S)
    if steps == 0:
        return estimate
    model = discretise(time_constant_h, STEP_S)
    transition = np.eye(4)
    transition[:3, :3], transition[:3, 3] = model.transition, model.outdoor_input
    forcing = np.append(model.heat_input * seen.heat_k + model.outdoor_input * seen.outdoor_c, 0)
    drift = np.diag(_DRIFT_VARIANCE_PER_H) * STEP_S / HOUR_S
    mean, covariance = np.array([*estimate.states, estimate.gains_k]), np.array(estimate.covariance)
    for _ in range(steps):
        mean = transition @ mean + forcing
        covariance = transition @ covariance @ transition.T + drift
    gain = covariance[:, AIR] / (covariance[AIR, AIR] + _SENSOR_VARIANCE)
    mean = mean + gain * (seen.room_c - mean[AIR])
    covariance = covariance - np.outer(gain, covariance[AIR])
    gains_k, weight = float(mean[3]), steps * STEP_S / _GAINS_MEMORY_S
    return Estimate(
        estimate.time_s + steps * STEP_S,
        tuple(mean[:3].tolist()),
        gains_k,
        estimate.usual_gains_k + weight * (gains_k - estimate.usual_gains_k),
        tuple(map(tuple, ((covariance + covariance.T) / 2).tolist())),
    )
