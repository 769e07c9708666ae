"""The rows `switchover` and `cheapest_now`: a curve with room feedback, and a rule for the source.

`switchover` runs the heat pump above an outdoor temperature. `cheapest_now` runs it whenever its
heat is the cheaper, by the true COP and this quarter-hour's price. Under both, the boiler tops up.
Each has all its figures tuned with hindsight, for its own cost.
"""

import math
from statistics import fmean
from typing import Any

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import STEP_H
from boilerhouse_models.simulation.closed_loop import CYCLE_S
from boilerhouse_models.simulation.evaluation.heating_curves import FEEDBACK_RANGES, Rule, Tuning
from boilerhouse_models.simulation.evaluation.hindsight_tuning import Case, evolve, respond
from boilerhouse_models.simulation.evaluation.hybrid.hindsight import boiler_efficiency
from boilerhouse_models.simulation.evaluation.hybrid.trial import Score, Winter, run_winter, step_at
from boilerhouse_models.simulation.plants.hybrid import heat_pump
from boilerhouse_models.simulation.plants.hybrid.plant import Controls

_SWITCHOVER = "switchover_c"
# The search on the equations knows no starts and no buffer, so it may not make the supply jump.
_RANGES = FEEDBACK_RANGES | {"room_gain": (0.0, 40.0)}
_GENERATIONS, _CANDIDATES_PER_FIGURE = 50, 6
_OVER_BUDGET_SHARE = 0.15
_LEAD_K = 1.0
# The boiler tops up once the buffer has been this short for this long, and until it has caught up.
_SHORT_K, _SHORT_S = 4.0, 1200.0
_MOST_LIFTS, _NEAR_ENOUGH = 6, 0.95


def run_rule(
    winter: Winter, case: Case, kw_per_k: float, budget_kh: float, by_price: bool
) -> Score:
    """Searches on the equations, and then on the plant itself."""
    ranges = _RANGES | ({} if by_price else {_SWITCHOVER: (-15.0, 10.0)})

    def objective(candidates: Floats) -> Floats:
        tuning = dict(zip(ranges, candidates, strict=True))
        cost, cold_kh = estimate(winter, case, kw_per_k, tuning)
        over = ((cold_kh + 0.1) / (budget_kh + 0.1) - 1).clip(min=0)
        return np.asarray((cost + 1) * (1 + _OVER_BUDGET_SHARE * over))

    tuning = evolve(objective, ranges, _GENERATIONS, _CANDIDATES_PER_FIGURE)[0]
    best = _at_budget(winter, case, tuning, budget_kh, 0.0)
    if by_price:
        return best
    lift_k = best.notes["lift_k"]
    others = [tuning | {_SWITCHOVER: tuning[_SWITCHOVER] + shift_k} for shift_k in (-2.0, 2.0)]
    cost, index = min((play(winter, case, t, lift_k).cost, n) for n, t in enumerate(others))
    if cost < best.cost:
        other = _at_budget(winter, case, others[index], budget_kh, lift_k)
        return min(best, other, key=lambda score: _rank(score, budget_kh))
    return best


def estimate(winter: Winter, case: Case, kw_per_k: float, tuning: Tuning) -> tuple[Floats, Floats]:
    """Each candidate's cost and discomfort, on the equations."""
    supplies_c, heats_k, cold_kh = respond(tuning, case)
    within = slice(case.scored.start, case.scored.stop)
    outdoor_c, price = case.days.outdoor_c[within], winter.power_per_kwh[within, None]
    buffer_c, heat_kw = supplies_c + _LEAD_K, kw_per_k * heats_k
    pump_kw = np.minimum(heat_kw, heat_pump.mean_capacity_kw(outdoor_c))
    pump_kw *= _runs_heat_pump(winter, tuning, outdoor_c, buffer_c, price)
    cost = pump_kw * price / heat_pump.mean_cop(outdoor_c, buffer_c)
    cost += (heat_kw - pump_kw) * winter.gas_per_kwh / boiler_efficiency(buffer_c)
    return STEP_H * cost.sum(axis=0), cold_kh


def _runs_heat_pump(
    winter: Winter, tuning: Tuning, outdoor_c: Any, buffer_c: Any, price: Any
) -> Any:
    can = buffer_c <= heat_pump.MAX_SUPPLY_C + _LEAD_K
    if _SWITCHOVER in tuning:
        return can & (outdoor_c > tuning[_SWITCHOVER])
    boiler_per_kwh = winter.gas_per_kwh / boiler_efficiency(buffer_c)
    return can & (price / heat_pump.mean_cop(outdoor_c, buffer_c) < boiler_per_kwh)


def play(winter: Winter, case: Case, tuning: Tuning, lift_k: float) -> Score:
    """On the plant, with true temperatures for readings and no gate between."""
    block, rule = winter.new_devices().block, Rule(tuning, case.days, lift_k)
    short_s, step, by_pump = 0.0, -1, True

    def cycle() -> None:
        nonlocal short_s, step, by_pump
        now = step_at(block.time_s)
        supply_c = float(rule.supply_c(now, fmean(room.air_c for room in block.rooms))[0])
        supply_c = min(supply_c, case.highest_c)
        wanted_c, heating = supply_c + _LEAD_K, supply_c > 20
        if now != step:
            step, outdoor_c, price = now, block.weather.outdoor_c, winter.power_per_kwh[now]
            by_pump = bool(_runs_heat_pump(winter, tuning, outdoor_c, wanted_c, price))
        lack_k = wanted_c - block.buffer_c
        short = lack_k > (_LEAD_K if short_s >= _SHORT_S else _SHORT_K)
        short_s = short_s + CYCLE_S if short and heating else 0.0
        by_boiler = not by_pump or short_s >= _SHORT_S
        block.controls = Controls(
            supply_c, heating and by_pump, wanted_c, heating and by_boiler, wanted_c - by_pump
        )
        block.advance_to(block.time_s + CYCLE_S)

    score = run_winter(winter, block, cycle)
    score.notes = {"lift_k": lift_k} | {k: v for k, v in tuning.items() if k == _SWITCHOVER}
    return score


def _at_budget(
    winter: Winter, case: Case, tuning: Tuning, budget_kh: float, lift_k: float
) -> Score:
    """Shifts the rule until the plant just keeps within the budget."""
    aim = math.log((1 + _NEAR_ENOUGH) / 2 * budget_kh + 0.05)
    scores: list[Score] = []
    while len(scores) < _MOST_LIFTS or (
        len(scores) < 2 * _MOST_LIFTS and min(s.discomfort_kh for s in scores) > budget_kh
    ):
        scores.append(play(winter, case, tuning, lift_k))
        if _NEAR_ENOUGH * budget_kh <= scores[-1].discomfort_kh <= budget_kh:
            break
        tried = [(s.notes["lift_k"], math.log(s.discomfort_kh + 0.05) - aim) for s in scores]
        tried.sort(key=lambda pair: abs(pair[1]))
        (from_k, miss), slope = tried[0], -4.0
        if len(tried) > 1 and tried[1][0] != from_k:
            slope = min((tried[1][1] - miss) / (tried[1][0] - from_k), -0.5)
        lift_k = from_k + min(max(-miss / slope, -0.6), 0.6)
    return min(scores, key=lambda score: _rank(score, budget_kh))


def _rank(score: Score, budget_kh: float) -> tuple[float, float]:
    return max(score.discomfort_kh - budget_kh, 0.0), score.cost
