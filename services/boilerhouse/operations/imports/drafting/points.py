"""A point for each series of a log. Whatever its heading does not show is marked as a guess."""

import re
from collections import Counter
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from boilerhouse.operations.imports.drafting.columns import Column, Contents
from boilerhouse.operations.imports.drafting.roles import (
    Role,
    is_primary,
    role_of,
    without_unit,
    words,
)
from boilerhouse.operations.imports.heading_units import whole_unit
from boilerhouse.operations.imports.numbers import possible_marks, read_number
from boilerhouse.operations.imports.options import DateOrder
from boilerhouse.operations.imports.time_column import is_time
from boilerhouse.operations.imports.timestamps import read_stamp
from boilerhouse_models.basics.units import UNITS, Quantity

_CALENDAR = re.compile(r"y(ea)?r|mo?nth|day|h(ou)?r|minute|index|row|record|no|nr|id|datum|date")
_NO_READING = (-9999.0, -999.9, -999.0, -127.0, -88.8, -39.9, 888.8, 999.9, 3276.7, -3276.8)
_WITH_UNIT = re.compile(r"([-+\d.,]+)\s*(\D.{0,7})")
_STATES = {"on": True, "true": True, "open": True, "off": False, "false": False, "closed": False}
_OTHER_STATES = dict.fromkeys(("active", "running", "yes", "ein", "an", "zap", "ano"), True)
_OTHER_STATES |= dict.fromkeys(("inactive", "stopped", "no", "aus", "vyp", "ne"), False)
_TEMPERATURES = (Role.OUTDOOR, Role.SUPPLY, Role.RETURN, Role.ROOM, Role.TEMPERATURE)
# A median above this is not in °C.
_HOTTEST_C = {Role.OUTDOOR: 38.0, Role.ROOM: 45.0, Role.SUPPLY: 105.0, Role.RETURN: 90.0}
_WATER_KWH_PER_M3_K = 1.15


@dataclass
class DraftPoint:
    name: str
    column: Column
    values: dict[int, float]
    unit: str = ""
    role: Role | None = None
    keys: dict[str, object] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)

    @property
    def quantity(self) -> Quantity:
        return UNITS[self.unit].quantity

    @property
    def counts_up(self) -> bool:
        """In either order of the rows, and but for a few faults."""
        changes = np.diff([value for value in self.values.values() if value > 0])
        rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
        is_often_idle = 0 < 3 * len(changes) < len(self.values) - 1 and not rises + falls
        return 10 * min(rises, falls) <= rises + falls and not is_often_idle

    def canonical(self, row: int) -> float:
        return UNITS[self.unit].to_canonical(self.values[row])

    def guess_unit(self, unit: str, why: str) -> None:
        self.unit = unit
        self.guesses.append(f"the unit, {why}")


def first_with(points: list[DraftPoint], *roles: Role) -> DraftPoint | None:
    """The building's side of a substation goes before the network's."""
    found = [point for role in roles for point in points if point.role is role]
    return min(found, key=lambda point: is_primary(point.column.label), default=None)


def draft_points(contents: Contents) -> list[DraftPoint]:
    """A column that gives no point has the reason in its `left_out`."""
    points: dict[str, DraftPoint] = {}
    for column in contents.columns:
        if not column.left_out and (point := _point(column)):
            stem, number = point.name, 1
            while point.name in points:
                number += 1
                point.name = f"{stem}_{number}"
            points[point.name] = point
    found = list(points.values())
    _guess_temperatures(found)
    for point in found:
        if not point.unit and point.role not in (Role.FLOW, Role.ENERGY):
            _guess_other(point, has_plant=bool(first_with(found, Role.SUPPLY)))
    for point in found:
        if not point.unit:
            (_guess_flow if point.role is Role.FLOW else _guess_energy)(point, found, contents)
        point.role = role_of(point.column.label, point.quantity)
    return found


def _point(column: Column) -> DraftPoint | None:
    cells, unit = column.cells, column.unit
    stem = words(without_unit(column.label)).replace(" ", "_")[:40].strip("_")
    name = stem if stem[:1].isalpha() else f"p_{stem}".strip("_")
    suffixed = {row: m for row, cell in cells.items() if (m := _WITH_UNIT.fullmatch(cell))}
    units = Counter(filter(None, (whole_unit(match[2]) for match in suffixed.values())))
    if units:
        unit = unit or units.most_common(1)[0][0]
        cells = cells | {row: m[1] for row, m in suffixed.items() if whole_unit(m[2]) is unit}
    marks = Counter(map(possible_marks, cells.values()))
    mark = "," if marks[","] > marks["."] else "."
    values = {r: n for r, cell in cells.items() if (n := read_number(cell, mark)) is not None}
    texts = Counter(cell.casefold() for cell in cells.values())
    states = {word: on for word, on in (_STATES | _OTHER_STATES).items() if word in texts}
    point = DraftPoint(name, column, values, unit.name if unit else "")
    if not cells:
        column.left_out = "it is empty"
    elif 2 * sum(texts[word] for word in states) > len(cells):
        point.unit = "bool"
        if others := {word: on for word, on in states.items() if word not in _STATES}:
            point.keys["states"] = others
    elif 4 * len(values) < len(cells):
        example = next(iter(cells.values()))
        kind = "another time" if is_time(example) else "text"
        column.left_out = f"it holds {kind}, such as {example[:30]!r}"
    elif not unit and _CALENDAR.fullmatch(words(column.label)):
        column.left_out = "it numbers the rows or the calendar"
    elif any("${" in text for text in (column.heading, *column.where, *column.where.values())):
        column.left_out = "a site file would take its name for a variable. Rename it"
    elif point.unit == "K" and values and median(values.values()) < 150:
        point.guess_unit("count", "as K here is a difference, which is kept as a plain number")
    elif point.unit in ("ohm", "mV"):
        column.left_out = f"a signal in {point.unit} needs its 'sensor'. Add the point by hand"
    elif invalid := [value for value in _NO_READING if value in values.values()]:
        point.values = {row: value for row, value in values.items() if value not in invalid}
        point.keys["invalid"] = invalid
        point.guesses.append("that the 'invalid' values mean no reading")
        column.left_out = "" if point.values else f"it holds only {invalid[0]}, or no reading"
    point.role = role_of(column.label, point.quantity if point.unit else None)
    return None if column.left_out else point


def _guess_temperatures(points: list[DraftPoint]) -> None:
    """A file keeps to one scale."""
    medians = {point.name: median(point.values.values()) for point in points if point.values}
    hot = [point for point in points if point.role in _TEMPERATURES and point.values]
    is_fahrenheit = any(
        point.unit == "degF"
        or (
            not (point.unit or is_primary(point.column.label))
            and _HOTTEST_C.get(point.role or Role.TEMPERATURE, 230) < medians[point.name] < 230
        )
        for point in hot
    )
    for point in hot:
        if not point.unit and medians[point.name] < 450:
            unit = "K" if medians[point.name] > 230 else "degF" if is_fahrenheit else "degC"
            point.guess_unit(unit, f"from its name and values around {medians[point.name]:.4g}")
        if point.role in (Role.SUPPLY, Role.RETURN):
            point.keys["power_on_check"] = False


def _guess_other(point: DraftPoint, has_plant: bool) -> None:
    values, role = set(point.values.values()), point.role
    most, is_switch = max(values), role in (Role.FIRING, Role.RUNNING)
    why = f"from its name and values up to {most:.6g}"
    if values == {0, 1} or values == {0, 100} or (is_switch and values <= {0, 1}):
        point.guess_unit("bool", "as it has only two values")
    elif is_switch and 1 <= most <= 100:
        point.guess_unit("ratio" if most <= 1 else "%", why)
    elif role is Role.POWER or (role is Role.GAS and has_plant and not point.counts_up):
        point.guess_unit("W" if most > 10_000 else "kW", why)
    elif role in (Role.GAS, Role.WATER, Role.ELECTRICITY):
        point.guess_unit("kWh" if role is Role.ELECTRICITY else "m3", "from its name alone")
    else:
        point.guess_unit("count", "which nothing shows, so it is kept as a plain number")


def _nearest(scale: float, units: tuple[str, ...]) -> str:
    return min(units, key=lambda unit: abs(np.log(UNITS[unit].scale / scale)))


def _guess_flow(point: DraftPoint, points: list[DraftPoint], contents: Contents) -> None:
    heat, supply, back = (first_with(points, r) for r in (Role.POWER, Role.SUPPLY, Role.RETURN))
    scales = []
    if heat and supply and back:
        for row in (
            point.values.keys() & heat.values.keys() & supply.values.keys() & back.values.keys()
        ):
            carried = point.values[row] * (supply.canonical(row) - back.canonical(row))
            if carried > 0 and heat.values[row] > 0:
                scales.append(heat.canonical(row) / carried / _WATER_KWH_PER_M3_K)
    if scales:
        unit = _nearest(median(scales), ("m3/h", "l/s", "gpm", "l/min", "l/h", "m3/s"))
        point.guess_unit(unit, "as the one that agrees with the heat and the temperatures")
    else:
        most = max(point.values.values())
        unit = "m3/s" if 0 < most < 0.05 else "l/h" if most > 500 else "m3/h"
        point.guess_unit(unit, f"from its name and values up to {most:.6g}")


def _guess_energy(point: DraftPoint, points: list[DraftPoint], contents: Contents) -> None:
    power, scales = first_with(points, Role.POWER), []
    # Among other weather, "heat" is as likely the heat index.
    is_weather = first_with(points, Role.WEATHER) and words(point.column.label).endswith(" heat")
    is_signed = 50 * sum(value < 0 for value in point.values.values()) > len(point.values)
    if is_signed or (is_weather and not point.counts_up):
        return point.guess_unit("count", "which nothing shows, so it is kept as a plain number")
    if not point.counts_up and words(point.column.label) == "heat" and len(points) > 2:
        point.role = Role.POWER
        return _guess_other(point, has_plant=True)
    if power and point.counts_up and not point.column.where:
        rows = sorted(point.values.keys() & power.values.keys() & contents.times.keys())
        stamps = [read_stamp(contents.times[row], DateOrder.DMY) for row in rows]
        for one, other, start, end in zip(rows, rows[1:], stamps, stamps[1:], strict=False):
            if start and end and (rise := point.values[other] - point.values[one]):
                hours = (
                    end.replace(tzinfo=None) - start.replace(tzinfo=None)
                ).total_seconds() / 3600
                scales.append(power.canonical(one) * hours / rise)
    if scales := [scale for scale in scales if scale > 0]:
        unit = _nearest(median(scales), ("Wh", "kWh", "MWh"))
        return point.guess_unit(unit, "as the one that agrees with the power")
    return point.guess_unit("kWh", "from its name alone")
