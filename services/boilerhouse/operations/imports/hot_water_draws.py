"""A table of hot-water draws, as households with their kinds of day."""

from collections import defaultdict
from pathlib import Path

from boilerhouse.operations.imports.header import best_line, lines_at_the_top
from boilerhouse.operations.imports.numbers import possible_marks, read_number
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.tables import tables
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.simulation.plants.flats.taps import USES, Draw, Household

_COLUMNS = ("day_type", "end_use", "start_h", "duration_min", "flow_gpm")
_LITRES_PER_GALLON = 3.785411784
_LARGEST = (24.0, 1440.0, 100.0)


def read_draws(path: Path) -> list[Household]:
    """A day type's first character is its household."""
    header = best_line(lines_at_the_top(path, tables(path, LogOptions())), {c: c for c in _COLUMNS})
    if header is None:
        raise LogError(f"{path} is no table with the columns {', '.join(_COLUMNS)}.")
    indexes = [header.index_of(column, "the format") for column in _COLUMNS]
    rows = [
        (line, [cells[i] if i < len(cells) else "" for i in indexes])
        for line, cells in header.records()
    ]
    mark = "," if any(possible_marks(cell) == "," for _, row in rows for cell in row[2:]) else "."
    homes: dict[str, dict[str, list[Draw]]] = defaultdict(lambda: defaultdict(list))
    for line, (day_type, use, *texts) in rows:
        figures = [read_number(text, mark) for text in texts]
        fit = [
            n for n, most in zip(figures, _LARGEST, strict=True) if n is not None and 0 <= n <= most
        ]
        if len(fit) < len(figures) or use.upper() not in USES or not day_type:
            raise LogError(
                f"{header.file_name}, line {line}: {excerpt([day_type, use, *texts])} is no draw. "
                f"It needs a day type, one of {', '.join(USES)}, an hour, minutes and a flow."
            )
        if fit[1] and fit[2] and fit[0] < _LARGEST[0]:
            homes[day_type[0]][day_type].append(
                Draw(use.upper(), fit[0], fit[1], fit[2] * _LITRES_PER_GALLON)
            )
    if not homes:
        raise LogError(f"{header.place}: there are no draws below the header.")
    return [[sorted(home[day]) for day in sorted(home)] for _, home in sorted(homes.items())]
