"""The row `bound`: the whole stretch optimised at once, with the true equations and future.

It shares no code with the planner, and is never played on the plant. Its sources have no minimum
output and no starts, and its valve needs no lead, so no controller can quite reach it.

The cost of heat rises with the buffer's temperature, which makes the problem bilinear. Each round
solves a convex problem that lies above it and touches it at the last answer. So the cost falls from
round to round, to a local optimum.
"""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import STEP_H
from boilerhouse_models.simulation.evaluation.hindsight_tuning import Case
from boilerhouse_models.simulation.evaluation.hybrid.hindsight import boiler_efficiency
from boilerhouse_models.simulation.evaluation.hybrid.trial import Score, Winter
from boilerhouse_models.simulation.plants.hybrid import heat_pump, plant

_MOST_ROUNDS, _SETTLED_SHARE = 10, 0.001
# About what the radiators give for each kelvin more, which is the way that answers tend to move.
_KW_PER_K = 3.0
_LEAST_DRIVE_K = 0.5
_OVER_BUDGET_PER_KH = 100.0


@dataclass(frozen=True)
class _Course:
    buffer_c: Floats
    pump_kw: Floats
    boiler_kw: Floats
    drive_k: Floats
    cold_kh: float = 0.0


def run_bound(winter: Winter, case: Case, kw_per_k: float, budget_kh: float) -> Score:
    within = slice(case.scored.start, case.scored.stop)
    outdoor_c, price = case.days.outdoor_c[within, 0], winter.power_per_kwh[within]
    drive_k = (16 - outdoor_c).clip(min=2)
    pump_kw = np.minimum(kw_per_k * drive_k, heat_pump.mean_capacity_kw(outdoor_c))
    course = _Course(24 + 1.1 * drive_k, pump_kw, kw_per_k * drive_k - pump_kw, drive_k)
    score = Score(paid=np.inf)
    for _ in range(_MOST_ROUNDS):
        course, before = _improved(winter, case, kw_per_k, budget_kh, course), score.paid
        power_kw = course.pump_kw / heat_pump.mean_cop(outdoor_c, course.buffer_c)
        power_kw += heat_pump.STANDBY_KW
        gas_kwh = STEP_H * float((course.boiler_kw / boiler_efficiency(course.buffer_c)).sum())
        score = Score(
            STEP_H * float(price @ power_kw) + winter.gas_per_kwh * gas_kwh,
            course.cold_kh,
            STEP_H * float(power_kw.sum()),
            gas_kwh,
            STEP_H * float(course.pump_kw.sum()),
            STEP_H * float(course.boiler_kw.sum()),
        )
        if abs(before - score.paid) < _SETTLED_SHARE * score.paid:
            break
    return score


def _improved(
    winter: Winter, case: Case, kw_per_k: float, budget_kh: float, last: _Course
) -> _Course:
    model, emitter, count = case.exact_model, case.exact_model.emitter, len(case.scored)
    within = slice(case.scored.start, case.scored.stop)
    outdoor_c, price = case.days.outdoor_c[within, 0], winter.power_per_kwh[within]
    states, ends_c = cp.Variable((count + 1, 4)), cp.Variable(count + 1)
    heat_k, pump_kw, boiler_kw, cold_k = (cp.Variable(count, nonneg=True) for _ in range(4))
    over_kh, buffer_c = cp.Variable(nonneg=True), (ends_c[:-1] + ends_c[1:]) / 2
    emitted_k = (states[:-1, 3] + states[1:, 3]) / 2
    drive_k = emitter.prompt_share * heat_k + (1 - emitter.prompt_share) * emitted_k
    at_k = last.drive_k.clip(min=_LEAST_DRIVE_K)
    excess_k = emitter.excess_k * (at_k / emitter.heat_k) ** (1 / emitter.exponent)
    needed_k = excess_k + cp.multiply(excess_k / at_k / emitter.exponent, drive_k - at_k)
    load_kw = kw_per_k * heat_k + plant.BUFFER_LOSS_KW_K * (buffer_c - plant.CELLAR_C)
    heated = cp.reshape(heat_k, (count, 1), order="C") @ model.heat_input[None, :]
    constraints = [
        states[1:] == states[:-1] @ model.transition.T + heated + model.forcing[within],
        # It ends as it began, so it neither gains nor loses by stored heat.
        states[0] == states[count],
        ends_c[0] == ends_c[count],
        plant.BUFFER_KWH_K * cp.diff(ends_c) == STEP_H * (pump_kw + boiler_kw - load_kw),
        buffer_c >= states[:-1, 0] + needed_k,
        ends_c <= case.highest_c,
        pump_kw <= heat_pump.mean_capacity_kw(outdoor_c),
        boiler_kw <= plant.BOILER_KW,
        cold_k >= case.days.target_c[within, 0] - (states[:-1, 0] + 2 * states[1:, 0]) / 3,
        STEP_H * cp.sum(cold_k) <= budget_kh + over_kh,
    ]
    warmer_k, cost = buffer_c - last.buffer_c, _OVER_BUDGET_PER_KH / STEP_H * over_kh
    both_c = np.array([last.buffer_c, last.buffer_c + 1])
    sources = (
        (pump_kw, last.pump_kw, price / heat_pump.mean_cop(outdoor_c, both_c)),
        (boiler_kw, last.boiler_kw, winter.gas_per_kwh / boiler_efficiency(both_c)),
    )
    for output_kw, last_kw, (per_kwh, warmer_per_kwh) in sources:
        slope = warmer_per_kwh - per_kwh
        # A product of two changes is at most a quarter of the square of their scaled sum.
        moved_kw = output_kw - last_kw + _KW_PER_K * cp.multiply(np.sign(slope), warmer_k)
        cost += per_kwh @ output_kw + (slope * last_kw) @ warmer_k
        cost += cp.sum_squares(cp.multiply(np.sqrt(abs(slope) / (4 * _KW_PER_K)), moved_kw))
    problem = cp.Problem(cp.Minimize(cost), constraints)
    problem.solve(cp.CLARABEL, canon_backend="SCIPY", tol_gap_rel=1e-5, tol_feas=1e-6)
    if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise BoilerhouseError(f"The bound could not be worked out: it is {problem.status}.")
    found = [np.asarray(each.value) for each in (buffer_c, pump_kw, boiler_kw, drive_k, cold_k)]
    return _Course(found[0], found[1], found[2], found[3], STEP_H * float(found[4].sum()))
