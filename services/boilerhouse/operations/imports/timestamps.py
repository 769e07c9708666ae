"""Dates and times in the spellings that loggers and spreadsheets use."""

import re
from datetime import UTC, datetime, timedelta

from boilerhouse.operations.imports.options import DateOrder
from boilerhouse.operations.imports.zones import abbreviation
from boilerhouse_models.basics.times import epoch_to_s

# How each month's name starts in English, German and Czech. July is tried before June.
_MONTHS = {
    1: ("jan", "jän", "led"),
    2: ("feb", "úno"),
    3: ("mar", "mär", "mrz", "bře"),
    4: ("apr", "dub"),
    5: ("may", "mai", "kvě"),
    7: ("jul", "červenc", "červenec", "čvc"),
    6: ("jun", "červ", "čvn"),
    8: ("aug", "srp"),
    9: ("sep", "zář"),
    10: ("oct", "okt", "říj"),
    11: ("nov", "lis"),
    12: ("dec", "dez", "pro"),
}
CLOCK = re.compile(
    r"(?P<hour>\d{1,2})[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?P<half>[ap]\.?m\.?)?\s*(?:(?P<utc>z|utc|gmt)?(?P<offset>[+-]\d\d?(?::?\d\d)?)?)"
    r"(?:\s*\(?(?P<zone>(?-i:[A-ZČ]{3,5}))\)?|(?<=[+-]\d{4}) \([\w ]+\))?",
    re.IGNORECASE,
)
_STAMP = re.compile(
    r"(?:[a-z]{3,9},?\s+(?=\d+\D+\w+\W+\d{4}|[a-z]))?"  # The day of the week.
    r"(?P<a>\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?P<separator>[./\- ])\s*"
    r"(?P<b>\d{1,2}|[^\W\d_]{3,9})(?:st|nd|rd|th)?[./\-, ]\s*(?P<c>\d{4}|\d{1,2})\.?"
    rf"(?:(?:T|,?\s+){CLOCK.pattern})?",
    re.IGNORECASE,
)
# A month alone stands for its first day.
_MONTH = re.compile(
    r"(?P<year>20\d\d)[-/](?P<month>\d\d)|"
    r"(?P<before>\d\d?(?=/)|[^\W\d_]{3,9})[/ -](?P<after>20\d\d)"
)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001


def read_stamp(text: str, order: DateOrder) -> datetime | None:
    """None if it is no time. `order` matters only for dates such as 01/02/2024."""
    try:
        if text[4:5] == "-" and text[7:8] == "-":
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    try:
        if match := _STAMP.fullmatch(text):
            return _from_parts(match, order)
        if match := _MONTH.fullmatch(text):
            month = match["month"] or match["before"]
            number = int(month) if month.isdecimal() else _month_named(month.lower())
            return datetime(int(match["year"] or match["after"]), number, 1)  # noqa: DTZ001
        return datetime.fromisoformat(text) if text[8:9] == "T" else _from_number(text)
    except (ValueError, OverflowError):
        return None


def depends_on_order(text: str) -> bool:
    match = None if "." in text[:3] else _STAMP.fullmatch(text)
    return match is not None and _order_matters(match)


def _order_matters(match: re.Match[str]) -> bool:
    # Dates with dots have the day first wherever they are used.
    both_numbers = (match["a"] + match["b"]).isdecimal()
    return both_numbers and len(match["a"]) <= 2 and match["separator"] != "."


def _from_parts(match: re.Match[str], order: DateOrder) -> datetime:
    day, month, year = match["a"], match["b"], match["c"]
    if day.isdecimal() and len(day) == 4:
        year, day = day, year
    elif not day.isdecimal() or (order is DateOrder.MDY and _order_matters(match)):
        day, month = month, day
    month_number = int(month) if month.isdecimal() else _month_named(month.lower())
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    moment = datetime(century + int(year), month_number, int(day))  # noqa: DTZ001
    if match["hour"] is None:
        return moment
    hour, minute = int(match["hour"]), int(match["minute"])
    second = float((match["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or hour * 60 + minute > (779 if match["half"] else 1440):
        raise ValueError("not a time of day")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"][0] in "pP" else 0)
    moment += timedelta(hours=hour, minutes=minute, seconds=second)
    if match["offset"]:
        offset = re.sub(r"^(.)(\d(:?\d\d)?)$", r"\g<1>0\2", match["offset"])
        return datetime.fromisoformat(moment.isoformat() + offset)
    if zone := match["zone"]:
        return moment.replace(tzinfo=UTC if zone in ("UTC", "GMT") else abbreviation(zone))
    return moment.replace(tzinfo=UTC) if match["utc"] else moment


def _month_named(name: str) -> int:
    """0, which is no month, for a name that is not known."""
    return next((number for number, starts in _MONTHS.items() if name.startswith(starts)), 0)


def _from_number(text: str) -> datetime | None:
    if re.fullmatch(r"(19|20)\d{6}(\d{4}|\d{6})?", text):
        return datetime.fromisoformat(f"{text[:8]}T{text[8:] or '00'}")
    number = float(text.replace(",", "."))
    if 30_000 < number < 70_000:  # Spreadsheets count days.
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(number * 86_400))
    return datetime.fromtimestamp(epoch_to_s(number), UTC) if 1e8 < number < 1e13 else None
