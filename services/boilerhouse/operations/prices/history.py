"""The price of each quarter-hour that has begun, in the store."""

from collections.abc import Sequence
from contextlib import closing
from decimal import Decimal
from math import ceil

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import PRICE
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse_models.control.forecasts.day_ahead import QUARTER_S, between
from boilerhouse_models.control.forecasts.feeds import PriceSpan

_ByQuarter = dict[float, Decimal]


def by_quarter(spans: Sequence[PriceSpan], start_s: float, end_s: float) -> _ByQuarter:
    return {
        number * QUARTER_S: span.per_kwh
        for span in between(spans, start_s, end_s)
        for number in range(
            ceil(max(span.start_s, start_s) / QUARTER_S), ceil(min(span.end_s, end_s) / QUARTER_S)
        )
    }


class PriceHistory:
    """What is stored changes only with a corrected price, and so not with the site file's fees."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._seen: dict[str, tuple[_ByQuarter, _ByQuarter]] = {}

    def record(
        self,
        name: str,
        market: Sequence[PriceSpan],
        pushed: Sequence[PriceSpan],
        span_s: tuple[float, float],
    ) -> None:
        """Raises `StoreError`; the next call then makes up for it."""
        under, over = (by_quarter(spans, *span_s) for spans in (market, pushed))
        old_under, old_over = self._seen.get(name, (under, over))
        if prices := under | over:
            due = {t for t, price in under.items() if old_under.get(t, price) != price}
            due |= {t for t, price in over.items() if old_over.get(t) != price}
            with closing(open_store(self._context)) as store:
                store.prepare()
                due |= prices.keys() - store.readings(name, *span_s, PRICE).times_s.tolist()
                store.write([(PRICE, name, to_us(t), float(prices[t])) for t in sorted(due)])
        self._seen[name] = under, over
