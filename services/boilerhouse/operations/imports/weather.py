"""A weather file, EPW or CSV, as hours of a year."""

import math
import re
from collections import defaultdict
from datetime import date, datetime, timedelta, timezone
from itertools import islice
from pathlib import Path
from statistics import fmean

from boilerhouse.operations.imports.log_file import LogFile
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.source import Source, records
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.simulation.evaluation.climate import Hour
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Point

_STANDARD_TIME = timezone(timedelta(hours=1))
# For each quantity: its unit, its plausible range, and the headings under which it is found.
_QUANTITIES = {
    "outdoor": (
        "degC",
        -70,
        60,
        ("outdoor_c", "outdoor", "temperature", "temperature_2m", "temp_air", "te_amb"),
    ),
    "sun": (
        "W/m2",
        -20,
        1500,
        ("irradiance_w_m2", "irradiance", "ghi", "shortwave_radiation", "rd_ghi"),
    ),
    "wind": ("count", 0, 60, ("wind_m_s", "wind", "wind_speed", "ve_wind")),
}
_EPW_FIELDS = {"outdoor": 6, "sun": 13, "wind": 21}
_Row = tuple[int, dict[str, float]]


def read_weather(path: Path) -> tuple[list[Hour], list[str]]:
    """The hours, and notes on what was left out. Of several years, the first is taken."""
    source = Source(path)
    encoding = source.likely_encodings(None)[0]
    is_epw = not source.is_zip and any(
        line.strip('"').startswith("LOCATION") for line in islice(source.lines(encoding), 3)
    )
    rows, notes = _epw_rows(source, encoding) if is_epw else _csv_rows(path)
    seen: dict[int, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for hour, values in rows:
        for name, value in values.items():
            # Formats mark a missing value with nines.
            if _QUANTITIES[name][1] <= value <= _QUANTITIES[name][2]:
                seen[hour][name].append(value)
    means = {hour: {name: fmean(v) for name, v in values.items()} for hour, values in seen.items()}
    hours = [
        Hour(h, m["outdoor"], m.get("sun"), m.get("wind"))
        for h, m in means.items()
        if "outdoor" in m
    ]
    if not hours:
        raise LogError(f"{path} has no outdoor temperature in °C. Name that column 'outdoor_c'.")
    if all(hour.sun_w_m2 is None for hour in hours):
        notes.append(f"{path} has no column 'irradiance_w_m2', so the sun never shines.")
    return hours, notes


def _hour_of_year(month: int, day: int, hour: int) -> int:
    return (
        24 * (date(2025, month, 28 if (month, day) == (2, 29) else day) - date(2025, 1, 1)).days
        + hour
    )


def _epw_rows(source: Source, encoding: str) -> tuple[list[_Row], list[str]]:
    rows: list[_Row] = []
    for line, cells in records(source.lines(encoding), ","):
        if not any(cells) or (not rows and not cells[0].isdigit()):
            continue
        try:
            month, day, hour = map(int, cells[1:4])
            values = {name: float(cells[field]) for name, field in _EPW_FIELDS.items()}
            if not 1 <= hour <= 24:
                raise ValueError
            rows.append((_hour_of_year(month, day, hour - 1), values))
        except (ValueError, IndexError):
            raise LogError(
                f"{source.path}, line {line}: {excerpt(','.join(cells))} is no hour of EPW data."
            ) from None
    if not rows:
        raise LogError(
            f"{source.path} has an EPW header but no hours with commas between their fields."
        )
    return rows, []


def _csv_rows(path: Path) -> tuple[list[_Row], list[str]]:
    points = {
        f"{name}-{rank}": Point(unit=unit, column=heading)
        for name, (unit, _, _, headings) in _QUANTITIES.items()
        for rank, heading in enumerate(headings)
    }
    site = Site.model_validate({"site": {"timezone": "Etc/GMT-1"}, "points": points})
    try:
        log = LogFile(path, site, LogOptions(), math.inf)
    except LogError as error:
        if "none of the site file's columns" in str(error):
            raise LogError(
                f"{path} is neither EPW nor a table with a time column and 'outdoor_c'."
            ) from None
        # The options that settle a log's ambiguities are not offered for weather.
        plain = "Use one column of times like 2017-01-31T09:00, and decimal points."
        raise LogError(re.sub(r"(?<=[.?] )[^.?]* --[a-z].*", plain, str(error))) from None
    chosen = {
        name: min((p for p in log.columns if p.startswith(name)), default="")
        for name in _QUANTITIES
    }
    timed = []
    for row in log.rows():
        if isinstance(text := row.values.get(chosen["outdoor"]), str):
            log.skipped.add(row.line, f"{excerpt(text)} is not a number")
        timed.append(
            (
                row.time_s,
                {n: v for n, p in chosen.items() if isinstance(v := row.values.get(p), float)},
            )
        )
    first_s = min((time_s for time_s, values in timed if values), default=0.0)
    moments = (
        (datetime.fromtimestamp(t, _STANDARD_TIME), v)
        for t, v in timed
        if t < first_s + 365 * 86400
    )
    rows = [(_hour_of_year(m.month, m.day, m.hour), values) for m, values in moments]
    skipped = log.skipped
    return rows, [
        f"{path}: {counted(skipped.count, 'row')} skipped, first at {skipped.examples[0]}."
    ] if skipped.count else []
