"""What a meter's energy cost at the prices that held, with the charges on its peak and return."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from boilerhouse_models.accounting.billing.bill import CostItem, Finding
from boilerhouse_models.accounting.billing.degree_days import months_between
from boilerhouse_models.accounting.billing.findings import finding
from boilerhouse_models.accounting.billing.money import money, rounded, to_cents
from boilerhouse_models.accounting.metering.days import Span, days_in_month
from boilerhouse_models.accounting.metering.held_prices import HeldPrices, HeldPricesOf
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.weather_and_prices import PeakCharge, ReturnFee

_WORTH_A_NOTE = 0.001


@dataclass(frozen=True)
class IntervalCosts:
    """`by_day` is for charts: unrounded, with each charge spread over its days."""

    items: list[CostItem]
    by_day: Floats
    notes: list[Finding]


def interval_costs(
    site: Site, meter_id: str, price: str, span: Span, kwh: Floats, held_of: HeldPricesOf
) -> IntervalCosts:
    """`kwh` is by day. A peak is that of its whole month or year, charged for the span's days."""
    tariff, name = site.prices[price], site.meters[meter_id].label or meter_id
    whole = span
    if tariff.peak:
        first, last = (_period(tariff.peak, day) for day in (span.first, span.last))
        whole = Span(first[0], last[1], span.zone)
    around = held_of(meter_id, price, whole)
    held = HeldPrices(*(v[whole.slice_of(span.first, span.last)] for v in vars(around).values()))
    by_day, quantity = kwh * held.per_kwh, rounded(float(kwh.sum()))
    mean = rounded(float(by_day.sum() / kwh.sum() if quantity else held.per_kwh.mean()), 8)
    items = [_item(name, span.first, span.last, quantity, "kWh", mean)]
    charges = list(_peak_charges(name, tariff.peak, span, whole, around)) if tariff.peak else []
    charges += _return_fees(name, tariff.return_fee, span, kwh, held) if tariff.return_fee else ()
    for first_day, last_day, item in charges:
        days = span.slice_of(first_day, last_day)
        by_day[days] += float(item.amount) / len(by_day[days])
        items.append(item)
    doubts = {"price_fallback": held.fallback_share, "price_coarse": held.coarse_share}
    if tariff.return_fee:
        doubts["return_unknown"] = np.isnan(held.return_c).astype(float)
    notes = [
        finding(kind, meter=meter_id, percent=rounded(100 * share, 1))
        for kind, shares in doubts.items()
        if (share := float(kwh @ shares / (kwh.sum() or np.inf))) >= _WORTH_A_NOTE
    ]
    return IntervalCosts(items, by_day, notes)


def _period(peak: PeakCharge, day: date) -> tuple[date, date]:
    if peak.period == "year":
        return date(day.year, 1, 1), date(day.year, 12, 31)
    return day.replace(day=1), day.replace(day=days_in_month(day))


def _peak_charges(
    name: str, peak: PeakCharge, span: Span, whole: Span, held: HeldPrices
) -> Iterator[tuple[date, date, CostItem]]:
    for start, end in sorted({_period(peak, day) for day in span.days}):
        first, last = max(start, span.first), min(end, span.last)
        share = ((last - first).days + 1) / ((end - start).days + 1)
        above_kw = float(held.peak_kw[whole.slice_of(start, end)].max()) - peak.included_kw
        if above_kw > 0:
            yield (
                first,
                last,
                _item(name, first, last, rounded(above_kw * share), "kW", peak.per_kw),
            )


def _return_fees(
    name: str, fee: ReturnFee, span: Span, kwh: Floats, held: HeldPrices
) -> Iterator[tuple[date, date, CostItem]]:
    for first, last in months_between(span.first, span.last):
        used, return_c = (each[span.slice_of(first, last)] for each in (kwh, held.return_c))
        known = ~np.isnan(return_c)
        if used[known].any():
            over_k = fee.charged_k(float(np.average(return_c[known], weights=used[known])))
            if quantity := rounded(over_k * float(used.sum())):
                yield first, last, _item(name, first, last, quantity, "kWh·K", fee.per_kwh_k)


def _item(
    name: str, first: date, last: date, quantity: Decimal, unit: str, price: Decimal
) -> CostItem:
    amount = money(to_cents(quantity * price))
    return CostItem(
        name=name, amount=amount, start=first, end=last, quantity=quantity, unit=unit, price=price
    )
