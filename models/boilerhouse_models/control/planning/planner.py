"""Makes the plan: hot water first, then the zones with their heat sources, then cooling."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from boilerhouse_models.accounting.pipes.segments import planned_loss
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.planning.charges import with_charges
from boilerhouse_models.control.planning.cooling import cooling_plan
from boilerhouse_models.control.planning.inputs import PlanInputs
from boilerhouse_models.control.planning.plan import Plan, SourcePlan, TankPlan, ZonePlan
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
    header_lead_k,
    loads_kw,
    mixed_return_c,
    performances,
    sources_of,
)
from boilerhouse_models.control.planning.supply_choice import (
    buffer_targets_c,
    solve_with_heat_pumps,
)
from boilerhouse_models.control.planning.tank_sources import reheating
from boilerhouse_models.control.planning.tanks import COIL_LEAD_K, tank_plan
from boilerhouse_models.control.planning.zones import curve_plan, optimised_plan, zone_problem

_LEAST_OUTPUT_KW = 0.05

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
    # A tank's return is warm whenever it is heated, so with boilers only the price sets its time.
    prices = np.min(
        [inputs.price_weights(source.price) for source in site.heat_sources.values()]
        or [np.ones(STEPS)],
        axis=0,
    )
    tanks = {}
    for name, ahead in inputs.tanks.items():
        tank = site.hot_water[name]
        costs, most_c = reheating(inputs, tank) if site.heat_pumps else (prices, None)
        tanks[name] = tank_plan(tank, ahead, costs, inputs.cap_kw, solver, most_c)
    plan = Plan(inputs.now_s, zones, tanks=tanks, weather_source=inputs.weather_source, fault=fault)
    plan, fuel, electricity = _with_heat(inputs, plan, solver)
    if inputs.cooling:
        cooling, powers_kw = cooling_plan(inputs, inputs.cooling, solver)
        electricity += [(site.chillers[name].price, kw) for name, kw in powers_kw.items()]
        plan = replace(plan, cooling=cooling)
    unpriced_heat = not site.heat_sources and (site.zones or site.hot_water)
    cost = None if unpriced_heat else _cost(inputs, fuel + electricity)
    plan = replace(plan, fuel_kwh=_kwh(fuel), electricity_kwh=_kwh(electricity), cost=cost)
    if any(tariff.peak or tariff.return_fee for tariff in site.prices.values()):
        tanks_kw = sum((np.array(tank.heat_kw) for tank in plan.tanks.values()), np.zeros(STEPS))
        return_c = mixed_return_c(inputs, plan.zones, tanks_kw)
        plan = with_charges(inputs, plan, fuel + electricity, return_c)
    return plan


def _with_heat(inputs: PlanInputs, plan: Plan, solver: Solver | None) -> tuple[Plan, _Use, _Use]:
    """Also the fuel and the electricity that the heat takes."""
    site, zones = inputs.site, dict(plan.zones)
    steered = {n: z.dynamics for n, z in inputs.zones.items() if solver and z.dynamics}
    tanks_kw, tanks_c = np.zeros(STEPS), np.full(STEPS, DESIGN_ROOM_C)
    for tank in plan.tanks.values():
        tanks_kw += tank.heat_kw
        tanks_c = np.maximum(tanks_c, np.where(tank.heat_kw, _coil_c(tank), 0))
    sources: tuple[Source, ...] = ()
    if not (solver and site.heat_pumps):  # Those are weighed at the supply that is chosen.
        # The optimised supply is not known yet, so the curves' stands in for it.
        curves_c = _header_c(inputs, tanks_c, zones)
        sources = sources_of(inputs, curves_c, mixed_return_c(inputs, zones, np.zeros(STEPS)))
    fixed_kw = tanks_kw.copy()
    for name in zones.keys() - steered.keys():
        fixed_kw += loads_kw(inputs, name, zones[name])
    header_c = _header_c(inputs, tanks_c, {n: z for n, z in zones.items() if n not in steered})
    # The header's loss at its least; the optimiser weighs the rest.
    outdoor_c = next((zone.outdoor_c for zone in inputs.zones.values()), None)
    pipes_kw_per_k, at_zero_kw = planned_loss(site, outdoor_c)
    loss_kw_per_k = site.boiler_room.header_loss_kw_per_k + pipes_kw_per_k
    fixed_kw += site.boiler_room.header_loss_kw_per_k * (header_c - DESIGN_ROOM_C)
    fixed_kw += (pipes_kw_per_k * header_c + at_zero_kw).clip(min=0)
    if solver and (steered or site.heat_sources):
        loss_per_k = 0.0 if site.heat_pumps else efficiency_loss_per_k(site)
        parts = tuple(zone_problem(inputs.zones[n], m, loss_per_k) for n, m in steered.items())
        problem = HeatProblem(
            parts, sources, fixed_kw, inputs.cap_kw, loss_kw_per_k, header_c - DESIGN_ROOM_C
        )
        if site.heat_pumps:
            back_c = mixed_return_c(inputs, zones, tanks_kw)
            best = solve_with_heat_pumps(inputs, problem, list(steered), header_c, back_c, solver)
            plan = replace(plan, buffer_c=buffer_targets_c(inputs, best))
        else:
            best = solver.heat(problem)
        for index, (name, model) in enumerate(steered.items()):
            trajectory = best.heat_k[index], best.drive_k[index], best.room_c[index]
            zones[name] = optimised_plan(inputs, name, float(model.start[0]), *trajectory)
        output_kw, firing = best.output_kw, best.firing > 0
    else:
        output_kw = _by_merit(sources, np.minimum(fixed_kw, inputs.cap_kw), bool(site.heat_pumps))
        firing = output_kw > 0
    supply_c = np.maximum(_header_c(inputs, tanks_c, zones), plan.buffer_c or 0.0)
    performance = performances(inputs, supply_c, mixed_return_c(inputs, zones, tanks_kw))
    planned: dict[str, SourcePlan] = {}
    fuel: _Use = []
    electricity: _Use = []
    for index, (name, source) in enumerate(site.heat_sources.items()):
        made_kw, on = output_kw[index], firing[index]
        most_kw, efficiency = performance[name]
        if site.heat_pumps:
            on = on & (made_kw >= _LEAST_OUTPUT_KW)
        planned[name] = SourcePlan(tuple(on.tolist()), tuple(np.abs(made_kw).round(1).tolist()))
        if site.heat_pumps:
            prices = np.array(inputs.prices.get(source.price or "", []), dtype=float)
            planned[name] = replace(
                planned[name],
                efficiency=tuple((efficiency * (most_kw > 0)).round(2).tolist()),
                heat_price=tuple((prices / efficiency[: len(prices)]).round(4).tolist()),
            )
        bought_kw = (made_kw + on * source.running_loss_kw) / efficiency
        (electricity if source.uses_electricity else fuel).append((source.price, bought_kw))
    return replace(plan, zones=zones, boilers=planned), fuel, electricity


def _coil_c(tank: TankPlan) -> Floats:
    """The water that reheating takes. Past `stop_c`, the tank is being disinfected."""
    wanted_c = np.add(tank.tank_c, COIL_LEAD_K)
    if not tank.most_supply_c:
        return np.asarray(wanted_c)
    disinfecting = np.subtract(tank.tank_c, tank.stop_c) > 1
    return np.where(disinfecting, wanted_c, np.minimum(wanted_c, tank.most_supply_c))


def _header_c(inputs: PlanInputs, tanks_c: Floats, zones: Mapping[str, ZonePlan]) -> Floats:
    """The hottest water that anything calls for in each step."""
    calls_c = []
    for name, zone in zones.items():
        lead_k = header_lead_k(inputs.site, inputs.zones[name].zone)
        wishes_c = np.array([step.wish_c or 0.0 for step in zone.steps])
        if inputs.site.heat_pumps:
            wishes_c = np.where(wishes_c, [step.supply_c + lead_k for step in zone.steps], 0.0)
        calls_c.append(wishes_c)
    return np.asarray(np.max(np.vstack([tanks_c, *calls_c]), axis=0))


def _by_merit(sources: tuple[Source, ...], load_kw: Floats, by_step: bool) -> Floats:
    """In order of cost: that of each step, or else the day's mean."""
    output_kw, steps = np.zeros((len(sources), STEPS)), np.arange(STEPS)
    costs = np.array([source.cost_per_kwh for source in sources])
    if not by_step:
        costs = np.outer(costs.mean(axis=1), np.ones(STEPS))
    most_kw = np.array([np.full(STEPS, source.max_kw) for source in sources])
    for chosen in np.argsort(costs, axis=0, kind="stable"):
        left_kw = load_kw - output_kw.sum(axis=0)
        output_kw[chosen, steps] = left_kw.clip(0, most_kw[chosen, steps])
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
