"""What the cvxpy programmes share: named parameters, and a solve that checks its status."""

import time
import warnings
from typing import Any

import cvxpy as cp
import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import PlanningError

# A plan is no more exact than its forecast, and these settings more than halve the time.
_CONVEX = {
    "solver": cp.CLARABEL,
    "iterative_refinement_enable": False,
    **dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), 1e-5),
}
_INTEGER = {
    "solver": cp.HIGHS,
    "mip_rel_gap": 0.01,
    "threads": 1,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
    },
}


class Programme:
    """Built once and solved many times. Not thread-safe."""

    problem: Any

    def __init__(self) -> None:
        self._parameters: dict[str, Any] = {}

    def given(self, name: str, *shape: int, nonneg: bool = False) -> Any:
        self._parameters[name] = cp.Parameter(shape, nonneg=nonneg)
        return self._parameters[name]

    def solve(self, values: dict[str, Any], deadline_s: float, **settings: float) -> None:
        """`deadline_s` is on `time.monotonic`."""
        options = _INTEGER if self.problem.is_mixed_integer() else _CONVEX
        left_s = deadline_s - time.monotonic()
        if left_s <= 0:
            raise PlanningError("the solver ran out of time")
        try:
            for name, parameter in self._parameters.items():
                parameter.value = np.asarray(values[name], dtype=float)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # The status below says the same.
                self.problem.solve(time_limit=left_s, **(options | settings))
        except (cp.SolverError, ValueError) as error:
            raise PlanningError(f"the solver failed: {error}") from error
        if self.problem.status != cp.OPTIMAL:
            raise PlanningError(f"the solver ended as '{self.problem.status}'")


def value_of(expression: Any) -> Floats:
    values = np.array(expression.value, dtype=float)
    if not np.isfinite(values).all():
        raise PlanningError("the solver returned no numbers")
    return values
