"""What a meter's consumption cost, each day at the price of that day."""

import calendar
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np

from boilerhouse_models.accounting.billing.bill import CostItem, Finding
from boilerhouse_models.accounting.billing.degree_days import day_count
from boilerhouse_models.accounting.billing.interval_costs import interval_costs
from boilerhouse_models.accounting.billing.money import money, rounded, to_cents
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.accounting.metering.energy_content import kwh_per_unit
from boilerhouse_models.accounting.metering.held_prices import HeldPricesOf
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.meter_kinds import price_error
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.flats import Rate


class NoPriceError(BoilerhouseError):
    """A day on which a meter's tariff has no price that fits."""


def priced(
    site: Site,
    meter_id: str,
    span: Span,
    amounts: Floats,
    held: HeldPricesOf | None = None,
    notes: list[Finding] | None = None,
) -> list[CostItem]:
    """`amounts` are by day. Each price in force gives an item, and its standing charge another."""
    meter, items = site.meters[meter_id], []
    rates = site.tariffs.get(meter.tariff or "", ())
    if not rates or rates[0].start > span.first:
        raise NoPriceError(
            f"Tariff '{meter.tariff}' has no price for {span.first}. Add one: boilerhouse tariff "
            f"{meter.tariff} --from {span.first} --per-kwh PRICE (or --per-m3)."
            if meter.tariff
            else f"Meter '{meter_id}' has no 'tariff'. Name one in the site file, or give the cost."
        )
    name = meter.label or meter_id
    factors = kwh_per_unit(site, meter, span.days)
    for rate, first, last in _in_force(rates, span):
        per_kwh, days = rate.per_m3 is None, span.slice_of(first, last)
        if error := price_error(site, meter_id, per_kwh):
            raise NoPriceError(f"Tariff '{meter.tariff}' from {rate.start}: {error}")
        used = amounts * factors if per_kwh and factors is not None else amounts
        standing = (
            list(_standing_charges(name, rate.per_year, first, last)) if rate.per_year else []
        )
        if rate.price:
            if not held or rate.price not in site.prices:
                raise NoPriceError(f"Tariff '{meter.tariff}': there is no price '{rate.price}'.")
            part = Span(first, last, span.zone)
            found = interval_costs(site, meter_id, rate.price, part, used[days], held)
            items += [*found.items, *standing]
            if notes is not None:
                notes += found.notes
            continue
        quantity = rounded(float(used[days].sum()))
        price = rate.per_kwh or rate.per_m3 or Decimal(0)
        unit, amount = "kWh" if per_kwh else "m3", money(to_cents(quantity * price))
        sums = {"start": first, "end": last, "quantity": quantity, "unit": unit, "price": price}
        if per_kwh and meter.calorific:
            sums["volume_m3"] = rounded(float(amounts[days].sum()))
        items.append(CostItem.model_validate({"name": name, "amount": amount, **sums}))
        items += standing
    return items


def daily_costs(
    site: Site, meter_id: str, span: Span, amounts: Floats, held: HeldPricesOf | None = None
) -> Floats:
    """For charts: unrounded, with the standing charge, and NaN on a day without a price."""
    meter, costs = site.meters[meter_id], np.full(len(span), np.nan)
    factors = kwh_per_unit(site, meter, span.days)
    year_days = np.array([365 + calendar.isleap(day.year) for day in span.days])
    for rate, first, last in _in_force(site.tariffs.get(meter.tariff or "", ()), span):
        per_kwh, days = rate.per_m3 is None, span.slice_of(first, last)
        if not price_error(site, meter_id, per_kwh):
            used = amounts * factors if per_kwh and factors is not None else amounts
            price = float(rate.per_kwh or rate.per_m3 or 0)
            costs[days] = (used * price + float(rate.per_year) / year_days)[days]
            if rate.price in site.prices and held:
                part, kwh = Span(first, last, span.zone), np.nan_to_num(used[days])
                costs[days] += interval_costs(site, meter_id, rate.price, part, kwh, held).by_day
            elif rate.price:
                costs[days] = np.nan
    return costs


def _in_force(rates: Sequence[Rate], span: Span) -> Iterator[tuple[Rate, date, date]]:
    ends = [rate.start - timedelta(days=1) for rate in rates[1:]]
    for rate, end in zip(rates, [*ends, span.last], strict=False):
        first, last = max(rate.start, span.first), min(end, span.last)
        if first <= last:
            yield rate, first, last


def _standing_charges(name: str, per_year: Decimal, first: date, last: date) -> Iterator[CostItem]:
    for year in range(first.year, last.year + 1):
        start, end = max(first, date(year, 1, 1)), min(last, date(year, 12, 31))
        days, year_days = day_count(start, end), 365 + calendar.isleap(year)
        yield CostItem(
            name=name,
            amount=money(to_cents(Fraction(per_year) * days / year_days)),
            start=start,
            end=end,
            quantity=Decimal(days),
            unit="days",
            price=per_year,
            year_days=year_days,
        )
