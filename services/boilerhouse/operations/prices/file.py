"""A CSV file of day-ahead prices: a column of times, and one whose heading names its unit."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from datetime import tzinfo
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.times import HOUR_S, TimeError, parse_time
from boilerhouse_models.control.forecasts.day_ahead import Spans, market_price, spans_from_starts
from boilerhouse_models.control.forecasts.feeds import FeedError

_MOST_BYTES = 10_000_000
_MOST_TITLE_LINES = 20
# What each unit is in EUR/MWh, by a heading's letters.
_UNITS = {r"(eur|euro|€)(per)?mwh": 1, r"(ct|cents?)(per)?kwh": 10, r"(eur|euro|€)(per)?kwh": 1000}
_NUMBER = re.compile(r"[+-]?(\d{1,9}([.,]\d{0,20})?|[.,]\d{1,20})([eE][+-]?\d{1,2})?")
_DAY_FIRST = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4}),? (\d\d?)(:.*)")


def read_price_file(path: Path, timezone: tzinfo) -> Spans:
    """The market's prices, read anew only when the file has changed. Raises `FeedError`."""
    try:
        if not path.is_file():
            raise FeedError(f"there is no file {path}")
        found = path.stat()
        result = _read(path, timezone, (found.st_mtime_ns, found.st_size, found.st_ino))
    except OSError as error:
        raise FeedError(f"{path} cannot be read ({error.strerror})") from None
    if isinstance(result, str):
        raise FeedError(f"{path}: {result}")
    return result


@lru_cache(maxsize=4)
def _read(path: Path, timezone: tzinfo, _version: object) -> Spans | str:
    """A fault is returned, so that it is remembered too."""
    try:
        return _spans(_text(path), timezone)
    except (FeedError, csv.Error) as error:
        return str(error)


def _text(path: Path) -> str:
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(_MOST_BYTES + 1)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise FeedError("its compression is damaged or cut short") from None
    if len(content) > _MOST_BYTES:
        raise FeedError("it holds over 10 MB")
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    lines = [
        "" if line.lstrip('"').startswith(("#", "sep=")) else line for line in text.splitlines()
    ]
    # A title may stand above the headings, and may name the unit too.
    named = [index for index, line in enumerate(lines[:_MOST_TITLE_LINES]) if _factors(line)]
    first = named[-1] if named else 0
    lines[:first] = [""] * first
    heading = lines[first] if lines else ""
    delimiter = next((each for each in "\t;|" if each in heading), ",")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if any(cells := [cell.strip() for cell in row]):
            yield reader.line_num, cells


def _spans(text: str, timezone: tzinfo) -> Spans:
    rows = _rows(text)
    _, headings = next(rows, (0, []))
    time_at, price_at, factor = _columns(headings)
    prices: dict[float, Decimal | None] = {}
    last_s: float | None = None
    for line, cells in rows:
        try:
            if len(cells) <= max(time_at, price_at) or any(cells[len(headings) :]):
                raise FeedError(f"it has {len(cells)} cells under {len(headings)} headings")
            last_s = _time_s(cells[time_at], timezone, last_s)
            price = _price(cells[price_at], factor)
            if last_s in prices:  # The second pass of the hour that comes twice.
                last_s = _time_s(cells[time_at], timezone, last_s + HOUR_S)
            if prices.setdefault(last_s, price) != price:
                raise FeedError(f"{excerpt(cells[time_at])} already has another price")
        except (FeedError, TimeError) as error:
            raise FeedError(f"line {line}: {str(error).removesuffix('.')}") from None
    starts_s = sorted(prices)
    if not (spans := spans_from_starts(starts_s, [prices[time_s] for time_s in starts_s])):
        raise FeedError("it holds no prices")
    return spans


def _factors(heading: str) -> list[int]:
    letters = re.sub(r"[^a-z€]", "", heading.casefold())
    return [factor for unit, factor in _UNITS.items() if re.search(unit, letters)]


def _columns(headings: list[str]) -> tuple[int, int, int]:
    found = [(i, factor) for i, heading in enumerate(headings) for factor in _factors(heading)]
    if len(found) != 1 or len(headings) < 2:
        raise FeedError(
            "its first line must name the time and one price with its unit, as in "
            "'time,eur_per_mwh'. The other units are ct_per_kwh and eur_per_kwh"
        )
    price_at, factor = found[0]
    named = (i for i, heading in enumerate(headings) if heading.casefold() in ("start", "time"))
    return next(named, int(price_at == 0)), price_at, factor


def _time_s(text: str, timezone: tzinfo, near_s: float | None) -> float:
    if re.fullmatch(r"\d{4}-?\d\d-?\d\d", text):
        raise FeedError(f"{excerpt(text)} has no time of day")
    if match := _DAY_FIRST.fullmatch(text):
        day, month, year, hour, rest = match.groups()
        text = f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}{rest}"
    return parse_time(text, timezone, near_s)


def _price(text: str, factor: int) -> Decimal | None:
    if text in ("", "-"):
        return None
    if not _NUMBER.fullmatch(text := text.replace("\N{MINUS SIGN}", "-")):
        raise FeedError(f"{excerpt(text)} is not a number")
    return market_price(Decimal(text.replace(",", ".")) * factor)
