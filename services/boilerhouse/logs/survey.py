"""A first pass over a log, to settle what no single row can: decimal marks and date order."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from boilerhouse.logs.header import Header
from boilerhouse.logs.numbers import possible_marks
from boilerhouse.logs.options import DateOrder, DecimalMark, LogError, LogOptions
from boilerhouse.logs.source import Record
from boilerhouse.logs.stamps import depends_on_order, read_stamp
from boilerhouse.logs.time_column import TimeColumn
from boilerhouse_models.errors import excerpt

# This much agreement settles a column, and the rest of it need not be looked at.
_ENOUGH_VOTES = 200


@dataclass(frozen=True)
class Conventions:
    decimal_marks: dict[int, str]
    date_order: DateOrder
    newest_first: bool


def survey(
    rows: Iterable[Record], header: Header, time: TimeColumn, options: LogOptions, name: str
) -> Conventions:
    marks, dates = _Marks(header), _Dates()
    for line, cells in rows:
        if dates.see(line, time.text(cells)):
            marks.see(line, cells)
    order = options.date_order or dates.order(name)
    return Conventions(marks.settle(options.decimal, name), order, dates.falling[order] > 0)


class _Marks:
    def __init__(self, header: Header) -> None:
        self._delimiter = header.delimiter
        self._votes = {index: Counter[str]() for index in header.columns.values()}
        self._open = set(self._votes)
        self._doubts: dict[int, tuple[int, str]] = {}

    def see(self, line: int, cells: list[str]) -> None:
        for index in list(self._open):
            cell = cells[index] if index < len(cells) else ""
            if "." in cell or "," in cell:
                possible = possible_marks(cell)
                if len(possible) == 2:
                    self._doubts.setdefault(index, (line, cell))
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
            if len(evidence) != 1 and index in self._doubts:
                line, cell = self._doubts[index]
                if evidence or self._delimiter != "," or "," in cell:
                    raise LogError(
                        f"{name}, line {line}: {excerpt(cell)} may have a decimal mark or a "
                        "thousands separator. Give --decimal point or --decimal comma."
                    )
            marks[index] = votes.most_common(1)[0][0] if votes else max(evidence, default=".")
        return marks


class _Dates:
    def __init__(self) -> None:
        self.falling = Counter[DateOrder]()
        self._previous: dict[DateOrder, datetime] = {}
        self._only: dict[DateOrder, tuple[int, str]] = {}
        self._doubt: tuple[int, str] | None = None

    def see(self, line: int, text: str) -> bool:
        """Whether the text is a time at all."""
        day_first = read_stamp(text, DateOrder.DMY)
        differs = text[4:5] != "-" and depends_on_order(text)
        month_first = read_stamp(text, DateOrder.MDY) if differs else day_first
        if day_first and month_first and day_first != month_first:
            self._doubt = self._doubt or (line, text)
        for order, stamp in ((DateOrder.DMY, day_first), (DateOrder.MDY, month_first)):
            if stamp is None:
                continue
            if not (day_first and month_first):
                self._only.setdefault(order, (line, text))
            if stamp.tzinfo is None:
                previous, self._previous[order] = self._previous.get(order, stamp), stamp
                self.falling[order] += (stamp < previous) - (stamp > previous)
        return bool(day_first or month_first)

    def order(self, name: str) -> DateOrder:
        if len(self._only) == 1 or not (self._only or self._doubt):
            return next(iter(self._only), DateOrder.DMY)
        line, text = max(self._only.values()) if self._only or not self._doubt else self._doubt
        cause = "has another order than earlier dates" if self._only else "could be either"
        raise LogError(
            f"{name}, line {line}: is the day or the month first? {excerpt(text)} {cause}. "
            "Give --date-order dmy or --date-order mdy."
        )
