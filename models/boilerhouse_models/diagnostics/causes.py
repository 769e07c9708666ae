"""The causes of too little or too much heat that the evidence of one moment allows."""

from collections.abc import Iterable, Iterator

from boilerhouse_models.control.planning.heating_curve import curve_supply_c
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.circuit import TEPID_C, Circuit, supply_points
from boilerhouse_models.site.schema import Site

# Of the supply's lift over the rooms.
_ENOUGH_SHARE = 0.65
_OUTDOOR_OVER_ROOM_K = 3.0


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)


def of_no_heat(circuit: Circuit) -> list[str]:
    """Why a circuit's water may be cold."""
    site, moment, zone = circuit.site, circuit.moment, circuit.zone
    values, causes = moment.values, []
    for name, source in site.heat_sources.items():
        if values.get(source.lockout or ""):
            causes.append(f"{source.noun.capitalize()} '{name}' is locked out.")
    if circuit.burns is False and not is_supply_warm(circuit):
        causes.append("No boiler has a flame.")
    pressure_bar = values.get(site.boiler_room.pressure or "")
    if pressure_bar is not None and pressure_bar < site.boiler_room.min_pressure_bar:
        causes.append(f"The water pressure is only {pressure_bar:.1f} bar.")
    if circuit.is_pump_off:
        causes.append(f"The pump '{zone.pump}' is off.")
    if f"zone.{circuit.name}:valve_stuck" in moment.alarms:
        causes.append("The mixing valve is stuck.")
    return causes + of_control(circuit)


def of_control(circuit: Circuit) -> list[str]:
    """What keeps Boilerhouse from putting a circuit right."""
    site, zone = circuit.site, circuit.zone
    actuators = [zone.supply_setpoint, zone.valve, zone.pump]
    actuators += [zone.steer.actuator] if zone.steer else []
    for source in site.heat_sources.values():
        actuators += [source.enable, source.setpoint, *source.output_actuators, source.pump]
    points = [*zone.temperature, zone.outdoor, *supply_points(site, zone)]
    return [*control_obstacles(site, circuit.moment, "boiler", actuators, points)]


def control_obstacles(
    site: Site,
    moment: Moment,
    service: str,
    actuators: Iterable[str | None],
    points: Iterable[str],
) -> Iterator[str]:
    """Overrides, the mode, a dead service, and devices that have an alarm of their own."""
    named = [name for name in dict.fromkeys(actuators) if name]
    for name in named:
        if name in moment.overrides:
            yield f"An override holds '{name}' at {moment.overrides[name]:g}."
        if f"actuator.{name}:not_obeyed" in moment.alarms:
            yield f"'{name}' does not obey."
    # History does not say which mode was in force.
    if named and moment.tuned and site.site.mode == "shadow":
        yield "The site is in shadow mode, so the plant runs on its own controls."
    elif named:
        for each in (service, "gate"):
            if f"{each}:down" in moment.alarms:
                yield f"The {each} service is not running."
    for point in dict.fromkeys(points):
        if any(n.startswith(f"point.{point}:") or n.endswith(f".{point}") for n in moment.alarms):
            yield f"The sensor '{point}' is suspect."


def is_supply_warm(circuit: Circuit) -> bool | None:
    """Whether it is near what the weather needs, or what is asked if that is more."""
    supply_c, target_c = circuit.supply_c, circuit.target_c
    if supply_c is None:
        return None
    outdoor_c = circuit.moment.values.get(circuit.zone.outdoor, target_c)
    needed_c = max(curve_supply_c(circuit.zone, target_c, outdoor_c), circuit.setpoint_c or 0.0)
    return supply_c > max(TEPID_C, target_c + _ENOUGH_SHARE * (needed_c - target_c))


def of_cold_rooms(circuit: Circuit, cold: Iterable[str]) -> list[str]:
    zone, rooms_c, causes = circuit.zone, circuit.rooms_c, of_no_heat(circuit)
    supply_c, setpoint_c, cold = circuit.supply_c, circuit.setpoint_c, list(cold)
    warm = is_supply_warm(circuit)
    if warm is False:
        asked = "" if setpoint_c is None else f", and its setpoint is {setpoint_c:.0f} °C"
        causes.append(f"The supply is at only {supply_c:.0f} °C{asked}.")
    outdoor_c = circuit.moment.values.get(zone.outdoor)
    if rooms_c and outdoor_c and outdoor_c > max(rooms_c.values()) + _OUTDOOR_OVER_ROOM_K:
        causes.append(f"'{zone.outdoor}' reads {outdoor_c:.0f} °C, which may be wrong.")
    supplied = f"The supply is at {supply_c:.0f} °C" if warm else "The other rooms are warmer"
    if circuit.is_pump_off:
        return causes
    if rooms_c.keys() - cold or (warm and len(zone.temperature) == 1):
        causes.append(
            f"{supplied}, so check the radiator valves, windows and sensor of {quoted(cold)}."
        )
    elif warm:
        causes.append(f"{supplied}, so check the pump, the valves and the pipes for air.")
    return causes
