"""Finding a log's header line, its separator, and the column of each point."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import islice

from boilerhouse.logs.options import LogError
from boilerhouse.logs.source import Source, records
from boilerhouse_models.errors import excerpt
from boilerhouse_models.site.schema import Site
from boilerhouse_models.units import UNITS, conflicting_unit

_DELIMITERS = ",;\t|"
_LINES_SEARCHED = 100
_BRACKETED = re.compile(r"(.*?)\s*[\[(]([^\])]*)[\])]")


@dataclass(frozen=True)
class Header:
    encoding: str
    delimiter: str
    line: int
    names: list[str]
    columns: dict[str, int]


def plain(name: str) -> str:
    return " ".join(
        unicodedata.normalize("NFKC", name).casefold().lstrip("#").replace("_", " ").split()
    )


def find_header(source: Source, site: Site, encoding: str | None) -> Header:
    """The first line that names the most of the site's columns."""
    wanted = {name: point.column for name, point in site.points.items() if point.column}
    if not wanted:
        raise LogError("No point in the site file has a 'column'. Give each its name in the log.")
    candidates = [
        (code, delimiter, line, names, {p: _matches(c, names) for p, c in wanted.items()})
        for code in source.likely_encodings(encoding)
        for delimiter in _DELIMITERS
        for line, names in records(islice(source.lines(code), _LINES_SEARCHED), delimiter)
        if len(names) > 1 and any(names)
    ]
    best = max(candidates, key=lambda c: sum(map(bool, c[4].values())), default=None)
    if best is None or not any(best[4].values()):
        widest = max((names for _, _, _, names, _ in candidates), key=len, default=[])
        found = (
            f"Its columns seem to be {excerpt(widest, 300)}." if widest else "It holds no table."
        )
        raise LogError(
            f"{source.path} has none of the site file's columns "
            f"{excerpt(list(wanted.values()), 200)}. {found}"
        )
    code, delimiter, line, names, matches = best
    place = f"{source.path}, line {line}"
    rest = records(islice(source.lines(code), 2 * _LINES_SEARCHED), delimiter)
    below = next((cells for number, cells in rest if number > line and any(cells)), [])
    for point, indexes in matches.items():
        if len(indexes) > 1:
            numbers = " and ".join(str(index + 1) for index in indexes)
            raise LogError(f"{place}: '{wanted[point]}' fits columns {numbers}. Rename one.")
        bracketed = _BRACKETED.fullmatch(names[indexes[0]]) if indexes else None
        unit = site.points[point].unit
        # The unit is in brackets in the heading, or in a row of its own below it.
        labels = [bracketed[2]] if bracketed else []
        labels += [below[index].strip("[]()") for index in indexes if index < len(below)]
        if shown := next(filter(None, (conflicting_unit(t, UNITS[unit]) for t in labels)), None):
            raise LogError(
                f"{place}: column {excerpt(names[indexes[0]])} is in {shown.name}, but the site "
                f"file says {unit} for '{point}'. Correct one of them."
            )
    columns = {point: indexes[0] for point, indexes in matches.items() if indexes}
    return Header(code, delimiter, line, names, columns)


def _matches(column: str, names: list[str]) -> list[int]:
    """The columns that fit, by the strictest test that any passes."""
    if column in names:
        return [index for index, name in enumerate(names) if name == column]
    wanted, plain_names = plain(column), [plain(name) for name in names]
    without_unit = [m[1] if (m := _BRACKETED.fullmatch(name)) else name for name in plain_names]
    for spellings in (plain_names, without_unit):
        if wanted in spellings:
            return [index for index, name in enumerate(spellings) if name == wanted]
    # "Sensor 1" finds "Temperatur Sensor 1 [°C]". One word alone would match too much.
    if " " in column:
        return [index for index, name in enumerate(without_unit) if name.endswith(" " + wanted)]
    return []
