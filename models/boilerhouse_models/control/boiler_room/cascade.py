"""Chooses the heat sources that run now: those of the plan, and others where it falls short."""

import math
from collections.abc import Mapping

import numpy as np

from boilerhouse_models.control.boiler_room import machines
from boilerhouse_models.control.boiler_room.cycle import Cycle, Duty
from boilerhouse_models.control.boiler_room.header import cap_kw, header_c
from boilerhouse_models.control.boiler_room.source_drivers import driver_of
from boilerhouse_models.control.boiler_room.state import BoilerRoomState, MachineState, Staging
from boilerhouse_models.control.building.emitter import return_at_supply_c
from boilerhouse_models.control.forecasts.prices import prices_at
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.heat_source import OperatingPoint, hottest_supply_c

_SHORT_K = 5.0
_ENOUGH_K = 1.5
# The best source aims a little higher than the rest, so that it takes the load first.
_LEAD_K = 2.0
# The rest may go this share of their size over their plan, and further if the header falls short.
_OVER_PLAN_SHARE = 0.15


def dispatch_sources(
    cycle: Cycle, state: BoilerRoomState, plan: Plan
) -> tuple[dict[str, MachineState], Staging]:
    snapshot, now_s = cycle.snapshot, cycle.now_s
    sources, states = snapshot.site.heat_sources, state.machines
    most_kw, target_c = cap_kw(snapshot, state, now_s), max(cycle.calls_c.values(), default=None)
    why, staging = _choose(cycle, state, plan, most_kw)
    # Under a cap each gets its minimum, and what is left goes to the best first.
    spare_kw, updated = most_kw - sum(sources[name].lowest_kw for name in why), {}
    for name in [*why, *(name for name in sources if name not in why)]:
        source, duty = sources[name], None
        machines.raise_alarms(cycle, source.kind, name, source, states[name])
        fault_reason = machines.fault_reason(snapshot, source, states[name])
        if name in why:
            leads = name == next(iter(why))
            own_kw = min(source.max_kw, source.lowest_kw + max(spare_kw, 0))
            spare_kw -= own_kw - source.lowest_kw
            if name in plan.boilers and not (leads or staging.short_since or staging.extra):
                planned_kw = plan.boilers[name].output_kw[plan.step_at(now_s)]
                own_kw = min(own_kw, (planned_kw or math.inf) + _OVER_PLAN_SHARE * source.max_kw)
            duty = Duty((target_c or 0.0) + _LEAD_K * (leads and len(why) > 1), own_kw)
        held = machines.is_held(source, states[name], now_s)
        reason = why.get(name) or _idle_reason(fault_reason, held, target_c, most_kw)
        barred = bool(fault_reason) or spare_kw < source.lowest_kw
        updated[name] = driver_of(source)(cycle, name, states[name], duty, reason, barred)
    return updated, staging


def _choose(
    cycle: Cycle, state: BoilerRoomState, plan: Plan, most_kw: float
) -> tuple[dict[str, str], Staging]:
    """The sources that are to run, best first, each with its reason."""
    snapshot, now_s = cycle.snapshot, cycle.now_s
    sources, states = snapshot.site.heat_sources, state.machines
    points = _operating_points(cycle)
    ranked = _merit_order(cycle, states, points)
    healthy = [
        name for name in ranked if not machines.fault_reason(snapshot, sources[name], states[name])
    ]
    faulty = faulty_sources_to_try(snapshot, states)
    held = [name for name in healthy if machines.is_held(sources[name], states[name], now_s)]
    why = {name: "Kept on for its minimum time" for name in held if states[name].on}
    if not cycle.calls_c or most_kw == 0:
        return why, Staging()
    sizes_kw = {name: source.capacity_kw(points[name]) for name, source in sources.items()}
    order = [name for name in healthy if sizes_kw[name] and sources[name].lowest_kw <= most_kw]
    planned, load_kw = _planned(cycle, plan, order)
    needed = machines.extended_to_cover(planned, order, sizes_kw, min(max(load_kw, 1e-6), most_kw))
    staging = _restaged(cycle, state.heating, len(order) - len(needed))
    unplanned = (
        "The cheapest that covers the load" if healthy == ranked else "Standing in for another"
    )
    wanted = {name: "Firing as planned" if name in planned else unplanned for name in needed}
    if sum(sizes_kw[name] for name in needed) < most_kw:
        extras = [name for name in order if name not in needed][: staging.extra]
        wanted |= dict.fromkeys(extras, "Called in, as the header stays too cool")
    for name in ranked:
        if machines.is_due_a_retry(snapshot, sources[name], states[name], now_s):
            wanted[name] = "Being tried again"
    wanted |= dict.fromkeys(faulty, "Asked in spite of its fault, as no other boiler is left")
    for name, reason in wanted.items():
        fits = sum(sources[n].lowest_kw for n in {*why, name}) <= most_kw
        # One that has only just stopped is worth waiting for, rather than start a worse one.
        if fits and (states[name].on or name not in held):
            why[name] = reason
    return {
        name: why[name] for name in sorted(ranked, key=lambda n: n not in healthy) if name in why
    }, staging


def faulty_sources_to_try(snapshot: Snapshot, states: Mapping[str, MachineState]) -> list[str]:
    """The sources to ask all the same, where one lockout or flame signal would stop all heat.

    The signal may be wrong, and a burner's own safety chain holds one that is really locked out.
    """
    sources, values = snapshot.site.heat_sources, snapshot.values
    if len({source.lockout or name for name, source in sources.items()}) > 1:
        return []
    if not all(machines.fault_reason(snapshot, source, states[n]) for n, source in sources.items()):
        return []
    return [
        name
        for name, source in sources.items()
        if values.get(source.lockout or "") or values.get(source.running or "") == 0
    ]


def _operating_points(cycle: Cycle) -> dict[str, OperatingPoint]:
    """The temperatures at which each source would run now."""
    site, values = cycle.snapshot.site, cycle.snapshot.values
    returns_c = [
        return_at_supply_c(site.zones[n], c) for n, c in cycle.calls_c.items() if n in site.zones
    ]
    return_c = float(np.mean(returns_c or [55.0]))
    called_c = max(cycle.calls_c.values(), default=return_c)
    supply_c = min(called_c, hottest_supply_c(site.heat_sources.values()))
    return {
        name: OperatingPoint(supply_c, return_c, values.get(source.source_point or ""))
        for name, source in site.heat_sources.items()
    }


def _merit_order(
    cycle: Cycle, states: Mapping[str, MachineState], points: Mapping[str, OperatingPoint]
) -> list[str]:
    site, models_and_forecasts = cycle.snapshot.site, cycle.snapshot.models_and_forecasts
    rotation_penalties = machines.rotation_penalties(
        site.heat_sources, states, site.boiler_room.rotation_h
    )

    def cost(name: str) -> float:
        source, price = site.heat_sources[name], 1.0
        if source.price:
            pushed = models_and_forecasts.prices.get(source.price, ())
            price = float(
                prices_at(site.prices[source.price], pushed, site.timezone, [cycle.now_s])[0]
            )
        return (
            max(price, 1e-9) / source.efficiency_at(points[name]) * (1 + rotation_penalties[name])
        )

    return sorted(site.heat_sources, key=cost)


def _planned(cycle: Cycle, plan: Plan, order: list[str]) -> tuple[list[str], float]:
    """The plan's sources, and the load that must be covered whether they can run or not."""
    index = plan.step_at(cycle.now_s)
    if not plan.boilers:
        steps = [zone.steps[min(index, len(zone.steps) - 1)] for zone in plan.zones.values()]
        return [], sum(step.heat_kw or 0.0 for step in steps)
    load_kw = sum(source.output_kw[index] for source in plan.boilers.values())
    # Rounding must not call in a further source.
    return [name for name in order if plan.boilers[name].firing[index]], load_kw - 0.5


def _restaged(cycle: Cycle, staging: Staging, spare: int) -> Staging:
    water_c = header_c(cycle.snapshot)
    if water_c is None:
        return Staging()
    reachable_c = hottest_supply_c(cycle.snapshot.site.heat_sources.values())
    lack_k = min(max(cycle.calls_c.values()), reachable_c) - water_c
    return machines.restage(
        staging, lack_k > _SHORT_K, lack_k < _ENOUGH_K, water_c, spare, cycle.now_s
    )


def _idle_reason(
    fault_reason: str | None, held: bool, target_c: float | None, most_kw: float
) -> str:
    if fault_reason:
        return f"Out of use: {fault_reason}"
    if target_c is None:
        return "Nothing calls for heat"
    if most_kw < math.inf:
        return f"Off under the night cap of {most_kw:g} kW"
    return "Off for its minimum time" if held else "Not needed"
