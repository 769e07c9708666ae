"""A simulated zone's own equations, and all that happened to it, for tuning with hindsight."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from scipy.linalg import expm

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.parameters import Emitter
from boilerhouse_models.control.planning.problem import STEP_H
from boilerhouse_models.simulation.plants.rooms import (
    THROUGH_OUTER_WALL,
    TO_INNER_WALL,
    TO_OUTER_WALL,
    USUAL_DRAUGHT,
    Room,
)

# The emitter's lag and its share of prompt heat vary a little with the load; they are taken here.
_USUAL_LOAD = 0.45


@dataclass(frozen=True)
class ExactModel:
    """States are air, inner wall, outer wall and emitted heat. `forcing` has a row a step."""

    transition: Floats
    heat_input: Floats
    forcing: Floats
    emitter: Emitter
    air_h: float
    start: Floats


def true_state(rooms: Sequence[Room]) -> Floats:
    states = [(r.air_c, r.inner_wall_c, r.outer_wall_c, r.emitted_kw / r.loss_kw_k) for r in rooms]
    return np.asarray(np.mean(states, axis=0))


def exposure_kh(rooms: Sequence[Room]) -> Floats:
    return np.asarray(np.mean([room.exposure_kh for room in rooms], axis=0))


def exact_model_of(
    rooms: Sequence[Room], start: Floats, exposures_kh: Sequence[Floats]
) -> ExactModel:
    build = rooms[0].build
    rating_k = fmean(room.rating_kw / room.loss_kw_k for room in rooms)
    slope_k = build.excess_k / build.exponent * _USUAL_LOAD ** (1 / build.exponent - 1)
    loads = np.linspace(0.15, 0.9, 16)
    excess_k = build.excess_k * loads ** (1 / build.exponent) + build.drop_k / 2 * loads
    power, at_rating = np.polyfit(np.log(loads), np.log(excess_k), 1).tolist()
    emitter = Emitter(
        rating_k, float(np.exp(at_rating)), 1 / power, build.drop_k / (build.drop_k + 2 * slope_k)
    )
    inner, outer, radiant = TO_INNER_WALL, TO_OUTER_WALL, build.radiant_share
    rates = np.zeros((8, 8))  # The last four columns are the three exposures and the heat.
    rows: list[list[float]] = [
        [-USUAL_DRAUGHT - inner - outer, inner, outer, 1 - radiant, 1, 0, 0, 0],
        [inner, -inner, 0, radiant, 0, 1, 0, 0],
        [outer, 0, -outer - THROUGH_OUTER_WALL, 0, 0, 0, 1, 0],
        [0, 0, 0, -1, 0, 0, 0, 1],
    ]
    lags_h = [build.air_h, build.inner_wall_h, build.outer_wall_h, build.emitter_h_per_k * slope_k]
    rates[:4] = np.array(rows) / np.array(lags_h)[:, None]
    stepped = expm(rates * STEP_H)[:4]
    forcing = np.diff(exposures_kh, axis=0) / STEP_H @ stepped[:, 4:7].T
    return ExactModel(stepped[:, :4], stepped[:, 7], forcing, emitter, build.air_h, start)
