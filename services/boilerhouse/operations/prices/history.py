"""The price of each quarter-hour that has begun, in the store."""

from collections.abc import Sequence
from contextlib import closing, suppress
from decimal import Decimal
from math import ceil
from pathlib import Path

import numpy as np

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import PRICE
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import Store, to_us
from boilerhouse.operations.prices.file import read_price_file
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.accounting.metering.held_prices import HeldPrices, held_prices
from boilerhouse_models.basics.series import Series
from boilerhouse_models.control.forecasts.day_ahead import QUARTER_S, between, with_fees
from boilerhouse_models.control.forecasts.feeds import FeedError, PriceSpan
from boilerhouse_models.site.schema import Site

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


def stored_held_prices(site: Site, store: Store, meter: str, price: str, span: Span) -> HeldPrices:
    """A price file also serves for the time before the site ran, such as that of imported logs."""
    tariff, span_s = site.prices[price], span.midnights_s[[0, -1]].tolist()
    known: dict[float, float] = {}
    if (terms := tariff.day_ahead) and terms.file:
        # What an unreadable file leaves without a price is named in the costs' notes.
        with suppress(FeedError):
            market = between(read_price_file(Path(terms.file), site.timezone), *span_s)
            paid = by_quarter(with_fees(terms, market, site.timezone), *span_s)
            known = {time_s: float(per_kwh) for time_s, per_kwh in paid.items()}
    stored = store.readings(price, span_s[0], span_s[1], PRICE)
    known |= zip(stored.times_s.tolist(), stored.values.tolist(), strict=True)
    series = Series(*np.array(sorted(known.items())).reshape(-1, 2).T)
    return held_prices(site, meter, tariff, span, store, series)
