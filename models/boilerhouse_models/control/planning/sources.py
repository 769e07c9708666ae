"""The heat sources as the optimiser sees them, at the temperatures of each step."""

import math
from collections.abc import Mapping

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.emitter import return_at_supply_c
from boilerhouse_models.control.planning.charges import weights_with_fee, with_peak_costs
from boilerhouse_models.control.planning.inputs import MachineInputs, PlanInputs
from boilerhouse_models.control.planning.plan import ZonePlan
from boilerhouse_models.control.planning.problem import STEP_S, STEPS, Source
from boilerhouse_models.control.planning.zones import curve_load_kw
from boilerhouse_models.control.source_outputs import Condition, outputs
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler import CONDENSING_GAIN_PER_K
from boilerhouse_models.site.sections.heat_source import OperatingPoint, hottest_supply_c
from boilerhouse_models.site.sections.zones import Zone

# A mixing valve needs the header warmer than its supply. Each kelvin costs a heat pump about 2 %.
_MIXING_LEAD_K, _HEAT_PUMP_LEAD_K = 3.0, 1.0
_TANK_RETURN_C = 55.0
# Stands in where the site file describes no source: far more than any zone can take.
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


def efficiency_loss_per_k(site: Site) -> float:
    """Of the source that a warm return costs most. With none described, a condensing boiler's."""
    losses = [source.efficiency_loss_per_k for source in site.heat_sources.values()]
    for tariff in (site.prices[s.price] for s in site.heat_sources.values() if s.price):
        if tariff.return_fee and tariff.per_kwh > 0:
            losses.append(float(tariff.return_fee.per_kwh_k / tariff.per_kwh))
    return max(losses, default=CONDENSING_GAIN_PER_K)


def header_lead_k(site: Site, zone: Zone) -> float:
    """How much warmer than the zone's supply the header is to be."""
    if not site.heat_pumps:
        return _MIXING_LEAD_K * zone.sets_supply
    return _HEAT_PUMP_LEAD_K * (zone.sets_supply and site.commands_heat_sources)


def performances(
    inputs: PlanInputs, supply_c: Floats, return_c: Floats
) -> dict[str, tuple[Floats, Floats]]:
    """Each source's capacity in kW and its efficiency, for each step."""
    site = inputs.site
    if not site.heat_pumps:
        return {n: _performance(inputs, n, supply_c, return_c) for n in site.heat_sources}
    conditions = {name: _conditions(inputs.machines[name]) for name in site.heat_sources}
    steps = [
        outputs(site, {name: each[step] for name, each in conditions.items()}, call_c, back_c)
        for step, (call_c, back_c) in enumerate(
            zip(supply_c.round(1).tolist(), return_c.tolist(), strict=True)
        )
    ]
    tables = {name: np.array([step[name] for step in steps]) for name in conditions}
    return {name: (table[:, 0], table[:, 1]) for name, table in tables.items()}


def _conditions(machine: MachineInputs) -> list[Condition]:
    sources_c = [None] * STEPS if machine.source_c is None else machine.source_c.tolist()
    limits_kw = [math.inf] * STEPS if machine.limit_kw is None else machine.limit_kw.tolist()
    return [
        Condition(machine.available, c, kw, machine.cop_factor, machine.capacity_factor)
        for c, kw in zip(sources_c, limits_kw, strict=True)
    ]


def _performance(
    inputs: PlanInputs, name: str, supply_c: Floats, return_c: Floats
) -> tuple[Floats, Floats]:
    sources, source_c = inputs.site.heat_sources, inputs.machines[name].source_c
    points = list(
        map(
            OperatingPoint,
            supply_c.clip(max=hottest_supply_c(sources.values())).tolist(),
            return_c.tolist(),
            [None] * STEPS if source_c is None else source_c.tolist(),
        )
    )
    return (
        np.array([sources[name].capacity_kw(point) for point in points]),
        np.array([sources[name].efficiency_at(point) for point in points]),
    )


def sources_of(inputs: PlanInputs, supply_c: Floats, return_c: Floats) -> tuple[Source, ...]:
    """In the order of `Site.heat_sources`."""
    described = inputs.site.heat_sources
    if not described:
        size_kw = _UNLIMITED_K * sum(ahead.kw_per_k for ahead in inputs.zones.values())
        size_kw += sum(tank.coil_kw for tank in inputs.site.hot_water.values())
        return (Source(0.0, size_kw, np.ones(STEPS)),)
    prices = {name: weights_with_fee(inputs, s.price, return_c) for name, s in described.items()}
    capacities_kw, costs = {}, {}
    for name, (most_kw, efficiency) in performances(inputs, supply_c, return_c).items():
        capacities_kw[name], costs[name] = most_kw, prices[name] / efficiency
    highest = np.max(list(costs.values()), axis=0)
    usable = [
        np.where(capacities_kw[name] > 0, costs[name], highest)
        for name in described
        if inputs.machines[name].available
    ]
    # Comfort is weighed against this, so a costly source that may be needed must not outweigh it.
    unit = float(max(np.min(usable or list(costs.values()), axis=0).max(), 0.2 * highest.max()))
    sources = []
    for name, source in described.items():
        machine, price = inputs.machines[name], float(prices[name].mean())
        start_cost = (
            source.default_start_kwh * price
            if source.start_cost is None
            else float(source.start_cost)
        )
        held_s = (source.min_on_s if machine.on else source.min_off_s) - machine.unchanged_s
        if inputs.site.heat_pumps and not capacities_kw[name][0]:
            held_s = 0.0 if machine.on else held_s
        sources.append(
            Source(
                source.lowest_kw * machine.available,
                capacities_kw[name] * machine.available,
                costs[name] * (1 + machine.rotation_penalty) / unit,
                start_cost / unit,
                source.running_loss_kw * price / unit,
                math.ceil(source.min_on_s / STEP_S),
                math.ceil(source.min_off_s / STEP_S),
                machine.on and machine.available,
                # A short wait for a start is left to the cascade.
                (math.ceil if machine.on else math.floor)(min(max(held_s, 0), 86400) / STEP_S),
            )
        )
    return with_peak_costs(inputs, sources, {n: costs[n] / prices[n] for n in costs}, unit)
