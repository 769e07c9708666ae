"""The boilers as the optimiser sees them, and the return that sets their efficiency."""

import math
from collections.abc import Mapping

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.emitter import return_at_supply_c
from boilerhouse_models.control.planning.efficiency import boiler_efficiency, casing_loss_kw
from boilerhouse_models.control.planning.inputs import PlanInputs
from boilerhouse_models.control.planning.plan import ZonePlan
from boilerhouse_models.control.planning.problem import STEP_S, STEPS, Source
from boilerhouse_models.control.planning.zones import curve_load_kw

_TANK_RETURN_C = 55.0
# Stands in where the site file describes no boiler: far more than any zone can take.
_UNLIMITED_K = 500.0


def loads_kw(inputs: PlanInputs, name: str, plan: ZonePlan) -> Floats:
    ahead = inputs.zones[name]
    return np.array(
        [
            curve_load_kw(ahead, step.wish_c, step.target_c)
            if step.heat_kw is None
            else step.heat_kw
            for step in plan.steps
        ]
    )


def mixed_return_c(inputs: PlanInputs, zones: Mapping[str, ZonePlan], tanks_kw: Floats) -> Floats:
    """Each circuit's return, weighted by its heat."""
    weighted, total_kw = (tanks_kw + 1e-6) * _TANK_RETURN_C, tanks_kw + 1e-6
    for name, plan in zones.items():
        zone, load_kw = inputs.zones[name].zone, loads_kw(inputs, name, plan)
        # It is nearly a straight line, so a few points of it do.
        supplies_c = np.linspace(20, 140, 7)
        returns_c = [return_at_supply_c(zone, supply_c) for supply_c in supplies_c]
        return_c = np.interp([step.supply_c for step in plan.steps], supplies_c, returns_c)
        weighted, total_kw = weighted + load_kw * return_c, total_kw + load_kw
    return np.asarray(weighted / total_kw)


def sources_of(inputs: PlanInputs, return_c: Floats) -> tuple[Source, ...]:
    """In the site file's order."""
    boilers = inputs.site.boilers
    if not boilers:
        size_kw = _UNLIMITED_K * sum(ahead.kw_per_k for ahead in inputs.zones.values())
        size_kw += sum(tank.coil_kw for tank in inputs.site.hot_water.values())
        return (Source(0.0, size_kw, np.ones(STEPS)),)
    prices = {name: inputs.price_weights(boiler.price) for name, boiler in boilers.items()}
    costs = {n: prices[n] / boiler_efficiency(boiler, return_c) for n, boiler in boilers.items()}
    usable = [costs[name] for name in boilers if inputs.machines[name].available]
    # Comfort is weighed against this, so the dearest source that may be needed must not dwarf it.
    unit = float(
        max(
            np.min(usable or list(costs.values()), axis=0).max(), 0.2 * np.max(list(costs.values()))
        )
    )
    sources = []
    for name, boiler in boilers.items():
        machine, price = inputs.machines[name], float(prices[name].mean())
        start_cost = (
            boiler.default_start_kwh * price
            if boiler.start_cost is None
            else float(boiler.start_cost)
        )
        held_s = (boiler.min_on_s if machine.on else boiler.min_off_s) - machine.unchanged_s
        sources.append(
            Source(
                boiler.lowest_kw * machine.available,
                boiler.max_kw * machine.available,
                costs[name] * (1 + machine.handicap) / unit,
                start_cost / unit,
                casing_loss_kw(boiler) * price / unit,
                math.ceil(boiler.min_on_s / STEP_S),
                math.ceil(boiler.min_off_s / STEP_S),
                machine.on and machine.available,
                # A short wait for a start is left to the cascade.
                (math.ceil if machine.on else math.floor)(min(max(held_s, 0), 86400) / STEP_S),
            )
        )
    return tuple(sources)
