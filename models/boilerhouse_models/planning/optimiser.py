"""The economic MPC problem, built once with parameters and solved every step.

    minimise  Σ heat + a·heat²/design + b·cold + c·cold² + d·Δheat²
    with      the RC model,  0 ≤ heat ≤ max,  cold ≥ target − room,  cold ≥ 0

The square term stands for the efficiency that hotter water costs. Comfort is soft, so a cold
building is never infeasible.
"""

import cvxpy as cp
import numpy as np

from boilerhouse_models.building.model import AIR, EMITTED, MASS, discretise
from boilerhouse_models.planning.problem import STEP_S, STEPS, PlanningError, Problem, Solution
from boilerhouse_models.series import Floats

_EFFICIENCY_LOSS_AT_DESIGN = 0.15
_COLD_PER_K = 30.0
_COLD_PER_K2 = 30.0
_MOVE_PER_K2 = 0.02
# Solved but not shown: near its end any plan lets the building cool, as nothing comes after.
_RUN_OUT_STEPS = 12
_HORIZON = STEPS + _RUN_OUT_STEPS
_TIME_LIMIT_S = 5.0


class Optimiser:
    """Not thread-safe: use one for each zone."""

    def __init__(self, time_constant_h: float) -> None:
        model = discretise(time_constant_h, STEP_S)
        self._start = cp.Parameter(3)
        self._outdoor = cp.Parameter(_HORIZON)
        self._target = cp.Parameter(_HORIZON)
        self._max_heat = cp.Parameter(nonneg=True)
        self._previous_heat = cp.Parameter(1)
        self._square_weight = cp.Parameter(nonneg=True)
        self._heat = heat = cp.Variable(_HORIZON, nonneg=True)
        self._states = states = cp.Variable((3, _HORIZON + 1))
        cold = cp.Variable(_HORIZON, nonneg=True)
        moves = cp.diff(cp.hstack([self._previous_heat, heat]))
        cost = (
            cp.sum(heat)
            + self._square_weight * cp.sum_squares(heat)
            + _COLD_PER_K * cp.sum(cold)
            + _COLD_PER_K2 * cp.sum_squares(cold)
            + _MOVE_PER_K2 * cp.sum_squares(moves)
        )
        constraints = [
            states[:, 0] == self._start,
            heat <= self._max_heat,
            cold >= self._target - states[AIR, 1:],
        ] + [
            states[row, 1:]
            == model.transition[row] @ states[:, :-1]
            + model.heat_input[row] * heat
            + model.outdoor_input[row] * self._outdoor
            for row in (AIR, MASS, EMITTED)
        ]
        self._problem = cp.Problem(cp.Minimize(cost), constraints)

    def __call__(self, problem: Problem) -> Solution:
        try:
            self._start.value = np.array(problem.states)
            self._outdoor.value = _run_out(problem.outdoor_with_gains_c)
            self._target.value = _run_out(problem.target_c)
            self._max_heat.value = problem.max_heat_k
            self._previous_heat.value = np.array([problem.previous_heat_k])
            self._square_weight.value = _EFFICIENCY_LOSS_AT_DESIGN / problem.design_heat_k
            self._problem.solve(solver=cp.CLARABEL, time_limit=_TIME_LIMIT_S)
        except (cp.SolverError, ValueError) as error:
            raise PlanningError(f"the solver failed: {error}") from error
        heat_k, states = self._heat.value, self._states.value
        if self._problem.status != cp.OPTIMAL or heat_k is None or states is None:
            raise PlanningError(f"the solver ended as '{self._problem.status}'")
        return Solution(
            heat_k[:STEPS].clip(0, problem.max_heat_k).tolist(), states[AIR, 1 : STEPS + 1].tolist()
        )


def _run_out(values: list[float]) -> Floats:
    return np.array(values + values[-1:] * _RUN_OUT_STEPS)
