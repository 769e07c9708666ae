"""Units that devices report in, and the one canonical unit of each quantity."""

from dataclasses import dataclass
from enum import StrEnum


class Quantity(StrEnum):
    """What is measured. The value is the canonical unit."""

    TEMPERATURE = "degC"
    POWER = "kW"
    ENERGY = "kWh"
    VOLUME = "m3"
    FLOW = "m3/h"
    PRESSURE = "bar"
    IRRADIANCE = "W/m2"
    SHARE = "%"
    STATE = "bool"
    COUNT = "count"
    RATIO = "ratio"
    SOUND = "dB"


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    quantity: Quantity
    scale: float = 1.0
    offset: float = 0.0

    def to_canonical(self, value: float) -> float:
        if self.scale == 1.0 and self.offset == 0.0:
            return value
        # Drop binary noise, so that 18159.535 MWh is exactly 18159535 kWh.
        return round(float(f"{value * self.scale + self.offset:.14g}"), 10)


_US_GALLON_M3, _CUBIC_FOOT_M3, _BTU_KWH = 0.003785411784, 0.028316846592, 1055.05585262 / 3.6e6
# A point's `sensor` turns these into a temperature.
SIGNALS = ("ohm", "mV")
UNITS = {
    unit.name: unit
    for unit in (
        *(Unit(quantity.value, quantity) for quantity in Quantity),
        Unit("degF", Quantity.TEMPERATURE, 5 / 9, -160 / 9),
        Unit("K", Quantity.TEMPERATURE, 1.0, -273.15),
        *(Unit(name, Quantity.TEMPERATURE) for name in SIGNALS),
        Unit("W", Quantity.POWER, 1e-3),
        Unit("MW", Quantity.POWER, 1e3),
        Unit("Wh", Quantity.ENERGY, 1e-3),
        Unit("Wmin", Quantity.ENERGY, 1 / 60e3),
        Unit("J", Quantity.ENERGY, 1 / 3.6e6),
        Unit("MWh", Quantity.ENERGY, 1e3),
        Unit("MJ", Quantity.ENERGY, 1 / 3.6),
        Unit("GJ", Quantity.ENERGY, 1e3 / 3.6),
        Unit("l", Quantity.VOLUME, 1e-3),
        Unit("m3/s", Quantity.FLOW, 3600.0),
        Unit("l/h", Quantity.FLOW, 1e-3),
        Unit("l/min", Quantity.FLOW, 0.06),
        Unit("l/s", Quantity.FLOW, 3.6),
        Unit("kPa", Quantity.PRESSURE, 1e-2),
        Unit("Pa", Quantity.PRESSURE, 1e-5),
        Unit("mbar", Quantity.PRESSURE, 1e-3),
        Unit("hPa", Quantity.PRESSURE, 1e-3),
        Unit("MPa", Quantity.PRESSURE, 10.0),
        Unit("psi", Quantity.PRESSURE, 0.06894757293168),
        Unit("gal", Quantity.VOLUME, _US_GALLON_M3),
        Unit("gpm", Quantity.FLOW, 60 * _US_GALLON_M3),
        Unit("ft3", Quantity.VOLUME, _CUBIC_FOOT_M3),
        Unit("ccf", Quantity.VOLUME, 100 * _CUBIC_FOOT_M3),
        Unit("kJ", Quantity.ENERGY, 1 / 3600),
        Unit("Gcal", Quantity.ENERGY, 1163.0),
        Unit("Btu", Quantity.ENERGY, _BTU_KWH),
        Unit("kBtu", Quantity.ENERGY, 1e3 * _BTU_KWH),
        Unit("therm", Quantity.ENERGY, 1e5 * _BTU_KWH),
        Unit("MMBtu", Quantity.ENERGY, 1e6 * _BTU_KWH),
        Unit("Btu/h", Quantity.POWER, _BTU_KWH),
        Unit("kBtu/h", Quantity.POWER, 1e3 * _BTU_KWH),
    )
}

_SPELLINGS = {name.casefold(): unit for name, unit in UNITS.items()} | {
    spelling: UNITS[name]
    for name, spellings in {
        "degC": ("c", "°c", "cel", "celsius"),
        "degF": ("f", "°f", "fahrenheit"),
        "m3/h": ("m3h",),
        "%": ("%rh",),
        "gpm": ("gal/min", "usgpm"),
        "gal": ("gallons",),
        "psi": ("psig", "psid"),
        "therm": ("therms",),
        "Btu/h": ("btu/hr", "btuh"),
        "kBtu/h": ("kbtu/hr", "mbh"),
        "ohm": ("ω",),
        "dB": ("dba", "db(a)"),
    }.items()
    for spelling in spellings
}


def recognise_unit(text: str) -> Unit | None:
    """The unit that a device or a log header means by `text`, if it is one we know."""
    plain = text.replace("³", "3").replace("²", "2").replace("^", "").replace(" ", "")
    return _SPELLINGS.get(plain.casefold())


def conflicting_unit(text: str, expected: Unit) -> Unit | None:
    """The unit that `text` names, if it is another unit of the expected quantity."""
    shown = recognise_unit(text)
    if shown and shown.quantity is expected.quantity and shown is not expected:
        return shown
    return None
