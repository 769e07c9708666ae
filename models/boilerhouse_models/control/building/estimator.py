"""A Kalman filter for the zone's states, its unmeasured gains among them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.correction import correction_ahead_k, next_means_c
from boilerhouse_models.control.building.linear_system import powers
from boilerhouse_models.control.building.model import (
    AIR,
    DAILY,
    DAILY_MEMORY_H,
    EMITTED,
    STATES,
    DiscreteModel,
    discretise,
)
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
        return _first_estimate(model, seen, now_s)
    steps = int((now_s - estimate.time_s) // STEP_S)
    stepped = discretise(model.fabric, STEP_S)
    outdoor_c, sun_w_m2 = np.array([seen.outdoor_c]), np.array([seen.sun_w_m2])
    forcing = stepped.forcing(model, outdoor_c, sun_w_m2, seen.profile_terms)[0]
    # Less than this share would carry the emitter past its drive within one step.
    share = 1.0 if seen.metered else max(model.emitter.prompt_share, stepped.heat_input[EMITTED])
    mean, covariance = _whole(estimate.states), _whole(estimate.covariance)
    for _ in range(steps):
        heat_k = max((seen.drive_k - (1 - share) * mean[EMITTED]) / share, 0.0)
        mean = stepped.transition @ mean + stepped.heat_input * heat_k + forcing
        covariance = stepped.transition @ covariance @ stepped.transition.T + stepped.drift
    gain = covariance[:, AIR] / (covariance[AIR, AIR] + stepped.sensor_variance_k2)
    mean = mean + gain * (seen.room_c - mean[AIR])
    covariance = covariance - np.outer(gain, covariance[AIR])
    step_h = steps * STEP_S / HOUR_S
    return Estimate(
        estimate.time_s + steps * STEP_S,
        tuple(mean.tolist()),
        tuple(map(tuple, ((covariance + covariance.T) / 2).tolist())),
        next_means_c(estimate, seen.room_c, seen.outdoor_c, step_h),
        estimate.averaged_h + step_h,
    )


def unmeasured_forcing(
    model: ZoneModel, stepped: DiscreteModel, estimate: Estimate, outdoor_c: Floats
) -> Floats:
    """What the unmeasured gains and the correction add to air, mass and emitter, by quarter-hour.

    Neither depends on the heat to come, so a plan takes them as known inputs.
    """
    own, unmeasured = slice(EMITTED + 1), slice(EMITTED + 1, None)
    gains_k = powers(stepped.transition[unmeasured, unmeasured], len(outdoor_c) - 1)
    forcing = gains_k @ _whole(estimate.states)[unmeasured] @ stepped.transition[own, unmeasured].T
    # Each step takes back what the last one's correction would lead to, and adds its own.
    correction_k = correction_ahead_k(model, estimate, outdoor_c)
    forcing -= np.outer(np.append(0, correction_k[:-1]), stepped.transition[own, AIR])
    forcing[:, AIR] += correction_k
    return np.asarray(forcing)


def _first_estimate(model: ZoneModel, seen: Observation, now_s: float) -> Estimate:
    daily_k2 = model.fabric.daily_drift_k2_per_h * DAILY_MEMORY_H / 2
    variances = np.diag([*_START_VARIANCE_K2, *[daily_k2] * (STATES - DAILY)])
    states = _whole((seen.room_c, seen.room_c, seen.drive_k))
    return Estimate(now_s, tuple(states.tolist()), tuple(map(tuple, variances.tolist())))


def _whole(figures: ArrayLike) -> Floats:
    """Filled up with zeros, since an estimate that an earlier release stored has fewer states."""
    known = np.array(figures, dtype=float)
    return known if len(known) == STATES else np.pad(known, (0, STATES - len(known)))
