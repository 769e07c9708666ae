"""Finding a log's table and header line, and where each point's values stand."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile
from pathlib import Path

from boilerhouse.operations.imports.column_names import Names, plain
from boilerhouse.operations.imports.heading_units import contradicts, shown_unit, whole_unit
from boilerhouse.operations.imports.numbers import possible_marks
from boilerhouse.operations.imports.options import DateOrder, LogError, LogOptions
from boilerhouse.operations.imports.source import Progress, Record
from boilerhouse.operations.imports.tables import Table
from boilerhouse.operations.imports.timestamps import read_stamp
from boilerhouse_models.basics.errors import excerpt, suggest
from boilerhouse_models.basics.units import Unit
from boilerhouse_models.site.schema import Site

LINES_SEARCHED = 100
UNIT_HEADINGS = ("unit", "units", "unit of measurement", "uom", "einheit", "jednotka")
_HEADING_ROWS = 6


@dataclass(frozen=True)
class Header:
    """A point's values are in its column, in the rows whose cells are as `where` says."""

    path: Path
    table: Table
    line: int
    names: list[str]
    columns: dict[str, int] = field(default_factory=dict)
    where: dict[str, dict[int, str]] = field(default_factory=dict)
    # Other rows of the heading, and the line on which it ends if that is a later one.
    above: list[list[str]] = field(default_factory=list)
    below: list[list[str]] = field(default_factory=list)
    last_line: int = 0

    @property
    def file_name(self) -> str:
        return f"{self.path}" + (f", sheet {self.table.sheet!r}" if self.table.sheet else "")

    @property
    def place(self) -> str:
        return f"{self.file_name}, line {max(self.line, 1)}"

    def records(self, on_progress: Progress | None = None) -> Iterator[Record]:
        """Those below it that are neither blank nor the header again."""
        top = max(self.line, self.last_line)
        for line, cells in self.table.read(on_progress):
            if line > top and any(cells) and cells != self.names:
                yield line, cells

    def headings(self, index: int) -> list[str]:
        """All that stands over a column, its name first."""
        over = [cells for cells in self.above[-2:] if len(cells) == len(self.names)]
        return [cells[index] for cells in (self.names, *self.below, *over) if index < len(cells)]

    def units(self, index: int) -> list[Unit]:
        """Those that a column's heading shows, in any of its rows."""
        name, *others = self.headings(index)
        alone = (whole_unit(text) or ("[" in text and shown_unit(text)) for text in others)
        return [unit for unit in (shown_unit(name), *alone) if unit]

    def unit_column(self, index: int) -> int | None:
        """One right beside a column of values, that gives their unit row by row."""
        beside = self.names[index + 1 : index + 2]
        return index + 1 if beside and plain(beside[0]) in UNIT_HEADINGS else None

    def index_of(self, heading: str, asked_by: str) -> int:
        if len(indexes := Names(self.names).fitting(heading)) != 1:
            problem = "several columns are" if indexes else "no column is"
            raise LogError(
                f"{self.place}: {problem} called {excerpt(heading)}, which {asked_by} names. "
                + ("Rename one." if indexes else suggest(heading, self.names))
            )
        return indexes[0]


def wanted_columns(site: Site) -> dict[str, str]:
    wanted = {name: point.column for name, point in site.points.items() if point.column}
    if not wanted:
        raise LogError("No point in the site file has a 'column'. Give each its name in the log.")
    return wanted


def lines_at_the_top(path: Path, tables: Sequence[Table]) -> list[Header]:
    return [
        Header(path, table, line, cells)
        for table in tables
        for line, cells in islice(table.read(None), LINES_SEARCHED)
        if len(cells) > 1 and any(cells)
    ]


def best_line(lines: Sequence[Header], wanted: Mapping[str, str]) -> Header | None:
    """The first that names the most of the site's columns."""
    columns = {column: plain(column) for column in wanted.values()}
    best, most, sheets = None, 0, dict[str, None]()
    for line in lines:
        names = Names(line.names)
        count = sum(bool(names.fitting(*column)) for column in columns.items())
        if count and line.table.sheet:
            sheets[line.table.sheet] = None
        if count > most:
            best, most = line, count
    if len(sheets) > 1:
        raise LogError(
            f"{lines[0].path}: the sheets {excerpt(list(sheets), 200)} all have columns of the "
            "site file. Name each one to read with --sheet."
        )
    return best


def no_columns(path: Path, lines: Sequence[Header], site: Site, options: LogOptions) -> LogError:
    widest = max((line.names for line in lines), key=len, default=[])
    found = f"Its columns seem to be {excerpt(widest, 300)}." if widest else "It holds no table."
    if len(widest) > 2 and not options.name_column:
        found += " If each row names what it measures, give --name-column."
    wanted = list(dict.fromkeys(wanted_columns(site).values()))
    return LogError(f"{path} has none of the site file's columns {excerpt(wanted, 200)}. {found}")


def under_headings(line: Header, site: Site) -> Header:
    columns = matched(line, line.names, "columns", site)
    for point, index in columns.items():
        for shown in line.units(index):
            check_unit(line.place, f"column {excerpt(line.names[index])}", shown, site, point)
    headings = dict.fromkeys(h for point in columns for h in site.points[point].where)
    indexes = {heading: line.index_of(heading, "a point's 'where'") for heading in headings}
    where = {
        point: {indexes[heading]: text for heading, text in site.points[point].where.items()}
        for point in columns
        if site.points[point].where
    }
    return replace(line, columns=columns, where=where)


def matched(header: Header, names: Sequence[str], what: str, site: Site) -> dict[str, int]:
    """For each point whose `column` is among the names, its place there."""
    known, found = Names(names), {}
    for point, column in wanted_columns(site).items():
        if len(indexes := known.fitting(column)) > 1:
            candidates = (
                str(i + 1) if what == "columns" else excerpt(names[i]) for i in indexes[:5]
            )
            raise LogError(
                f"{header.place}: '{column}' fits {what} {' and '.join(candidates)}. Rename one."
            )
        for index in indexes:
            found[point], name = index, names[index]
            check_unit(header.place, excerpt(name), shown_unit(name), site, point)
    return found


def check_unit(place: str, what: str, shown: Unit | None, site: Site, point: str) -> None:
    unit = site.points[point].unit
    if shown and contradicts(shown, unit):
        raise LogError(
            f"{place}: {what} is in {shown.name}, but the site file says {unit} for '{point}'. "
            "Correct one of them."
        )


def with_heading_rows(line: Header, lines: Sequence[Header]) -> Header:
    """A heading may go on in the rows below it, down to the last that shows a unit or a zone."""
    below = list(takewhile(lambda row: _is_text(row[1]), islice(line.records(), _HEADING_ROWS)))
    while below and below[-1][1][0] and not any(map(_shows_unit_or_zone, below[-1][1])):
        below.pop()
    above = [each.names for each in lines if each.table is line.table and each.line < line.line]
    return replace(
        line,
        below=[cells for _, cells in below],
        above=above,
        last_line=below[-1][0] if below else 0,
    )


def _shows_unit_or_zone(cell: str) -> bool:
    return bool(whole_unit(cell)) or cell[:1] == "[" or "UTC" in cell or "GMT" in cell


def _is_text(cells: list[str]) -> bool:
    return not any(possible_marks(cell) or read_stamp(cell, DateOrder.DMY) for cell in cells)
