"""Billing periods by name: 2025, 2025-03, or 2024-07-01_2025-06-30."""

import re
from datetime import date, timedelta
from fractions import Fraction

from pydantic import ValidationError

from boilerhouse_models.accounting.billing.allocation_file import Period
from boilerhouse_models.accounting.metering.days import days_in_month
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt

PERIOD_HELP = (
    "A year, a month, or the first and the last day: 2025, 2025-03, 2024-07-01_2025-06-30."
)


def parse_period(text: str) -> Period:
    try:
        if re.fullmatch(r"[0-9]{4}", text):
            first, last = date(int(text), 1, 1), date(int(text), 12, 31)
        elif re.fullmatch(r"[0-9]{4}-[0-9]{2}", text):
            first = date.fromisoformat(f"{text}-01")
            last = first.replace(day=days_in_month(first))
        else:
            first, last = map(date.fromisoformat, text.split("_"))
        return Period.model_validate({"from": first, "to": last})
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise BoilerhouseError(f"The period {excerpt(text)} cannot be used: {cause}") from None
    except ValueError:
        raise BoilerhouseError(f"{excerpt(text)} is not a period. {PERIOD_HELP}") from None


def parse_month(text: str) -> date:
    if not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", text):
        raise BoilerhouseError(f"{excerpt(text)} is not a month. Write it as 2026-01.")
    return parse_period(text).start


def period_id(first: date, last: date) -> str:
    """The shortest of its names."""
    if (first, last) == (date(first.year, 1, 1), date(first.year, 12, 31)):
        return str(first.year)
    if (first.day, last) == (1, first.replace(day=days_in_month(first))):
        return f"{first:%Y-%m}"
    return f"{first}_{last}"


def months_later(day: date, months: int) -> date:
    """Where that month has no such day, the first of the next."""
    years, month = divmod(day.month - 1 + months, 12)
    first = date(day.year + years, month + 1, 1)
    return first + timedelta(days=min(day.day - 1, days_in_month(first)))


def years_of(period: Period | None) -> Fraction:
    """By its days. Twelve months are one year, also with a leap day."""
    if not period:
        return Fraction(1)
    year_days = (months_later(period.start, 12) - period.start).days
    return Fraction((period.end - period.start).days + 1, year_days)
