"""All five controllers through the same weather."""

from collections.abc import Callable
from multiprocessing.pool import Pool

from boilerhouse_models.simulation.evaluation.baselines import run_design, run_tuned
from boilerhouse_models.simulation.evaluation.heating_curves import CURVE_RANGES, FEEDBACK_RANGES
from boilerhouse_models.simulation.evaluation.planners import run_bound, run_mpc
from boilerhouse_models.simulation.evaluation.trial import Outcome, Scenario


def compare(
    scenario: Scenario, workers: Pool, on_progress: Callable[[float], None] = lambda _: None
) -> dict[str, Outcome]:
    """`mpc` goes first, as its discomfort is the budget of the three that have hindsight."""
    first, untuned = (
        workers.apply_async(run_mpc, [scenario]),
        workers.apply_async(run_design, [scenario]),
    )
    design, exact_models = untuned.get()
    on_progress(0.1)
    outcomes = {"mpc": first.get()}
    on_progress(0.45)
    bound = workers.apply_async(run_bound, [scenario, exact_models, outcomes["mpc"]])
    running = {
        name: workers.apply_async(run_tuned, [scenario, ranges, exact_models, outcomes["mpc"]])
        for name, ranges in (("curve", CURVE_RANGES), ("feedback", FEEDBACK_RANGES))
    }
    for done, (name, future) in enumerate((running | {"bound": bound}).items(), start=1):
        outcomes[name] = future.get()
        on_progress(0.45 + 0.55 * done / 3)
    return outcomes | {"design": design}
