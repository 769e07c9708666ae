"""Heating that a low setpoint does not stop, and that has payloads of its own for that."""

from boilerhouse_models.site.sections.points_and_actuators import Number, Switch

# Water as cool as this heats no room, so to ask for it is to ask for no heat.
NO_HEAT_C = 20.0


def is_stop(actuator: Switch | Number, value: float | None, requested: float | None) -> bool:
    """A request for 35 °C that is raised to a `min` of 40 is still a call for heat."""
    if not (isinstance(actuator, Number) and actuator.stop) or value is None:
        return False
    is_lowest = value < actuator.min + actuator.step
    return is_lowest and min(value, value if requested is None else requested) <= NO_HEAT_C


def payloads_for(actuator: Switch | Number, value: float, requested: float | None) -> list[str]:
    """In the order in which they go to its topic."""
    if isinstance(actuator, Switch):
        return [actuator.payload_on if value else actuator.payload_off]
    stops = is_stop(actuator, value, requested)
    texts = actuator.stop if stops else (actuator.payload, *actuator.resume)
    return [text.replace("{value}", f"{value:.10g}") for text in texts]


def release_payloads(
    actuator: Switch | Number, last_value: float | None, last_requested: float | None
) -> list[str]:
    """A device that is left to itself must not keep a stop for whoever commands it next."""
    if isinstance(actuator, Number) and is_stop(actuator, last_value, last_requested):
        return list(actuator.resume)
    return []


def confirms_stop(
    actuator: Switch | Number, value: float, requested: float | None, reported: float | None
) -> bool:
    """A stopped boiler shows a setpoint of its own choice, such as 0 or 5 °C."""
    return is_stop(actuator, value, requested) and reported is not None and reported <= NO_HEAT_C
