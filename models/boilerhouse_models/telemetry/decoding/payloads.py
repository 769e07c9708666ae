"""Payloads as documents that a path can point into. Each raises `BadValueError`."""

import json
import math
import re
from typing import Any

from pydantic_core import from_json

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.text import is_too_deep
from boilerhouse_models.telemetry.readings import BadValueError, Reason

MAX_PAYLOAD_BYTES = 262_144
# RFC 8428: a smaller time counts from now.
_SENML_EPOCH_FROM_S = 2**28
# As C prints it, in Tasmota's and in older wmbusmeters' JSON.
_BARE_NAN = re.compile(r'(?<=":) ?-?nan(?=[,}])')
_SENML_TYPES: dict[str, tuple[type, ...]] = dict.fromkeys(
    ("bn", "n", "bu", "u"), (str,)
) | dict.fromkeys(("bt", "t", "bv", "v", "bs", "s"), (int, float))


def parsed(kind: str, payload: bytes, arrival_s: float | None) -> Any:
    if kind == "senml":
        return as_senml(payload, arrival_s)
    return {"word": as_word, "fields": as_fields}.get(kind, as_json)(payload)


def as_text(payload: bytes) -> str:
    if len(payload) > MAX_PAYLOAD_BYTES:
        raise BadValueError(Reason.MALFORMED, f"the payload is over {MAX_PAYLOAD_BYTES} bytes")
    # A stray byte in a device's name must not cost the numbers beside it.
    return payload.decode("utf-8", "replace").lstrip("\ufeff").rstrip("\0")


def as_word(payload: bytes) -> str:
    return as_text(payload).strip().strip('"')


def as_json(payload: bytes) -> Any:
    """Nested up to 200 levels deep."""
    try:
        if len(payload) <= MAX_PAYLOAD_BYTES:
            return from_json(payload)
    except ValueError:
        pass  # The standard parser is slower, and more forgiving.
    text = as_text(payload)
    if is_too_deep(payload):
        raise BadValueError(Reason.MALFORMED, f"{excerpt(payload)} is nested too deeply")
    try:
        return json.loads(_BARE_NAN.sub("NaN", text))
    except ValueError:
        raise BadValueError(Reason.MALFORMED, f"{excerpt(payload)} is not JSON") from None


def as_fields(payload: bytes) -> list[object]:
    """Values in order, between semicolons or in one of ebusd's two forms of JSON."""
    text = as_text(payload).strip()
    if not text.startswith("{"):
        return [None if field == "-" else field for field in text.split(";")]
    fields = as_json(payload).values()
    return [each.get("value") if isinstance(each, dict) else each for each in fields]


def as_senml(payload: bytes, arrival_s: float | None) -> list[dict[str, object]]:
    """Records with the base fields applied, oldest first: `n`, `v`, and `u` and `t` if known."""
    pack, base, records = as_json(payload), dict[str, Any](), []
    if not isinstance(pack, list) or not all(isinstance(record, dict) for record in pack):
        raise BadValueError(Reason.MALFORMED, f"{excerpt(payload)} is not a SenML pack")
    for record in pack:
        _check_senml(record)
        base |= {key: record[key] for key in ("bn", "bt", "bu", "bv", "bs") if key in record}
        if kind := next((key for key in ("v", "vb", "vs", "s") if key in record), None):
            value = record[kind] + base.get(f"b{kind}", 0) if kind in ("v", "s") else record[kind]
            time_s = base.get("bt", 0) + record.get("t", 0)
            if time_s < _SENML_EPOCH_FROM_S:
                time_s = None if arrival_s is None else arrival_s + time_s
            name, unit = base.get("bn", "") + record.get("n", ""), record.get("u", base.get("bu"))
            records.append(
                {"n": name, "v": value, "t": time_s, "u": None if kind == "vb" else unit}
            )
    return sorted(records, key=lambda record: record["t"] or 0)


def _check_senml(record: dict[str, Any]) -> None:
    for key, value in record.items():
        if key.endswith("_"):
            raise BadValueError(Reason.MALFORMED, f"SenML's {excerpt(key)} must be understood")
        kinds = _SENML_TYPES.get(key)
        if kinds and (type(value) not in kinds or (type(value) is int and abs(value) > 1e300)):
            raise BadValueError(Reason.MALFORMED, f"SenML's '{key}' cannot be {excerpt(value)}")
        if key in ("bt", "t") and not math.isfinite(value):
            raise BadValueError(Reason.BAD_TIME, f"{value} is not a time")
