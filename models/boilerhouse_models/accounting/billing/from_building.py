"""A bill from stored readings: the building's own meters give its costs, heat and weather."""

from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from boilerhouse_models.accounting.billing.allocation import allocate
from boilerhouse_models.accounting.billing.allocation_file import (
    Allocation,
    AllocationError,
    Measure,
    Period,
)
from boilerhouse_models.accounting.billing.bill import Bill, CostItem, Finding
from boilerhouse_models.accounting.billing.degree_days import months_between
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.findings import finding
from boilerhouse_models.accounting.billing.flat_consumption import measure_of
from boilerhouse_models.accounting.billing.from_meters import with_flat_readings
from boilerhouse_models.accounting.billing.from_site import described, in_site_order
from boilerhouse_models.accounting.billing.meter_checks import (
    building_remarks,
    off_day_findings,
    sub_meter_findings,
)
from boilerhouse_models.accounting.billing.meter_use import use_of
from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.billing.rules import GERMAN
from boilerhouse_models.accounting.billing.tariffs import priced
from boilerhouse_models.accounting.metering.daily_records import (
    Records,
    Year,
    building_meters,
    has_hot_water,
)
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.accounting.metering.energy_content import kwh_per_unit, uncertainty_percent
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.meter_kinds import hot_water_method, meter_kind, meter_unit
from boilerhouse_models.site.schema import Site

Model = TypeVar("Model", bound=BaseModel)
# What was bought is never extrapolated, so its meter must have seen nearly all of the period.
_LEAST_KNOWN = 0.99


def bill_from_readings(
    site: Site, period: Period, facts: Facts, records: Records, today: date | None = None
) -> Bill:
    allocation, span = described(site, period, facts), Span(period.start, period.end, site.timezone)
    with facts.located(allocation):
        year = records.year(span, building_meters(site), weather=True)
        warnings: list[Finding] = []
        remarks: list[Finding] = []
        allocation = with_flat_readings(site, allocation, records, span, warnings, remarks)
        allocation = _with_building(site, allocation, year, warnings)
        remarks += building_remarks(site, year)
        warnings += [*off_day_findings(remarks), *sub_meter_findings(site, records, span)]
        costs = _costs(site, allocation, year, warnings)
        burns_gas = any(meter_kind(site, site.meters[n]) == "gas" for n in site.building.fuel)
        bill = allocate(allocation, costs, warnings, remarks, today, burns_gas)
    place = {flat: index for index, flat in enumerate(in_site_order(site, allocation))}
    flats = sorted(bill.flats, key=lambda flat: place[flat.id])
    statements = sorted(bill.statements, key=lambda statement: place[statement.flat])
    return bill.model_copy(update={"flats": flats, "statements": statements})


def _with_building(
    site: Site, allocation: Allocation, year: Year, warnings: list[Finding]
) -> Allocation:
    building, flats = site.building, site.flats.values()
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
    unit = meter_unit(site, heating[0]) if heating else None
    if unit and "unit" in allocation.heating.model_fields_set and allocation.heating.unit != unit:
        raise AllocationError(("heating", "unit"), f"the flats' meters count {unit}. Remove it.")
    sections = {
        "heating": _filled(
            allocation.heating,
            energy_kwh=_whole(year, building.heating, "heating_units", warnings),
            unit=unit,
        ),
        "hot_water": _filled(
            allocation.hot_water,
            energy_kwh=_whole(year, building.hot_water_heat, "hot_water_kwh", warnings),
            volume_m3=_whole(year, building.hot_water, "hot_water_m3", warnings),
            uncertainty_percent=rounded(min(uncertainties), 1) if uncertainties else None,
        ),
        "shared": _filled(
            allocation.shared,
            fuel_kwh=_fuel_kwh(site, year),
            source=_source(site),
        ),
        "climate": _filled(
            allocation.climate,
            monthly_degree_days={m: rounded(float(cold.sum()), 1) for m, cold in months.items()},
            monthly_heating_days={m: Decimal(int((cold > 0).sum())) for m, cold in months.items()},
        ),
    }
    allocated = allocation.model_copy(update=sections)
    is_guess = _source(site) == "heat_pump" and not (site.heat_pumps or allocation.shared.source)
    # With both heat meters, it makes no difference what makes the heat.
    is_metered = allocated.heating.energy_kwh and allocated.hot_water.energy_kwh
    is_split = has_hot_water(site) and allocation.shared.hot_water_share is None
    if is_guess and is_split and not is_metered:
        warnings.append(finding("heat_pump_assumed"))
    is_unknown = len(building.fuel) > 1 and not allocated.shared.source
    if is_unknown and is_split and (allocation.rules == GERMAN or not is_metered):
        warnings.append(finding("source_unknown"))
    return allocated


def _filled(section: Model, **found: Any) -> Model:
    """What was given stays as it is."""
    update = {k: v for k, v in found.items() if v is not None and k not in section.model_fields_set}
    return section.model_copy(update=update)


def _fuel_kwh(site: Site, year: Year) -> Decimal | None:
    kwh = 0.0
    for name in site.building.fuel:
        days, factors = year.days[name], kwh_per_unit(site, site.meters[name], year.span.days)
        if factors is None or days.known_share(year.span.weights(False)) < _LEAST_KNOWN:
            return None
        kwh += float(days.amounts @ factors)
    return rounded(kwh) or None


def _whole(
    year: Year, name: str | None, measure: Measure, warnings: list[Finding]
) -> Decimal | None:
    """Its gaps are filled as those of a flat's meter are."""
    if not name:
        return None
    if not (use := use_of(year, [name], measure)):
        warnings.append(finding("meter_left_out", meter=name))
        return None
    if use.estimated > (1 - _LEAST_KNOWN) * use.daily.sum():
        percent = round(100 * use.estimated / float(use.daily.sum()))
        warnings.append(finding("meter_estimated", meter=name, percent=percent))
    return rounded(float(use.daily.sum()))


def _source(site: Site) -> str | None:
    electric = [meter_kind(site, site.meters[n]) == "electricity" for n in site.building.fuel]
    if electric and all(electric) and all(s.uses_electricity for s in site.heat_sources.values()):
        return "heat_pump"
    if any(electric) and site.heat_pumps:
        return "mixed"
    sources = {_source_of(site, name) for name in site.building.fuel}
    return sources.pop() if len(sources) == 1 else None


def _source_of(site: Site, name: str) -> str | None:
    meter = site.meters[name]
    if (kind := meter_kind(site, meter)) == "gas":
        return "boiler" if meter.calorific_basis == "net" else "gas_gross"
    return "purchased" if kind == "heat" and meter.kind else None


def _costs(
    site: Site, allocation: Allocation, year: Year, warnings: list[Finding]
) -> dict[str, list[CostItem]]:
    """What the tariffs give, by key of the allocation file."""
    building = site.building
    heats_water = has_hot_water(site) or allocation.shared.hot_water_share is not None
    heats_water |= bool(measure_of(allocation, "hot_water") or allocation.hot_water.energy_kwh)
    if building.fuel and allocation.shared.is_given and not heats_water:
        raise AllocationError(
            ("shared",),
            "nothing says that the building has hot water. Put these costs under 'heating', or "
            "set 'building.heats_water: true' in the site file.",
        )
    bought = {"shared" if heats_water else "heating": building.fuel}
    if building.hot_water and site.meters[building.hot_water].tariff:
        bought["water"] = (building.hot_water,)
    costs: dict[str, list[CostItem]] = {}
    for key, names in bought.items():
        for name in names if getattr(allocation, key).cost is None else ():
            days, weights = year.days[name], year.span.weights(False)
            if (known := days.known_share(weights)) < _LEAST_KNOWN:
                raise BoilerhouseError(
                    f"Meter '{name}' has readings for only {known:.0%} of {year.span.first} to "
                    f"{year.span.last}. Add those for both ends, or give '{key}.cost' in the facts."
                )
            if known < 1 or days.estimated(weights) > (1 - _LEAST_KNOWN) * days.amounts.sum():
                warnings.append(finding("fuel_not_read", meter=name))
            costs.setdefault(key, []).extend(
                priced(site, name, year.span, days.amounts, year.held_prices, warnings)
            )
    for service in ("heating", "hot_water"):
        if costs.get("shared") and getattr(allocation, service).cost is not None:
            warnings.append(finding("cost_on_top", service=service))
    return costs
