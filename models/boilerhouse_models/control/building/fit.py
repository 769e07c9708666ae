"""Fits a zone's model on its error 1 to 24 hours ahead.

The weights of heat, sun and daily gains enter linearly and are solved for exactly; only the six
figures of the fabric are searched. Weak priors settle what the data leave open: under a heating
curve the heat has a daily rhythm of its own, which a free profile of gains could mistake for its.
"""

from dataclasses import astuple, replace

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.parameters import (
    PROFILE_TERMS,
    USUAL_GAINS_K,
    Emitter,
    Fabric,
    ZoneModel,
)
from boilerhouse_models.control.building.predictor import (
    Indexes,
    at_targets,
    heat_signal,
    prediction_parts,
    reachable,
)
from boilerhouse_models.control.building.zone_history import STEP_S, Record, excess_k, held

_LOWEST = Fabric(4.0, 0.01, 1.0, 0.1, 0.02, 0.005)
_HIGHEST = Fabric(1000.0, 0.6, 60.0, 8.0, 300.0, 30.0)
# Priors, as spreads: of the fabric's logarithms, then of heat, sun and profile weights.
_FABRIC_SPREAD = np.array([3.0, 3.0, 1.0, 0.8, 1.5, 1.5])
_WEIGHT_SPREAD = np.array([0.3, 20.0, 20.0, 0.35] + [3.0] * (PROFILE_TERMS - 1))
_USUAL_ERROR_K = 0.2
_MOST_ORIGINS = 500
_LEAST_EMITTER_STEPS = 48


def fit_model(described: ZoneModel, record: Record, origins: Indexes, metered: bool) -> ZoneModel:
    first = _first_guess(described, record, metered)
    heat_k = heat_signal(record, first)
    # The 24 errors of one origin are much alike, so together they count as one fact.
    facts = len(origins)
    # Each of these strides visits every hour of the day.
    origins = origins[:: next((n for n in (1, 5, 7) if len(origins) <= n * _MOST_ORIGINS), 11)]
    actual_c = at_targets(record.room_c, origins)
    usable = reachable(record, heat_k, origins) & np.isfinite(actual_c)
    emphasis = np.sqrt(facts / usable.sum()) / _USUAL_ERROR_K
    expected = np.array([1.0, 0.0, 0.0, *first.gains_k])
    lowest = np.array([0.1, 0.0, 0.0] + [-np.inf] * PROFILE_TERMS)
    start = np.log(astuple(first.fabric))

    def solve(logs: Floats) -> tuple[Floats, Floats]:
        parts = prediction_parts(Fabric(*np.exp(logs).tolist()), record, heat_k, origins)[usable]
        table = np.vstack([parts[:, 1:] * emphasis, np.diag(1 / _WEIGHT_SPREAD)])
        wanted = np.append((actual_c[usable] - parts[:, 0]) * emphasis, expected / _WEIGHT_SPREAD)
        root = np.linalg.cholesky(table.T @ table)
        reduced = np.linalg.solve(root, table.T @ wanted)
        weights = lsq_linear(root.T, reduced, (lowest, np.inf), "bvls").x
        return weights, np.append(table @ weights - wanted, (logs - start) / _FABRIC_SPREAD)

    bounds = np.log(astuple(_LOWEST)), np.log(astuple(_HIGHEST))
    # The error has more than one valley, so the search sets out from the best of a few buildings.
    trials = [
        (start + np.log([slower, airier, 1, 1, 1, 1])).clip(*bounds)
        for slower in (0.5, 1.5, 4)
        for airier in (0.7, 2.5)
    ]
    nearest = min(trials, key=lambda logs: float(np.sum(solve(logs)[1] ** 2)))
    found = least_squares(
        lambda logs: solve(logs)[1], nearest, bounds=bounds, ftol=1e-3, max_nfev=25
    )
    scale, to_air, to_mass, *gains_k = solve(found.x)[0].tolist()
    model = ZoneModel(
        Fabric(*np.exp(found.x).tolist()),
        first.emitter if metered else replace(first.emitter, heat_k=first.emitter.heat_k * scale),
        tuple(gains_k),
        (to_air, to_mass),
        first.loss_kw_per_k / scale if first.loss_kw_per_k else None,
    )
    return replace(model, emitter=_fit_emitter(model, record)) if metered else model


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
    from scipy.signal import lfilter  # It takes a second, which only a fit should pay.

    design, heat_k = model.emitter, held(heat_signal(record, model))
    keep = np.exp(-STEP_S / HOUR_S / model.fabric.emitter_lag_h)
    at_end_k = lfilter([1 - keep], [1, -keep], heat_k)
    emitted_k = (at_end_k + np.roll(at_end_k, 1)) / 2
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
