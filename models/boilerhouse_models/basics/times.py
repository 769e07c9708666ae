"""Instants are UTC epoch seconds. Hours, days and months follow the site's time zone."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta, tzinfo
from enum import StrEnum

from boilerhouse_models.basics.errors import BoilerhouseError, excerpt

HOUR_S = 3600.0
DAY_S = 86400.0
# The span that every store can hold.
LATEST_S = datetime(2200, 1, 1, tzinfo=UTC).timestamp()
MOST_PERIODS = 100_000

_MILLISECONDS_FROM = 1e11
_EPOCH = re.compile(r"\d{9,13}(\.\d+)?")
# A "+" that is not escaped in a URL arrives as a space.
_LOST_PLUS = re.compile(r"(T[\d:.]+) (\d\d:?\d\d)$")


class TimeError(BoilerhouseError):
    """A time or a range of times that cannot be used."""


class Calendar(StrEnum):
    HOUR = "hour"
    DAY = "day"
    MONTH = "month"


def elapsed_s(since_s: float | None, now_s: float) -> float:
    """Never, and a time in the future after the clock was set back, count as long ago."""
    return float("inf") if since_s is None or since_s > now_s else now_s - since_s


def epoch_to_s(number: float) -> float:
    """Epoch seconds from epoch seconds or milliseconds."""
    return number / 1000 if number >= _MILLISECONDS_FROM else number


def local_instants(wall: datetime, zone: tzinfo) -> tuple[float, ...]:
    """The instants at which the zone's clocks showed `wall`: none, one or two."""
    first = wall.replace(tzinfo=zone, fold=0).timestamp()
    second = wall.replace(tzinfo=zone, fold=1).timestamp()
    if first == second:
        return (first,)
    return (first, second) if first < second else ()


def parse_time(text: str, zone: tzinfo, near_s: float | None = None) -> float:
    """ISO 8601 or an epoch. Without an offset it is local; `near_s` settles a repeated hour."""
    text = text.strip()
    try:
        if _EPOCH.fullmatch(text):
            time_s = epoch_to_s(float(text))
        else:
            moment = datetime.fromisoformat(_LOST_PLUS.sub(r"\1+\2", text))
            time_s = moment.replace(tzinfo=moment.tzinfo or zone).timestamp()
            if moment.tzinfo is None and near_s is not None:
                instants = local_instants(moment, zone)
                time_s = min(instants, key=lambda t: abs(t - near_s), default=time_s)
    except (ValueError, OverflowError):
        raise TimeError(
            f"{excerpt(text)} is not a time. Write 2026-01-31 or 2026-01-31T06:00:00+01:00."
        ) from None
    if not -DAY_S <= time_s < LATEST_S:
        raise TimeError(f"{excerpt(text)} is outside the years 1970 to 2199.")
    return time_s


def parse_step(text: str) -> Calendar | float:
    """A calendar period, or a duration in seconds."""
    if text in tuple(Calendar):
        return Calendar(text)
    if text == "1d":
        return Calendar.DAY
    match = re.fullmatch(r"([1-9][0-9]{0,8})(s|m|min|h|d)?", text)
    if match is None:
        raise TimeError(f"{excerpt(text)} is not a step. Write hour, day, month, 300, 15m or 6h.")
    return int(match[1]) * {"m": 60.0, "min": 60.0, "h": HOUR_S, "d": DAY_S}.get(match[2], 1.0)


def format_time(time_s: float, zone: tzinfo = UTC) -> str:
    return datetime.fromtimestamp(time_s, zone).isoformat().replace("+00:00", "Z")


def period_start(time_s: float, by: Calendar, zone: tzinfo) -> float:
    """The start of the local hour, day or month that holds `time_s`."""
    local = datetime.fromtimestamp(time_s, zone)
    if by is Calendar.HOUR:
        return local.replace(minute=0, second=0, microsecond=0).timestamp()
    return midnight_s(local.date() if by is Calendar.DAY else local.date().replace(day=1), zone)


def period_edges(
    start_s: float, end_s: float, by: Calendar | float | None, zone: tzinfo
) -> list[float]:
    """Edges that cut a range into calendar periods, steps of `by` seconds, or one piece."""
    if end_s <= start_s:
        raise TimeError(
            f"'from' ({format_time(start_s, zone)}) must be before "
            f"'to' ({format_time(end_s, zone)})."
        )
    edges = [start_s]
    for edge_s in _edges_after(start_s, by, zone):
        if edge_s >= end_s:
            break
        if len(edges) >= MOST_PERIODS:
            raise TimeError(f"That is over {MOST_PERIODS:,} periods. Use a longer step.")
        edges.append(edge_s)
    return [*edges, end_s]


def _edges_after(start_s: float, by: Calendar | float | None, zone: tzinfo) -> Iterator[float]:
    if by is None:
        return
    edge_s = period_start(start_s, by, zone) if isinstance(by, Calendar) else start_s
    while True:
        if by is Calendar.DAY or by is Calendar.MONTH:
            day = datetime.fromtimestamp(edge_s, zone).date()
            following = day + timedelta(days=1 if by is Calendar.DAY else 31)
            edge_s = midnight_s(following if by is Calendar.DAY else following.replace(day=1), zone)
        else:
            edge_s += HOUR_S if isinstance(by, Calendar) else by
        yield edge_s


def midnight_s(day: date, zone: tzinfo) -> float:
    return datetime(day.year, day.month, day.day, tzinfo=zone).timestamp()
