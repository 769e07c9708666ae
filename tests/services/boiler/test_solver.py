import os
import signal
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from boilerhouse.boiler.solver import SolverProcess
from boilerhouse_models.control.planning.problem import HeatProblem, PlanningError, Source

PROBLEM = HeatProblem(
    (), (Source(0, 50, np.ones(96)),), np.full(96, 20.0), np.full(96, 99.0), 0, np.zeros(96)
)


def test_a_solver_that_hangs_dies_or_fails_costs_one_plan_each():
    with closing(SolverProcess(1)) as solver:
        for number, fault in ((signal.SIGSTOP, "took over 1 s"), (signal.SIGKILL, "has ended")):
            assert solver.wait_until_ready(120)
            troubled = solver.process
            os.kill(troubled.pid, number)
            with pytest.raises(PlanningError, match=fault):
                solver.heat(PROBLEM)
            assert troubled.poll() is not None
        assert solver.wait_until_ready(120)
        with pytest.raises(PlanningError, match="the solver failed"):
            solver.heat(replace(PROBLEM, fixed_kw=np.zeros(3)))
        assert solver.heat(PROBLEM).output_kw == pytest.approx(20, abs=0.01)


def test_a_solver_that_cannot_start_is_a_planning_error():
    with (
        closing(SolverProcess(30, [sys.executable, "-c", "pass"])) as solver,
        pytest.raises(PlanningError, match="has ended"),
    ):
        solver.heat(PROBLEM)
