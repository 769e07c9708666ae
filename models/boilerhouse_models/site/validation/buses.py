"""Checks of what stands on field buses."""

from collections.abc import Iterator

from boilerhouse_models.basics.errors import suggest
from boilerhouse_models.basics.units import SIGNALS, UNITS, Quantity
from boilerhouse_models.site.fields import Finding
from boilerhouse_models.site.register_values import is_float, words_for
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.buses import (
    BIT_TABLES,
    LAST_REGISTER,
    BusSource,
    BusTarget,
    FieldBus,
    InRegister,
    OnBus,
)
from boilerhouse_models.site.sections.mbus_records import RECORDS
from boilerhouse_models.site.sections.points_and_actuators import Number, Point, Switch

# A key, and what is wrong with it.
_Faults = Iterator[tuple[str, str]]
_OF_A_NUMBER = {"type", "word_order", "byte_order", "scale", "bit", "no_sensor"}
_OF_MODBUS = {"first_register", "table", *_OF_A_NUMBER}
_OF_MBUS = {"secondary_address", "record", "storage", "tariff", "subdevice"}
_LAST_RTU_ADDRESS, _LAST_MBUS_ADDRESS = 247, 250


def bus_errors(site: Site) -> Iterator[Finding]:
    links: dict[object, str] = {}
    for name, bus in site.buses.items():
        if (first := links.setdefault(bus.host_and_port or bus.link, name)) != name:
            said = f"bus '{first}' is there already, and a device takes one connection. Use that."
            yield ("buses", name, bus.protocol), said
    for name, point in site.points.items():
        for key, fault in _point_faults(site, point):
            yield ("points", name, key), fault
    written: dict[object, str] = {}
    for name, actuator in site.actuators.items():
        faults = list(_actuator_faults(site, actuator))
        for register in actuator.registers if actuator.bus and not faults else ():
            place = (actuator.bus, actuator.address, actuator.table, register)
            if (first := written.setdefault(place, name)) != name:
                faults = [("register", f"'{first}' writes there. Use another.")]
        yield from ((("actuators", name, key), fault) for key, fault in faults)


def bus_warnings(site: Site) -> Iterator[Finding]:
    used = {each.bus for each in (*site.points.values(), *site.actuators.values())}
    for name in (name for name in site.buses if name not in used):
        yield ("buses", name), "no point is on it, so it is never opened."


def _point_faults(site: Site, point: Point) -> _Faults:
    if (bus := site.buses.get(point.bus or "")) is None:
        yield from _without_bus(site, point, BusSource)
    elif bus.mbus:
        yield from _given(point, _OF_MODBUS, f"this is for Modbus, and '{point.bus}' is M-Bus.")
        yield from _meter_faults(point)
    else:
        yield from _given(point, _OF_MBUS, f"this is for M-Bus, and '{point.bus}' is Modbus.")
        yield from _register_faults(bus, point)
        bits = 16 * len(point.registers)
        if point.bit is not None and (point.bit >= bits or is_float(point)):
            yield "bit", f"{point.type} has no bit {point.bit}. Bits of whole numbers count from 0."
        if point.bit is not None and point.scale != 1:
            yield "scale", "a bit takes no scale."
        if (point.table in BIT_TABLES or point.bit is not None) and (
            point.quantity is not Quantity.STATE
        ):
            yield "unit", "a single bit is on or off. Write 'unit: bool'."
        if any(not -(1 << bits - 1) <= each < 1 << bits for each in point.no_sensor):
            yield "no_sensor", f"{point.type} cannot hold that. Give the value before 'scale'."


def _meter_faults(point: Point) -> _Faults:
    if (point.address is None) == (point.secondary_address is None):
        yield "address", "give either 'address' or 'secondary_address'."
    elif (point.address or 0) > _LAST_MBUS_ADDRESS:
        yield "address", f"a meter's primary address is 0 to {_LAST_MBUS_ADDRESS}."
    if point.record is None:
        yield "record", "say which value is meant, such as 'record: energy'."
    elif point.record not in RECORDS:
        yield "record", f"there is no such record. {suggest(point.record, RECORDS)}"
    elif UNITS[point.unit].quantity is not RECORDS[point.record] or point.unit in SIGNALS:
        yield "unit", f"'{point.record}' needs a unit such as {RECORDS[point.record]}."


def _register_faults(bus: FieldBus, place: InRegister) -> _Faults:
    if place.address is None:
        yield "address", "the device's Modbus address is missing. Add it."
    elif bus.is_rtu and not 1 <= place.address <= _LAST_RTU_ADDRESS:
        yield (
            "address",
            f"on Modbus RTU an address is 1 to {_LAST_RTU_ADDRESS}; 0 would reach every device.",
        )
    if place.first_register is None:
        yield "register", "the register is missing. Add it, counted from 0."
    elif place.registers[-1] > LAST_REGISTER:
        yield "register", f"{place.type} would end beyond the last register."
    if len(place.registers) > bus.max_registers:
        yield "type", "it is longer than the bus's 'max_registers'."
    if place.table in BIT_TABLES:
        yield from _given(place, _OF_A_NUMBER, f"a {place.table} is one bit. Leave this out.")
    elif abs(place.scale) < 1e-12:
        yield "scale", "it cannot be 0."


def _actuator_faults(site: Site, actuator: Switch | Number) -> _Faults:
    if (bus := site.buses.get(actuator.bus or "")) is None:
        yield from _without_bus(site, actuator, BusTarget)
    elif bus.mbus:
        yield "bus", f"'{actuator.bus}' is M-Bus, which is only read."
    elif actuator.table not in ("holding", "coil"):
        yield "table", "only 'holding' and 'coil' can be written."
    elif actuator.table == "coil" and isinstance(actuator, Number):
        yield "table", "a coil is on or off. Write 'kind: switch'."
    else:
        yield from list(_register_faults(bus, actuator)) or _value_faults(actuator)
        if actuator.key_register is not None and actuator.key_number is None:
            yield "key_number", "the device takes writes only after its key number. Add it."
        if actuator.key_register is None and actuator.key_number is not None:
            yield "key_register", "say where the key number is written."


def _value_faults(actuator: Switch | Number) -> _Faults:
    is_number = isinstance(actuator, Number)
    for key in ("min", "max", "safe") if is_number else ("payload_on", "payload_off"):
        if (given := getattr(actuator, key)) is None:
            continue
        try:
            value = float(given if is_number else int(given))
        except ValueError:
            yield key, "on a bus this is the whole number that is written."
            continue
        try:
            words_for(actuator, value)
        except ValueError as error:
            yield key, f"{error}. Check 'type' and 'scale'."
        else:
            if not _is_held(actuator, value):
                yield key, f"the register counts in steps of {abs(actuator.scale):g}."
    if isinstance(actuator, Number) and not _is_held(actuator, actuator.step):
        yield "step", f"the register counts in steps of {abs(actuator.scale):g}. Use a multiple."


def _is_held(place: InRegister, value: float) -> bool:
    raw = value / place.scale
    return is_float(place) or abs(raw - round(raw)) < 1e-6


def _without_bus(site: Site, entry: OnBus, keys: type[OnBus]) -> _Faults:
    anywhere = {"bus", "scale"} if isinstance(entry, Point) else {"bus"}
    if entry.bus:
        fix = suggest(entry.bus, site.buses) if site.buses else "Add it under 'buses'."
        yield "bus", f"there is no bus '{entry.bus}'. {fix}"
    else:
        fix = "Add it, here or to its device."
        yield from list(
            _given(entry, {*keys.model_fields} - anywhere, f"this needs a 'bus'. {fix}")
        )[:1]


def _given(entry: OnBus, names: set[str], fault: str) -> _Faults:
    for name, field in type(entry).model_fields.items():
        if name in names and name in entry.model_fields_set:
            yield field.alias or name, fault
