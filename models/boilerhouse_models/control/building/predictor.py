"""Predictions 1 to 24 hours ahead from many origins at once.

A steady Kalman filter gives the state at each origin, and the model runs on from there. Both are
linear, so each input's part of the prediction can be had alone, and a fit can solve for its weight.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_discrete_are

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.correction import (
    HOURS_AHEAD,
    correction_k,
    recorded_terms,
)
from boilerhouse_models.control.building.linear_system import powers, response
from boilerhouse_models.control.building.model import (
    AIR,
    EMITTED,
    STATES,
    DiscreteModel,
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


class Predictor:
    """Holds a record's inputs ready, for a fit to try many fabrics on them."""

    def __init__(self, record: Record, heat: Floats, origins: Indexes) -> None:
        self._room_c, self._heat = bridged(record.room_c), bridged(heat)[None]
        self._sun_kw_m2 = np.nan_to_num(record.sun_w_m2)[None] / 1000
        self._to_air = np.vstack(
            [bridged(record.outdoor_c), self._sun_kw_m2, record.profile_terms.T]
        )
        self._origins = origins
        self._targets = (origins[:, None] + AHEAD).clip(max=len(heat) - 1)

    def parts(self, fabric: Fabric) -> Floats:
        """By part, origin and hour ahead. Parts: room, outdoor, heat, two of sun, the profile."""
        model, own = discretise(fabric, STEP_S), slice(EMITTED + 1)
        transition, air = model.transition[own, own], np.eye(EMITTED + 1)[[AIR]]
        by_air, by_heat, by_mass = (
            response(transition, entry[own], air, signals)[:, :, 0]
            for entry, signals in (
                (model.air_input, self._to_air),
                (model.heat_input, self._heat),
                (model.mass_input, self._sun_kw_m2),
            )
        )
        # Air and mass start at the first reading, as if that had long been the outdoor air's.
        first_c, steady = self._room_c[0], np.ones((1, len(self._room_c)))
        start_c = first_c * (1 - response(transition, model.air_input[own], air, steady)[:, :, 0])
        free = np.vstack([start_c, by_air[:1], by_heat, by_air[1:2], by_mass, by_air[2:]])
        # The filter's state less the free run's obeys the filter's dynamics, driven by the misfit.
        misfit = -free
        misfit[0] += self._room_c
        gain, every = _steady_gain(model), np.eye(STATES)
        keep = (every - np.outer(gain, every[AIR])) @ model.transition
        updates = response(keep, gain, every, np.roll(misfit, -1, axis=1), STEPS_AN_HOUR)
        fading = powers(model.transition, AHEAD[-1])[AHEAD, AIR]
        faded = updates[:, self._origins // STEPS_AN_HOUR] @ fading.T
        return np.asarray(free.take(self._targets, axis=1) + faded)


def predict(model: ZoneModel, record: Record, origins: Indexes) -> Floats:
    """Room temperatures by origin, a whole hour, and hour ahead; NaN where a gap is in the way."""
    heat_k = heat_signal(record, model)
    weights = np.array([1.0, 1.0, 1.0, *model.sun_k, *model.gains_k])
    predicted_c = np.tensordot(weights, Predictor(record, heat_k, origins).parts(model.fabric), 1)
    if model.correction:
        predicted_c += correction_k(model, recorded_terms(record, origins))
    return np.where(reachable(record, heat_k, origins), predicted_c, np.nan)


def _steady_gain(model: DiscreteModel) -> Floats:
    sensor, noise_k2 = np.eye(STATES)[:, [AIR]], model.sensor_variance_k2
    spread = solve_discrete_are(model.transition.T, sensor, model.drift, [[noise_k2]])
    return np.asarray(spread[:, AIR] / (spread[AIR, AIR] + noise_k2))
