"""Finding a log's table and header line, and where each point's values stand."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from boilerhouse.operations.imports.column_names import Names, bracketed, plain
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.source import Progress, Record
from boilerhouse.operations.imports.tables import Table
from boilerhouse_models.basics.errors import excerpt, suggest
from boilerhouse_models.basics.units import UNITS, conflicting_unit
from boilerhouse_models.site.schema import Site

LINES_SEARCHED = 100


@dataclass(frozen=True)
class Header:
    """A point's values are in its column, in the rows whose cells are as `where` says."""

    path: Path
    table: Table
    line: int
    names: list[str]
    columns: dict[str, int] = field(default_factory=dict)
    where: dict[str, dict[int, str]] = field(default_factory=dict)

    @property
    def file_name(self) -> str:
        return f"{self.path}" + (f", sheet {self.table.sheet!r}" if self.table.sheet else "")

    @property
    def place(self) -> str:
        return f"{self.file_name}, line {max(self.line, 1)}"

    def records(self, on_progress: Progress | None = None) -> Iterator[Record]:
        """Those below it that are neither blank nor the header again."""
        for line, cells in self.table.read(on_progress):
            if line > self.line and any(cells) and cells != self.names:
                yield line, cells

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
    below = next(line.records(), (0, []))[1]
    columns = matched(line, line.names, "columns", site)
    for point, index in columns.items():
        if index < len(below):
            check_unit(
                line.place,
                f"column {excerpt(line.names[index])}",
                below[index].strip("[]()"),
                site,
                point,
            )
    headings = dict.fromkeys(h for point in columns for h in site.points[point].where)
    indexes = {heading: line.index_of(heading, "a point's 'where'") for heading in headings}
    where = {
        point: {indexes[heading]: text for heading, text in site.points[point].where.items()}
        for point in columns
        if site.points[point].where
    }
    return Header(line.path, line.table, line.line, line.names, columns, where)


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
            check_unit(header.place, excerpt(name), bracketed(name), site, point)
    return found


def check_unit(place: str, what: str, label: str, site: Site, point: str) -> None:
    unit = site.points[point].unit
    if shown := conflicting_unit(label, UNITS[unit]):
        raise LogError(
            f"{place}: {what} is in {shown.name}, but the site file says {unit} for '{point}'. "
            "Correct one of them."
        )
