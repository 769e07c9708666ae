"""What a log holds, read without a site file: its series, each with a sample of its values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from boilerhouse.operations.imports.column_names import Names, plain
from boilerhouse.operations.imports.header import (
    UNIT_HEADINGS,
    Header,
    lines_at_the_top,
    with_heading_rows,
)
from boilerhouse.operations.imports.heading_units import shown_unit, whole_unit
from boilerhouse.operations.imports.layout import NAME, VALUE, headed, value_index
from boilerhouse.operations.imports.log_file import BLANKS
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.source import Progress
from boilerhouse.operations.imports.table_shape import header_by_shape
from boilerhouse.operations.imports.tables import tables
from boilerhouse.operations.imports.time_column import TimeColumn, find_time_column
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.units import Unit

MOST_SERIES = 2000
_SAMPLE_ROWS, _ROWS_COMPARED, _CELLS_KEPT = 50, 5000, 1000
_DESCRIPTION = re.compile(r"description|beschreibung|popis|quantity|parameter|variable|type")
# M-Bus marks a value from an earlier date, or a part of the total, by a number other than 0.
STORED = re.compile(r"^sp-nr|storage|speicher|tarif")
_DEVICE = re.compile(
    r"device.?id|serial|^id\b|^ad+r|^(device|meter|zähler|gerät)\W*(id|nr|number)?\W*$"
)
_CZECH_LETTERS = re.compile("[řěůŘĚŮ]|[čČ][a-z]")


@dataclass
class Column:
    """`cells` go by row number, and are thinned evenly as they grow."""

    heading: str
    label: str
    unit: Unit | None
    where: dict[str, str] = field(default_factory=dict)
    left_out: str = ""
    cells: dict[int, str] = field(default_factory=dict)
    stride: int = 1
    _seen: int = 0

    def see(self, row: int, cell: str) -> None:
        # The series of a long log take turns, so each counts its own rows.
        self._seen += 1
        number = self._seen if self.where else row
        if number % self.stride == 0 and cell.casefold() not in BLANKS:
            self.cells[number] = cell
            if len(self.cells) > _CELLS_KEPT:
                self.stride *= 2
                self.cells = {n: c for n, c in self.cells.items() if n % self.stride == 0}


@dataclass(frozen=True)
class Contents:
    header: Header
    time: TimeColumn
    # The text of the time, by row number.
    times: dict[int, str]
    columns: list[Column]


def read_contents(path: Path, options: LogOptions, on_progress: Progress | None) -> Contents:
    header = _header(path, options)
    rows = [cells for _, cells in islice(header.records(), _ROWS_COMPARED)]
    time = find_time_column(header, rows[:_SAMPLE_ROWS], options)
    keys = _record_keys(header, time, rows, options)
    values = [value_index(header, {*keys, time.index}, options)] if keys else []
    columns = [_column(header, index, time, rows) for index in range(len(header.names))]
    times, series = Column("", "", None), dict[tuple[object, ...], Column]()
    read = [(index, each) for index, each in enumerate(columns) if not each.left_out]
    if not keys and (keys := _device_key(header, time, rows)):
        values = [index for index, _ in read if index not in keys]
    for row, (_, cells) in enumerate(header.records(on_progress)):
        if row % times.stride == 0:
            times.see(row, time.text(cells))
        if not keys:
            for index, column in read:
                if row % column.stride == 0 and index < len(cells):
                    column.see(row, cells[index])
        for at in values:
            if len(cells) > max(*keys, at):
                if (key := (at, *(cells[index] for index in keys))) not in series:
                    series[key] = _series(header, at, keys, cells, is_named=len(values) > 1)
                series[key].see(row, cells[at])
        if len(series) + len(columns) > MOST_SERIES:
            raise LogError(f"{path} holds over {MOST_SERIES:,} series. Export fewer of them.")
    if keys:
        for index, column in read:
            column.left_out = "it tells the records apart" if index in keys else "it describes them"
        columns = [column for index, column in enumerate(columns) if index not in values]
    return Contents(header, time, times.cells, [*series.values(), *columns])


def _header(path: Path, options: LogOptions) -> Header:
    found = tables(path, options)
    # Each code page comes with every separator, and the first two are the likeliest.
    size = len({table.delimiter for table in found})
    groups = [found[at : at + size] for at in range(0, len(found), size)]
    headers = []
    for group in groups if found and found[0].sheet else groups[:2]:
        if header := header_by_shape(lines := lines_at_the_top(path, group)):
            headers.append(with_heading_rows(header, lines))
    if not headers:
        raise LogError(f"{path} holds no table of times and values.")
    if headers[0].table.sheet and headers[1:]:
        sheets = excerpt([each.table.sheet for each in headers], 200)
        raise LogError(f"{path}: the sheets {sheets} all hold tables. Name one with --sheet.")
    return headers[-1] if _CZECH_LETTERS.search(" ".join(headers[-1].names)) else headers[0]


def _column(header: Header, index: int, time: TimeColumn, rows: list[list[str]]) -> Column:
    name, units = header.names[index], header.units(index)
    if (at := header.unit_column(index)) is not None:
        units += filter(None, (whole_unit(cells[at]) for cells in rows[:1] if at < len(cells)))
    column = Column(name, _label(header, name), next(iter(units), None))
    if index in (time.index, time.clock_index):
        column.left_out = "it holds the time"
    elif not plain(name):
        column.left_out = f"column {index + 1} has no name"
    elif len(Names(header.names).fitting(name)) > 1:
        column.left_out = f"column {index + 1} shares its heading with another. Rename one"
    elif len(set(units)) > 1:
        column.left_out = f"its heading shows both {units[0].name} and {units[-1].name}"
    return column


def _label(header: Header, name: str) -> str:
    """What it measures may stand in a logger's label, or in a legend above the table."""
    if match := re.search(r"LBL: ([^)]+)", name):
        return match[1]
    for cells in header.above:
        if cells[0] == f"{name}:" and cells[1]:
            return cells[1]
    return name


def _record_keys(
    header: Header, time: TimeColumn, rows: list[list[str]], options: LogOptions
) -> list[int]:
    """With one record a row, the columns that tell the series apart. Otherwise none."""
    value = headed(header, VALUE)
    if options.value_column:
        value = [header.index_of(options.value_column, "--value-column")]
    if options.name_column:
        keys = [header.index_of(options.name_column, "--name-column")]
    elif len(value) == 1:
        keys = (headed(header, NAME) or headed(header, _DESCRIPTION))[:1]
    else:
        return []
    rows = [cells for cells in rows if len(cells) >= len(header.names)]

    def distinct(indexes: Sequence[int]) -> int:
        return len({(time.text(cells), *(cells[i] for i in indexes)) for cells in rows})

    named = sorted(enumerate(header.names), key=lambda each: not STORED.search(plain(each[1])))
    for index, name in named:
        kinds = len({cells[index] for cells in rows})
        is_label = index not in (*value, time.index, time.clock_index) and 2 * kinds <= len(rows)
        if value and name and is_label and distinct([*keys, index]) > 1.1 * distinct(keys):
            keys.append(index)
    return keys


def _device_key(header: Header, time: TimeColumn, rows: list[list[str]]) -> list[int]:
    """Where several devices share the columns, and each has a row of its own for every time."""
    rows = [cells for cells in rows if len(cells) >= len(header.names)]
    times = len({*map(time.text, rows)})
    for index, name in enumerate(header.names):
        if _DEVICE.search(plain(name)) and index not in (time.index, time.clock_index):
            devices = len({cells[index] for cells in rows})
            told_apart = len({(time.text(cells), cells[index]) for cells in rows})
            if 1 < devices <= len(rows) / 2 and (
                told_apart > 1.3 * times or "device" in plain(name)
            ):
                return [index]
    return []


def _series(
    header: Header, values: int, keys: list[int], cells: list[str], is_named: bool
) -> Column:
    beside = zip(header.names, cells, strict=False)
    units = [whole_unit(cell) for name, cell in beside if plain(name) in UNIT_HEADINGS]
    name, *others = (cells[index] for index in keys)
    where = {header.names[index]: cells[index] for index in keys}
    unit = next(filter(None, (*units, *header.units(values), shown_unit(name))), None)
    if is_named:
        name = f"{header.names[values].partition(',')[0]} {name}"
    return Column(header.names[values], " ".join((name, *others)), unit, where)
