"""Chooses the sources that run now in a plant with heat pumps, and what is asked of each."""

import math
from dataclasses import replace
from statistics import fmean

from boilerhouse_models.control.boiler_room import machines
from boilerhouse_models.control.boiler_room.cascade import faulty_sources_to_try
from boilerhouse_models.control.boiler_room.cycle import Cycle, Duty
from boilerhouse_models.control.boiler_room.header import cap_kw
from boilerhouse_models.control.boiler_room.hybrid import Offers
from boilerhouse_models.control.boiler_room.peaks import within_peak_kw
from boilerhouse_models.control.boiler_room.source_drivers import driver_of
from boilerhouse_models.control.boiler_room.stand_ins import observe_failures, stand_ins
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.building.emitter import return_at_supply_c
from boilerhouse_models.control.gate.grid_limits import grid_limit_kw
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.source_outputs import reach_c

# The best source aims this much above the call and the rest as much below, so that it leads.
_LEAD_K = 1.0
_TANK_RETURN_C = 55.0
_CLEARLY_CHEAPER = 0.9
_LONGEST_WAIT_S = 900.0
_AT_ITS_PLAN = ""


def dispatch_hybrid(cycle: Cycle, state: BoilerRoomState, plan: Plan) -> BoilerRoomState:
    snapshot, now_s, index = cycle.snapshot, cycle.now_s, plan.step_at(cycle.now_s)
    site, states = snapshot.site, state.machines
    sources, most_kw = site.heat_sources, cap_kw(snapshot, state, now_s)
    returns_c = [
        return_at_supply_c(site.zones[n], c) for n, c in cycle.calls_c.items() if n in site.zones
    ]
    offers = Offers(cycle, state, fmean(returns_c or [_TANK_RETURN_C]))
    cycle.obstacles = {n: said for n in site.heat_pumps if (said := offers.obstacle(n))}
    cycle.heat_prices = {name: each.heat_price[index:] for name, each in plan.boilers.items()}
    stored_c = plan.buffer_c[index] if plan.buffer_c else 0.0
    charges = stored_c > 0 and any(each.firing[index] for each in plan.boilers.values())
    why, state = _choose(cycle, state, plan, offers, most_kw, charges)
    running, updated = list(why), {}
    # One that has failed aims highest, so that the water shows when it heats again.
    leaders = sorted(why, key=lambda name: name not in state.failures)
    spare_kw = most_kw - sum(sources[name].lowest_kw for name in why)
    for name in [*why, *(name for name in sources if name not in why)]:
        source, duty = sources[name], None
        machines.raise_alarms(cycle, source.kind, name, source, states[name])
        fault = machines.fault_reason(snapshot, source, states[name])
        if name in why:
            own_kw = min(source.max_kw, source.lowest_kw + max(spare_kw, 0))
            spare_kw -= own_kw - source.lowest_kw
            reason = why[name] or offers.running_reason(name, running)
            target_c = _target_c(cycle, offers, name, leaders)
            if charges and name == running[0] and stored_c > target_c:
                target_c = stored_c
                reason = f"{reason}. It charges the buffer to {stored_c:.0f} °C for dearer hours"
            bought_kw = own_kw / offers.outputs[name].efficiency if own_kw < source.max_kw else None
            if any(offers.own_kw[n] for n, other in sources.items() if other.price != source.price):
                bought_kw = within_peak_kw(site, state, plan, name, now_s, bought_kw)
            duty = Duty(target_c, own_kw, bought_kw)
        elif fault:
            reason = f"Out of use: {fault}"
        else:
            held = machines.is_held(source, states[name], now_s)
            reason = offers.idle_reason(name, running) or _idle_reason(cycle, held, most_kw)
        barred = bool(fault) or spare_kw < source.lowest_kw
        updated[name] = driver_of(source)(cycle, name, states[name], duty, reason, barred)
    if cycle.calls_c and not any(offers.own_kw.values()):
        for name, unit in site.heat_pumps.items():
            if unit.is_too_cold(snapshot.values.get(unit.source)):
                said = "its source is too cold for it, and nothing else can heat"
                cycle.alarm("heat_pump", name, "no_start", said)
    for name, failure in state.failures.items():
        if failure.is_certain and name in site.heat_pumps and not states[name].gave_up:
            said = "its water stays cold although it is asked to run, so another source helps"
            cycle.alarm("heat_pump", name, "no_start", said)
    return replace(state, machines=states | updated)


def _target_c(cycle: Cycle, offers: Offers, name: str, running: list[str]) -> float:
    site, call_c = cycle.snapshot.site, max(cycle.calls_c.values(), default=0.0)
    able = [each for each in running if offers.outputs[each].most_kw]
    if len(able) < 2 or name not in able:
        return call_c
    lead_c = min(call_c + _LEAD_K, reach_c(site, site.heat_sources[able[0]]))
    return lead_c if name == able[0] else max(lead_c - 2 * _LEAD_K, call_c - 3 * _LEAD_K)


def _choose(
    cycle: Cycle, state: BoilerRoomState, plan: Plan, offers: Offers, most_kw: float, charges: bool
) -> tuple[dict[str, str], BoilerRoomState]:
    """The sources that are to run, best first, each with its reason if that is a special one."""
    snapshot, now_s, states = cycle.snapshot, cycle.now_s, state.machines
    sources, rotation_h = snapshot.site.heat_sources, snapshot.site.boiler_room.rotation_h
    penalties = machines.rotation_penalties(sources, states, rotation_h)
    ranked = sorted(sources, key=lambda n: offers.costs[n] + abs(offers.costs[n]) * penalties[n])
    able = [name for name in ranked if offers.own_kw[name] and sources[name].lowest_kw <= most_kw]
    held = [name for name in able if machines.is_held(sources[name], states[name], now_s)]
    why = {name: "Kept on for its minimum time" for name in held if states[name].on}
    if not (cycle.calls_c or charges) or most_kw == 0:
        staging = replace(state.heating, short_since=None, enough_since_s=None)
        failures = observe_failures(cycle, state, offers, staging)
        return why, replace(state, heating=staging, failures=failures)
    order = [name for name in able if offers.outputs[name].most_kw]
    needed = _needed(cycle, state, plan, offers, order, most_kw)
    # One that cannot make the whole call is still better than cold water.
    reserve = [name for name in dict.fromkeys([*order, *able]) if name not in needed]
    staging = offers.restaged(state.heating, len(reserve))
    failures = observe_failures(cycle, state, offers, staging)
    wanted = dict.fromkeys(needed, _AT_ITS_PLAN)
    if needed and sum(offers.outputs[name].most_kw for name in needed) < most_kw:
        helping = [*reserve[: staging.extra], *stand_ins(cycle, failures, needed, reserve)]
        wanted |= dict.fromkeys(helping, "Called in, as the water stays too cool")
    for name in ranked:
        due = machines.is_due_a_retry(snapshot, sources[name], states[name], now_s)
        if due and not _is_limited(cycle, name):
            wanted[name] = "Being tried again"
    for name in faulty_sources_to_try(snapshot, states):
        if not _is_limited(cycle, name):
            wanted[name] = "Asked in spite of its fault, as no other source is left"
    for name, reason in wanted.items():
        fits = sum(sources[n].lowest_kw for n in {*why, name}) <= most_kw
        if fits and (states[name].on or name not in held):
            why[name] = reason
    if wanted and not why:
        # A short rest is worth waiting for, but a long one would leave the building cold.
        waits_s = min(_rest_left_s(cycle, state, name) for name in wanted)
        rested = [name for name in order if name not in held]
        if rested and waits_s > _LONGEST_WAIT_S and offers.is_short():
            why[rested[0]] = "Standing in while another rests for its minimum time"
    best_first = sorted(ranked, key=lambda name: name not in order)
    why = {name: why[name] for name in best_first if name in why}
    return why, replace(state, heating=staging, failures=failures)


def _rest_left_s(cycle: Cycle, state: BoilerRoomState, name: str) -> float:
    rest_s = cycle.snapshot.site.heat_sources[name].min_off_s
    return rest_s - (cycle.now_s - (state.machines[name].since_s or 0.0))


def _needed(
    cycle: Cycle,
    state: BoilerRoomState,
    plan: Plan,
    offers: Offers,
    order: list[str],
    most_kw: float,
) -> list[str]:
    """The plan's sources, corrected for what the plan did not foresee."""
    index, states = plan.step_at(cycle.now_s), state.machines
    steps = {name: plan.boilers[name] for name in order if name in plan.boilers}
    planned = [name for name, each in steps.items() if each.firing[index]]
    load_kw = sum(each.output_kw[index] for each in plan.boilers.values()) - 0.5
    if not planned and plan.buffer_c and load_kw <= 0 and not offers.is_short():
        cycle.on_buffer = True
        return []
    if planned and order[0] not in planned and order[0] in steps:
        was_ruled_out = steps[order[0]].efficiency[index : index + 1] == (0.0,)
        if was_ruled_out and offers.costs[order[0]] < _CLEARLY_CHEAPER * offers.costs[planned[0]]:
            planned = []
    if not planned:
        # What runs already is not stopped for one that is barely cheaper.
        planned = [
            name
            for name in order
            if states[name].on and _CLEARLY_CHEAPER * offers.costs[name] <= offers.costs[order[0]]
        ][:1]
    sizes_kw = {name: output.most_kw for name, output in offers.outputs.items()}
    needed = machines.extended_to_cover(planned, order, sizes_kw, min(max(load_kw, 1e-6), most_kw))
    needed.sort(key=order.index)
    # The planned load is an estimate, so a dearer source starts only once the water asks for it.
    return [n for n in needed if n == needed[0] or states[n].on or offers.is_short()]


def _idle_reason(cycle: Cycle, held: bool, most_kw: float) -> str:
    if not cycle.calls_c:
        return "Nothing calls for heat"
    if cycle.on_buffer:
        return "Not needed, as the buffer has the heat"
    if most_kw < math.inf:
        return f"Off under the night cap of {most_kw:g} kW"
    return "Off for its minimum time" if held else "Not needed"


def _is_limited(cycle: Cycle, name: str) -> bool:
    site = cycle.snapshot.site
    unit, values = site.heat_pumps.get(name), cycle.snapshot.values
    return bool(unit and grid_limit_kw(unit, values, cycle.now_s, site.timezone) < math.inf)
