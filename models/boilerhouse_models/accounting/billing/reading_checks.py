"""Readings that a careful manager would question."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median

from boilerhouse_models.accounting.billing.allocation_file import Allocation, FlatFacts, Measure
from boilerhouse_models.accounting.billing.bill import Finding, Reading
from boilerhouse_models.accounting.billing.cost_categories import Shared
from boilerhouse_models.accounting.billing.degree_days import period_degree_days
from boilerhouse_models.accounting.billing.findings import finding
from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.billing.occupancy import flat_occupancies

_MINOR_ESTIMATE = Decimal("0.02")
# What the flats may add up to, of the building's meter. Pipes lose heat, but hardly water.
MOST_OF_THE_WHOLE = Decimal("1.1")
LEAST_OF_THE_WHOLE = {"m3": Decimal("0.8"), "kWh": Decimal("0.6")}
_LEAST_OF_HOT_WATER_HEAT = Decimal("0.3")
_KWH = {"MWh": Decimal(1000), "GJ": 1 / Decimal("0.0036")}


def reading_findings(allocation: Allocation, services: Sequence[Shared]) -> Iterator[Finding]:
    seen = set[Measure | None]()
    for service in services:
        if service.measure not in seen or not service.measure:
            yield from _of_the_sum(service)
            yield from _of_the_flats(allocation, service)
        seen.add(service.measure)


def _of_the_sum(service: Shared) -> Iterator[Finding]:
    cost, name = service.cost, service.cost.service
    if not cost.units and cost.consumption:
        yield finding("no_consumption", service=name)
    units, unit = (
        (cost.units * _KWH[cost.unit], "kWh") if cost.unit in _KWH else (cost.units, cost.unit)
    )
    if units and (whole := {"m3": cost.volume_m3, "kWh": cost.energy_kwh}.get(unit)):
        circulates = (name, unit) == ("hot_water", "kWh")
        least = _LEAST_OF_HOT_WATER_HEAT if circulates else LEAST_OF_THE_WHOLE[unit]
        if not least * whole <= units <= MOST_OF_THE_WHOLE * whole:
            kind = "over_the_building" if units > whole else "under_the_building"
            figures = {"flats": rounded(units, 1), "whole": rounded(whole, 1)}
            yield finding(kind, service=name, unit=unit, **figures)


def _of_the_flats(allocation: Allocation, service: Shared) -> Iterator[Finding]:
    areas_m2, name = service.sharing.areas_m2, service.cost.service
    per_m2 = sorted(
        reading.units / areas_m2[flat]
        for flat, reading in service.readings.items()
        if reading.origin == "read" and reading.units and areas_m2[flat]
    )
    # The median of the others, for a flat below the middle and for one above it.
    usual = (median(per_m2[1:]), median(per_m2[:-1])) if len(per_m2) > 1 else None
    cold = period_degree_days(allocation) if name == "heating" else None
    for flat in allocation.flats if service.readings else ():
        reading, area_m2 = service.readings[flat.id], areas_m2[flat.id]
        if reading.origin in ("history", "average"):
            yield finding(f"estimated_{reading.origin}", flat=flat.id, service=name)
        elif reading.origin == "read" and service.measure and service.cost.units:
            units = reading.units or Decimal(0)
            if reading.estimated > _MINOR_ESTIMATE * units:
                percent = rounded(100 * reading.estimated / units, 0)
                yield finding("partly_estimated", flat=flat.id, service=name, percent=percent)
            others = usual[units / area_m2 >= usual[0]] * area_m2 if usual and area_m2 else None
            before = _last_period(flat, service.measure, cold)
            yield from _of_a_reading(allocation, flat, reading, before, others)


def _last_period(flat: FlatFacts, measure: Measure, cold: Decimal | None) -> Decimal | None:
    if not flat.previous or not (units := flat.previous[0].reading(measure)):
        return None
    then = flat.previous[0].degree_days
    return units * cold / then if cold and then else units


def _of_a_reading(
    allocation: Allocation,
    flat: FlatFacts,
    reading: Reading,
    before: Decimal | None,
    others: Decimal | None,
) -> Iterator[Finding]:
    units, name = reading.units or Decimal(0), reading.service
    checks = [
        ("above_last_period", before, before and units > 2 * before),
        ("above_the_others", others, others and units > 3 * others),
        ("below_last_period", before, before and units < before / 2),
        ("below_the_others", others, others and units < others / 5),
    ]
    failed = [(kind, usual) for kind, usual, fails in checks if usual and fails]
    if units and not failed:
        return
    stays = flat_occupancies(allocation, flat)
    vacant, days = (sum(s.days for s in stays if s.vacant), sum(s.days for s in stays))
    if not units and vacant < days:
        yield finding("stood_still", flat=flat.id, service=name, key=f"{name}_reading")
    elif failed and (failed[0][0].startswith("above") or 4 * vacant < days):
        figures = {"units": rounded(units, 1), "usual": rounded(failed[0][1], 1)}
        yield finding(failed[0][0], flat=flat.id, service=name, **figures)
