"""The least fuel that the thermostat needs for each discomfort, tuned on the scored days."""

from collections.abc import Callable

import numpy as np

from benchmarks.buildings.score import LEAD_IN_STEPS, Score, score
from benchmarks.buildings.thermostat import RANGES, Thermostat
from tests.support.buildings.description import STEPS_A_DAY
from tests.support.buildings.plant import Control, Plant, Sample

BUDGETS_KH_D = (0.02, 0.2, 0.7, 2.0, 5.0, 14.0)
_CANDIDATES, _ELITE, _GENERATIONS = 60, 12, (10, 14)
# Of the fuel, for each unit by which the root of the discomfort is over its budget's.
_OVER_BUDGET_SHARE = 0.15
# Between the roots of a true run's discomfort and its budget.
_MOST_MISS = 1.0


def tuned(
    plant: Plant, trial: Callable[[Control], Sample], anchor: Sample
) -> list[tuple[dict[str, float], Sample]]:
    """A tuning and its true run for each budget, by an evolution strategy on the surrogate."""
    from benchmarks.buildings.surrogate import Surrogate  # Importing scipy takes a second.

    surrogate, random = Surrogate(plant, anchor), np.random.default_rng(0)
    low, high = np.transpose(list(RANGES.values()))
    population = random.random((_CANDIDATES * len(BUDGETS_KH_D), len(RANGES)))

    def true_run(shares: np.ndarray) -> tuple[dict[str, float], Sample]:
        tuning = dict(zip(RANGES, (low + shares * (high - low)).tolist(), strict=True))
        return tuning, trial(Thermostat(plant.building, tuning))

    elites: list[np.ndarray] = []
    for generations in _GENERATIONS:
        if elites:
            surrogate.anchor(true_run(elites[2][0])[1])
        for _ in range(generations):
            figures = np.ascontiguousarray((low + population * (high - low)).T)
            tuning = dict(zip(RANGES, figures, strict=True))
            fuel_kwh, discomfort = surrogate.scores(tuning, len(population))
            elites = []
            for budget in BUDGETS_KH_D:
                over = (discomfort**0.5 - budget**0.5).clip(min=0)
                badness = fuel_kwh + _OVER_BUDGET_SHARE * np.median(fuel_kwh) * over
                elites.append(population[badness.argsort()[:_ELITE]])
            population = np.vstack([_offspring(elite, random) for elite in elites])
    runs = [true_run(elite[0]) for elite in elites]
    for budget, (_, trace) in zip(BUDGETS_KH_D, runs, strict=True):
        days = (len(trace.time_s) - LEAD_IN_STEPS) // STEPS_A_DAY
        found = score(plant.building, trace, days).discomfort_kh_d
        if abs(found**0.5 - budget**0.5) > _MOST_MISS:
            raise RuntimeError(f"The surrogate misled: {found:.2f} K·h a day instead of {budget}.")
    return runs


def _offspring(elite: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The elite, and variations of its better half along the directions in which it is spread."""
    count = _CANDIDATES - _ELITE
    along = random.normal(size=(count, _ELITE)) @ (elite - elite.mean(axis=0)) / _ELITE**0.5
    stray = random.normal(size=along.shape) * 10 ** random.uniform(-2.5, -0.7, (count, 1))
    parents = elite[random.integers(_ELITE // 2, size=count)]
    steps = along * random.uniform(0.2, 1.3, (count, 1)) + stray * (
        random.random(along.shape) < 0.4
    )
    return np.vstack([elite, (parents + steps).clip(0, 1)])


def fuel_at(scores: list[Score], discomfort_kh_d: float) -> float | None:
    """Between the two nearest runs, over the root of discomfort, where fuel is nearly straight.

    A run counts for no more than the thermostat would burn by alternating between two others.
    What is warmer than all runs is compared with the warmest. What is colder gets no figure.
    """
    points = sorted((run.discomfort_kh_d, run.fuel_kwh) for run in scores)
    if discomfort_kh_d > points[-1][0]:
        return None

    def least_kwh(discomfort: float) -> float:
        mixed = [
            fuel + (other_fuel - fuel) * (discomfort - x) / (other_x - x)
            for x, fuel in points
            for other_x, other_fuel in points
            if x < discomfort < other_x
        ]
        return min(mixed + [fuel for x, fuel in points if x <= discomfort])

    roots, fuels_kwh = [x**0.5 for x, _ in points], [least_kwh(x) for x, _ in points]
    return float(np.interp(discomfort_kh_d**0.5, roots, fuels_kwh))
