"""A deadline around the solver, for faults that its own time limit does not catch."""

from concurrent.futures import Future

from boilerhouse.runtime.threads import start_daemon
from boilerhouse_models.planning.problem import PlanningError, Problem, Solution, Solve


class GuardedSolver:
    def __init__(self, solve: Solve, deadline_s: float = 10.0) -> None:
        self._solve = solve
        self._deadline_s = deadline_s
        self._running: Future[Solution] | None = None

    def __call__(self, problem: Problem) -> Solution:
        if self._running and not self._running.done():
            raise PlanningError("the solver still hangs in an earlier plan")
        self._running = start_daemon(self._solve, problem)
        try:
            return self._running.result(self._deadline_s)
        except TimeoutError:
            raise PlanningError(f"the solver took over {self._deadline_s:g} s") from None
        except PlanningError:
            raise
        except Exception as error:
            raise PlanningError(f"the solver failed: {error}") from error
