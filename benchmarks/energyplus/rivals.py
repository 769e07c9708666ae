"""The rows `curve` and `feedback`: least gas for a given discomfort, tuned with hindsight.

They read true temperatures, and their supply is not rounded.
"""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from benchmarks.energyplus import weather
from benchmarks.energyplus.building import ZONE
from benchmarks.energyplus.plant import Sample, simulate
from benchmarks.energyplus.product import SITE
from benchmarks.energyplus.score import Score, score
from benchmarks.energyplus.surrogate import HIGHEST_C, Surrogate, step_at
from benchmarks.energyplus.weather import TRIAL
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.simulation.evaluation.heating_curves import (
    CURVE_RANGES,
    FEEDBACK_RANGES,
    Calendar,
    Rule,
    Tuning,
    calendar_of,
)
from boilerhouse_models.simulation.evaluation.hindsight_tuning import evolve

Ranges = dict[str, tuple[float, float]]

# Wider than `evaluation` searches, so that the limits do not hold the curve back. Days are alike.
_WIDER = {
    "span": (0.2, 1.6),
    "bend": (0.3, 1.6),
    "gains_k": (-10.0, 15.0),
    "early_stop_h": (0.0, 10.0),
    "preheat_after_rest_h": (0.0, 0.0),
}
CURVE, FEEDBACK = CURVE_RANGES | _WIDER, FEEDBACK_RANGES | _WIDER
_CANDIDATES_PER_FIGURE = 15
_GENERATIONS = (120, 60, 60)
# Far more than a kelvin-hour of cold can save.
_OVER_BUDGET_KWH_PER_KH = 30.0
_MOST_LIFT_K, _LIFT_TOLERANCE_K = 4.0, 0.003


def tuned(ranges: Ranges, surrogate: Surrogate, budget_kh: float) -> tuple[Score, Tuning]:
    """Searches on the surrogate, anchored each time on EnergyPlus's run of the last winner."""

    def badness(candidates: Floats) -> Floats:
        rule = Rule(dict(zip(ranges, candidates, strict=True)), _calendar())
        gas_kwh, discomfort_kh = surrogate.scores(rule, candidates.shape[1])
        return gas_kwh + _OVER_BUDGET_KWH_PER_KH * (discomfort_kh - budget_kh).clip(min=0)

    population = None
    results = []
    for generations in _GENERATIONS:
        tuning, population = evolve(
            badness, ranges, generations, _CANDIDATES_PER_FIGURE, population
        )
        run, lift_k = _just_within(tuning, budget_kh)
        surrogate.anchor(run)
        results.append((score(run), tuning | {"lift_k": lift_k}))
    return min(results, key=lambda result: result[0].gas_kwh)


def _just_within(tuning: Tuning, budget_kh: float) -> tuple[Sample, float]:
    """Shifts the curve until, in EnergyPlus, it has all the discomfort that it may have."""
    runs: dict[float, Sample] = {}

    def excess(lift_k: float) -> float:
        if lift_k not in runs:
            runs[lift_k] = run_rule(tuning, lift_k)
        return float(np.log((score(runs[lift_k]).discomfort_kh + 1) / (budget_kh + 1)))

    far_k = 0.25 if excess(0.0) > 0 else -0.25
    while excess(far_k) * excess(0.0) > 0 and abs(far_k) < _MOST_LIFT_K:
        far_k *= 2
    brentq(excess, 0.0, far_k, xtol=_LIFT_TOLERANCE_K)
    lift_k = min(lift_k for lift_k in runs if excess(lift_k) <= 0)
    return runs[lift_k], lift_k


def run_rule(tuning: Tuning, lift_k: float) -> Sample:
    rule = Rule(tuning, _calendar(), lift_k)
    return simulate(
        TRIAL, lambda now_s, true: min(rule.supply_c(step_at(now_s), true.room_c)[0], HIGHEST_C)
    )


@cache
def _calendar() -> Calendar:
    zone, times_s = SITE.zones[ZONE], np.arange(TRIAL.start_s, TRIAL.end_s + DAY_S, STEP_S)
    targets_c = [target_c(zone, time_s, SITE.timezone) for time_s in times_s]
    return calendar_of(zone, targets_c, weather.outdoor_c(times_s).tolist())
