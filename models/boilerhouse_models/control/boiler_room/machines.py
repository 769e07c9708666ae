"""What heat sources and chillers have in common: availability, run hours, rotation and staging."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.state import MachineState, Staging
from boilerhouse_models.control.gate.interlocks import has_flow
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.boiler import Boiler
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.machine import Machine

_COUNT_EVERY_S = 300.0
_START_WAIT_S = 300.0
_RETRY_S = 900.0
_NO_FLOW = "it has no flow"
# A lead of one rotation makes a machine this much costlier, which outweighs a start.
_ROTATION_PENALTY = 0.05
_SHORT_FOR_S = 900.0
_ENOUGH_FOR_S = 600.0
_PROGRESS_K = 2.0


def observe_machine(
    snapshot: Snapshot, machine: Machine, state: MachineState, now_s: float
) -> MachineState:
    if (span_s := elapsed_s(state.counted_s, now_s)) >= _COUNT_EVERY_S:
        running = snapshot.values.get(machine.running or "", state.on) and span_s < HOUR_S
        state = replace(
            state, run_h=state.run_h + (span_s / HOUR_S if running else 0), counted_s=now_s
        )
    if not (state.on and state.burning and snapshot.site.site.mode == "auto"):
        return replace(state, stalled_since_s=None) if state.stalled_since_s else state
    if (stall := _stall(snapshot, machine)) is None:
        cleared = state.stalled_since_s or state.gave_up
        return replace(state, stalled_since_s=None, gave_up=None) if cleared else state
    since_s = min(state.stalled_since_s or now_s, now_s)
    # The gate may still be serving a minimum time, but nothing delays a pump.
    if now_s - since_s >= _START_WAIT_S + (0 if stall == _NO_FLOW else machine.min_off_s):
        return replace(state, stalled_since_s=None, gave_up=(now_s, stall))
    return replace(state, stalled_since_s=since_s)


def _stall(snapshot: Snapshot, machine: Machine) -> str | None:
    """What keeps it from running although it is asked to."""
    flowing = has_flow(machine, snapshot.values)
    if flowing is False or (flowing is None and machine.flow and machine.needs_proven_flow):
        return _NO_FLOW
    if snapshot.commands.get(machine.enable or "") == 0:
        held_off = "it is held off by an override or a protection"
        return None if _is_in_hotter_water(snapshot, machine) else held_off
    # Under a thermostat of its own it may rest for good reason.
    fired = isinstance(machine, Boiler) and not machine.setpoint and machine.output_actuators
    return (
        "it shows no flame" if fired and snapshot.values.get(machine.running or "") == 0 else None
    )


def _is_in_hotter_water(snapshot: Snapshot, machine: Machine) -> bool:
    """As after a disinfection. The gate then rests a heat pump, which is no fault of its own."""
    if not isinstance(machine, HeatPump):
        return False
    point = machine.temperature or snapshot.site.boiler_room.header
    return snapshot.values.get(point or "", 0.0) > machine.max_supply_c


def fault_reason(snapshot: Snapshot, machine: Machine, state: MachineState) -> str | None:
    """Why it cannot be counted on."""
    if snapshot.values.get(machine.lockout or ""):
        return "it is locked out"
    return state.gave_up[1] if state.gave_up else None


def is_due_a_retry(snapshot: Snapshot, machine: Machine, state: MachineState, now_s: float) -> bool:
    """It is tried beside its stand-in, so that a failed try leaves no gap."""
    locked_out = snapshot.values.get(machine.lockout or "")
    return bool(state.gave_up and not locked_out and elapsed_s(state.gave_up[0], now_s) >= _RETRY_S)


def raise_alarms(cycle: Cycle, kind: str, name: str, machine: Machine, state: MachineState) -> None:
    cycle.miss(kind, name, machine.flow, machine.lockout, machine.running)
    if cycle.snapshot.values.get(machine.lockout or ""):
        cycle.alarm(kind, name, "lockout", "it is locked out. Reset it at the machine")
    elif state.gave_up:
        cycle.alarm(
            kind, name, "no_start", f"{state.gave_up[1]}. It is tried again when it is needed"
        )


def rotation_penalties(
    machines: Mapping[str, Machine],
    states: Mapping[str, MachineState],
    rotation_h: float,
) -> dict[str, float]:
    """Like machines take turns by run hours. One that runs goes on until it is well ahead."""
    groups = {name: machine.rotation_group for name, machine in machines.items()}
    result = {}
    for position, name in enumerate(machines):
        least_h = min(states[n].run_h for n in machines if groups[n] == groups[name])
        turns = (states[name].run_h - least_h) / rotation_h
        tie_break = 0.002 * (not states[name].on) + 0.001 * min(turns, 1) + 0.0001 * position
        result[name] = _ROTATION_PENALTY * (turns >= 1) + tie_break
    return result


def restage(
    staging: Staging, short: bool, enough: bool, reached_c: float, spare: int, now_s: float
) -> Staging:
    """One more machine after a lasting shortfall, and one fewer once it has been made good.

    `reached_c` rises with progress. A shortfall that is being made up needs no help.
    """
    short_since = (staging.short_since or (now_s, reached_c)) if short else None
    enough_since_s = (staging.enough_since_s or now_s) if enough else None
    if short_since and elapsed_s(short_since[0], now_s) >= _SHORT_FOR_S:
        return Staging(min(staging.extra + (reached_c < short_since[1] + _PROGRESS_K), spare))
    if enough and elapsed_s(enough_since_s, now_s) >= _ENOUGH_FOR_S:
        return Staging(max(staging.extra - 1, 0))
    return Staging(staging.extra, short_since, enough_since_s)


def extended_to_cover(
    chosen: Sequence[str], order: Sequence[str], sizes_kw: Mapping[str, float], load_kw: float
) -> list[str]:
    """Adds the next in order until the load is covered."""
    result = list(chosen)
    for name in order:
        if name not in result and sum(sizes_kw[n] for n in result) < load_kw:
            result.append(name)
    return result


def is_held(machine: Machine, state: MachineState, now_s: float) -> bool:
    """Whether a minimum time keeps it as it is."""
    return elapsed_s(state.since_s, now_s) < (machine.min_on_s if state.on else machine.min_off_s)


def switched(state: MachineState, on: bool, now_s: float) -> MachineState:
    return state if on == state.on else replace(state, on=on, since_s=now_s)
