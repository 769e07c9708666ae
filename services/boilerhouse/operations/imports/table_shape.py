"""Finding a log's table by its shape alone, where no heading of the site file leads to it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from boilerhouse.operations.imports.column_names import plain
from boilerhouse.operations.imports.header import Header
from boilerhouse.operations.imports.heading_units import whole_unit
from boilerhouse.operations.imports.numbers import possible_marks
from boilerhouse.operations.imports.time_column import TIME_HEADING, is_time

POSITION = re.compile(r"C[1-9]\d*")
_HEADING_ROWS = 6


def header_by_shape(lines: Sequence[Header]) -> Header | None:
    """Of one encoding's or sheet's top lines. Without headings, columns are C1, C2 and so on."""
    rows = _data_rows(lines, is_time) or _data_rows(lines, lambda cell: bool(possible_marks(cell)))
    if not rows:
        return None
    first = rows[0]
    filled = {index for row in rows for index, cell in enumerate(row.names) if cell}
    above = [line for line in lines if line.table is first.table and line.line < first.line]

    def names_in(line: Header) -> int:
        cells = {cell for index, cell in enumerate(line.names) if cell and index in filled}
        if any(map(is_time, cells)) or all(map(possible_marks, cells)):
            return 0
        return sum(not (whole_unit(cell) and cell[1:]) and cell[0] not in "[(" for cell in cells)

    def rank(line: Header) -> tuple[bool, int, bool, int]:
        has_time = any(TIME_HEADING.search(plain(cell)) for cell in line.names if cell)
        return len(line.names) > max(filled), names_in(line), has_time, line.line

    named = [line for line in above[-_HEADING_ROWS:] if names_in(line)]
    best = max(named, key=rank, default=None)
    if best and 2 * sum(map(bool, best.names)) >= len(filled):
        return best
    width = max(len(row.names) for row in rows)
    return replace(first, line=first.line - 1, names=[f"C{n + 1}" for n in range(width)])


def _data_rows(lines: Sequence[Header], test: Callable[[str], bool]) -> list[Header]:
    """The most lines that one separator splits so that the same cell passes the test."""
    places = [next((i for i, c in enumerate(line.names) if test(c)), None) for line in lines]
    keys = [(id(line.table), place) for line, place in zip(lines, places, strict=True)]
    cells = Counter[tuple[int, int | None]]()
    for key, line in zip(keys, lines, strict=True):
        if key[1] is not None:
            cells[key] += len(line.names)
    best = max(cells, key=cells.__getitem__, default=None)
    rows = [line for key, line in zip(keys, lines, strict=True) if key == best]
    # A title may hold a date too, but seldom as many cells as the rows do.
    widths = Counter(len(row.names) for row in rows)
    while len(rows) > 2 and (widths[len(rows[0].names)] == 1 or rows[1].line > rows[0].line + 1):
        between = (x for x in lines if x.table is rows[0].table and x.line > rows[0].line)
        above = any(x.table is rows[0].table and x.line < rows[0].line for x in lines)
        if next(between) is rows[1] or (above and widths[len(rows[0].names)] > 1):
            break
        rows.pop(0)
    return rows
