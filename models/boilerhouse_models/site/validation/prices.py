"""Checks of prices that span sections."""

from collections.abc import Iterator
from decimal import Decimal

from boilerhouse_models.basics.errors import suggest
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.fields import Finding, KeyPath
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.weather_and_prices import Tariff

_EUROS = ("EUR", "€", "EURO")
# In euros, far above any tariff: more than this was meant in cents, or per MWh.
_MOST_PER_KWH = 3
# Suppliers ask up to about 2 % of the price for each kelvin.
_MOST_SHARE_PER_K = Decimal("0.1")


def price_errors(site: Site) -> Iterator[Finding]:
    yield from _rate_errors(site)
    for name, tariff in site.prices.items():
        place = ("prices", name)
        yield from _day_ahead_errors(site, place, tariff)
        if peak := tariff.peak:
            yield from _point_errors(site, (*place, "peak", "power"), peak.power, Quantity.POWER)
        if fee := tariff.return_fee:
            at = (*place, "return_fee")
            yield from _point_errors(
                site, (*at, "temperature"), fee.temperature, Quantity.TEMPERATURE
            )
            if fee.per_kwh_k > _MOST_SHARE_PER_K * tariff.per_kwh > 0:
                yield (*at, "per_kwh_k"), "that is over a tenth of the price. Give it per kWh."
            if any(s.price == name and s.uses_electricity for s in site.heat_sources.values()):
                yield at, "a heat pump buys at this price, and has no return to pay for."


def _rate_errors(site: Site) -> Iterator[Finding]:
    for name, rates in site.tariffs.items():
        meters = [meter for meter in site.meters.values() if meter.tariff == name]
        for index, rate in enumerate(rates):
            place = ("tariffs", name, index, "price")
            if rate.price and rate.price not in site.prices:
                fix = suggest(rate.price, site.prices)
                yield place, f"there is no price '{rate.price}'. {fix}"
                continue
            fee = site.prices[rate.price].return_fee if rate.price else None
            if fee and not (fee.temperature or all(meter.return_point for meter in meters)):
                yield place, "its 'return_fee' needs a 'temperature' to be billed. Add one."


def price_warnings(site: Site) -> Iterator[Finding]:
    for name, tariff in site.prices.items():
        is_high = tariff.per_kwh > _MOST_PER_KWH and site.site.currency.upper() in _EUROS
        if is_high and not tariff.day_ahead:
            yield ("prices", name, "per_kwh"), "that is a lot for a kWh. Is it in cents?"


def _day_ahead_errors(site: Site, place: KeyPath, tariff: Tariff) -> Iterator[Finding]:
    if not (market := tariff.day_ahead):
        return
    currency, at = site.site.currency, (*place, "day_ahead")
    if currency.upper() not in _EUROS and market.per_eur is None:
        yield at, f"the market's prices are in euros. Give 'per_eur', a euro's worth in {currency}."
        return
    if currency.upper() in _EUROS and market.per_eur not in (None, 1):
        yield (*at, "per_eur"), "the site's currency is the euro. Remove it."
    amounts = {(*place, "per_kwh"): tariff.per_kwh, (*at, "fees_per_kwh"): market.fees_per_kwh}
    for index, period in enumerate(market.fee_periods):
        amounts[(*at, "fee_periods", index, "per_kwh")] = period.per_kwh
    for path, amount in amounts.items():
        if abs(amount) > _MOST_PER_KWH * (market.per_eur or 1):
            yield path, f"that is too much for a kWh. Give it in {currency}, not in hundredths."
    if tariff.per_kwh <= 0:
        yield (*place, "per_kwh"), "it stands in for missing prices, so give a usual one."


def _point_errors(
    site: Site, place: KeyPath, point: str | None, quantity: Quantity
) -> Iterator[Finding]:
    if point and point not in site.points:
        yield place, f"there is no point '{point}'. {suggest(point, site.points)}"
    elif point and site.points[point].quantity is not quantity:
        yield (
            place,
            f"point '{point}' is in {site.points[point].unit}. Use one in {quantity.value}.",
        )
