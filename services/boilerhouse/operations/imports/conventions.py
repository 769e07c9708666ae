"""A first pass over a log, to settle what no single row can: decimal marks and date order."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime, tzinfo

from boilerhouse.operations.imports.column_names import plain
from boilerhouse.operations.imports.header import UNIT_HEADINGS, Header, check_unit
from boilerhouse.operations.imports.heading_units import whole_unit
from boilerhouse.operations.imports.layout import Fields, Selection
from boilerhouse.operations.imports.numbers import possible_marks
from boilerhouse.operations.imports.options import DateOrder, DecimalMark, LogError, LogOptions
from boilerhouse.operations.imports.source import Progress
from boilerhouse.operations.imports.time_column import TimeColumn
from boilerhouse.operations.imports.timestamps import depends_on_order, read_stamp
from boilerhouse.operations.imports.zones import Abbreviation, settled
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.units import UNITS, Quantity
from boilerhouse_models.site.schema import Site

# This much agreement settles a column, and the rest of it need not be looked at.
_ENOUGH_VOTES = 200
_TIMES_REMEMBERED = 50
_FULL = frozenset(("100", *(f"100{mark}{'0' * n}" for mark in ".," for n in range(1, 7))))


@dataclass(frozen=True)
class Conventions:
    decimal_marks: dict[int, str]
    date_order: DateOrder
    newest_first: bool
    abbreviations: dict[str, tzinfo]
    # States that are logged as a share, such as a pump's 0 and 100.
    in_percent: frozenset[str]


def survey(
    header: Header, time: TimeColumn, site: Site, options: LogOptions, on_progress: Progress | None
) -> Conventions:
    marks, dates, name = _Marks(header), _Dates(), header.file_name
    selection, records = Selection(header), _Records(header, site)
    states = {p: i for p, i in header.columns.items() if site.points[p].quantity is Quantity.STATE}
    in_percent = {point for point, index in states.items() if UNITS["%"] in header.units(index)}
    for line, cells in header.records(on_progress):
        for fields in selection.fields(cells):
            if dates.see(line, text := time.text(cells), id(fields)):
                marks.see(line, cells)
                records.see(line, text, cells, fields)
                for point, index in fields if states else ():
                    if point in states and "".join(cells[index : index + 1]) in _FULL:
                        in_percent.add(point)
    records.check()
    order = options.date_order or dates.order(name)
    zones: dict[str, tzinfo] = {
        short: settled(short, options.timezone or site.timezone, f"{name}, line {line}")
        for short, line in dates.abbreviations.items()
    }
    decimal_marks = marks.settle(options.decimal, name)
    return Conventions(decimal_marks, order, dates.falling[order] > 0, zones, frozenset(in_percent))


class _Records:
    """Where each row is one record: that those chosen for a point are one series, in its unit."""

    def __init__(self, header: Header, site: Site) -> None:
        self._header, self._site, self._units_seen = header, site, set[tuple[str, str]]()
        named = (i for i, name in enumerate(header.names) if plain(name) in UNIT_HEADINGS)
        self._unit_index = next(named, len(header.names))
        self._beside = [
            (point, at)
            for point, index in header.columns.items()
            if point not in header.where and (at := header.unit_column(index))
        ]
        self._first: dict[str, dict[str, tuple[int, list[str]]]] = defaultdict(dict)
        self._clashes: dict[str, dict[str, str]] = defaultdict(dict)

    def see(self, line: int, time: str, cells: list[str], fields: Fields) -> None:
        for point, index in self._beside:
            self._see_unit(line, point, cells, index)
        for point, index in fields if fields[0][0] in self._header.where else ():
            self._see_unit(line, point, cells, self._unit_index)
            first, value = self._first[point], cells[index : index + 1]
            if time in first and first[time][1] != value:
                self._clashes[point].setdefault(time, f"{first[time][0]} and {line}")
            elif len(first) < _TIMES_REMEMBERED:
                first.setdefault(time, (line, value))

    def _see_unit(self, line: int, point: str, cells: list[str], index: int) -> None:
        if index < len(cells) and (point, cells[index]) not in self._units_seen:
            self._units_seen.add((point, cells[index]))
            place = f"{self._header.file_name}, line {line}"
            check_unit(place, "this record", whole_unit(cells[index]), self._site, point)

    def check(self) -> None:
        """One clash may be a correction or the clock change, and many are two different things."""
        for point, clashes in self._clashes.items():
            if 3 * len(clashes) > len(self._first[point]):
                raise LogError(
                    f"{self._header.file_name}: lines {next(iter(clashes.values()))} both fit "
                    f"'{point}' at one time. Add a column that tells them apart to its 'where'."
                )


class _Marks:
    def __init__(self, header: Header) -> None:
        self._delimiter = header.table.delimiter
        self._votes = {index: Counter[str]() for index in header.columns.values()}
        self._open = set(self._votes)
        self._warnings_of: dict[int, tuple[int, str]] = {}

    def see(self, line: int, cells: list[str]) -> None:
        for index in list(self._open):
            cell = cells[index] if index < len(cells) else ""
            if "." in cell or "," in cell:
                possible = possible_marks(cell)
                if len(possible) == 2:
                    self._warnings_of.setdefault(index, (line, cell))
                elif possible:
                    self._votes[index][possible] += 1
                    if self._votes[index][possible] >= _ENOUGH_VOTES:
                        self._open.remove(index)

    def settle(self, given: DecimalMark | None, name: str) -> dict[int, str]:
        if given:
            return dict.fromkeys(self._votes, "." if given is DecimalMark.POINT else ",")
        elsewhere = {mark for votes in self._votes.values() for mark in votes}
        marks = {}
        for index, votes in self._votes.items():
            evidence = set(votes) or elsewhere
            if len(evidence) != 1 and index in self._warnings_of:
                line, cell = self._warnings_of[index]
                if evidence or self._delimiter != "," or "," in cell:
                    raise LogError(
                        f"{name}, line {line}: {excerpt(cell)} may have a decimal mark or a "
                        "thousands separator. Give --decimal point or --decimal comma."
                    )
            marks[index] = votes.most_common(1)[0][0] if votes else max(evidence, default=".")
        return marks


class _Dates:
    def __init__(self) -> None:
        self.abbreviations: dict[str, int] = {}
        self.falling = Counter[DateOrder]()
        self._previous: dict[tuple[DateOrder, int], datetime] = {}
        self._only: dict[DateOrder, tuple[int, str]] = {}
        self._warn: tuple[int, str] | None = None

    def see(self, line: int, text: str, series: int) -> bool:
        """Whether the text is a time at all."""
        day_first = read_stamp(text, DateOrder.DMY)
        differs = text[4:5] != "-" and depends_on_order(text)
        month_first = read_stamp(text, DateOrder.MDY) if differs else day_first
        if day_first and month_first and day_first != month_first:
            self._warn = self._warn or (line, text)
        for order, stamp in ((DateOrder.DMY, day_first), (DateOrder.MDY, month_first)):
            if stamp is None:
                continue
            if not (day_first and month_first):
                self._only.setdefault(order, (line, text))
            if stamp.tzinfo is None:
                previous = self._previous.get((order, series), stamp)
                self._previous[order, series] = stamp
                self.falling[order] += (stamp < previous) - (stamp > previous)
            elif type(stamp.tzinfo) is Abbreviation:
                self.abbreviations.setdefault(stamp.tzinfo.name, line)
        return bool(day_first or month_first)

    def order(self, name: str) -> DateOrder:
        if len(self._only) == 1 or not (self._only or self._warn):
            return next(iter(self._only), DateOrder.DMY)
        line, text = max(self._only.values()) if self._only or not self._warn else self._warn
        cause = "has another order than earlier dates" if self._only else "could be either"
        raise LogError(
            f"{name}, line {line}: is the day or the month first? {excerpt(text)} {cause}. "
            "Give --date-order dmy or --date-order mdy."
        )
