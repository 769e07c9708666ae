"""What a device gets when nobody steers it."""

import math

from boilerhouse_models.control.gate.arbitration import within_range
from boilerhouse_models.control.gate.state import ActuatorState
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.site.steered import Steered

# The real outdoor temperature is passed on in steps, so that a sensor's noise writes nothing.
_OUTDOOR_STEP_K = 0.5


def own_value(
    snapshot: Snapshot, name: str, steered: Steered | None, stopping: bool = False
) -> float | None:
    """A gate that stops cannot follow the weather, so it leaves `safe` where there is one."""
    actuator = snapshot.site.actuators[name]
    if steered and not (stopping and actuator.safe is not None):
        return within_range(actuator, steered.own(snapshot.values))
    return None if actuator.safe is None else within_range(actuator, float(actuator.safe))


def hand_back(snapshot: Snapshot, steered: Steered, state: ActuatorState) -> list[Request]:
    """The weakest request for a steered actuator. It goes last."""
    value, last = steered.own(snapshot.values), state.decision
    if steered.by == "outdoor":
        if steered.actuator.dead_man_s and steered.zone.outdoor not in snapshot.values:
            return []  # The device will go back to its own sensor.
        passed_on = last.requested if last.source == "gate" else None
        if passed_on is not None and abs(value - passed_on) < _OUTDOOR_STEP_K:
            value = passed_on
    reason = "No valid request, so the controller gets its own value"
    return [Request(steered.name, value, Priority.FALLBACK, "gate", reason, math.inf)]
