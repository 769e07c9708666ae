"""Predictions 1 to 24 hours ahead from many origins at once.

A steady Kalman filter gives the state at each origin, and the model runs on from there. Both are
linear, so each input's part of the prediction can be had alone, and a fit can solve for its weight.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import schur, solve_discrete_are

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.model import (
    AIR,
    MASS,
    SENSOR_VARIANCE_K2,
    STATES,
    discretise,
)
from boilerhouse_models.control.building.parameters import Fabric, ZoneModel
from boilerhouse_models.control.building.zone_history import (
    STEP_S,
    STEPS_AN_HOUR,
    Record,
    bridged,
    excess_k,
)

Indexes = NDArray[np.int64]
HOURS_AHEAD = 24
AHEAD = STEPS_AN_HOUR * np.arange(1, HOURS_AHEAD + 1)


def heat_signal(record: Record, model: ZoneModel) -> Floats:
    """The heating in kelvin: metered if the model knows kilowatts, else from the supply."""
    if model.loss_kw_per_k:
        return record.heat_kw / model.loss_kw_per_k
    emitter = model.emitter
    return np.asarray(emitter.heat_k * (excess_k(record) / emitter.excess_k) ** emitter.exponent)


def reachable(record: Record, heat: Floats, origins: Indexes) -> NDArray[np.bool_]:
    """For each origin and hour ahead, whether the inputs are there without a gap."""
    missing = np.append(0, np.cumsum(~np.isfinite(heat + record.outdoor_c)))
    targets = origins[:, None] + AHEAD
    inside = targets < len(heat)
    whole = missing[np.where(inside, targets, 0)] == missing[origins][:, None]
    return np.asarray(inside & whole & np.isfinite(record.room_c[origins])[:, None])


def at_targets(values: Floats, origins: Indexes, shift: int = 0) -> Floats:
    targets = origins[:, None] + AHEAD + shift
    inside = (targets >= 0) & (targets < len(values))
    return np.where(inside, values[np.where(inside, targets, 0)], np.nan)


def prediction_parts(fabric: Fabric, record: Record, heat: Floats, origins: Indexes) -> Floats:
    """By origin, hour ahead and part: room and outdoor together, heat, two of sun, the profile."""
    model = discretise(fabric, STEP_S)
    sun_kw_m2, room_c = np.nan_to_num(record.sun_w_m2) / 1000, bridged(record.room_c)
    signals = np.column_stack(
        [bridged(record.outdoor_c), bridged(heat), sun_kw_m2, sun_kw_m2, record.profile_terms]
    )
    entries = [model.air_input, model.heat_input, model.air_input, model.mass_input]
    entries += [model.air_input] * record.profile_terms.shape[1]
    forcing = np.array(entries).T[:, :, None] * signals.T  # State, part, step.
    sensor = np.eye(STATES)[AIR]
    spread = solve_discrete_are(
        model.transition.T, sensor[:, None], model.drift, [[SENSOR_VARIANCE_K2]]
    )
    gain = spread[:, AIR] / (spread[AIR, AIR] + SENSOR_VARIANCE_K2)
    start = np.zeros(forcing.shape[:2])
    start[[AIR, MASS], 0] = room_c[0]
    free = _run(model.transition, forcing, start)
    # The filter's state less the free run's obeys the filter's dynamics, driven by the misfit.
    misfit = -free[AIR]
    misfit[0] += room_c
    keep = (np.eye(STATES) - np.outer(gain, sensor)) @ model.transition
    correction = _run(keep, gain[:, None, None] * np.roll(misfit, -1, axis=1), 0 * start)
    fading = np.array([np.linalg.matrix_power(model.transition, k)[AIR] for k in AHEAD])
    targets = (origins[:, None] + AHEAD).clip(max=len(room_c) - 1)
    return np.asarray(free[AIR].T[targets] + fading @ correction[:, :, origins].transpose(2, 0, 1))


def predict(model: ZoneModel, record: Record, origins: Indexes) -> Floats:
    """Room temperatures by origin and hour ahead; NaN where a gap is in the way."""
    heat_k = heat_signal(record, model)
    weights = np.array([1.0, 1.0, *model.sun_k, *model.gains_k])
    predicted_c = prediction_parts(model.fabric, record, heat_k, origins) @ weights
    return np.where(reachable(record, heat_k, origins), predicted_c, np.nan)


def _run(transition: Floats, forcing: Floats, start: Floats) -> Floats:
    """x[k+1] = transition·x[k] + forcing[k]. In Schur form each state is one scalar filter."""
    triangle, basis = schur(transition)
    if np.tril(triangle, -1).any():
        triangle, basis = schur(transition, output="complex")
    from scipy.signal import lfilter  # It takes a second, which only a fit should pay.

    shifted = np.concatenate([start[:, :, None], forcing[:, :, :-1]], axis=2)
    states = np.tensordot(basis.conj().T, shifted, 1)
    for row in reversed(range(len(triangle))):
        later = slice(row + 1, None)
        states[row, :, 1:] += np.tensordot(triangle[row, later], states[later, :, :-1], 1)
        states[row] = lfilter([1], [1, -triangle[row, row]], states[row])
    return np.asarray(np.tensordot(basis, states, 1).real)
