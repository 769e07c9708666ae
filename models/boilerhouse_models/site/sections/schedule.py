"""Weekly comfort schedules, in the site's local time."""

import re
from datetime import datetime, tzinfo
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.fields import DayRange, Section, listed

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK: tuple[Weekday, ...] = get_args(Weekday)


def _check_clock_time(text: str) -> str:
    if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00", text):
        raise ValueError(f"{excerpt(text)} is not a time of day. Write it as 06:30.")
    return text.zfill(5)


ClockTime = Annotated[str, AfterValidator(_check_clock_time)]


class ComfortPeriod(Section):
    """Comfort from `from` on each of `days`; a `to` before it falls on the next day."""

    days: Annotated[tuple[Weekday, ...], BeforeValidator(listed), Field(min_length=1)] = WEEK
    start: ClockTime = Field(alias="from")
    end: ClockTime = Field(alias="to")

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.start == self.end:
            raise ValueError("'from' equals 'to'. For a whole day write 00:00 to 24:00.")
        return self

    def covers(self, local: datetime) -> bool:
        today, clock = local.weekday(), f"{local.hour:02}:{local.minute:02}"
        if self.start < self.end:
            return WEEK[today] in self.days and self.start <= clock < self.end
        if clock >= self.start:
            return WEEK[today] in self.days
        return WEEK[today - 1] in self.days and clock < self.end


Schedule = Annotated[tuple[ComfortPeriod, ...], Field(max_length=70)]
DAYTIME = (ComfortPeriod.model_validate({"from": "06:00", "to": "22:00"}),)


def is_within(schedule: Schedule, time_s: float, zone: tzinfo) -> bool:
    local = datetime.fromtimestamp(time_s, zone)
    return any(period.covers(local) for period in schedule)


class Holiday(DayRange):
    """Whole local days, `to` included."""


Holidays = Annotated[tuple[Holiday, ...], Field(max_length=200)]


def is_holiday(holidays: Holidays, local: datetime) -> bool:
    return any(holiday.start <= local.date() <= holiday.end for holiday in holidays)


def is_day_off(holidays: Holidays, local: datetime) -> bool:
    return local.weekday() >= 5 or is_holiday(holidays, local)
