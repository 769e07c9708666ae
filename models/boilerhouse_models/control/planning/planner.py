"""Makes the plan: hot water first, then the zones with their heat sources, then cooling."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from boilerhouse_models.accounting.pipes.segments import planned_loss
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.planning.cooling import cooling_plan
from boilerhouse_models.control.planning.inputs import PlanInputs
from boilerhouse_models.control.planning.plan import Plan, SourcePlan, ZonePlan
from boilerhouse_models.control.planning.problem import (
    STEP_H,
    STEPS,
    HeatProblem,
    PlanningError,
    Solver,
    Source,
)
from boilerhouse_models.control.planning.sources import (
    efficiency_loss_per_k,
    loads_kw,
    mixed_return_c,
    performance,
    sources_of,
)
from boilerhouse_models.control.planning.tanks import COIL_LEAD_K, tank_plan
from boilerhouse_models.control.planning.zones import curve_plan, optimised_plan, zone_problem

_Use = list[tuple[str | None, Floats]]
"""A price's name, and the kilowatts bought at it."""


def make_plan(inputs: PlanInputs, solver: Solver | None) -> Plan:
    """If the solver fails, all runs by rule: curves, thermostats and sources in order of cost."""
    try:
        return _plan(inputs, solver, None)
    except PlanningError as error:
        return _plan(inputs, None, str(error))


def _plan(inputs: PlanInputs, solver: Solver | None, fault: str | None) -> Plan:
    site = inputs.site
    zones = {n: curve_plan(inputs, n, z.why_curve or fault) for n, z in inputs.zones.items()}
    # A tank's return is warm whenever it is heated, so only the price sets its best time.
    prices = np.min(
        [inputs.price_weights(source.price) for source in site.heat_sources.values()]
        or [np.ones(STEPS)],
        axis=0,
    )
    tanks = {
        name: tank_plan(site.hot_water[name], ahead, prices, inputs.cap_kw, solver)
        for name, ahead in inputs.tanks.items()
    }
    plan = Plan(inputs.now_s, zones, tanks=tanks, weather_source=inputs.weather_source, fault=fault)
    plan, fuel, electricity = _with_heat(inputs, plan, solver)
    if inputs.cooling:
        cooling, powers_kw = cooling_plan(inputs, inputs.cooling, solver)
        electricity += [(site.chillers[name].price, kw) for name, kw in powers_kw.items()]
        plan = replace(plan, cooling=cooling)
    unpriced_heat = not site.heat_sources and (site.zones or site.hot_water)
    cost = None if unpriced_heat else _cost(inputs, fuel + electricity)
    return replace(plan, fuel_kwh=_kwh(fuel), electricity_kwh=_kwh(electricity), cost=cost)


def _with_heat(inputs: PlanInputs, plan: Plan, solver: Solver | None) -> tuple[Plan, _Use, _Use]:
    """Also the fuel and the electricity that the heat takes."""
    site, zones = inputs.site, dict(plan.zones)
    steered = {n: z.dynamics for n, z in inputs.zones.items() if solver and z.dynamics}
    tanks_kw, tanks_c = np.zeros(STEPS), np.full(STEPS, DESIGN_ROOM_C)
    for tank in plan.tanks.values():
        tanks_kw += tank.heat_kw
        tanks_c = np.maximum(tanks_c, np.where(tank.heat_kw, np.add(tank.tank_c, COIL_LEAD_K), 0))
    # The optimised supply is not known yet, so the curves' stands in for it.
    sources = sources_of(
        inputs, _header_c(tanks_c, zones.values()), mixed_return_c(inputs, zones, np.zeros(STEPS))
    )
    fixed_kw = tanks_kw.copy()
    for name in zones.keys() - steered.keys():
        fixed_kw += loads_kw(inputs, name, zones[name])
    header_c = _header_c(tanks_c, (zones[name] for name in zones.keys() - steered.keys()))
    # The header's loss at its least; the optimiser weighs the rest.
    outdoor_c = next((zone.outdoor_c for zone in inputs.zones.values()), None)
    pipes_kw_per_k, at_zero_kw = planned_loss(site, outdoor_c)
    loss_kw_per_k = site.boiler_room.header_loss_kw_per_k + pipes_kw_per_k
    fixed_kw += site.boiler_room.header_loss_kw_per_k * (header_c - DESIGN_ROOM_C)
    fixed_kw += (pipes_kw_per_k * header_c + at_zero_kw).clip(min=0)
    if solver and (steered or site.heat_sources):
        parts = tuple(
            zone_problem(inputs.zones[n], model, efficiency_loss_per_k(site))
            for n, model in steered.items()
        )
        best = solver.heat(
            HeatProblem(
                parts, sources, fixed_kw, inputs.cap_kw, loss_kw_per_k, header_c - DESIGN_ROOM_C
            )
        )
        for index, (name, model) in enumerate(steered.items()):
            trajectory = best.heat_k[index], best.drive_k[index], best.room_c[index]
            zones[name] = optimised_plan(inputs, name, float(model.start[0]), *trajectory)
        output_kw, firing = best.output_kw, best.firing > 0
    else:
        output_kw = _by_merit(sources, np.minimum(fixed_kw, inputs.cap_kw))
        firing = output_kw > 0
    supply_c, return_c = _header_c(tanks_c, zones.values()), mixed_return_c(inputs, zones, tanks_kw)
    planned: dict[str, SourcePlan] = {}
    fuel: _Use = []
    electricity: _Use = []
    for index, (name, source) in enumerate(site.heat_sources.items()):
        made_kw, on = output_kw[index], firing[index]
        planned[name] = SourcePlan(tuple(on.tolist()), tuple(np.abs(made_kw).round(1).tolist()))
        _, efficiency = performance(inputs, name, supply_c, return_c)
        bought_kw = (made_kw + on * source.running_loss_kw) / efficiency
        (electricity if source.uses_electricity else fuel).append((source.price, bought_kw))
    return replace(plan, zones=zones, boilers=planned), fuel, electricity


def _header_c(tanks_c: Floats, zones: Iterable[ZonePlan]) -> Floats:
    """The hottest water that anything calls for in each step."""
    calls_c = [[step.wish_c or 0.0 for step in zone.steps] for zone in zones]
    return np.asarray(np.max(np.vstack([tanks_c, *calls_c]), axis=0))


def _by_merit(sources: tuple[Source, ...], load_kw: Floats) -> Floats:
    output_kw = np.zeros((len(sources), STEPS))
    for index in np.argsort([source.cost_per_kwh.mean() for source in sources], kind="stable"):
        output_kw[index] = (load_kw - output_kw.sum(axis=0)).clip(0, sources[index].max_kw)
    return output_kw


def _kwh(uses: _Use) -> float | None:
    return round(STEP_H * float(sum(kw.sum() for _, kw in uses)), 1) if uses else None


def _cost(inputs: PlanInputs, uses: _Use) -> Decimal | None:
    """None unless all that is bought has a price."""
    total = Decimal(0)
    for name, power_kw in uses:
        if name is None:
            return None
        amounts_kwh = (Decimal(f"{kw * STEP_H:.3f}") for kw in power_kw.tolist())
        total += sum(
            kwh * price for kwh, price in zip(amounts_kwh, inputs.prices[name], strict=True)
        )
    return total.quantize(Decimal("0.01"), ROUND_HALF_UP) if uses else None
