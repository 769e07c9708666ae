"""The chillers' and the ice store's part of the plan."""

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.efficiency import (
    ICE_COP_SHARE,
    ICE_OUTPUT_SHARE,
    chiller_cop,
)
from boilerhouse_models.control.planning.inputs import CoolingInputs, PlanInputs
from boilerhouse_models.control.planning.plan import CoolingPlan
from boilerhouse_models.control.planning.problem import STEPS, Solver, StoreProblem

_ICE_LOSS_PER_H = 0.001
_CHANGE_COST = 0.1
# A load below this share of the chillers is a meter's noise.
IDLE_SHARE = 0.02


def cooling_plan(
    inputs: PlanInputs, ahead: CoolingInputs, solver: Solver | None
) -> tuple[CoolingPlan, dict[str, Floats]]:
    """The plan, and each chiller's electric power. Without a solver, no ice is made or used."""
    site, machines = inputs.site, inputs.machines
    store = site.cooling.ice_store if site.cooling else None
    cops = {name: chiller_cop(chiller, ahead.outdoor_c) for name, chiller in site.chillers.items()}
    costs = {
        name: inputs.price_weights(chiller.price)
        / cops[name]
        * (1 + machines[name].rotation_penalty)
        for name, chiller in site.chillers.items()
    }
    names = sorted(costs, key=lambda name: float(costs[name].mean()))
    sizes_kw = np.array([site.chillers[name].max_kw * machines[name].available for name in names])
    output_kw = _loaded_in_order(ahead.load_kw, sizes_kw)
    making_ice, level = np.zeros(STEPS, bool), np.full(STEPS, ahead.ice_percent or 0.0)
    wanted = ahead.load_kw.max() > IDLE_SHARE * sizes_kw.sum()
    if solver and store and wanted and ahead.ice_percent is not None:
        cost = np.array([costs[name] for name in names]) / costs[names[0]].max()
        charge_kw = min(store.max_charge_kw or np.inf, ICE_OUTPUT_SHARE * sizes_kw.sum())
        best = solver.store(
            StoreProblem(
                level_kwh=ahead.ice_percent / 100 * store.capacity_kwh,
                capacity_kwh=store.capacity_kwh,
                loss_per_h=_ICE_LOSS_PER_H,
                load_kw=ahead.load_kw,
                max_draw_kw=_most_melt_kw(ahead.load_kw, sizes_kw, store.max_melt_kw or np.inf),
                max_charge_kw=np.full(STEPS, charge_kw),
                charge_cost=cost.mean(axis=0) / ICE_COP_SHARE,
                direct_kw=sizes_kw,
                direct_cost=cost,
                change_cost=_CHANGE_COST,
            )
        )
        served_kw = best.direct_kw.sum(axis=0)
        making_ice = best.charge_kw > np.maximum(served_kw, IDLE_SHARE * sizes_kw.sum())
        output_kw = np.where(
            making_ice,
            _loaded_in_order(best.charge_kw, ICE_OUTPUT_SHARE * sizes_kw),
            _loaded_in_order(served_kw, sizes_kw),
        )
        level = 100 * best.level_kwh / store.capacity_kwh
    plan = CoolingPlan(
        tuple(ahead.load_kw.round(1).tolist()),
        tuple(making_ice.tolist()),
        {name: tuple(row.round(1).tolist()) for name, row in zip(names, output_kw, strict=True)},
        tuple(level.clip(min=0).round(1).tolist()),
    )
    share = np.where(making_ice, ICE_COP_SHARE, 1.0)
    return plan, {
        name: row / cops[name] / share for name, row in zip(names, output_kw, strict=True)
    }


def _most_melt_kw(load_kw: Floats, sizes_kw: Floats, limit_kw: float) -> Floats:
    """A chiller that has to run takes all the load that it can, and the ice only the rest."""
    needed = _loaded_in_order(load_kw - limit_kw, sizes_kw) > 0
    return np.asarray((load_kw - sizes_kw @ needed).clip(0, limit_kw))


def _loaded_in_order(load_kw: Floats, sizes_kw: Floats) -> Floats:
    before_kw = np.cumsum(sizes_kw) - sizes_kw
    return np.asarray((load_kw - before_kw[:, None]).clip(0, sizes_kw[:, None]))
