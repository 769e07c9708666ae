"""A log file as rows of raw values. It is streamed, so its size does not matter."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from boilerhouse.operations.imports.column_names import plain
from boilerhouse.operations.imports.conventions import survey
from boilerhouse.operations.imports.header import Header, wanted_columns
from boilerhouse.operations.imports.layout import Fields, Selection, find_header
from boilerhouse.operations.imports.numbers import read_number
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.source import Progress
from boilerhouse.operations.imports.time_column import TimeColumn, find_time_column
from boilerhouse.operations.imports.timestamps import read_stamp
from boilerhouse.operations.imports.zones import Abbreviation, shown_zone
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import local_instants
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.decoder import MAX_CLOCK_LEAD_S

_SAMPLE_ROWS = 50
_EXAMPLES_KEPT = 20
_ZONE_TITLE = re.compile(r"time ?zone|zeitzone|časové pásmo", re.IGNORECASE)
_STATUS_HEADINGS = ("status", "reliability", "quality")
# A building automation system goes on logging a point's last value, and flags it.
_NOT_MEASURED = re.compile(r"\{.*\b(fault|down|stale|null|disabled)\b.*\}|unreliable|bad", re.I)
BLANKS = frozenset(("", "-", "na", "n/a", "#n/a", "nan", "null", "none"))


class Row(NamedTuple):
    """Values are in the points' own units. A cell that is no number stays text."""

    line: int
    time_s: float
    values: dict[str, float | str]


@dataclass
class ProblemCount:
    """How often something went wrong, and the first few places. `sink` is told of them all."""

    count: int = 0
    examples: list[str] = field(default_factory=list)
    sink: Callable[[str], object] | None = None

    def add(self, line: int, what: str) -> None:
        self.count += 1
        if len(self.examples) < _EXAMPLES_KEPT:
            self.examples.append(f"line {line}: {what}")
        if self.sink:
            self.sink(f"line {line}: {what}")


class LogFile:
    def __init__(
        self,
        path: Path,
        site: Site,
        options: LogOptions,
        now_s: float,
        on_progress: Progress | None = None,
    ) -> None:
        """Raises `LogError` for a file that is unreadable or ambiguous."""
        self._now_s = now_s
        self._header = header = find_header(path, site, options)
        self.name, self.skipped = header.file_name, ProblemCount()
        self.columns = {point: _described(header, point) for point in header.columns}
        wanted = wanted_columns(site)
        self.absent_columns = [*{wanted[p]: None for p in wanted if p not in self.columns}]
        sample = [cells for _, cells in islice(header.records(), _SAMPLE_ROWS)]
        if not sample:
            raise LogError(f"{header.place}: there are no rows below the header.")
        self._time = find_time_column(header, sample, options)
        self.time_column = header.names[self._time.index]
        self.zone_shown = None if options.timezone else zone_of(header, self._time, site.timezone)
        self.timezone = options.timezone or self.zone_shown or site.timezone
        self._conventions = survey(header, self._time, site, options, on_progress)

    def rows(self, on_progress: Progress | None = None) -> Iterator[Row]:
        """In the file's order. Rows that cannot be used are counted in `skipped`."""
        width, selection = len(self._header.names), Selection(self._header)
        last_selector = max((max(cells) for cells in self._header.where.values()), default=-1)
        # Each series of a long log has times of its own, also across a clock change.
        last: dict[int, Row] = {}
        status = _status_index(self._header)
        for line, cells in self._header.records(on_progress):
            if any(cells[width:]) or len(cells) <= last_selector:
                self.skipped.add(line, f"{counted(len(cells), 'cell')}, but the header has {width}")
                continue
            for fields in selection.fields(cells):
                if status and _NOT_MEASURED.fullmatch(flag := "".join(cells[status : status + 1])):
                    self.skipped.add(line, f"its status is {excerpt(flag)}")
                    break
                before = last.get(id(fields))
                try:
                    time_s = self._time_s(self._time.text(cells), before.time_s if before else None)
                except ValueError as error:
                    self.skipped.add(line, str(error))
                    break
                row = Row(line, time_s, self._values(cells, fields))
                if before and before.time_s == time_s and _disagree(before, row):
                    # Of two rows for one time the later holds, whichever way the file runs.
                    if self._conventions.newest_first:
                        self._superseded(row, before)
                        row = Row(line, time_s, row.values | before.values)
                    else:
                        self._superseded(before, row)
                last[id(fields)] = row
                yield row

    def _values(self, cells: list[str], fields: Fields) -> dict[str, float | str]:
        marks, width = self._conventions.decimal_marks, len(cells)
        values: dict[str, float | str] = {}
        for point, index in fields:
            if cell := cells[index] if index < width else "":
                if (number := read_number(cell, marks[index])) is not None:
                    values[point] = number
                elif cell.casefold() not in BLANKS:
                    values[point] = cell
        for point in self._conventions.in_percent:
            if isinstance(share := values.get(point), float) and 0 < share <= 100:
                values[point] = 1.0
        return values

    def _superseded(self, dropped: Row, kept: Row) -> None:
        self.skipped.add(dropped.line, f"line {kept.line} has other values for the same time")

    def _time_s(self, text: str, previous_s: float | None) -> float:
        stamp = read_stamp(text, self._conventions.date_order)
        if stamp is None:
            raise ValueError(f"{excerpt(text)} is not a time")
        if not 1970 < stamp.year < 2200:
            raise ValueError(f"{excerpt(text)} is outside the years 1971 to 2199")
        if type(stamp.tzinfo) is Abbreviation:
            stamp = stamp.replace(tzinfo=self._conventions.abbreviations[stamp.tzinfo.name])
        time_s = stamp.timestamp() if stamp.tzinfo else self._local_s(stamp, previous_s)
        if time_s > self._now_s + MAX_CLOCK_LEAD_S:
            raise ValueError(f"{excerpt(text)} is in the future; check --timezone")
        return time_s

    def _local_s(self, stamp: datetime, previous_s: float | None) -> float:
        instants = local_instants(stamp, self.timezone)
        if not instants:
            raise ValueError(
                f"{stamp} does not exist in {self.timezone}; for a logger that ignores summer "
                "time, give an offset such as --timezone +01:00"
            )
        # Of an hour that comes twice, take the first that carries on in the file's direction.
        sign = -1 if self._conventions.newest_first else 1
        ordered = instants[::sign]
        onward = (t for t in ordered if previous_s is None or sign * (t - previous_s) > 0)
        return next(onward, ordered[-1])


def zone_of(header: Header, time: TimeColumn, site_zone: tzinfo) -> tzinfo | None:
    """As shown over the time's columns, or in a line above the table that speaks of the zone."""
    texts = [t for i in (time.index, time.clock_index) if i is not None for t in header.headings(i)]
    titles = (" ".join(cells) for cells in header.above)
    return shown_zone([*texts, *filter(_ZONE_TITLE.search, titles)], site_zone, header.place)


def _status_index(header: Header) -> int | None:
    """Only beside a single column of values is it clear what a status is of."""
    found = [index for index, name in enumerate(header.names) if plain(name) in _STATUS_HEADINGS]
    values = set(header.columns.values())
    return found[0] if len(found) == len(values) == 1 and found[0] not in values else None


def _described(header: Header, point: str) -> str:
    where = header.where.get(point, {}).items()
    rows = " and ".join(f"{header.names[index]} is {text}" for index, text in where)
    return header.names[header.columns[point]] + (f" where {rows}" if rows else "")


def _disagree(one: Row, other: Row) -> bool:
    return any(other.values.get(point, value) != value for point, value in one.values.items())
