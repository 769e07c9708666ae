"""The energy report: what the building used, cost and emitted, and what it saved."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from boilerhouse_models.accounting.billing.bill import Finding
from boilerhouse_models.accounting.billing.degree_days import months_between
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.accounting.billing.tariffs import NoPriceError, priced
from boilerhouse_models.accounting.energy.baseline import Observed, Savings, savings
from boilerhouse_models.accounting.energy.heat_pumps import HeatPumpSeason, heat_pump_seasons
from boilerhouse_models.accounting.metering.daily_records import (
    Records,
    Year,
    building_meters,
    has_hot_water,
)
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.accounting.metering.energy_content import GAS_CO2_KG_PER_M3, kwh_per_unit
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.meter_kinds import meter_kind, meter_unit
from boilerhouse_models.site.schema import Site

_ALL_KNOWN = 0.99


@dataclass(frozen=True)
class Purchase:
    meter: str
    label: str
    amount: float
    unit: str
    energy_kwh: float
    calorific_basis: str | None
    coverage: float
    cost: Decimal | None
    co2_kg: float | None


@dataclass(frozen=True)
class Month:
    start: date
    energy_kwh: float | None
    degree_days: float | None


@dataclass(frozen=True)
class EnergyReport:
    """`energy_kwh` is the fuel or, without a fuel meter, the heat. `notes` say what is missing."""

    building: str | None
    start: date
    end: date
    currency: str
    purchases: list[Purchase]
    energy_kwh: float
    coverage: float
    kwh_per_m2: float | None
    cost: Decimal | None
    co2_kg: float | None
    heat_kwh: float | None
    efficiency: float | None
    leaves_out_hot_water: bool
    full_load_hours: float | None
    degree_days: float | None
    heat_pumps: list[HeatPumpSeason]
    months: list[Month]
    baseline_start: date | None
    baseline_end: date | None
    savings: Savings | None
    saved_cost: Decimal | None
    saved_co2_kg: float | None
    notes: list[str]


def energy_report(site: Site, span: Span, baseline: Span | None, records: Records) -> EnergyReport:
    building, notes = site.building, list[str]()
    heat = [name for name in (building.heating, building.hot_water_heat) if name]
    if not (counted := counted_meters(site)):
        raise BoilerhouseError("The report needs 'building.fuel' or 'building.heating'. Add one.")
    if baseline and not building.outdoor:
        raise BoilerhouseError("Savings need the weather. Add 'building.outdoor', a point.")
    if baseline and baseline.first <= span.last and span.first <= baseline.last:
        raise BoilerhouseError("The baseline overlaps the period. Choose one that ends before it.")
    year = records.year(span, [*building_meters(site), *counted], weather=True)
    if not (coverage := min(float(year.days[name].known.mean()) for name in counted)):
        raise BoilerhouseError(f"There are no readings of {', '.join(counted)} for that period.")
    bought = [_purchase(site, year, name, notes) for name in building.fuel]
    daily_kwh = kwh_by_day(site, year, counted)
    energy_kwh, heat_kwh = float(daily_kwh.sum()), float(kwh_by_day(site, year, heat).sum())
    area_m2 = building.area_m2 or float(total(flat.area_m2 for flat in site.flats.values()))
    capacity_kw = building.capacity_kw or sum(
        source.max_kw for source in site.heat_sources.values()
    )
    costs, carbon = [each.cost for each in bought], [each.co2_kg for each in bought]
    cost = total(filter(None, costs)) if bought and None not in costs else None
    co2_kg = sum(filter(None, carbon)) if bought and None not in carbon else None
    saved = None
    if baseline:
        then = records.year(baseline, counted, weather=True)
        saved = savings(observed(site, then, counted), observed(site, year, counted))
    share = saved.saved_kwh / energy_kwh if saved and energy_kwh else None
    return EnergyReport(
        building=building.name,
        start=span.first,
        end=span.last,
        currency=site.site.currency,
        purchases=bought,
        energy_kwh=round(energy_kwh, 1),
        coverage=round(coverage, 4),
        kwh_per_m2=round(energy_kwh / area_m2, 1) if area_m2 else None,
        cost=cost,
        co2_kg=co2_kg,
        heat_kwh=round(heat_kwh, 1) if heat else None,
        efficiency=_efficiency(site, year, heat),
        leaves_out_hot_water=has_hot_water(site) and not building.hot_water_heat,
        full_load_hours=round(heat_kwh / capacity_kw, 1) if heat and capacity_kw else None,
        degree_days=_sum_or_none(year.degree_days),
        heat_pumps=heat_pump_seasons(site, span, records, notes),
        months=_months(year, daily_kwh, counted),
        baseline_start=baseline.first if baseline else None,
        baseline_end=baseline.last if baseline else None,
        savings=saved,
        saved_cost=_saved_cost(site, year, share) if cost is not None else None,
        saved_co2_kg=None if share is None or co2_kg is None else round(share * co2_kg, 1),
        notes=notes,
    )


def counted_meters(site: Site) -> list[str]:
    """Those whose sum is the building's energy: of its fuel, its heat, or its flats' heat."""
    building = site.building
    heat = [name for name in (building.heating, building.hot_water_heat) if name]
    in_flats = [name for flat in site.flats.values() for name in flat.heating]
    in_flats = [name for name in in_flats if meter_unit(site, site.meters[name]) == "kWh"]
    return list(building.fuel) or heat or in_flats


def kwh_by_day(site: Site, year: Year, names: list[str]) -> Floats:
    daily_kwh = np.zeros(len(year.span))
    for name in names:
        factors = kwh_per_unit(site, site.meters[name], year.span.days)
        daily_kwh += year.days[name].amounts * (0.0 if factors is None else factors)
    return daily_kwh


def _known(year: Year, names: list[str]) -> Floats:
    return np.asarray(np.min([year.days[name].known for name in names], axis=0))


def _purchase(site: Site, year: Year, name: str, notes: list[str]) -> Purchase:
    meter, days = site.meters[name], year.days[name]
    amount, energy_kwh = float(days.amounts.sum()), float(kwh_by_day(site, year, [name]).sum())
    unit, cost, co2_kg = meter_unit(site, meter), None, None
    try:
        doubts: list[Finding] = []
        items = priced(site, name, year.span, days.amounts, year.held_prices, doubts)
        cost = total(item.amount for item in items)
        notes += (doubt.text for doubt in doubts)
    except NoPriceError as error:
        notes.append(str(error))
    if meter.co2_kg_per_kwh is not None:
        co2_kg = round(energy_kwh * meter.co2_kg_per_kwh, 1)
    elif (meter_kind(site, meter), unit) == ("gas", "m3"):
        co2_kg = round(amount * GAS_CO2_KG_PER_M3, 1)
    else:
        notes.append(f"Meter '{name}' has no 'co2_kg_per_kwh'.")
    figures = round(amount, 3), unit, round(energy_kwh, 1), meter.calorific_basis
    return Purchase(
        name, meter.label or name, *figures, round(float(days.known.mean()), 4), cost, co2_kg
    )


def _efficiency(site: Site, year: Year, heat: list[str]) -> float | None:
    """Over the days on which both the heat and the fuel are known."""
    fuel = list(site.building.fuel)
    if not (heat and fuel):
        return None
    known = _known(year, [*heat, *fuel]) >= _ALL_KNOWN
    heat_kwh, fuel_kwh = (kwh_by_day(site, year, names)[known].sum() for names in (heat, fuel))
    return round(float(heat_kwh / fuel_kwh), 4) if fuel_kwh else None


def observed(site: Site, year: Year, names: list[str]) -> Observed:
    known = _known(year, names) >= _ALL_KNOWN
    is_read = np.all([year.days[name].distance_s <= DAY_S / 2 for name in names], axis=0)
    return Observed(np.where(known, kwh_by_day(site, year, names), np.nan), year.outdoor_c, is_read)


def _saved_cost(site: Site, year: Year, share: float | None) -> Decimal | None:
    """At the period's own prices. Standing charges are not saved."""
    if share is None:
        return None
    items = (
        i
        for n in site.building.fuel
        for i in priced(site, n, year.span, year.days[n].amounts, year.held_prices)
    )
    return rounded(total(i.amount for i in items if not i.year_days) * Decimal(share), 2)


def _months(year: Year, daily_kwh: Floats, names: list[str]) -> list[Month]:
    known, months = _known(year, names), []
    for first, last in months_between(year.span.first, year.span.last):
        days = year.span.slice_of(first, last)
        energy_kwh = round(float(daily_kwh[days].sum()), 1) if known[days].any() else None
        months.append(Month(first, energy_kwh, _sum_or_none(year.degree_days[days])))
    return months


def _sum_or_none(values: Floats) -> float | None:
    return None if np.isnan(values).any() else round(float(values.sum()), 1)
