"""Telling a wide log, with a column for each point, from a long one, with a record a row."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from boilerhouse.operations.imports.column_names import Names, plain
from boilerhouse.operations.imports.header import (
    LINES_SEARCHED,
    Header,
    best_line,
    check_unit,
    lines_at_the_top,
    matched,
    no_columns,
    under_headings,
    wanted_columns,
    with_heading_rows,
)
from boilerhouse.operations.imports.numbers import possible_marks
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.table_shape import POSITION, header_by_shape
from boilerhouse.operations.imports.tables import tables
from boilerhouse.operations.imports.time_column import TIME_HEADING, is_time
from boilerhouse.operations.imports.workbook import as_number_cell
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.schema import Site

NAME = re.compile(
    r"((object|point) )?name|point|sensor|tag|entity id|meter|field|channel|series|data source|"
    r"bezeichnung|název"
)
VALUE = re.compile(
    r"((object |present )?value|state|reading|(mess)?wert|zählerstand|hodnota|stav)( ?[\[(].*)?"
)
_MOST_NAMES = 100_000
_ROWS_COMPARED = 5


def find_header(path: Path, site: Site, options: LogOptions) -> Header:
    wanted, lines = wanted_columns(site), lines_at_the_top(path, tables(path, options))
    found: Header | None
    best = best_line(lines, {"": options.name_column} if options.name_column else wanted)
    if best and options.name_column:
        found = _long_in_any_code_page(
            lines, best, best.index_of(options.name_column, "--name-column"), site, options
        )
    elif options.name_column:
        raise LogError(
            f"{path} has no column {excerpt(options.name_column)}, which --name-column names."
        )
    elif best and _record_test(best)(best.names):
        names = Names(best.names)
        index = next(i for column in wanted.values() for i in names.fitting(column))
        found = _long_in_any_code_page(lines, _header_above(best, lines), index, site, options)
    elif best:
        found = under_headings(with_heading_rows(best, lines), site)
    elif any(map(POSITION.fullmatch, wanted.values())) and (shaped := header_by_shape(lines)):
        found = under_headings(shaped, site)
    else:
        likely = ((line, headed(line, NAME)) for line in lines if headed(line, VALUE))
        line, indexes = next(((line, at) for line, at in likely if len(at) == 1), (None, []))
        found = _long_in_any_code_page(lines, line, indexes[0], site, options) if line else None
    if not (found and found.columns):
        raise no_columns(path, lines, site, options)
    return found


def _record_test(line: Header) -> Callable[[Sequence[str]], bool]:
    """A record has a time, or else a number, where the rows below have their first."""
    below = [cells for _, cells in islice(line.records(), _ROWS_COMPARED)] or [line.names]
    for test in (is_time, possible_marks):
        if indexes := [i for cells in below for i, cell in enumerate(cells) if test(cell)]:
            break
    first = min(indexes, default=0)
    return lambda cells: first < len(cells) and bool(test(cells[first]))


def _header_above(record: Header, lines: Sequence[Header]) -> Header:
    """Where there is none, the columns go by their numbers."""
    width = max(index for index, cell in enumerate(record.names) if cell) + 1
    is_record = _record_test(record)
    for line in reversed(lines):
        above = line.table is record.table and line.line < record.line
        if above and len(line.names) >= width and not is_record(line.names):
            return line
    return replace(record, line=0, names=[str(number + 1) for number in range(len(record.names))])


def headed(line: Header, pattern: re.Pattern[str]) -> list[int]:
    return [index for index, name in enumerate(line.names) if pattern.fullmatch(plain(name))]


def _long_in_any_code_page(
    lines: Sequence[Header], header: Header, name_index: int, site: Site, options: LogOptions
) -> Header:
    """The names that tell the code page may stand anywhere in the file."""
    found = _long(header, name_index, site, options)
    for table in dict.fromkeys(line.table for line in lines):
        missing = (c for point, c in wanted_columns(site).items() if point not in found.columns)
        is_alternative = (
            table is not header.table and table.delimiter == header.table.delimiter != ""
        )
        if is_alternative and not all(map(str.isascii, missing)):
            other = _long(replace(header, table=table), name_index, site, options)
            found = max(found, other, key=lambda each: len(each.columns))
    return found


def _long(header: Header, name_index: int, site: Site, options: LogOptions) -> Header:
    names: dict[str, None] = {}
    for _, cells in header.records():
        if name_index < len(cells) and len(names) < _MOST_NAMES:
            names[cells[name_index]] = None
    listed = list(names)
    found = matched(header, listed, "the names", site)
    if not found:
        return header
    where = {
        point: {name_index: listed[index]}
        | {
            header.index_of(h, "a point's 'where'"): text
            for h, text in site.points[point].where.items()
        }
        for point, index in found.items()
    }
    taken = {index for cells in where.values() for index in cells}
    values = value_index(header, taken, options)
    for point in found:
        for shown in header.units(values):
            check_unit(header.place, f"column {excerpt(header.names[values])}", shown, site, point)
    return replace(header, columns=dict.fromkeys(found, values), where=where)


def value_index(header: Header, taken: set[int], options: LogOptions) -> int:
    if options.value_column:
        return header.index_of(options.value_column, "--value-column")
    sample = [cells for _, cells in islice(header.records(), LINES_SEARCHED)]
    indexes = headed(header, VALUE) or [
        index
        for index in range(len(header.names))
        if not (header.line and TIME_HEADING.search(plain(header.names[index])))
        and any(
            possible_marks(c) and not is_time(c)
            for cells in sample
            for c in cells[index : index + 1]
        )
    ]
    if len(indexes := [index for index in indexes if index not in taken]) != 1:
        choices = excerpt([header.names[index] for index in indexes] or header.names, 200)
        raise LogError(f"{header.place}: which of {choices} holds the values? Give --value-column.")
    return indexes[0]


Fields = list[tuple[str, int]]
"""Points, each with its column."""


class Selection:
    """Which points a row has values for."""

    def __init__(self, header: Header) -> None:
        self._groups: dict[tuple[int, ...], dict[tuple[str, ...], Fields]] = defaultdict(dict)
        for point, index in header.columns.items():
            where = dict(sorted(header.where.get(point, {}).items()))
            group, texts = self._groups[tuple(where)], tuple(where.values())
            group.setdefault(texts, []).append((point, index))
            if header.table.sheet:
                group[tuple(map(as_number_cell, texts))] = group[texts]

    def fields(self, cells: list[str]) -> Iterator[Fields]:
        """Each list is the same object for all rows of one series of times."""
        for indexes, by_cells in self._groups.items():
            key = tuple(cells[i] if i < len(cells) else "" for i in indexes) if indexes else ()
            if found := by_cells.get(key):
                yield found
