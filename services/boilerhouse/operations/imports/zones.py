"""Time zones as logs name them: by an offset, an abbreviation or a place."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

from boilerhouse.operations.imports.column_names import visible
from boilerhouse.operations.imports.options import LogError
from boilerhouse_models.site.fields import check_timezone

_OFFSETS_H: dict[str, tuple[float, ...]] = {
    "WET": (0,), "WEST": (1,), "BST": (1, 6), "IST": (1, 2, 5.5), "CET": (1,), "CEST": (2,),
    "MEZ": (1,), "MESZ": (2,), "SEČ": (1,), "SELČ": (2,), "EET": (2,), "EEST": (3,), "MSK": (3,),
    "NST": (-3.5,), "NDT": (-2.5,), "AST": (-4, 3), "ADT": (-3,), "EST": (-5,), "EDT": (-4,),
    "CST": (-6, -5, 8), "CDT": (-5, -4), "MST": (-7,), "MDT": (-6,), "PST": (-8, 8), "PDT": (-7,),
    "AKST": (-9,), "AKDT": (-8,), "HST": (-10,), "JST": (9,), "KST": (9,), "AWST": (8,),
    "ACST": (9.5,), "ACDT": (10.5,), "AEST": (10,), "AEDT": (11,), "NZST": (12,), "NZDT": (13,),
}  # fmt: skip
_OFFSET = re.compile(
    r"(?:(?:utc|gmt)\s*|[\[(,]\s*(?=[+-]\d\d:?\d\d)|\s(?=[+-]\d\d:\d\d))"
    r"([+-])\s*(\d\d?)(?::?(\d\d))?(?!\d)",
    re.IGNORECASE,
)
_UNIVERSAL = re.compile(r"utc|(?<![a-z])gmt(?![a-z])", re.IGNORECASE)
_PLACE = re.compile(r"[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+)+")


class Abbreviation(tzinfo):
    """Stands in a time until the site's zone has settled what it means."""

    def __init__(self, name: str) -> None:
        self.name = name

    def utcoffset(self, moment: datetime | None) -> timedelta:
        return timedelta(0)

    def dst(self, moment: datetime | None) -> None:
        return None

    def tzname(self, moment: datetime | None) -> str:
        return self.name


abbreviation = cache(Abbreviation)


def settled(name: str, zone: tzinfo, place: str) -> timezone:
    """What an abbreviation means to someone in `zone`."""
    seasons = [datetime(2025, month, 15, tzinfo=zone) for month in (1, 7)]
    own = [each.utcoffset() for each in seasons if each.tzname() == name]
    possible = [timedelta(hours=hours) for hours in _OFFSETS_H.get(name, ())]
    if len(possible) > 1:
        possible = [each for each in possible if each in (s.utcoffset() for s in seasons)]
    if len(found := own[:1] or possible) != 1:
        if name not in _OFFSETS_H and isinstance(zone, timezone) and zone is not UTC:
            return zone
        raise LogError(
            f"{place}: the time zone {name} has several meanings or none, and {zone} does not "
            "use it. Give --timezone with the logger's zone or offset."
        )
    return timezone(found[0] or timedelta(0))


def shown_zone(texts: Iterable[str], zone: tzinfo, place: str) -> tzinfo | None:
    """The first that a time column's headings show. `zone` settles abbreviations."""
    for text in (visible(each).replace("−", "-") for each in texts):
        for name in _PLACE.findall(text):
            with suppress(ValueError):
                return ZoneInfo(check_timezone(name))
        if (match := _OFFSET.search(text)) and int(match[2]) <= 14:
            offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
            return timezone(offset if match[1] == "+" else -offset)
        names = [word for word in re.findall(r"[^\W\d_]+", text) if word in _OFFSETS_H]
        offsets = {settled(name, zone, place).utcoffset(None) for name in names}
        if len(offsets) > 1 or (names and _UNIVERSAL.search(text)):
            # Such as CET/CEST: the clock changes, on days that only a named zone knows.
            if offsets <= {datetime(2025, month, 15, tzinfo=zone).utcoffset() for month in (1, 7)}:
                return zone
            raise LogError(
                f"{place}: the times are in {' and '.join(names)}, but the site file says {zone}. "
                "Give --timezone with the logger's zone."
            )
        if offsets or _UNIVERSAL.search(text):
            return timezone(offsets.pop()) if offsets else UTC
    return None
