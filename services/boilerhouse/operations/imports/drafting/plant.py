"""The meters, boiler and zone that a log's points suggest. All of it is a guess."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from boilerhouse.operations.imports.drafting.columns import STORED, Contents
from boilerhouse.operations.imports.drafting.points import DraftPoint, first_with
from boilerhouse.operations.imports.drafting.roles import Role, is_primary, words
from boilerhouse_models.basics.units import Quantity

_ENDS = re.compile(r"\b(end|ending|ende|bis|konec|do)\b")
_HOT_WATER = re.compile(r"hot water|warmwasser|\bdhw\b|\btuv\b|tepla voda")
_UNKNOWN_KW = 100


class Entry(NamedTuple):
    section: str
    name: str
    keys: dict[str, object]
    guess: str


def plant_entries(points: list[DraftPoint], contents: Contents) -> Iterator[Entry]:
    yield from _meters(points, contents)
    supply, back = first_with(points, Role.SUPPLY), first_with(points, Role.RETURN)
    outdoor, flow = first_with(points, Role.OUTDOOR), first_with(points, Role.FLOW)
    powers = [point for point in points if point.quantity is Quantity.POWER]
    heat = first_with(powers, Role.POWER, Role.ENERGY)
    gas = first_with([p for p in points if p in powers or p.counts_up], Role.GAS)
    running = first_with(points, Role.FIRING, Role.RUNNING)
    rooms = [point.name for point in points if point.role is Role.ROOM]
    if flow and supply and back:
        keys = _named({"flow": flow, "supply": supply, "return": back})
        yield Entry("meters", "heat_from_flow", keys, "that these are of one pipe, with water")
    is_district = any(is_primary(point.column.label) for point in points)
    if (supply and (back or gas)) or running:
        peak_kw = max(
            (p.canonical(r) for p in (heat or gas,) if p in powers and p for r in p.values),
            default=0,
        )
        keys = {
            "type": "district" if is_district else "condensing",
            "max_kw": math.ceil(peak_kw) if peak_kw > 0 else _UNKNOWN_KW,
        }
        keys |= _named({"temperature": supply, "return": back, "running": running})
        keys |= _named({"heat": heat, "fuel": gas, "flow": flow})
        size = "about the highest power in the log" if peak_kw > 0 else "a placeholder"
        guess = f"the type and each point's role. max_kw is {size}: take the rating plate's"
        yield Entry("boilers", "substation" if is_district else "boiler", keys, guess)
    if outdoor and (supply or rooms):
        keys = _named({"outdoor": outdoor, "supply": supply, "return": back, "heat": heat})
        keys |= {"temperature": rooms} if rooms else {}
        yield Entry("zones", "building", keys, "that there is one circuit, and each point's role")


def _named(points: dict[str, DraftPoint | None]) -> dict[str, object]:
    return {key: point.name for key, point in points.items() if point}


def _meters(points: list[DraftPoint], contents: Contents) -> Iterator[Entry]:
    time = contents.time
    heading = contents.header.names[time.index if time.clock_index is None else time.clock_index]
    has_hour_24 = any(text.endswith(" 24:00:00") for text in contents.times.values())
    marks = "end" if has_hour_24 or _ENDS.search(words(heading)) else "start"
    for point in points:
        if point.quantity not in (Quantity.ENERGY, Quantity.VOLUME) or not point.values:
            continue
        if any(STORED.search(k.lower()) and v != "0" for k, v in point.column.where.items()):
            continue
        kinds = {Role.GAS: "gas", Role.ELECTRICITY: "electricity"}
        kind = "heat" if point.quantity is Quantity.ENERGY else "water"
        kind = "hot_water" if _HOT_WATER.search(words(point.column.label)) else kind
        kind = "gas" if point.unit in ("therm", "ccf") else kind
        keys: dict[str, object] = {"kind": kinds.get(point.role or Role.ENERGY, kind)}
        if point.counts_up:
            keys, guess = keys | {"register": point.name}, "the kind, and that it counts up"
        else:
            keys |= {"per_interval": point.name, "time_marks": marks}
            guess = f"the kind, and that each value is an interval's use, timed at its {marks}"
        yield Entry("meters", point.name, keys, guess)
