"""Numbers in Modbus registers: their types, orders and scales, both ways."""

import math
import struct
from collections.abc import Sequence

from boilerhouse_models.site.sections.buses import BIT_TABLES, BusSource, InRegister

_CODES = {
    "int16": "h",
    "uint16": "H",
    "int32": "i",
    "uint32": "I",
    "int64": "q",
    "uint64": "Q",
    "float32": "f",
    "float64": "d",
}


class NoSensorError(Exception):
    """The registers hold no measurement. Its text says what they hold."""


def value_in(source: BusSource, words: Sequence[int]) -> float:
    """In the point's own unit. Raises `NoSensorError`."""
    if source.table in BIT_TABLES:
        return float(words[0])
    data = struct.pack(f">{len(words)}H", *_ordered(source, words))
    (raw,), bits = struct.unpack(f">{_CODES[source.type]}", data), int.from_bytes(data)
    # Manuals write the same value as -32768 or as 0x8000.
    if raw in source.no_sensor or bits in source.no_sensor or not math.isfinite(raw):
        raise NoSensorError(f"the register holds {raw} (0x{data.hex().upper()}), for no sensor")
    if source.bit is not None:
        return float(bits >> source.bit & 1)
    if source.type == "float32":
        raw = _shortest(raw, data)
    # Drops binary noise, so that 2153 times 0.01 is 21.53.
    return float(raw) if source.scale == 1 else float(f"{raw * source.scale:.15g}")


def words_for(target: InRegister, value: float) -> list[int]:
    """Raises `ValueError` if the type cannot hold it. It never wraps or clips."""
    if target.table in BIT_TABLES:
        if value not in (0, 1):
            raise ValueError(f"a coil holds 0 or 1, not {value:g}")
        return [int(value)]
    try:
        raw = value / target.scale
        if not math.isfinite(raw):
            raise OverflowError
        data = struct.pack(f">{_CODES[target.type]}", raw if is_float(target) else round(raw))
    except (struct.error, OverflowError):
        raise ValueError(
            f"{value:g} at a scale of {target.scale:g} does not fit in {target.type}"
        ) from None
    return _ordered(target, struct.unpack(f">{len(data) // 2}H", data))


def is_float(place: InRegister) -> bool:
    return place.type.startswith("float")


def _ordered(place: InRegister, words: Sequence[int]) -> list[int]:
    """Between the device's order and highest byte first. It is its own inverse."""
    if place.byte_order == "low_first":
        words = [word >> 8 | (word & 0xFF) << 8 for word in words]
    return list(reversed(words) if place.word_order == "low_first" else words)


def _shortest(raw: float, data: bytes) -> float:
    """The decimal that the device means: 21.3, not 21.299999237."""
    for digits in (6, 7, 8):
        short = float(f"{raw:.{digits}g}")
        if abs(short) < 3.4e38 and struct.pack(">f", short) == data:
            return short
    return raw
