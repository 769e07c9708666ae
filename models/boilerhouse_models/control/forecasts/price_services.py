"""The requests to Energy-Charts and aWATTar, and their answers."""

from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import Annotated
from urllib.parse import urlencode

from pydantic import BaseModel, Field, ValidationError

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.times import DAY_S, LATEST_S
from boilerhouse_models.control.forecasts.day_ahead import (
    MARKET_ZONE,
    Spans,
    market_price,
    spans_from_starts,
)
from boilerhouse_models.control.forecasts.feeds import FeedError, PriceSpan
from boilerhouse_models.site.sections.weather_and_prices import DayAhead

NAMES = {"energy_charts": "Energy-Charts", "awattar": "aWATTar"}
_Milliseconds = Annotated[float, Field(gt=0, lt=1000 * LATEST_S)]


class _EnergyCharts(BaseModel):
    unix_seconds: list[Annotated[float, Field(gt=0, lt=LATEST_S)]]
    price: list[Decimal | None]
    unit: str


class _AwattarHour(BaseModel):
    start_timestamp: _Milliseconds
    end_timestamp: _Milliseconds
    marketprice: Decimal | None
    unit: str


class _Awattar(BaseModel):
    data: list[_AwattarHour]


def request_url(terms: DayAhead, start_s: float, end_s: float) -> str:
    if terms.source == "awattar":
        url = f"https://api.awattar.{'at' if terms.zone == 'AT' else 'de'}/v1/marketdata"
        return f"{terms.url or url}?start={start_s * 1000:.0f}&end={end_s * 1000:.0f}"
    # Both days are included.
    first, last = (datetime.fromtimestamp(t, MARKET_ZONE).date() for t in (start_s, end_s - 1))
    query = urlencode({"bzn": terms.zone, "start": first, "end": last})
    return f"{terms.url or 'https://api.energy-charts.info/price'}?{query}"


def read_answer(terms: DayAhead, body: bytes) -> Spans:
    """All of it or nothing: one price that makes no sense casts doubt on the rest."""
    try:
        spans = _of_awattar(body) if terms.source == "awattar" else _of_energy_charts(body)
    except ValidationError as error:
        first = error.errors()[0]
        place = excerpt(".".join(map(str, first["loc"]))) + ": " if first["loc"] else ""
        raise FeedError(f"its answer is no price list ({place}{first['msg']})") from None
    if not spans:
        raise FeedError("its answer holds no prices")
    return spans


def _of_energy_charts(body: bytes) -> Spans:
    answer = _EnergyCharts.model_validate_json(body)
    _check_unit(answer.unit)
    if len(answer.unix_seconds) != len(answer.price):
        raise FeedError("its answer has more times than prices, or fewer")
    prices = [None if price is None else market_price(price) for price in answer.price]
    return spans_from_starts(answer.unix_seconds, prices)


def _of_awattar(body: bytes) -> Spans:
    spans = []
    for hour in sorted(_Awattar.model_validate_json(body).data, key=lambda h: h.start_timestamp):
        _check_unit(hour.unit)
        if hour.marketprice is not None:
            start_s, end_s = hour.start_timestamp / 1000, hour.end_timestamp / 1000
            spans.append(PriceSpan(start_s, end_s, market_price(hour.marketprice)))
    overlaps = any(later.start_s < earlier.end_s for earlier, later in pairwise(spans))
    if overlaps or not all(0 < span.end_s - span.start_s <= DAY_S for span in spans):
        raise FeedError("the times in its answer overlap or run backwards")
    return tuple(spans)


def _check_unit(unit: str) -> None:
    if unit.replace(" ", "").casefold() != "eur/mwh":
        raise FeedError(f"its prices are in {excerpt(unit)}, and not in EUR/MWh")
