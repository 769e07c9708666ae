"""A bill from stored readings: the building's own meters give its costs, heat and weather."""

from decimal import Decimal
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from boilerhouse_models.billing.allocation import allocate
from boilerhouse_models.billing.bill import Bill, CostItem
from boilerhouse_models.billing.climate import months_between
from boilerhouse_models.billing.facts import Facts
from boilerhouse_models.billing.file import Allocation, Period
from boilerhouse_models.billing.from_meters import with_flat_readings
from boilerhouse_models.billing.from_site import described, in_site_order
from boilerhouse_models.billing.money import rounded, total
from boilerhouse_models.billing.tariffs import priced
from boilerhouse_models.energy.records import Records, Year, building_meters, has_hot_water
from boilerhouse_models.errors import BoilerhouseError
from boilerhouse_models.metering.days import Span
from boilerhouse_models.metering.kinds import (
    hot_water_method,
    kwh_per_unit,
    meter_kind,
    meter_unit,
    uncertainty_percent,
)
from boilerhouse_models.site.schema import Site

Model = TypeVar("Model", bound=BaseModel)
# What was bought is never extrapolated, so its meter must have seen nearly all of the period.
_LEAST_KNOWN = 0.99


def bill_from_readings(site: Site, period: Period, facts: Facts, records: Records) -> Bill:
    allocation, span = described(site, period, facts), Span(period.start, period.end, site.timezone)
    with facts.located(allocation):
        year = records.year(span, building_meters(site), weather=True)
        allocation = _with_building(site, with_flat_readings(site, allocation, records, span), year)
        costs, warnings = _costs(site, allocation, year)
        bill = allocate(allocation, costs, warnings)
    place = {flat: index for index, flat in enumerate(in_site_order(site, allocation))}
    flats = sorted(bill.flats, key=lambda flat: place[flat.id])
    statements = sorted(bill.statements, key=lambda statement: place[statement.flat])
    return bill.model_copy(update={"flats": flats, "statements": statements})


def _with_building(site: Site, allocation: Allocation, year: Year) -> Allocation:
    building, flats = site.building, site.flats.values()
    fuels = [_whole(site, year, name, in_kwh=True) for name in building.fuel]
    heating = [site.meters[name] for flat in flats for name in flat.heating]
    hot_water = [site.meters[name] for flat in flats for name in flat.hot_water]
    uncertainties = {
        uncertainty_percent(hot_water_method(site, m), m.accuracy_percent, m.spread_percent)
        for m in hot_water
    }
    months = {
        f"{first:%Y-%m}": year.degree_days[year.span.slice_of(first, last)]
        for first, last in months_between(year.span.first, year.span.last)
    }
    months = {month: cold for month, cold in months.items() if not np.isnan(cold).any()}
    sections = {
        "heating": _filled(
            allocation.heating,
            energy_kwh=_whole(site, year, building.heating),
            unit=meter_unit(site, heating[0]) if heating else None,
        ),
        "hot_water": _filled(
            allocation.hot_water,
            energy_kwh=_whole(site, year, building.hot_water_heat),
            volume_m3=_whole(site, year, building.hot_water),
            uncertainty_percent=rounded(min(uncertainties), 1) if uncertainties else None,
        ),
        "shared": _filled(
            allocation.shared,
            fuel_kwh=total(filter(None, fuels)) if fuels and None not in fuels else None,
            source=_source(site),
        ),
        "climate": _filled(
            allocation.climate,
            monthly_degree_days={m: rounded(float(cold.sum()), 1) for m, cold in months.items()},
            monthly_heating_days={m: Decimal(int((cold > 0).sum())) for m, cold in months.items()},
        ),
    }
    return allocation.model_copy(update=sections)


def _filled(section: Model, **found: Any) -> Model:
    """What was given stays as it is."""
    update = {k: v for k, v in found.items() if v is not None and k not in section.model_fields_set}
    return section.model_copy(update=update)


def _whole(site: Site, year: Year, name: str | None, in_kwh: bool = False) -> Decimal | None:
    if not name or year.days[name].known_share(year.span.weights(False)) < _LEAST_KNOWN:
        return None
    factors = kwh_per_unit(site, site.meters[name], year.span.days) if in_kwh else None
    return rounded(float((year.days[name].amounts * (1 if factors is None else factors)).sum()))


def _source(site: Site) -> str | None:
    if len(site.building.fuel) != 1:
        return None
    meter = site.meters[site.building.fuel[0]]
    if (kind := meter_kind(site, meter)) == "gas":
        return "boiler" if meter.calorific_basis == "net" else "gas_gross"
    return "purchased" if kind == "heat" and meter.kind else None


def _costs(
    site: Site, allocation: Allocation, year: Year
) -> tuple[dict[str, list[CostItem]], list[str]]:
    """What the tariffs give, by key of the allocation file, and warnings."""
    building = site.building
    is_split = allocation.shared.is_given or allocation.shared.hot_water_share is not None
    heats_water = is_split or has_hot_water(site)
    bought = {"shared" if heats_water else "heating": building.fuel}
    if building.hot_water and site.meters[building.hot_water].tariff:
        bought["water"] = (building.hot_water,)
    costs: dict[str, list[CostItem]] = {}
    warnings = []
    for key, names in bought.items():
        for name in names if getattr(allocation, key).cost is None else ():
            days, weights = year.days[name], year.span.weights(False)
            if (known := days.known_share(weights)) < _LEAST_KNOWN:
                raise BoilerhouseError(
                    f"Meter '{name}' has readings for only {known:.0%} of {year.span.first} to "
                    f"{year.span.last}. Add those for both ends, or give '{key}.cost' in the facts."
                )
            if known < 1 or days.estimated(weights) > (1 - _LEAST_KNOWN) * days.amounts.sum():
                warnings.append(
                    f"Meter '{name}' was not read at both ends, or has a break, so its cost may "
                    "differ from the supplier's invoice."
                )
            costs.setdefault(key, []).extend(priced(site, name, year.span, days.amounts))
    for service in ("heating", "hot_water"):
        if costs.get("shared") and getattr(allocation, service).cost is not None:
            warnings.append(
                f"'{service}.cost' comes on top of the metered fuel. To replace that, give "
                "'shared.cost'."
            )
    return costs, warnings
