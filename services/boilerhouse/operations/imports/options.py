"""What a user can say about a log file where the file itself is ambiguous."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from enum import StrEnum
from zoneinfo import ZoneInfo

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import parse_time
from boilerhouse_models.site.fields import check_timezone


class LogError(BoilerhouseError):
    """A log file that cannot be read without guessing."""


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True)
class LogOptions:
    timezone: tzinfo | None = None
    time_column: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None
    name_column: str | None = None
    value_column: str | None = None
    time_origin_s: float | None = None


def with_times(
    options: LogOptions, site_zone: tzinfo, timezone: str | None, origin: str | None
) -> LogOptions:
    zone = _zone(timezone)
    origin_s = parse_time(origin, zone or site_zone) if origin else None
    return replace(options, timezone=zone, time_origin_s=origin_s)


def _zone(text: str | None) -> tzinfo | None:
    try:
        if text and re.fullmatch(r"[+-]\d\d:?\d\d", text):
            return datetime.strptime(text, "%z").tzinfo
        return ZoneInfo(check_timezone(text)) if text else None
    except ValueError as error:
        raise LogError(f"--timezone: {error}") from None
