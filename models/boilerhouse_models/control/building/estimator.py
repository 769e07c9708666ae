"""A Kalman filter for the zone's states, its unmeasured gains among them."""

from dataclasses import dataclass

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.model import AIR, EMITTED, SENSOR_VARIANCE_K2, discretise
from boilerhouse_models.control.building.parameters import Estimate, ZoneModel

STEP_S = 300.0
_START_VARIANCE_K2 = (0.1, 1.0, 9.0, 4.0, 4.0)
# After a longer gap the old estimate says less than a fresh start.
_LONGEST_GAP_S = 3 * HOUR_S


@dataclass(frozen=True)
class Observation:
    """`drive_k` comes from the supply temperature. With `metered`, it is the heat itself."""

    room_c: float
    outdoor_c: float
    sun_w_m2: float
    profile_terms: Floats
    drive_k: float
    metered: bool = False


def is_due(estimate: Estimate | None, now_s: float) -> bool:
    return estimate is None or not 0 <= now_s - estimate.time_s < STEP_S


def update_estimate(
    estimate: Estimate | None, model: ZoneModel, seen: Observation, now_s: float
) -> Estimate:
    if estimate is None or not 0 <= now_s - estimate.time_s <= _LONGEST_GAP_S:
        start = (seen.room_c, seen.room_c, seen.drive_k, 0.0, 0.0)
        return Estimate(now_s, start, tuple(map(tuple, np.diag(_START_VARIANCE_K2).tolist())))
    steps = int((now_s - estimate.time_s) // STEP_S)
    stepped = discretise(model.fabric, STEP_S)
    outdoor_c, sun_w_m2 = np.array([seen.outdoor_c]), np.array([seen.sun_w_m2])
    forcing = stepped.forcing(model, outdoor_c, sun_w_m2, seen.profile_terms)[0]
    # Less than this share would carry the emitter past its drive within one step.
    share = 1.0 if seen.metered else max(model.emitter.prompt_share, stepped.heat_input[EMITTED])
    mean, covariance = np.array(estimate.states), np.array(estimate.covariance)
    for _ in range(steps):
        heat_k = max((seen.drive_k - (1 - share) * mean[EMITTED]) / share, 0.0)
        mean = stepped.transition @ mean + stepped.heat_input * heat_k + forcing
        covariance = stepped.transition @ covariance @ stepped.transition.T + stepped.drift
    gain = covariance[:, AIR] / (covariance[AIR, AIR] + SENSOR_VARIANCE_K2)
    mean = mean + gain * (seen.room_c - mean[AIR])
    covariance = covariance - np.outer(gain, covariance[AIR])
    return Estimate(
        estimate.time_s + steps * STEP_S,
        tuple(mean.tolist()),
        tuple(map(tuple, ((covariance + covariance.T) / 2).tolist())),
    )
