"""When to fill a store of heat or cold: a linear programme.

minimise  Σ cost·charge + cost·direct + changes + shortfall − worth of what is left
with      level⁺ = keep·level + charge − draw,  draw + direct + shortfall = load
"""

import cvxpy as cp
import numpy as np

from boilerhouse_models.control.planning.problem import STEP_H, STEPS, StoreProblem, StoreSolution
from boilerhouse_models.control.planning.programme import Programme, value_of

_SHORTFALL_COST = 20.0
# Just under what it cost, so that a store is not filled for the sake of being full.
_END_VALUE_SHARE = 0.97


class StoreProgramme(Programme):
    def __init__(self, shape: StoreProblem) -> None:
        super().__init__()
        machines = max(len(shape.direct_kw), 1)
        self._level = level = cp.Variable(STEPS + 1, nonneg=True)
        self._charge, draw, short = (cp.Variable(STEPS, nonneg=True) for _ in range(3))
        self._direct = direct = cp.Variable((machines, STEPS), nonneg=True)
        charge, served = self._charge, cp.sum(direct, axis=0)
        constraints = [
            level[0] == self.given("level"),
            level[1:] == self.given("keep") * level[:-1] + STEP_H * (charge - draw),
            level <= 1,
            draw + served + short == self.given("load", STEPS),
            draw <= self.given("max_draw", STEPS),
            charge <= self.given("max_charge", STEPS),
            direct <= self.given("max_direct", machines, STEPS),
            # The machines either charge or serve.
            cp.multiply(self.given("charge_share", STEPS), charge)
            + self.given("direct_share") * served
            <= 1,
        ]
        cost = self.given("charge_cost", STEPS) @ charge + _SHORTFALL_COST * cp.sum(short)
        cost += cp.sum(cp.multiply(self.given("direct_cost", machines, STEPS), direct))
        cost -= self.given("worth") * level[-1] / STEP_H
        if shape.change_cost:
            cost += shape.change_cost * (cp.norm1(cp.diff(charge)) + cp.norm1(cp.diff(served)))
        self.problem = cp.Problem(cp.Minimize(cost), constraints)

    def __call__(self, problem: StoreProblem, deadline_s: float) -> StoreSolution:
        unit_kwh, machines = problem.capacity_kwh, len(problem.direct_kw)
        direct_kw = problem.direct_kw if machines else np.zeros(1)
        values = {
            "level": min(max(problem.level_kwh / unit_kwh, 0), 1),
            "keep": 1 - problem.loss_per_h * STEP_H,
            "load": problem.load_kw / unit_kwh,
            "max_draw": problem.max_draw_kw / unit_kwh + 1e-6,
            "max_charge": problem.max_charge_kw / unit_kwh + 1e-6,
            "max_direct": np.outer(direct_kw, np.ones(STEPS)) / unit_kwh + 1e-6,
            "charge_share": unit_kwh / problem.max_charge_kw.clip(min=1e-3 * unit_kwh),
            "direct_share": unit_kwh / direct_kw.sum() if direct_kw.any() else 0.0,
            "charge_cost": problem.charge_cost,
            "direct_cost": problem.direct_cost if machines else np.ones((1, STEPS)),
            "worth": _END_VALUE_SHARE * problem.charge_cost.min(),
        }
        self.solve(values, deadline_s)
        level, charge, direct = map(value_of, (self._level, self._charge, self._direct))
        return StoreSolution(level[1:] * unit_kwh, charge * unit_kwh, direct[:machines] * unit_kwh)
