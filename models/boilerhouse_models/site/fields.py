"""The base class and the value types that the site file's sections share."""

import re
from datetime import UTC, date
from itertools import pairwise
from typing import Annotated, Any, Protocol, Self, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    Strict,
    model_validator,
)

from boilerhouse_models.basics.errors import excerpt, suggest
from boilerhouse_models.basics.languages.catalogues import languages
from boilerhouse_models.basics.times import TimeError, parse_time
from boilerhouse_models.basics.units import UNITS, recognise_unit

TOPIC_ROOT = "boilerhouse"
KeyPath = tuple[str | int, ...]

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _check_id(text: str) -> str:
    # Ids go into topics, queries, URLs and file names, so they hold nothing that needs escaping.
    if not _ID.fullmatch(text):
        raise ValueError(
            f"{excerpt(text)} is not a valid id. Use up to 64 ASCII letters, digits, '_' and '-'."
        )
    return text


def _check_unit(text: str) -> str:
    if text not in UNITS:
        meant = recognise_unit(text)
        fix = f"Did you mean '{meant.name}'?" if meant else suggest(text, UNITS)
        raise ValueError(f"unknown unit {excerpt(text)}. {fix}")
    return text


def _check_topic(text: str) -> str:
    if "+" in text or "#" in text:
        raise ValueError("wildcards (+, #) cannot be used. Give the device's full topic.")
    if not 0 < len(text) <= 1000 or UNPRINTABLE.search(text):
        raise ValueError("a topic is 1 to 1,000 printable characters.")
    if text.startswith(f"{TOPIC_ROOT}/_/"):
        raise ValueError(f"topics under '{TOPIC_ROOT}/_/' are reserved. Use the device's topic.")
    return text


def _check_pointer(text: str) -> str:
    if not text.startswith("/"):
        raise ValueError(
            "a path is a JSON Pointer and starts with '/'. "
            f"Did you mean '/{text.removeprefix('$.').replace('.', '/')}'?"
        )
    return text


def _check_language(code: str) -> str:
    if code not in languages():
        raise ValueError(f"{excerpt(code)} has no catalogue. Use one of {', '.join(languages())}.")
    return code


def check_timezone(text: str) -> str:
    try:
        ZoneInfo(text)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        zones = sorted(available_timezones())
        city = [zone for zone in zones if zone.casefold().endswith("/" + text.casefold())]
        fix = suggest(city[0] if city else text, zones)
        raise ValueError(f"unknown time zone {excerpt(text)}. {fix}") from None
    return text


def _check_day(value: object) -> object:
    try:
        return date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError(f"{excerpt(value)} is not a day. Write it as 2026-12-24.") from None


def _check_moment(text: str) -> str:
    try:
        parse_time(text, UTC)
    except TimeError as error:
        raise ValueError(str(error)) from None
    return text


class _Dated(Protocol):
    @property
    def start(self) -> date: ...


_Entry = TypeVar("_Entry", bound=_Dated)


def by_start(entries: tuple[_Entry, ...]) -> tuple[_Entry, ...]:
    """Each holds until the next one starts."""
    ordered = tuple(sorted(entries, key=lambda entry: entry.start))
    for earlier, later in pairwise(ordered):
        if earlier.start == later.start:
            raise ValueError(f"two entries start on {later.start}. Remove one.")
    return ordered


def listed(value: Any) -> Any:
    """Lets a single value stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


Id = Annotated[str, AfterValidator(_check_id)]
Ids = Annotated[tuple[Id, ...], BeforeValidator(listed)]
UnitName = Annotated[str, AfterValidator(_check_unit)]
Topic = Annotated[str, AfterValidator(_check_topic)]
Pointer = Annotated[str, AfterValidator(_check_pointer)]
TimezoneName = Annotated[str, AfterValidator(check_timezone)]
LanguageCode = Annotated[str, AfterValidator(_check_language)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Day = Annotated[date, Strict(), BeforeValidator(_check_day)]
Moment = Annotated[str, AfterValidator(_check_moment)]


class DayRange(Section):
    """Whole local days, `to` included."""

    start: Day = Field(alias="from")
    end: Day = Field(alias="to")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError("'to' is before 'from'. For one day, give the same date twice.")
        return self


Finding = tuple[KeyPath, str]
