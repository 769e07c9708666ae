"""Tells "no heat" from "as little as it can" where a setpoint's `min` is warm enough to heat."""

from collections.abc import Mapping
from dataclasses import replace

from boilerhouse_models.devices.stopping import NO_HEAT_C
from boilerhouse_models.room.orders import Orders
from boilerhouse_models.room.state import MachineState
from boilerhouse_models.site.equipment import Number


def stop_unneeded_heat(orders: Orders, machines: Mapping[str, MachineState]) -> None:
    """Comes last. Only setpoints with `stop` payloads are changed."""
    site = orders.snapshot.site
    unneeded = {
        boiler.setpoint
        for name, boiler in site.boilers.items()
        if name in machines and not machines[name].burning
    }
    # With no boiler to command, a zone's setpoint may be the one that heats all the others.
    if site.commands_boilers or not orders.calls_c:
        unneeded |= {z.supply_setpoint for n, z in site.zones.items() if n not in orders.calls_c}
    for index, request in enumerate(orders.requests):
        actuator = site.actuators[request.actuator]
        is_lowest = isinstance(actuator, Number) and actuator.stop and request.value <= actuator.min
        if is_lowest and request.actuator in unneeded:
            orders.requests[index] = replace(request, value=min(request.value, NO_HEAT_C))
