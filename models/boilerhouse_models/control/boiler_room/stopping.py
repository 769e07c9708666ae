"""Tells "no heat" from "as little as it can" where a setpoint's `min` is warm enough to heat."""

from collections.abc import Mapping
from dataclasses import replace

from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.state import MachineState
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.stop_commands import NO_HEAT_C


def stop_unneeded_heat(cycle: Cycle, machines: Mapping[str, MachineState]) -> None:
    """Comes last. Only setpoints with `stop` payloads are changed."""
    site = cycle.snapshot.site
    unneeded = {
        source.setpoint
        for name, source in site.heat_sources.items()
        if name in machines and not machines[name].burning
    }
    # With no source to command, a zone's setpoint may be the one that heats all the others.
    if site.commands_heat_sources or not cycle.calls_c:
        unneeded |= {z.supply_setpoint for n, z in site.zones.items() if n not in cycle.calls_c}
    for index, request in enumerate(cycle.requests):
        actuator = site.actuators[request.actuator]
        is_lowest = isinstance(actuator, Number) and actuator.stop and request.value <= actuator.min
        if is_lowest and request.actuator in unneeded:
            cycle.requests[index] = replace(request, value=min(request.value, NO_HEAT_C))
