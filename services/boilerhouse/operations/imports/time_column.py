"""Finding the column, or the pair of columns, that holds a log's time."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

from boilerhouse.operations.imports.column_names import plain
from boilerhouse.operations.imports.header import Header
from boilerhouse.operations.imports.numbers import possible_marks, read_number
from boilerhouse.operations.imports.options import DateOrder, LogError, LogOptions
from boilerhouse.operations.imports.timestamps import CLOCK, read_stamp
from boilerhouse_models.basics.errors import excerpt, suggest

# A plain number is a time only under a heading that says so.
TIME_HEADING = re.compile(r"^$|^ts?$|^\d$|^c1$|time|date|datum|zeit|epoch|unix|utc|čas|second")
_HOUR_HEADING = re.compile(r"(hr|hour|stunde|hodina)( (start|beginn|end)\w*)?")
_ELAPSED_HEADING = re.compile(r"elapsed|second|sekund|[\[(](s|sec|ms|min|h)[\])]")
_RANGE = re.compile(r"(.*?\d:\d\d(?: ?[AP]M)?)(\s*(?:-|\u2013|to|bis)\s*)(.*\d:\d\d.*)")
_SMALLEST_EPOCH = 1e8


@dataclass(frozen=True)
class TimeColumn:
    index: int
    clock_index: int | None = None
    origin_s: float | None = None
    # The clock is a number, of which one is this many seconds: an hour, or a spreadsheet's day.
    clock_unit_s: int | None = None
    # Such as 06:00 - 06:15, of which the start is taken.
    is_range: bool = False

    def text(self, cells: list[str]) -> str:
        if self.is_range or self.clock_unit_s:
            return self._put_together(cells)
        if self.clock_index is None and self.index < len(cells):
            cell = cells[self.index]
            if self.origin_s is None:
                return cell
            seconds = read_number(cell, "," if "," in cell else ".")
            return cell if seconds is None else f"{self.origin_s + seconds:.3f}"
        indexes = (self.index, self.clock_index)
        return " ".join(cells[i] for i in indexes if i is not None and i < len(cells))

    def _put_together(self, cells: list[str]) -> str:
        parts = [
            cells[i] for i in (self.index, self.clock_index) if i is not None and i < len(cells)
        ]
        if not self.clock_unit_s or len(parts) < 2:
            return match[1] if (match := _RANGE.fullmatch(" ".join(parts))) else " ".join(parts)
        day, clock = parts
        count = read_number(clock, "," if "," in clock else ".")
        if count is None or not 0 <= count * self.clock_unit_s <= 86_400:
            return f"{day} {clock}"
        seconds = round(count * self.clock_unit_s)
        if day.isdecimal() and len(day) == 5:
            return f"{int(day) + seconds / 86_400:.8f}"
        return f"{day} {seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


_Ranked = tuple[tuple[int, bool, bool], TimeColumn, list[datetime]]


def is_time(cell: str) -> bool:
    """A plain number is taken for one only if it is as long as an epoch."""
    is_number = bool(possible_marks(cell)) and not re.fullmatch(r"1\d{9}(\d{3})?(\.\d+)?", cell)
    return not is_number and any(read_stamp(cell, order) for order in DateOrder)


def find_time_column(header: Header, sample: list[list[str]], options: LogOptions) -> TimeColumn:
    """Prefers a time with a zone to one without, and that to a bare date."""
    named, place = options.time_column, header.place
    taken = {*header.columns.values(), *(i for cells in header.where.values() for i in cells)}
    indexes = [i for i in range(len(header.names)) if i not in taken]
    if named is not None:
        indexes = [i for i in indexes if plain(header.names[i]) == plain(named)]
        if not indexes:
            fix = suggest(named, header.names)
            raise LogError(f"{place}: there is no column {excerpt(named)}. {fix}")
    ranked: list[_Ranked] = []
    for index in indexes:
        column = TimeColumn(index)
        if _share(sample, index, _has_clock) < 0.5:
            column = TimeColumn(index, _clock_beside(header, sample, index), options.time_origin_s)
            if column.clock_index is None and options.time_origin_s is None:
                column = _with_counted_clock(header, sample, column, taken)
        if _holds_ranges([*map(column.text, sample)]):
            column = replace(column, is_range=True)
        numbers_count = named is not None or TIME_HEADING.search(plain(header.names[index]))
        texts = [t for t in map(column.text, sample) if numbers_count or not possible_marks(t)]
        if options.time_origin_s is None and _is_elapsed(header.names[index], texts):
            continue
        stamps = [read_stamp(t, DateOrder.DMY) or read_stamp(t, DateOrder.MDY) for t in texts]
        found = [stamp for stamp in stamps if stamp]
        if len(found) * 3 >= len(sample) > 0:
            varied = len(set(found))
            zoned = found[0].tzinfo is not None or "utc" in plain(header.names[index])
            # In a long log, many rows have one time.
            varies = varied if header.where else varied * 2 > len(found)
            ranked.append(((varies, zoned, _has_clock(texts[0])), column, found))
    if not ranked:
        raise LogError(
            f"{place}: no column holds times; the first row is {excerpt(sample[0], 150)}. "
            "Name it with --time-column, and write times as 2026-01-31 06:00. For seconds that "
            "count from a start, give that with --time-origin."
        )
    rank, best, times = max(ranked, key=lambda entry: entry[0])
    for other_rank, other, other_times in ranked if header.where else ():
        if other_rank == rank and other_times != times:
            one, another = (excerpt(header.names[column.index]) for column in (best, other))
            raise LogError(f"{place}: is the time in {one} or in {another}? Give --time-column.")
    return best if header.where else _own_times(header, best, [r for r in ranked if r[0] == rank])


def _own_times(header: Header, best: TimeColumn, alike: list[_Ranked]) -> TimeColumn:
    """Trend exports may give each value a time column of its own, to its left."""
    starts = [column.index for _, column, _ in alike]
    if any(later - earlier < 2 for earlier, later in pairwise(starts)):
        return best
    owners = {
        tuple(times): column
        for (_, column, times), stop in zip(alike, [*starts[1:], len(header.names)], strict=True)
        if any(column.index < index < stop for index in header.columns.values())
    }
    if len(owners) > 1:
        one, other = (column.index + 1 for column in list(owners.values())[:2])
        raise LogError(
            f"{header.place}: columns {one} and {other} hold different times, each for the values "
            "beside it. Save each pair of columns as a file of its own."
        )
    return next(iter(owners.values()), best)


def _is_elapsed(heading: str, texts: list[str]) -> bool:
    """Seconds from a start pass through the numbers that a spreadsheet uses for days."""
    numbers = [n for t in texts if (n := read_number(t, "," if "," in t else ".")) is not None]
    small = [number for number in numbers if number < _SMALLEST_EPOCH and not 19e6 < number < 21e6]
    if 2 * len(small) <= len(texts):
        return False
    steps = {abs(later - earlier) for earlier, later in pairwise(small)}
    no_days = sum(not 30_000 < number < 70_000 for number in small)
    is_even = len(small) > 2 and len(steps) == 1 and min(steps) >= 50
    return is_even or 5 * no_days > len(small) or bool(_ELAPSED_HEADING.search(plain(heading)))


def _holds_ranges(texts: list[str]) -> bool:
    """An offset looks like the end of a range, but is nearly the same in every row."""
    matches = [match for text in texts if (match := _RANGE.fullmatch(text))]
    ends = {match[3] for match in matches}
    return 2 * len(matches) > len(texts) and (matches[0][2].lstrip() != "-" or len(ends) > 2)


def _with_counted_clock(
    header: Header, sample: list[list[str]], date: TimeColumn, taken: set[int]
) -> TimeColumn:
    """Where a date comes in several rows, a number beside it may tell the time of day."""
    if len({*map(date.text, sample)}) * 2 > len(sample):
        return date
    for index, name in enumerate(header.names):
        if index not in taken and index != date.index and _HOUR_HEADING.fullmatch(plain(name)):
            return TimeColumn(date.index, index, clock_unit_s=3600)
    beside = date.index + 1
    if beside < len(header.names) and beside not in taken:
        name = plain(header.names[beside])
        is_share = _share(sample, beside, lambda c: bool(re.fullmatch(r"0([.,]\d+)?", c))) > 0.9
        if is_share and (name == f"c{beside + 1}" or TIME_HEADING.search(name)):
            return TimeColumn(date.index, beside, clock_unit_s=86_400)
    return date


def _has_clock(text: str) -> bool:
    return ":" in text


def _clock_beside(header: Header, sample: list[list[str]], index: int) -> int | None:
    def is_clock(text: str) -> bool:
        start = match[1] if (match := _RANGE.fullmatch(text)) else text
        return _has_clock(start) and CLOCK.fullmatch(start) is not None

    nearest_first = sorted(range(len(header.names)), key=lambda other: abs(other - index - 0.1))
    return next((other for other in nearest_first if _share(sample, other, is_clock) >= 0.5), None)


def _share(sample: list[list[str]], index: int, test: Callable[[str], bool]) -> float:
    return sum(index < len(cells) and test(cells[index]) for cells in sample) / len(sample)
