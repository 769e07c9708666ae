"""Rules that the gate enforces itself, whatever is asked and whichever controller is alive."""

from collections.abc import Mapping
from dataclasses import replace

from boilerhouse_models.control import Priority
from boilerhouse_models.gate.state import ActuatorState, Decision
from boilerhouse_models.site.controllers import SolarLoop
from boilerhouse_models.solar.limits import (
    collector_overheated,
    overheated_reason,
    tank_full,
    tank_full_reason,
)


def protect_pump(
    loop: SolarLoop,
    values: Mapping[str, float],
    decisions: Mapping[str, Decision],
    state: ActuatorState,
) -> tuple[Decision, ActuatorState]:
    """The pump's decision, replaced if it would do harm, and its state with the limits latched."""
    state = replace(
        state,
        overheated=collector_overheated(loop, values, state.overheated),
        tank_full=tank_full(loop, values, state.tank_full),
    )
    pump, reason = decisions[loop.pump], None
    if state.overheated:
        reason = overheated_reason(loop)
    elif state.tank_full:
        reason = tank_full_reason(loop)
    elif loop.bypass_valve and not any(decisions[valve].value for valve in loop.valves):
        reason = "Both valves are shut"
    if reason and pump.value:
        pump = Decision(0.0, pump.requested, Priority.PROTECTION, "gate", reason)
    return pump, state
