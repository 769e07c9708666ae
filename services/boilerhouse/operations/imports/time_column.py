"""Finding the column, or the pair of columns, that holds a log's time."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from boilerhouse.operations.imports.column_names import plain
from boilerhouse.operations.imports.header import Header
from boilerhouse.operations.imports.numbers import possible_marks, read_number
from boilerhouse.operations.imports.options import DateOrder, LogError, LogOptions
from boilerhouse.operations.imports.timestamps import CLOCK, read_stamp
from boilerhouse_models.basics.errors import excerpt, suggest

# A plain number is a time only under a heading that says so.
TIME_HEADING = re.compile(r"^$|^ts?$|^\d$|time|date|datum|zeit|epoch|unix|utc|čas|second")


@dataclass(frozen=True)
class TimeColumn:
    index: int
    clock_index: int | None = None
    origin_s: float | None = None

    def text(self, cells: list[str]) -> str:
        if self.clock_index is None and self.index < len(cells):
            cell = cells[self.index]
            if self.origin_s is None:
                return cell
            seconds = read_number(cell, "," if "," in cell else ".")
            return cell if seconds is None else f"{self.origin_s + seconds:.3f}"
        indexes = (self.index, self.clock_index)
        return " ".join(cells[i] for i in indexes if i is not None and i < len(cells))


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
    ranked = []
    for index in indexes:
        column = TimeColumn(index)
        if _share(sample, index, _has_clock) < 0.5:
            column = TimeColumn(index, _clock_beside(header, sample, index), options.time_origin_s)
        numbers_count = named is not None or TIME_HEADING.search(plain(header.names[index]))
        texts = [t for t in map(column.text, sample) if numbers_count or not possible_marks(t)]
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
    return best


def _has_clock(text: str) -> bool:
    return ":" in text


def _clock_beside(header: Header, sample: list[list[str]], index: int) -> int | None:
    def is_clock(text: str) -> bool:
        return _has_clock(text) and CLOCK.fullmatch(text) is not None

    nearest_first = sorted(range(len(header.names)), key=lambda other: abs(other - index - 0.1))
    return next((other for other in nearest_first if _share(sample, other, is_clock) >= 0.5), None)


def _share(sample: list[list[str]], index: int, test: Callable[[str], bool]) -> float:
    return sum(index < len(cells) and test(cells[index]) for cells in sample) / len(sample)
