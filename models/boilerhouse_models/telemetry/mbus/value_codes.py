"""What a record's VIF and VIFE bytes say that its number is."""

from dataclasses import dataclass, replace
from fractions import Fraction

PLAIN_TEXT = 0x7C
FORWARD, BACKWARD, UNCONVERTED = "forward", "backward", "unconverted"
DATE, ERROR_FLAGS = "date", "error flags"
_FIRST_TABLE, _SECOND_TABLE, _MAKERS_OWN, _ANOTHER_TABLE = 0xFB, 0xFD, 0x7F, 0x7C
_ONE, _TEN = Fraction(1), Fraction(10)
_KWH_PER_J = Fraction(1, 3_600_000)
_KWH_PER_MCAL = Fraction("1.163")
_M3_PER_FT3 = Fraction("0.028316846592")
_M3_PER_GALLON = Fraction("0.003785411784")
_K_PER_F = Fraction(5, 9)


@dataclass(frozen=True, slots=True)
class Meaning:
    """The number times `scale`, plus `offset`, is in `unit`, the quantity's canonical one."""

    name: str
    unit: str = ""
    scale: Fraction = _ONE
    offset: Fraction = Fraction(0)
    # What makes it something other than the plain quantity.
    qualifiers: tuple[str, ...] = ()
    error: str = ""


def _decades(
    first: int, count: int, name: str, unit: str, exponent: int, factor: Fraction = _ONE
) -> dict[int, Meaning]:
    return {first + n: Meaning(name, unit, factor * _TEN ** (exponent + n)) for n in range(count)}


def _durations(first: int, name: str) -> dict[int, Meaning]:
    hours = (Fraction(1, 3600), Fraction(1, 60), _ONE, Fraction(24))
    return {first + n: Meaning(name, "h", scale) for n, scale in enumerate(hours)}


def _fahrenheit(first: int, name: str) -> dict[int, Meaning]:
    codes = _decades(first, 4, name, "degC", -3, _K_PER_F)
    return {code: replace(meaning, offset=-32 * _K_PER_F) for code, meaning in codes.items()}


_PRIMARY = {
    **_decades(0x00, 8, "energy", "kWh", -6),
    **_decades(0x08, 8, "energy", "kWh", 0, _KWH_PER_J),
    **_decades(0x10, 8, "volume", "m3", -6),
    **_decades(0x18, 8, "mass", "kg", -3),
    **_durations(0x20, "time switched on"),
    **_durations(0x24, "operating time"),
    **_decades(0x28, 8, "power", "kW", -6),
    **_decades(0x30, 8, "power", "kW", 0, _KWH_PER_J),
    **_decades(0x38, 8, "flow", "m3/h", -6),
    **_decades(0x40, 8, "flow", "m3/h", -7, Fraction(60)),
    **_decades(0x48, 8, "flow", "m3/h", -9, Fraction(3600)),
    **_decades(0x50, 8, "mass flow", "kg/h", -3),
    **_decades(0x58, 4, "supply", "degC", -3),
    **_decades(0x5C, 4, "return", "degC", -3),
    **_decades(0x60, 4, "temperature difference", "K", -3),
    **_decades(0x64, 4, "temperature", "degC", -3),
    **_decades(0x68, 4, "pressure", "bar", -3),
    0x6C: Meaning(DATE),
    0x6D: Meaning(DATE),
    0x6E: Meaning("allocator", "count"),
    **_durations(0x70, "averaging time"),
    **_durations(0x74, "age of the values"),
    0x78: Meaning("fabrication number"),
    0x79: Meaning("identification"),
    0x7A: Meaning("bus address"),
}
_EXTENDED = {
    _FIRST_TABLE: {
        **_decades(0x00, 2, "energy", "kWh", 2),
        **_decades(0x02, 2, "reactive energy", "kvarh", 0),
        **_decades(0x08, 2, "energy", "kWh", 8, _KWH_PER_J),
        **_decades(0x0C, 4, "energy", "kWh", -1, _KWH_PER_MCAL),
        **_decades(0x10, 2, "volume", "m3", 2),
        **_decades(0x18, 2, "mass", "kg", 5),
        **_decades(0x1A, 2, "humidity", "%", -1),
        0x20: Meaning("volume", "m3", _M3_PER_FT3),
        0x21: Meaning("volume", "m3", _M3_PER_FT3 / 10),
        **_decades(0x22, 2, "volume", "m3", -1, _M3_PER_GALLON),
        0x24: Meaning("flow", "m3/h", _M3_PER_GALLON * 60 / 1000),
        0x25: Meaning("flow", "m3/h", _M3_PER_GALLON * 60),
        0x26: Meaning("flow", "m3/h", _M3_PER_GALLON),
        **_decades(0x28, 2, "power", "kW", 2),
        **_decades(0x2C, 4, "frequency", "Hz", -3),
        **_decades(0x30, 2, "power", "kW", 8, _KWH_PER_J),
        **_fahrenheit(0x58, "supply"),
        **_fahrenheit(0x5C, "return"),
        **_decades(0x60, 4, "temperature difference", "K", -3, _K_PER_F),
        **_fahrenheit(0x64, "temperature"),
    },
    _SECOND_TABLE: {
        0x0E: Meaning("firmware version"),
        0x0F: Meaning("software version"),
        0x10: Meaning("customer location"),
        0x17: Meaning(ERROR_FLAGS),
        0x1A: Meaning("digital output"),
        0x1B: Meaning("digital input"),
        **_decades(0x40, 16, "voltage", "V", -9),
        **_decades(0x50, 16, "current", "A", -12),
        0x74: Meaning("battery life left", "d"),
    },
}
# The units of the two counters of a frame with the fixed structure.
FIXED_UNITS = {
    **_decades(0x02, 9, "energy", "kWh", -3),
    **_decades(0x0B, 9, "energy", "kWh", 3, _KWH_PER_J),
    **_decades(0x14, 9, "power", "kW", -3),
    **_decades(0x1D, 9, "power", "kW", 3, _KWH_PER_J),
    **_decades(0x26, 9, "volume", "m3", -6),
    **_decades(0x2F, 9, "flow", "m3/h", -6),
    0x38: Meaning("temperature", "degC", _TEN**-3),
    0x39: Meaning("allocator", "count"),
}
_RECORD_ERRORS = {
    **dict.fromkeys((*range(0x01, 0x10), 0x1C), "an error in the record"),
    0x15: "no data",
    0x16: "an overflow",
    0x17: "an underflow",
    0x18: "a data error",
}
_FACTORS = {0x70 + n: _TEN ** (n - 6) for n in range(8)} | {0x7D: _TEN**3}
_SAME_QUANTITY = {0x3A: UNCONVERTED, 0x3B: FORWARD, 0x3C: BACKWARD, 0x3E: "at base conditions"}
_SAME_QUANTITY |= {0x40: "lower limit", 0x48: "upper limit", 0x7E: "future value"}
_OTHER_QUANTITY = {
    **dict.fromkeys((*range(0x20, 0x28), *range(0x2C, 0x39)), "a rate or product"),
    **dict.fromkeys(range(0x28, 0x2C), "per pulse"),
    **dict.fromkeys((0x39, 0x42, 0x43, 0x46, 0x47, 0x4A, 0x4B, 0x4E, 0x4F), "a date"),
    **dict.fromkeys((0x6A, 0x6B, 0x6E, 0x6F), "a date"),
    **dict.fromkeys((0x41, 0x49), "times past a limit"),
    **dict.fromkeys(range(0x50, 0x68), "a duration"),
    **dict.fromkeys(range(0x78, 0x7C), "an additive correction"),
    0x3D: "in non-metric units",
}


def meaning_of(codes: bytes, text: str = "") -> Meaning:
    """`codes` are the VIF and every VIFE; `text` is the unit that a plain-text VIF brings."""
    vif, extensions = codes[0] & 0x7F, codes[1:]
    if codes[0] in _EXTENDED:
        unknown = Meaning(f"code {codes[:2].hex().upper()}")
        meaning, extensions = _EXTENDED[codes[0]].get(codes[1] & 0x7F, unknown), codes[2:]
    elif vif == _MAKERS_OWN:
        return Meaning(f"maker's code {codes.hex().upper()}")
    elif vif == PLAIN_TEXT:
        meaning = Meaning("humidity", "%") if text == "%RH" else Meaning(ascii(text))
    else:
        meaning = _PRIMARY.get(vif, Meaning(f"code {vif:02X}"))
    for place, byte in enumerate(extensions):
        if byte & 0x7F in (_MAKERS_OWN, _ANOTHER_TABLE):
            # The bytes after it are from another table: a phase, as a rule.
            return _qualified(meaning, f"extension {extensions[place:].hex().upper()}")
        meaning = _extended(meaning, byte & 0x7F)
    return meaning


def _extended(meaning: Meaning, code: int) -> Meaning:
    if code == 0:  # "No error".
        return meaning
    if code in _RECORD_ERRORS:
        return replace(meaning, error=f"the meter reports {_RECORD_ERRORS[code]}")
    if code in _FACTORS:
        return replace(meaning, scale=meaning.scale * _FACTORS[code])
    if code in _SAME_QUANTITY:
        return _qualified(meaning, _SAME_QUANTITY[code])
    bare = replace(meaning, unit="", scale=_ONE, offset=Fraction(0))
    return _qualified(bare, _OTHER_QUANTITY.get(code, f"code {code:02X}"))


def _qualified(meaning: Meaning, qualifier: str) -> Meaning:
    return replace(meaning, qualifiers=(*meaning.qualifiers, qualifier))
