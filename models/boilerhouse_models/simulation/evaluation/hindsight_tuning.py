"""Tunes a rule with hindsight: least fuel for no more than a given discomfort.

Thousands of candidates run side by side on the zone's true equations and the very weather that
they are then scored on.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import differential_evolution

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.emitter import return_at_supply_c
from boilerhouse_models.control.planning.problem import STEP_H
from boilerhouse_models.simulation.evaluation.exact_model import ExactModel
from boilerhouse_models.simulation.evaluation.heating_curves import Calendar, Rule, Tuning
from boilerhouse_models.simulation.plants.boilers import gross_efficiency

_CANDIDATES_PER_FIGURE = 10
_GENERATIONS = 80
# Twice the budget is as bad as this much more heat all the time.
_OVER_BUDGET_K = 2.0
_IDLE_HEADER_C, _RISE_A_STEP_K = 40.0, 6.0
_SUPPLIES_C = np.linspace(20, 110, 19)


@dataclass(frozen=True)
class Case:
    """`most_heat_k` is the zone's share of the boilers."""

    exact_model: ExactModel
    days: Calendar
    highest_c: float
    most_heat_k: float
    scored: range


def tune(ranges: dict[str, tuple[float, float]], case: Case, budget_kh: float) -> dict[str, float]:
    def objective(candidates: Floats) -> Floats:
        fuel, discomfort_kh = simulate(dict(zip(ranges, candidates, strict=True)), case)
        over = ((discomfort_kh + 0.1) / (budget_kh + 0.1) - 1).clip(min=0)
        return np.asarray(fuel / (STEP_H * len(case.scored)) + _OVER_BUDGET_K * over)

    return evolve(objective, ranges, _GENERATIONS, _CANDIDATES_PER_FIGURE)[0]


def evolve(
    objective: Callable[[Floats], Floats],
    ranges: Mapping[str, tuple[float, float]],
    generations: int,
    candidates_per_figure: int,
    population: Floats | None = None,
) -> tuple[dict[str, float], Floats]:
    """The best tuning, and the population from which a further search can go on."""
    found = differential_evolution(
        objective,
        list(ranges.values()),
        strategy="currenttobest1bin",
        maxiter=generations,
        popsize=candidates_per_figure,
        tol=0,
        mutation=(0.4, 0.9),
        recombination=0.9,
        seed=1,
        polish=False,
        init="latinhypercube" if population is None else population,
        updating="deferred",
        vectorized=True,
    )
    return dict(zip(ranges, found.x.tolist(), strict=True)), found.population


def simulate(tuning: Tuning, case: Case, lift_k: float = 0.0) -> tuple[Floats, Floats]:
    """Each candidate's fuel, in kelvin-hours of heat, and its discomfort."""
    supplies_c, heats_k, cold_kh = respond(tuning, case, lift_k)
    efficiencies = [gross_efficiency(return_at_supply_c(case.days.zone, c)) for c in _SUPPLIES_C]
    fuel = heats_k / np.interp(supplies_c, _SUPPLIES_C, efficiencies)
    return STEP_H * fuel.sum(axis=0), cold_kh


def respond(tuning: Tuning, case: Case, lift_k: float = 0.0) -> tuple[Floats, Floats, Floats]:
    """Each candidate's supply and heat in the scored steps, and its discomfort."""
    exact_model, days, scored = case.exact_model, case.days, case.scored
    count, emitter = np.size(tuning["span"]), exact_model.emitter
    states = np.repeat(exact_model.start[:, None], count, axis=1)
    # The drive is reckoned with the emitted heat half-way through the step.
    slow = (1 - emitter.prompt_share) / 2
    from_emitted = slow * (1 + exact_model.transition[-1, -1])
    from_heat = emitter.prompt_share + slow * exact_model.heat_input[-1]
    heat_input, forcing = exact_model.heat_input[:, None], exact_model.forcing[:, :, None]
    supplies_c, heats_k, rooms_c = (np.empty((scored.stop + 1, count)) for _ in range(3))
    rooms_c[0] = states[0]
    rule, per_excess = (
        Rule(tuning, days, lift_k),
        emitter.heat_k / emitter.excess_k**emitter.exponent,
    )
    supply_c = np.zeros(count)
    for step in range(scored.stop):
        # Boilers take time to warm, or the best rule would be one that no plant can follow.
        reach_c = np.minimum(np.maximum(supply_c, _IDLE_HEADER_C) + _RISE_A_STEP_K, case.highest_c)
        supplies_c[step] = supply_c = np.minimum(rule.supply_c(step, states[0]), reach_c)
        excess_k = np.maximum(supply_c - states[0], 0) * (supply_c > 20)
        heat_k = (per_excess * excess_k**emitter.exponent - from_emitted * states[-1]) / from_heat
        heats_k[step] = heat_k = np.minimum(np.maximum(heat_k, 0), case.most_heat_k)
        states = exact_model.transition @ states + heat_input * heat_k + forcing[step]
        rooms_c[step + 1] = states[0]
    within = slice(scored.start, scored.stop)
    meanwhile_c = (rooms_c[:-1] + 2 * rooms_c[1:])[within] / 3
    cold_k = (days.target_c[within] - meanwhile_c).clip(min=0)
    return supplies_c[within], heats_k[within], STEP_H * cold_k.sum(axis=0)
