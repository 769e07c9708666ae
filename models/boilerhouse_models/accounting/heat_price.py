"""What lost heat and wasted fuel cost, by the site file's prices."""

from datetime import datetime
from decimal import Decimal

from boilerhouse_models.accounting.metering.energy_content import kwh_per_unit
from boilerhouse_models.site.schema import Site

_USUAL_EFFICIENCY = 0.85
_CENT = Decimal("0.01")


def fuel_price(site: Site, time_s: float) -> Decimal | None:
    """Per kWh: of the first source that has a price, or else of the building's fuel."""
    for source in site.heat_sources.values():
        if source.price:
            return site.prices[source.price].per_kwh
    day = datetime.fromtimestamp(time_s, site.timezone).date()
    for meter in (site.meters[name] for name in site.building.fuel):
        for rate in reversed(site.tariffs.get(meter.tariff or "", ())):
            if rate.start <= day and rate.price in site.prices:
                return site.prices[rate.price].per_kwh
            if rate.start <= day and rate.per_kwh is not None:
                return rate.per_kwh
            if rate.start <= day and (kwh := kwh_per_unit(site, meter, [day])) is not None:
                return (rate.per_m3 or Decimal(0)) / Decimal(str(kwh[0]))
    return None


def fuel_per_heat(site: Site) -> float:
    first = next(iter(site.heat_sources.values()), None)
    return 1 / (first.seasonal_efficiency if first else _USUAL_EFFICIENCY)


def heat_price(site: Site, time_s: float, price: str | None = None) -> Decimal | None:
    """A named price is that of the heat itself."""
    if price:
        return site.prices[price].per_kwh
    of_fuel = fuel_price(site, time_s)
    return of_fuel and of_fuel * Decimal(str(fuel_per_heat(site)))


def cost_of_heat(site: Site, kwh: float, time_s: float, price: str | None = None) -> Decimal | None:
    return cost_of(kwh, heat_price(site, time_s, price))


def cost_of(kwh: float, per_kwh: Decimal | None) -> Decimal | None:
    return None if per_kwh is None else (Decimal(f"{kwh:.3f}") * per_kwh).quantize(_CENT)
