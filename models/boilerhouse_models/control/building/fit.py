"""Fits a zone's model on its error 1 to 24 hours ahead.

The weights of heat, sun and daily gains enter linearly and are solved for exactly; only the eight
figures of the fabric are searched. Weak priors settle what the data leave open: under a heating
curve the heat has a daily rhythm of its own, which a free profile of gains could mistake for its.
"""

import math
from dataclasses import astuple, replace

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.correction import fit_correction
from boilerhouse_models.control.building.linear_system import lagged
from boilerhouse_models.control.building.parameters import (
    PROFILE_TERMS,
    USUAL_GAINS_K,
    Emitter,
    Fabric,
    ZoneModel,
)
from boilerhouse_models.control.building.predictor import (
    Indexes,
    Predictor,
    at_targets,
    heat_signal,
    predict,
    reachable,
)
from boilerhouse_models.control.building.zone_history import STEP_S, Record, excess_k, held

_LOWEST = Fabric(4.0, 0.01, 1.0, 0.1, 0.02, 0.005, 0.0005, 0.0001)
_HIGHEST = Fabric(1000.0, 0.6, 60.0, 8.0, 300.0, 30.0, 10.0, 0.1)
_USUAL_DAILY_DRIFT_K2_PER_H, _USUAL_ROUNDING_K2 = 0.02, 0.002
# Priors, as spreads: of the fabric's logarithms, then of heat, sun and profile weights.
_FABRIC_SPREAD = np.array([3.0, 3.0, 1.0, 0.8, 1.5, 1.5, 1.0, 2.0])
_WEIGHT_SPREAD = np.array([0.3, 20.0, 20.0, 0.35] + [0.5] * (PROFILE_TERMS - 1))
_LEAST_WEIGHTS = np.array([0.1, 0.0, 0.0] + [-np.inf] * PROFILE_TERMS)
_USUAL_ERROR_K = 0.2
# Half the square of twice the usual error, in units of it.
_POOR_COST_AN_HOUR = 2.0
_MOST_ORIGINS = 500
_LEAST_EMITTER_STEPS = 48
# Errors up to a day ahead are alike for about this long.
_ALIKE_H = 12
_WIDEST_SPREAD = 10.0
# Past this the data do not show what heat does, and the fabric stays near the described one.
_DOUBTFUL_SPREAD = 0.5
_FIRM_FABRIC_SPREAD = np.array([0.1, 0.1, 0.1, 0.1, 1.5, 1.5, 1.0, 2.0])


def fit_model(described: ZoneModel, record: Record, origins: Indexes, metered: bool) -> ZoneModel:
    first = _first_guess(described, record, metered)
    problem = _Problem(first, record, origins)
    fabric = problem.best_fabric(_FABRIC_SPREAD)
    heat_gain_spread = problem.heat_gain_spread(fabric)
    if heat_gain_spread > _DOUBTFUL_SPREAD:
        fabric = problem.best_fabric(_FIRM_FABRIC_SPREAD)
    scale, to_air, to_mass, *gains_k = problem.weights(fabric)[0].tolist()
    model = ZoneModel(
        fabric,
        first.emitter if metered else replace(first.emitter, heat_k=first.emitter.heat_k * scale),
        tuple(gains_k),
        (to_air, to_mass),
        first.loss_kw_per_k / scale if first.loss_kw_per_k else None,
        heat_gain_spread=heat_gain_spread,
    )
    missed_k = at_targets(record.room_c, origins) - predict(model, record, origins)
    model = replace(model, correction=fit_correction(record, origins, missed_k))
    return replace(model, emitter=_fit_emitter(model, record)) if metered else model


class _Problem:
    """The errors of the predictions and the departures from the priors, as least squares."""

    def __init__(self, first: ZoneModel, record: Record, origins: Indexes) -> None:
        heat_k, self._hours = heat_signal(record, first), len(origins)
        # Each of these strides visits every hour of the day.
        origins = origins[:: next((n for n in (1, 5, 7) if len(origins) <= n * _MOST_ORIGINS), 11)]
        actual_c = at_targets(record.room_c, origins)
        self._usable = np.flatnonzero(reachable(record, heat_k, origins) & np.isfinite(actual_c))
        self._actual_c = actual_c.take(self._usable)
        self._predictor = Predictor(record, heat_k, origins)
        # The 24 errors of one origin are much alike, so together they count as one fact.
        self._emphasis = np.sqrt(self._hours / len(self._usable)) / _USUAL_ERROR_K
        self._usual_weights = np.array([1.0, 0.0, 0.0, *first.gains_k])
        self._usual_fabric = replace(
            first.fabric,
            daily_drift_k2_per_h=_USUAL_DAILY_DRIFT_K2_PER_H,
            rounding_k2=_USUAL_ROUNDING_K2,
        )

    def best_fabric(self, spreads: Floats) -> Fabric:
        usual = self._usual_fabric

        def misfit(logs: Floats) -> Floats:
            departures = (logs - _logs(usual)) / spreads
            return np.append(self.weights(Fabric(*np.exp(logs).tolist()))[1], departures)

        bounds = _logs(_LOWEST), _logs(_HIGHEST)

        def search(slower: tuple[float, ...]) -> tuple[float, Floats]:
            trials = [
                _logs(replace(usual, time_constant_h=hours, air_share=share)).clip(*bounds)
                for hours in (usual.time_constant_h * factor for factor in slower)
                for share in (usual.air_share * factor for factor in (0.7, 2.5))
            ]
            nearest = min(trials, key=lambda logs: float(np.sum(misfit(logs) ** 2)))
            found = least_squares(misfit, nearest, bounds=bounds, ftol=1e-3, max_nfev=25)
            return float(found.cost), found.x

        # The error has more than one valley, so the search starts from the best of a few buildings.
        best = search((0.5, 1.5, 4))
        if best[0] > _POOR_COST_AN_HOUR * self._hours:  # A light building's valley lies apart.
            best = min(best, search((0.25,)), key=lambda found: found[0])
        return Fabric(*np.exp(best[1]).tolist())

    def weights(self, fabric: Fabric) -> tuple[Floats, Floats]:
        """The best weights of heat, sun and profile, and the misfit that they leave."""
        parts = self._parts(fabric)
        table, wanted_k = parts[2:], self._actual_c - parts[0] - parts[1]
        trust, prior = self._emphasis**2, _WEIGHT_SPREAD**-2
        root = np.linalg.cholesky(trust * (table @ table.T) + np.diag(prior))
        reduced = np.linalg.solve(root, trust * (table @ wanted_k) + prior * self._usual_weights)
        weights = lsq_linear(root.T, reduced, (_LEAST_WEIGHTS, np.inf), "bvls").x
        departures = (weights - self._usual_weights) / _WEIGHT_SPREAD
        return weights, np.append(self._emphasis * (weights @ table - wanted_k), departures)

    def heat_gain_spread(self, fabric: Fabric) -> float:
        """With no prior: only heat that weather and time of day do not explain shows its effect."""
        room, outdoor, heat, *rest = self._parts(fabric)
        others, both = np.array([outdoor, *rest]).T, np.array([heat, self._actual_c - room]).T
        own_k, left_k = (both - others @ np.linalg.lstsq(others, both)[0]).T
        shown = float(own_k @ left_k)
        if shown <= 0:
            return _WIDEST_SPREAD
        unexplained = max(float(own_k @ own_k * (left_k @ left_k)) / shown**2 - 1, 0.0)
        return round(min(math.sqrt(unexplained * _ALIKE_H / self._hours), _WIDEST_SPREAD), 3)

    def _parts(self, fabric: Fabric) -> Floats:
        parts = self._predictor.parts(fabric)
        return parts.reshape(len(parts), -1).take(self._usable, axis=1)


def _logs(fabric: Fabric) -> Floats:
    return np.asarray(np.log(astuple(fabric)))


def _first_guess(described: ZoneModel, record: Record, metered: bool) -> ZoneModel:
    """Scales the heat so that it balances the mean loss."""
    model = replace(described, loss_kw_per_k=1.0 if metered else None)
    heat, lift_k = heat_signal(record, model), record.room_c - record.outdoor_c
    both = np.isfinite(heat + lift_k)
    scale = float(max(lift_k[both].mean() - USUAL_GAINS_K, 2.0) / heat[both].mean())
    if metered:
        return replace(model, loss_kw_per_k=1 / scale)
    return replace(model, emitter=replace(model.emitter, heat_k=model.emitter.heat_k * scale))


def _fit_emitter(model: ZoneModel, record: Record) -> Emitter:
    """From the steps with heat and a known supply. With too few, the design figures stay."""
    design, heat_k = model.emitter, held(heat_signal(record, model))
    at_start_k = lagged(heat_k, model.fabric.emitter_lag_h * HOUR_S / STEP_S)
    emitted_k = (at_start_k + np.append(at_start_k[1:], at_start_k[-1])) / 2
    excess = (record.supply_c - record.room_c) / design.excess_k
    usable = (
        (record.heat_kw > 0.2 * np.nanmean(record.heat_kw)) & (excess_k(record) > 2) & (excess > 0)
    )
    if usable.sum() < _LEAST_EMITTER_STEPS:
        return design
    heat_k, emitted_k, excess = heat_k[usable], emitted_k[usable], excess[usable]

    def misfit(figures: Floats) -> Floats:
        # In supply temperature, where the noise is small, so that the slope is not flattened.
        at_design_k, exponent, share = figures
        drive_k = (share * heat_k + (1 - share) * emitted_k).clip(min=0)
        missed_k = ((drive_k / at_design_k) ** (1 / exponent) - excess) * design.excess_k
        return np.append(missed_k, 10 * (exponent - design.exponent))

    start = [float(np.median(heat_k / excess**design.exponent)), design.exponent, 0.6]
    found = least_squares(misfit, start, bounds=([0, 1.0, 0.15], [np.inf, 1.6, 1]), loss="soft_l1")
    at_design_k, exponent, share = found.x.tolist()
    return Emitter(at_design_k, design.excess_k, exponent, share)
