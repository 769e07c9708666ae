import threading

import pytest

from boilerhouse.boiler.guard import GuardedSolver
from boilerhouse_models.planning.problem import PlanningError
from tests.support.waiting import eventually


def test_a_hanging_solver_is_given_up_on_and_used_again_once_it_returns():
    released = threading.Event()
    solve = GuardedSolver(lambda problem: released.wait() and problem, deadline_s=0.2)
    with pytest.raises(PlanningError, match="took over"):
        solve("first")
    with pytest.raises(PlanningError, match="still hangs"):
        solve("second")
    released.set()

    def attempt():
        try:
            return solve("third")
        except PlanningError:
            return None

    assert eventually(attempt) == "third"


def test_any_crash_is_a_planning_error():
    with pytest.raises(PlanningError, match="division by zero"):
        GuardedSolver(lambda problem: 1 / problem)(0)
