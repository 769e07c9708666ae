"""From the day-ahead market's prices to those that are paid. Market spans are in euros per kWh."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from itertools import pairwise
from zoneinfo import ZoneInfo

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import DAY_S, HOUR_S, format_time, midnight_s
from boilerhouse_models.control.forecasts.feeds import (
    MOST_EUR_PER_MWH,
    FeedError,
    PricePush,
    PriceSpan,
)
from boilerhouse_models.site.sections.weather_and_prices import DayAhead, Tariff

Spans = tuple[PriceSpan, ...]
QUARTER_S = 900.0
MARKET_ZONE = ZoneInfo("Europe/Berlin")
# The auction's results come at about 13:00, and the services have them within the next hours.
PUBLISHED_H, LATE_H = 13, 18


def market_price(eur_per_mwh: Decimal) -> Decimal:
    if not eur_per_mwh.is_finite() or eur_per_mwh.copy_abs() > MOST_EUR_PER_MWH:
        raise FeedError(f"{eur_per_mwh:.6g} EUR/MWh is no price of this market")
    return eur_per_mwh / 1000


def spans_from_starts(starts_s: Sequence[float], prices: Sequence[Decimal | None]) -> Spans:
    """A price holds until the next, but not across rows that are missing or have no price."""
    steps_s = [later - earlier for earlier, later in pairwise(starts_s)]
    spans = []
    for index, (start_s, price) in enumerate(zip(starts_s, prices, strict=True)):
        before_s = steps_s[index - 1] if index else HOUR_S
        own_s, next_s = [*steps_s[index : index + 2], before_s, before_s][:2]
        if own_s <= 0:
            raise FeedError(f"the price after that of {format_time(start_s)} is not a later one")
        # A longer step than on both sides is a gap, and no change of the market's rhythm.
        length_s = min(own_s, max(before_s, next_s) if index else next_s, HOUR_S)
        if price is not None:
            spans.append(PriceSpan(start_s, start_s + length_s, price))
    return tuple(spans)


def with_fees(terms: DayAhead, market: Sequence[PriceSpan], timezone: tzinfo) -> Spans:
    rate, taxed = terms.per_eur or 1, 1 + terms.tax_percent / 100

    def fees(time_s: float) -> Decimal:
        local = datetime.fromtimestamp(time_s, timezone)
        return next((p.per_kwh for p in terms.fee_periods if p.covers(local)), terms.fees_per_kwh)

    return tuple(
        PriceSpan(start_s, end_s, round((span.per_kwh * rate + fees(start_s)) * taxed, 8))
        for span in market
        for start_s, end_s in (_quarters(span) if terms.fee_periods else [_ends(span)])
    )


def laid_over(under: Sequence[PriceSpan], over: Sequence[PriceSpan]) -> Spans:
    """Those `under` remain wherever none is `over` them, in its gaps too."""
    kept = []
    for span in under:
        start_s = span.start_s
        for cover in between(over, span.start_s, span.end_s):
            if cover.start_s > start_s:
                kept.append(PriceSpan(start_s, cover.start_s, span.per_kwh))
            start_s = cover.end_s
        if start_s < span.end_s:
            kept.append(PriceSpan(start_s, span.end_s, span.per_kwh))
    return tuple(sorted([*kept, *over], key=lambda span: span.start_s))


def between(spans: Sequence[PriceSpan], start_s: float, end_s: float) -> Sequence[PriceSpan]:
    """Those that reach into the range, uncut."""
    first = bisect_right(spans, start_s, key=lambda span: span.end_s)
    return spans[first : bisect_left(spans, end_s, key=lambda span: span.start_s)]


def first_gap_s(spans: Sequence[PriceSpan], start_s: float, end_s: float) -> float | None:
    for span in between(spans, start_s, end_s):
        if span.start_s > start_s:
            break
        start_s = span.end_s
    return start_s if start_s < end_s else None


def due_until_s(now_s: float, from_hour: int) -> float:
    """The end of the market's day, or from that hour on the end of the next."""
    local = datetime.fromtimestamp(now_s, MARKET_ZONE)
    return midnight_s(local.date() + timedelta(days=1 + (local.hour >= from_hour)), MARKET_ZONE)


def pushed_spans(push: PricePush, tariff: Tariff, timezone: tzinfo, now_s: float) -> Spans:
    spans = push.spans(timezone, now_s)
    if push.is_of_the_market(tariff) and tariff.day_ahead:
        if tariff.day_ahead.fee_periods and spans[-1].end_s - spans[0].start_s > 100 * DAY_S:
            raise FeedError("steps: they cover over 100 days.")
        return with_fees(tariff.day_ahead, spans, timezone)
    return spans


def missing_alarm(name: str, spans: Spans, timezone: tzinfo, now_s: float) -> Alarm | None:
    if (gap_s := first_gap_s(spans, now_s, due_until_s(now_s, LATE_H))) is None:
        return None
    if gap_s <= now_s:
        text = "There is no day-ahead price for now, so the site file's price stands in."
    else:
        since = f"{datetime.fromtimestamp(gap_s, timezone):%Y-%m-%d %H:%M}"
        text = f"Day-ahead prices are missing from {since}. The site file's price will stand in."
    return Alarm(f"prices.{name}:no_prices", text)


def _ends(span: PriceSpan) -> tuple[float, float]:
    return span.start_s, span.end_s


def _quarters(span: PriceSpan) -> Iterator[tuple[float, float]]:
    start_s = span.start_s
    while start_s < span.end_s:
        end_s = min((start_s // QUARTER_S + 1) * QUARTER_S, span.end_s)
        yield start_s, end_s
        start_s = end_s
