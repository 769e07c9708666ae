"""A log file as rows of raw values. It is streamed, so its size does not matter."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from boilerhouse.logs.header import find_header, plain
from boilerhouse.logs.numbers import read_number
from boilerhouse.logs.options import LogError, LogOptions
from boilerhouse.logs.source import Progress, Record, Source, records
from boilerhouse.logs.stamps import read_stamp
from boilerhouse.logs.survey import survey
from boilerhouse.logs.time_column import find_time_column
from boilerhouse_models.errors import excerpt
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoder import MAX_CLOCK_LEAD_S
from boilerhouse_models.times import local_instants

_SAMPLE_ROWS = 50
_EXAMPLES_KEPT = 20
_BLANKS = frozenset(("", "-", "na", "n/a", "#n/a", "nan", "null", "none"))


@dataclass(frozen=True)
class Row:
    """Values are in the points' own units. A cell that is no number stays text."""

    line: int
    time_s: float
    values: dict[str, float | str]


@dataclass
class Tally:
    """How often something went wrong, and the first few places."""

    count: int = 0
    examples: list[str] = field(default_factory=list)

    def add(self, line: int, what: str) -> None:
        self.count += 1
        if len(self.examples) < _EXAMPLES_KEPT:
            self.examples.append(f"line {line}: {what}")


class LogFile:
    def __init__(self, path: Path, site: Site, options: LogOptions, now_s: float) -> None:
        """Raises `LogError` for a file that is unreadable or ambiguous."""
        self.path = path
        self.skipped = Tally()
        self._source, self._now_s = Source(path), now_s
        self._header = header = find_header(self._source, site, options.encoding)
        self.columns = {point: header.names[index] for point, index in header.columns.items()}
        self.absent_columns = [
            point.column
            for name, point in site.points.items()
            if point.column and name not in self.columns
        ]
        place = f"{path}, line {header.line}"
        sample = [cells for _, cells in islice(self._records(), _SAMPLE_ROWS)]
        if not sample:
            raise LogError(f"{place}: there are no rows below the header.")
        self._time = find_time_column(header, sample, options.time_column, place)
        self.time_column = header.names[self._time.index]
        says_utc = "utc" in plain(self.time_column)
        self.timezone = options.timezone or (UTC if says_utc else site.timezone)
        self._conventions = survey(self._records(), header, self._time, options, str(path))

    def rows(self, on_progress: Progress | None = None) -> Iterator[Row]:
        """In the file's order. Rows that cannot be used are counted in `skipped`."""
        width, marks = len(self._header.names), self._conventions.decimal_marks
        previous_s = None
        for line, cells in self._records(on_progress):
            try:
                if any(cells[width:]):
                    raise ValueError(f"{len(cells)} cells, but the header has {width}")
                previous_s = self._time_s(self._time.text(cells), previous_s)
            except ValueError as error:
                self.skipped.add(line, str(error))
                continue
            values: dict[str, float | str] = {}
            for point, index in self._header.columns.items():
                cell = cells[index] if index < len(cells) else ""
                if (number := read_number(cell, marks[index])) is not None:
                    values[point] = number
                elif cell.casefold() not in _BLANKS:
                    values[point] = cell
            yield Row(line, previous_s, values)

    def _records(self, on_progress: Progress | None = None) -> Iterator[Record]:
        header = self._header
        for line, cells in records(
            self._source.lines(header.encoding, on_progress), header.delimiter
        ):
            if line > header.line and any(cells) and cells != header.names:
                yield line, cells

    def _time_s(self, text: str, previous_s: float | None) -> float:
        stamp = read_stamp(text, self._conventions.date_order)
        if stamp is None:
            raise ValueError(f"{excerpt(text)} is not a time")
        if not 1970 < stamp.year < 2200:
            raise ValueError(f"{excerpt(text)} is outside the years 1971 to 2199")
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
