"""What a user can say about a log file where the file itself is ambiguous."""

from dataclasses import dataclass
from datetime import tzinfo
from enum import StrEnum

from boilerhouse_models.basics.errors import BoilerhouseError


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
