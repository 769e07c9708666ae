"""The solver: it keeps each programme built for as long as the plant and its models stay."""

import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from boilerhouse_models.control.planning.commitment import Commitment
from boilerhouse_models.control.planning.heat_programme import HeatProgramme
from boilerhouse_models.control.planning.peak_programme import peak_shape, within_peaks
from boilerhouse_models.control.planning.problem import (
    COMMITTED_STEPS,
    STEPS,
    HeatProblem,
    HeatSolution,
    StoreProblem,
    StoreSolution,
)
from boilerhouse_models.control.planning.store_programme import StoreProgramme

P = TypeVar("P")
_MOST_KEPT = 12
_HOUR_STEPS = 4


class Optimiser:
    """Not thread-safe."""

    def __init__(self, time_limit_s: float = 5.0) -> None:
        self._time_limit_s = time_limit_s
        self._built: dict[Hashable, Any] = {}

    def heat(self, problem: HeatProblem) -> HeatSolution:
        """Solves as if burners had no minimum, commits them, and solves again around that."""
        deadline_s = time.monotonic() + self._time_limit_s
        models = [zone.dynamics for zone in problem.zones]
        shape = (
            tuple((m.transition.tobytes(), m.heat_input.tobytes(), m.prompt_share) for m in models),
            peak_shape(problem.sources),
            bool(problem.header_loss_kw_per_k),
            tuple(zone.supply_cost is None for zone in problem.zones),
            problem.buffer is None,
        )
        programme = self._kept(shape, lambda: HeatProgramme(problem))
        low_kw = np.zeros((len(problem.sources), STEPS))
        high_kw = np.array([np.full(STEPS, source.max_kw) for source in problem.sources])
        for row, source in zip(high_kw, problem.sources, strict=True):
            row[problem.cap_kw < source.min_kw] = 0
            row[: 0 if source.on else source.held_steps] = 0
        solution = programme(problem, low_kw, high_kw, deadline_s)
        if not problem.commits or _needs_no_commitment(problem, solution):
            return solution
        within = within_peaks(problem, solution.output_kw)
        times = tuple((source.min_on_steps, source.min_off_steps) for source in problem.sources)
        on, output_kw = self._kept(times, lambda: Commitment(problem))(within, solution, deadline_s)
        near = slice(COMMITTED_STEPS)
        moved_kw = output_kw.sum(axis=0) - solution.output_kw[:, near].sum(axis=0)
        # Heat that is moved later on is left to the plans that come before then.
        if np.abs(moved_kw[:2]).max() > 0.01 * output_kw.max():
            least_kw = np.array([[source.min_kw] for source in problem.sources])
            most_kw = np.array([np.full(STEPS, source.max_kw) for source in within.sources])
            high_kw[:, near] = np.minimum(high_kw, most_kw)[:, near] * on
            low_kw[:, near] = np.minimum(np.minimum(least_kw, output_kw), high_kw[:, near])
            solution = programme(problem, low_kw, high_kw, deadline_s)
            output_kw = solution.output_kw[:, near]
        later = slice(COMMITTED_STEPS, None)
        return replace(
            solution,
            output_kw=np.hstack([output_kw, solution.output_kw[:, later]]),
            firing=np.hstack([on, solution.firing[:, later]]),
        )

    def store(self, problem: StoreProblem) -> StoreSolution:
        deadline_s = time.monotonic() + self._time_limit_s
        shape = ("store", len(problem.direct_kw), problem.change_cost)
        return self._kept(shape, lambda: StoreProgramme(problem))(problem, deadline_s)

    def _kept(self, shape: Hashable, build: Callable[[], P]) -> P:
        programme: P = self._built.pop(shape, None) or build()
        self._built[shape] = programme
        if len(self._built) > _MOST_KEPT:
            del self._built[next(iter(self._built))]
        return programme


def _needs_no_commitment(problem: HeatProblem, solution: HeatSolution) -> bool:
    """Whether every source can simply go on as it is for an hour."""
    for source, output_kw in zip(problem.sources, solution.output_kw[:, :_HOUR_STEPS], strict=True):
        free = not (source.min_kw or source.start_cost or source.held_steps)
        steady = output_kw.min() >= max(source.min_kw, 1e-6) if source.on else not output_kw.any()
        if not (free or steady):
            return False
    return True
