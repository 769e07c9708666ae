"""A hot-water tank's part of the plan. It has priority, so it is planned before the zones."""

from dataclasses import replace

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.inputs import TankInputs
from boilerhouse_models.control.planning.plan import TankPlan
from boilerhouse_models.control.planning.problem import STEP_H, STEPS, Solver, StoreProblem
from boilerhouse_models.control.planning.solar_hold_back import KWH_PER_L_K, held_back_c
from boilerhouse_models.site.sections.boiler_room import HotWater

# A coil gives less as the tank warms.
_SURE_COIL_SHARE = 0.7
_LEAST_RISE_K = 2.0
# A reheat fills this much of the range at least, since each one heats the whole header.
_LEAST_FILL = 0.7
_LEAST_SOLAR_RISE_K = 3.0
_LOSS_PER_H = 0.01
COIL_LEAD_K = 10.0
# With less than this, the last kelvins would take hours.
LEAST_LEAD_K = 4.0


def tank_kwh_per_k(tank: HotWater) -> float:
    return tank.volume_l * KWH_PER_L_K


def thermostat_c(tank: HotWater) -> tuple[float, float]:
    """Where reheating starts and stops without a plan. Setpoints may have crossed."""
    stop_c = min(tank.max_c, tank.limit_c - 5)
    return min(tank.min_c, stop_c - _LEAST_RISE_K), stop_c


def tank_plan(
    tank: HotWater,
    ahead: TankInputs,
    cost: Floats,
    cap_kw: Floats,
    solver: Solver | None,
    most_supply_c: Floats | None = None,
) -> TankPlan:
    """Without a solver, that of a plain thermostat."""
    (low_c, high_c), kwh_per_k = thermostat_c(tank), tank_kwh_per_k(tank)
    if most_supply_c is not None:
        # Heat is stored ahead only as hot as the source of the cheapest hour makes it.
        cheap_c = float(most_supply_c[cost.argmin()]) - LEAST_LEAD_K
        high_c = max(min(high_c, cheap_c), low_c + _LEAST_RISE_K)
    start_c, stop_c = np.full(STEPS, low_c), np.full(STEPS, high_c)
    coil_kw = np.minimum(_SURE_COIL_SHARE * tank.coil_kw, cap_kw)
    solar_kw = np.zeros(STEPS) if ahead.solar_kw is None else ahead.solar_kw
    load_kw = (ahead.demand_kw - solar_kw).clip(min=0) if solar_kw.any() else ahead.demand_kw
    # At one price, with a coil that meets any demand, there is nothing to gain by heating early.
    if solver and (np.ptp(cost) or (load_kw > coil_kw).any()):
        best = solver.store(
            StoreProblem(
                level_kwh=(ahead.tank_c - low_c) * kwh_per_k,
                capacity_kwh=(high_c - low_c) * kwh_per_k,
                loss_per_h=_LOSS_PER_H,
                load_kw=load_kw,
                max_draw_kw=load_kw,
                max_charge_kw=coil_kw,
                charge_cost=cost / cost.max(),
                direct_kw=np.empty(0),
                direct_cost=np.empty(0),
            )
        )
        best_c = low_c + best.level_kwh / kwh_per_k
        # The optimum is followed only where it calls for heat; elsewhere the tank may cool.
        due = best.charge_kw > 0.02 * tank.coil_kw
        start_c = np.where(due, best_c.clip(low_c, high_c - _LEAST_RISE_K), low_c)
        soon_c = np.max([np.roll(start_c, -shift) for shift in range(3)], axis=0)
        stop_c = np.maximum(soon_c + _LEAST_RISE_K, low_c + _LEAST_FILL * (high_c - low_c))
    if solar_kw.any():
        latest_c, enough_c = held_back_c(tank, low_c, ahead.demand_kw, solar_kw)
        # Heat that is due ahead of a peak or a price is not held back.
        start_c = np.where(start_c > low_c, start_c, np.minimum(start_c, latest_c))
        stop_c = np.minimum(stop_c, np.maximum(enough_c, start_c + _LEAST_SOLAR_RISE_K))
    if most_supply_c is not None:
        stop_c = np.minimum(stop_c, most_supply_c - LEAST_LEAD_K)
        start_c = np.minimum(start_c, stop_c - _LEAST_RISE_K)
    plan = _simulated(
        tank, ahead, start_c.round(1).tolist(), stop_c.round(1).tolist(), coil_kw.tolist()
    )
    if most_supply_c is None:
        return plan
    return replace(plan, most_supply_c=tuple(most_supply_c.tolist()))


def _simulated(
    tank: HotWater,
    ahead: TankInputs,
    start_c: list[float],
    stop_c: list[float],
    coil_kw: list[float],
) -> TankPlan:
    step_k_per_kw = STEP_H / tank_kwh_per_k(tank)
    tank_c, charging, disinfecting = ahead.tank_c, ahead.charging, False
    heats_kw, trajectory_c = [], []
    solar_kw = [] if ahead.solar_kw is None else ahead.solar_kw.round(2).tolist()
    for index, demand_kw in enumerate(ahead.demand_kw.tolist()):
        # The sun's own controller stops at a limit; above `max_c` the optimum is not followed.
        if solar_kw:
            demand_kw -= min(
                solar_kw[index], max(tank.max_c - tank_c, 0) / step_k_per_kw + demand_kw
            )
        disinfecting = disinfecting or index == ahead.disinfection_step
        goal_c = (
            tank.disinfection.temperature_c if disinfecting and tank.disinfection else stop_c[index]
        )
        charging = (
            charging or disinfecting or tank_c - demand_kw * step_k_per_kw / 2 < start_c[index]
        )
        wanted_kw = max((goal_c - tank_c) / step_k_per_kw + demand_kw, 0.0) if charging else 0.0
        if wanted_kw <= coil_kw[index]:
            charging = disinfecting = False
        heats_kw.append(round(min(wanted_kw, coil_kw[index]), 1))
        tank_c += (heats_kw[-1] - demand_kw) * step_k_per_kw
        trajectory_c.append(round(tank_c, 1))
    demands_kw = ahead.demand_kw.round(2).tolist()
    return TankPlan(*map(tuple, (start_c, stop_c, demands_kw, heats_kw, trajectory_c, solar_kw)))
