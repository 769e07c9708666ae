"""Which heat sources run in the next four hours: a mixed-integer programme.

It is given the heat that the zones need, and may deliver it early: the building is the
buffer. That is what turns a load below a burner's minimum into few long runs.

    minimise  Σ cost·output + running cost + starts + cycling + behind + bursts + shortfall
    with      min·on − cycling ≤ output ≤ max·on,  minimum on and off times
              ahead⁺ = keep·ahead + output − wanted,  −behind ≤ ahead ≤ room to spare
"""

import time
from contextlib import suppress

import cvxpy as cp
import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import (
    COMMITTED_STEPS,
    STEP_H,
    STEPS,
    HeatProblem,
    HeatSolution,
    PlanningError,
)
from boilerhouse_models.control.planning.programme import Programme, value_of

_KEPT_A_STEP = 0.98
_ABOVE_COMFORT_K = 0.5
# For each kilowatt-hour that the zones are behind, and each step.
_BEHIND_COST = 0.15
# More heat at once takes hotter water.
_BURST_COST = 0.1
# Over an hour or two, the walls take up about as much heat again as the air does.
_WITH_WALLS = 2.0
_SHORTFALL_COST = 50.0
_LEAST_CYCLING_COST = 0.02
# Bounded by work, not by seconds, so that a busy computer makes the same plan.
_TIGHTER_SOLVE = {"mip_rel_gap": 0.002, "mip_max_nodes": 100}


class Commitment(Programme):
    def __init__(self, shape: HeatProblem) -> None:
        super().__init__()
        count, steps = len(shape.sources), COMMITTED_STEPS
        self._on = on = cp.Variable((count, steps), boolean=True)
        self._output, cycling, starts = (cp.Variable((count, steps), nonneg=True) for _ in range(3))
        output, ahead = self._output, cp.Variable(steps)
        short, behind, burst = (cp.Variable(steps, nonneg=True) for _ in range(3))
        of_use = cp.Variable()
        changes = on - cp.hstack([self.given("was_on", count, 1), on[:, :-1]])
        met, wanted = cp.sum(output, axis=0) + short, self.given("wanted", steps)
        constraints = [
            output >= cp.multiply(self.given("min", count, steps), on) - cycling,
            output <= cp.multiply(self.given("max", count, steps), on),
            on >= self.given("held_on", count, steps),
            on <= self.given("free", count, steps),
            starts >= changes,
            cp.sum(output, axis=0) <= self.given("cap", steps),
            met >= self.given("fixed", steps),
            met <= self.given("most", steps),
            ahead == _KEPT_A_STEP * cp.hstack([np.zeros(1), ahead[:-1]]) + STEP_H * (met - wanted),
            behind >= -ahead,
            burst >= met - wanted,
            ahead <= self.given("spare", steps),
            of_use <= ahead[-1],
            of_use <= self.given("wanted_later"),
        ]
        for index, source in enumerate(shape.sources):
            stops = starts[index] - changes[index]
            constraints += [
                _window(source.min_on_steps) @ starts[index] <= on[index],
                _window(source.min_off_steps) @ stops <= 1 - on[index],
            ]
        terms = {"cost": output, "running": on, "start": starts, "cycling": cycling}
        cost = sum(cp.sum(cp.multiply(self.given(k, count, steps), v)) for k, v in terms.items())
        cost += _SHORTFALL_COST * STEP_H * cp.sum(short) - self.given("worth") * of_use
        cost += _BEHIND_COST * cp.sum(behind) + _BURST_COST * STEP_H * cp.sum(burst)
        self.problem = cp.Problem(cp.Minimize(cost), constraints)

    def __call__(
        self, problem: HeatProblem, relaxed: HeatSolution, deadline_s: float
    ) -> tuple[Floats, Floats]:
        """Whether each source is on, and its output."""
        steps, sources, zones = COMMITTED_STEPS, problem.sources, problem.zones

        def each(values: list[float]) -> Floats:
            return np.outer(values, np.ones(steps))

        total_kw = relaxed.output_kw.sum(axis=0)
        wanted_kw = total_kw[:steps]
        fixed_kw = np.minimum(problem.fixed_kw[:steps], wanted_kw)
        kwh_per_k = np.array([z.kw_per_k * z.dynamics.air_capacity_h * _WITH_WALLS for z in zones])
        ceilings_c = np.array([zone.comfort_c + _ABOVE_COMFORT_K for zone in zones])
        costs = np.array([source.cost_per_kwh[:steps] for source in sources])
        held = np.array([np.arange(steps) < source.held_steps for source in sources])
        was_on = each([source.on for source in sources])
        most_kw = fixed_kw + sum(zone.kw_per_k * zone.max_drive_k for zone in zones)
        values = {
            "was_on": was_on[:, :1],
            "min": each([source.min_kw for source in sources]),
            "max": np.array([np.full(STEPS, source.max_kw)[:steps] for source in sources]),
            "held_on": held * was_on,
            "free": np.where(
                held, was_on, each([s.min_kw for s in sources]) <= problem.cap_kw[:steps]
            ),
            "cap": problem.cap_kw[:steps],
            "fixed": fixed_kw,
            "most": np.maximum(most_kw, wanted_kw),
            "wanted": wanted_kw,
            "wanted_later": STEP_H * total_kw[steps : 2 * steps].sum(),
            "spare": kwh_per_k @ (ceilings_c[:, None] - relaxed.room_c[:, :steps]).clip(min=0),
            "cost": STEP_H * costs,
            "running": each([STEP_H * source.running_cost_per_h for source in sources]),
            "start": each([source.start_cost for source in sources]),
            # Left to its thermostat, a burner starts about once a step.
            "cycling": each(
                [max(s.start_cost / max(s.min_kw, 1e-3), _LEAST_CYCLING_COST) for s in sources]
            ),
            "worth": costs[:, -1].min(),
        }
        self.solve(values, deadline_s)
        on, output_kw = self._result()
        if (output_kw < values["min"] * on - 0.1).any():
            # Leaving a burner to its thermostat costs so little that it may lie within the gap.
            # Half of the time that is left is kept for the solve that follows.
            with suppress(PlanningError):
                self.solve(values, (time.monotonic() + deadline_s) / 2, **_TIGHTER_SOLVE)
                return self._result()
        return on, output_kw

    def _result(self) -> tuple[Floats, Floats]:
        on = value_of(self._on).round()
        return on, value_of(self._output).clip(min=0) * on


def _window(length: int) -> Floats:
    """Sums each step with those before it."""
    return np.tri(COMMITTED_STEPS) - np.tri(COMMITTED_STEPS, k=-max(length, 1))
