"""The drafted site file, tried on its log before anyone sees it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

import yaml

from boilerhouse.operations.imports.drafting.columns import Contents, read_contents
from boilerhouse.operations.imports.drafting.plant import plant_entries
from boilerhouse.operations.imports.drafting.points import DraftPoint, draft_points
from boilerhouse.operations.imports.log_file import LogFile
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.source import Progress
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.diagnostics.site_file import parse_site_file

_ZONES = {
    "E[SD]T": "America/New_York",
    "C[SD]T": "America/Chicago",
    "M[SD]T": "America/Denver",
    "P[SD]T": "America/Los_Angeles",
    "CES?T|MES?Z": "Europe/Berlin",
    "SEL?Č": "Europe/Prague",
    "BST": "Europe/London",
}


@dataclass(frozen=True)
class LogDraft:
    text: str
    points: int
    left_out: int
    guesses: int


def draft_from_log(
    path: Path, options: LogOptions, local_zone: str, now_s: float, on_progress: Progress | None
) -> LogDraft:
    """Raises `LogError` where `import` would, with the same options."""
    contents = read_contents(path, options, on_progress)
    points = draft_points(contents)
    left_out = [f"{each.label!r}: {each.left_out}." for each in contents.columns if each.left_out]
    if not points:
        raise LogError(f"{path} has no column of readings. {excerpt(' '.join(left_out), 600)}")
    lines = [
        f'# Drafted by "boilerhouse discover" from {path.name!r}. Check each line marked GUESS.',
        "version: 1",
        "",
        "site:",
        "  id: my-site",
        f"  timezone: {_zone_line(contents, options, local_zone)}",
        "  mode: shadow   # Nothing is commanded until this says auto.",
        "",
        "points:",
        *_point_lines(points),
    ]
    if left_out:
        lines += ["", "# Columns that are no points:", *(f"#   {each}" for each in left_out)]
    entries = list(plant_entries(points, contents))
    for section in dict.fromkeys(entry.section for entry in entries):
        lines += ["", f"{section}:"]
        for entry in (each for each in entries if each.section == section):
            lines += [f"  # GUESS: {entry.guess}.", _entry(entry.name, entry.keys)]
    text = "\n".join(lines) + "\n"
    LogFile(path, parse_site_file(text.encode(), {}, "the draft")[0], options, now_s, on_progress)
    return LogDraft(text, len(points), len(left_out), text.count("# GUESS"))


def _zone_line(contents: Contents, options: LogOptions, local_zone: str) -> str:
    if isinstance(options.timezone, ZoneInfo):
        return options.timezone.key
    shown = " ".join([*contents.header.headings(contents.time.index), *contents.times.values()])
    for pattern, zone in _ZONES.items():
        if match := re.search(rf"\b({pattern})\b", shown):
            return f"{zone}   # GUESS: from the log's {match[1]}."
    return f"{local_zone}   # GUESS: this computer's. Days and times without an offset follow it."


def _point_lines(points: list[DraftPoint]) -> Iterator[str]:
    for point in points:
        column = point.column
        keys: dict[str, object] = {"unit": point.unit, "column": column.heading}
        keys |= ({"where": column.where} if column.where else {}) | point.keys
        guess = f"   # GUESS: {'; '.join(point.guesses)}." if point.guesses else ""
        yield _entry(point.name, keys) + guess


def _entry(name: str, keys: dict[str, object]) -> str:
    text = yaml.safe_dump(
        {name: keys}, default_flow_style=True, allow_unicode=True, sort_keys=False, width=math.inf
    )
    # The site file takes ${NAME} from the environment, but a heading is only text.
    return "  " + " ".join(text.strip()[1:-1].split("\n")).replace("${", "$${")
