"""What the manager should know before the statements go out."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import Allocation, FlatFacts, Measure
from boilerhouse_models.accounting.billing.bill import Reading, Split
from boilerhouse_models.accounting.billing.cost_categories import Shared
from boilerhouse_models.accounting.billing.occupancy import tenants_in_period
from boilerhouse_models.accounting.billing.rules import GERMAN

_ESTIMATES = {"history": "from earlier periods", "average": "at the building's average"}
_MINOR_ESTIMATE = Decimal("0.02")
_METERS_AGREE = Decimal("1.1")
_SUSPECT_FACTOR = 3


def site_warnings(
    allocation: Allocation, split: Split | None, services: Sequence[Shared]
) -> Iterator[str]:
    if split and split.method == "default":
        yield (
            "Nothing measures hot water's heat, so it takes the standard 40 % of the shared cost. "
            "Give 'shared.summer', 'shared.hot_water_share' or 'hot_water.energy_kwh' if you can."
        )
    seen = set[Measure | None]()
    for service in services:
        if service.measure not in seen or not service.measure:
            yield from _of_readings(allocation, service)
        seen.add(service.measure)
    for flat in allocation.flats:
        present = tenants_in_period(allocation, flat)
        for tenant in flat.tenants:
            if tenant.advance and tenant not in present:
                yield f"Flat {flat.id!r}: {tenant.name!r} paid, but was not there in this period."
    if allocation.rules == GERMAN and any(flat.position_factor != 1 for flat in allocation.flats):
        yield "A flat has a 'position_factor', which the HeizkostenV does not provide for."


def absent_tenants(allocation: Allocation) -> Iterator[str]:
    """In a file for one period, they are a slip. Those who paid are named in the warnings."""
    for flat in allocation.flats:
        for tenant in flat.tenants:
            if not tenant.advance and tenant not in tenants_in_period(allocation, flat):
                yield f"Flat {flat.id!r}: {tenant.name!r} was not there in this period."


def _of_readings(allocation: Allocation, service: Shared) -> Iterator[str]:
    cost, name = service.cost, service.cost.service
    if not cost.units and cost.consumption:
        yield f"{name}: no flat has a reading above zero, so none of it goes by consumption."
    whole = {"m3": cost.volume_m3, "kWh": cost.energy_kwh}.get(cost.unit)
    if whole and cost.units > _METERS_AGREE * whole:
        yield (
            f"{name}: the flats add up to {cost.units:,.1f} {cost.unit}, but the building used "
            f"only {whole:,.1f}. Check the readings."
        )
    for flat in allocation.flats if service.readings else ():
        reading = service.readings[flat.id]
        if how := _ESTIMATES.get(reading.origin):
            yield f"Flat {flat.id!r}: there is no {name} reading, so it is estimated {how}."
        elif reading.origin == "read" and reading.units:
            yield from _of_a_reading(flat, reading, reading.units, service)


def _of_a_reading(
    flat: FlatFacts, reading: Reading, units: Decimal, service: Shared
) -> Iterator[str]:
    cost, whose = service.cost, f"Flat {flat.id!r}"
    if reading.estimated > _MINOR_ESTIMATE * units:
        share = reading.estimated / units
        yield f"{whose}: {share:.0%} of its {cost.service} reading is estimated."
    area_m2 = service.sharing.areas_m2[flat.id]
    if not (area_m2 and service.measure and cost.counted_m2 > area_m2):
        return
    before = flat.previous[0].reading(service.measure) if flat.previous else None
    usual = (cost.units - units) / (cost.counted_m2 - area_m2) * area_m2
    if usual and units > _SUSPECT_FACTOR * max(before or usual, usual / 2):
        than = "its last period's" if before else "the others' for its area"
        yield f"{whose}: its {cost.service} reading, {units:,.1f}, is over three times {than}."
