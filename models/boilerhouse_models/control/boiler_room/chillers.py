"""Runs the chillers and the ice store as planned, and learns the cooling load."""

from dataclasses import replace

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.boiler_room import machines
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.state import BoilerRoomState, MachineState, Staging
from boilerhouse_models.control.forecasts.demand import observe_demand, slot_of
from boilerhouse_models.control.loops.layout import ICE_LOOP, Target
from boilerhouse_models.control.planning.cooling import IDLE_SHARE
from boilerhouse_models.control.planning.efficiency import ICE_OUTPUT_SHARE
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.boiler_room import Cooling, IceStore

_SAMPLE_S = 300.0
_EMPTY_PERCENT, _FULL_PERCENT = 2.0, 99.0
_WARM_K = 3.0


def observe_cooling(
    snapshot: Snapshot, cooling: Cooling, state: BoilerRoomState, now_s: float
) -> BoilerRoomState:
    if cooling.load not in snapshot.values or elapsed_s(state.cooling_seen_s, now_s) < _SAMPLE_S:
        return state
    slot, load_kw = slot_of(snapshot.site, now_s), snapshot.values[cooling.load]
    demand = observe_demand(state.cooling_demand, slot, load_kw, _SAMPLE_S)
    return replace(state, cooling_demand=demand, cooling_seen_s=now_s)


def follow_chillers(
    cycle: Cycle, cooling: Cooling, state: BoilerRoomState, plan: Plan
) -> tuple[dict[str, MachineState], Staging]:
    snapshot, now_s, states = cycle.snapshot, cycle.now_s, state.machines
    site, store = snapshot.site, cooling.ice_store
    cycle.miss(
        "cooling",
        "plant",
        cooling.load,
        cooling.supply,
        *((store.level, store.temperature) if store else ()),
    )
    fault_reasons = {
        n: machines.fault_reason(snapshot, c, states[n]) for n, c in site.chillers.items()
    }
    rotation_penalties = machines.rotation_penalties(
        site.chillers, states, site.boiler_room.rotation_h
    )
    order = sorted(
        (n for n in fault_reasons if not fault_reasons[n]),
        key=lambda n: (1 + rotation_penalties[n]) / site.chillers[n].cop,
    )
    sizes_kw = {name: chiller.max_kw for name, chiller in site.chillers.items()}
    idle_kw, index = IDLE_SHARE * sum(sizes_kw.values()), plan.step_at(now_s)
    load_kw = snapshot.values.get(
        cooling.load, plan.cooling.load_kw[index] if plan.cooling else 0.0
    )
    level = snapshot.values.get(store.level) if store else None
    melt_kw = (store.max_melt_kw or load_kw) if store and level and level > _EMPTY_PERCENT else 0.0
    planned_kw, making_ice = load_kw, False
    if plan.cooling and level is not None:
        planned_kw = sum(outputs[index] for outputs in plan.cooling.chillers_kw.values())
        if plan.cooling.making_ice[index]:
            making_ice = level < _FULL_PERCENT and load_kw <= max(melt_kw, idle_kw)
            planned_kw = planned_kw / ICE_OUTPUT_SHARE if making_ice else load_kw
        else:
            # A chiller that runs takes all the load it can, so a small share is rounded to none.
            share = planned_kw / max(plan.cooling.load_kw[index], idle_kw)
            planned_kw = min(share, 1) * load_kw - min(max(sizes_kw.values()), load_kw) / 2
    wanted_kw = planned_kw if making_ice else max(min(planned_kw, load_kw), load_kw - melt_kw)
    needed = machines.extended_to_cover([], order, sizes_kw, wanted_kw - idle_kw)
    above_k = snapshot.values.get(cooling.supply or "", cooling.supply_c) - cooling.supply_c
    warm = load_kw > idle_kw and above_k > _WARM_K
    staging = machines.restage(
        state.cooling, warm, not warm, -above_k, len(order) - len(needed), now_s
    )
    making_ice = making_ice and not staging.extra
    needed += [name for name in order if name not in needed][: staging.extra]
    busy = (
        "Making ice while it is cheapest" if making_ice else f"Cooling a load of {load_kw:.0f} kW"
    )
    idle = "The ice store carries the load" if melt_kw and load_kw > idle_kw else "Not needed"
    updated = {}
    for name, chiller in site.chillers.items():
        machines.raise_alarms(cycle, "chiller", name, chiller, states[name])
        on, reason = (True, busy) if name in needed else (False, idle)
        if wanted_kw > idle_kw and machines.is_due_a_retry(snapshot, chiller, states[name], now_s):
            on, reason = True, "Being tried again"
        elif fault_reasons[name]:
            reason = f"Out of use: {fault_reasons[name]}"
        elif on != states[name].on and machines.is_held(chiller, states[name], now_s):
            on, reason = not on, f"Kept {'off' if on else 'on'} for its minimum time"
        held_on = bool(snapshot.commands.get(chiller.enable or ""))
        cycle.ask(chiller.enable, on, f"chiller:{name}", reason)
        cycle.ask(chiller.pump, on or held_on, f"chiller:{name}", reason)
        updated[name] = replace(machines.switched(states[name], on, now_s), burning=on)
        cycle.reasons[name] = reason
    if store:
        _run_store(cycle, store, making_ice and any(s.on for s in updated.values()))
    return updated, staging


def _run_store(cycle: Cycle, store: IceStore, making_ice: bool) -> None:
    reason = "Making ice" if making_ice else "Not making ice"
    cycle.ask(store.mode, making_ice, "cooling", reason)
    if making_ice:
        cycle.targets[ICE_LOOP] = Target(store.charge_c)
    else:
        cycle.position(store.pump, 0, "cooling", reason)
