"""Turns a heat source's duty into requests, in the way that its kind is commanded."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from boilerhouse_models.control.boiler_room.burners import run_boiler
from boilerhouse_models.control.boiler_room.cycle import Cycle, Duty
from boilerhouse_models.control.boiler_room.heat_pumps import cap_power, run_by_sg_ready
from boilerhouse_models.control.boiler_room.machines import switched
from boilerhouse_models.control.boiler_room.state import MachineState
from boilerhouse_models.site.sections.heat_source import HeatSource

Driver = Callable[[Cycle, str, MachineState, Duty | None, str, bool], MachineState]
"""Takes the cycle, the source's id, state and duty, the reason, and whether it must stay off."""


def driver_of(source: HeatSource) -> Driver:
    drivers: Mapping[str, Driver] = {"boiler": run_boiler, "heat_pump": _run_heat_pump}
    return drivers.get(source.kind, run_by_setpoint)


def _run_heat_pump(
    cycle: Cycle, name: str, state: MachineState, duty: Duty | None, reason: str, barred: bool
) -> MachineState:
    cap_power(cycle, name, duty, reason)
    drive = run_by_sg_ready if cycle.snapshot.site.heat_pumps[name].sg_ready_1 else run_by_setpoint
    return drive(cycle, name, state, duty, reason, barred)


def run_by_setpoint(
    cycle: Cycle, name: str, state: MachineState, duty: Duty | None, reason: str, barred: bool
) -> MachineState:
    """For a source whose own controller holds its temperature. Without a duty it is off."""
    source = cycle.snapshot.site.heat_sources[name]
    sender, on = f"{source.kind}:{name}", duty is not None
    cycle.miss(source.kind, name, source.temperature, source.return_point, source.source_point)
    if duty:
        cycle.ask(source.setpoint, round(source.reachable_c(duty.target_c), 1), sender, reason)
    else:
        cycle.position(source.setpoint, 0, sender, reason)
    cycle.ask(source.enable, on, sender, reason)
    # The gate may hold it on for its minimum time, and stopping the pump would cut that.
    held_on = bool(cycle.snapshot.commands.get(source.enable or ""))
    cycle.ask(source.pump, on or held_on, sender, reason)
    cycle.reasons[name] = reason
    return replace(switched(state, on, cycle.now_s), burning=on)
