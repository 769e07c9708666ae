"""The price at a time: as pushed, else that of the first period that covers it, else the fixed."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime, tzinfo
from decimal import Decimal

from boilerhouse_models.control.forecasts.feeds import PriceSpan
from boilerhouse_models.site.sections.weather_and_prices import Tariff


def prices_at(
    tariff: Tariff, pushed: Sequence[PriceSpan], timezone: tzinfo, times_s: Iterable[float]
) -> list[Decimal]:
    def price_at(time_s: float) -> Decimal:
        index = bisect_right(pushed, time_s, key=lambda span: span.start_s) - 1
        if index >= 0 and time_s < pushed[index].end_s:
            return pushed[index].per_kwh
        if not tariff.periods:
            return tariff.per_kwh
        local = datetime.fromtimestamp(time_s, timezone)
        return next((p.per_kwh for p in tariff.periods if p.covers(local)), tariff.per_kwh)

    return [price_at(time_s) for time_s in times_s]
