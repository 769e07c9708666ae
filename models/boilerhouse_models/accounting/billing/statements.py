"""A flat's charges, as a statement for each who had it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import (
    Allocation,
    AllocationError,
    FlatFacts,
    Previous,
    Tenant,
)
from boilerhouse_models.accounting.billing.bill import Charge, Comparison, Deducted, Line, Statement
from boilerhouse_models.accounting.billing.chargeable_area import chargeable_area_m2, room_areas
from boilerhouse_models.accounting.billing.cost_categories import Shared
from boilerhouse_models.accounting.billing.degree_days import degree_days_between
from boilerhouse_models.accounting.billing.money import apportion, money, rounded, to_cents, total
from boilerhouse_models.accounting.billing.occupancy import (
    Occupancy,
    advance_due,
    flat_occupancies,
    persons_of,
)
from boilerhouse_models.accounting.billing.rules import DEDUCTIONS, Rules
from boilerhouse_models.accounting.billing.tenant_change import TenantShares, Weights
from boilerhouse_models.accounting.metering.days import year_before
from boilerhouse_models.site.sections.billing_terms import Language


def flat_statements(
    allocation: Allocation, rules: Rules, index: int, services: Sequence[Shared], language: Language
) -> Iterator[Statement]:
    """Their ids are left to be given."""
    flat = allocation.flats[index]
    occupancies = flat_occupancies(allocation, flat)
    if flat.advance is not None and sum(not occupancy.vacant for occupancy in occupancies) != 1:
        raise AllocationError(("flats", index, "advance"), "say whose it is, under 'tenants'.")
    keys = TenantShares(allocation, rules, index, occupancies)
    by_charge = [
        _lines(charge, keys.of_charge(charge, service.measure, service.readings.get(flat.id)))
        for service in services
        for charge in (service.sharing.base[flat.id], service.sharing.consumption[flat.id])
        if charge.part == "consumption" or service.cost.base_share
    ]
    not_by_consumption = {each.cost.service for each in services if each.cuttable}
    for position, occupancy in enumerate(occupancies):
        lines = [shares[position] for shares in by_charge]
        cost, advance = total(line.amount for line in lines), _advance(flat, occupancy)
        cuttable = total(line.amount for line in lines if line.service in not_by_consumption)
        deductions = [] if occupancy.vacant else list(_deductions(allocation, cost, cuttable))
        yield Statement(
            id="",
            flat=flat.id,
            tenant=occupancy.tenant.name if occupancy.tenant else None,
            address=occupancy.tenant.address if occupancy.tenant else None,
            vacant=occupancy.vacant,
            devices=list(flat.devices),
            language=(occupancy.tenant.language if occupancy.tenant else None) or language,
            start=occupancy.first if allocation.period else None,
            end=occupancy.last if allocation.period else None,
            area_m2=flat.area_m2,
            chargeable_area_m2=chargeable_area_m2(flat, allocation.heating),
            rooms=room_areas(flat, allocation.heating),
            persons=None if occupancy.vacant else persons_of(flat, occupancy),
            readings=[each.readings[flat.id] for each in services if each.readings],
            lines=lines,
            total=cost,
            deductions=deductions,
            advance=advance,
            balance=cost - total(each.amount for each in deductions) - advance,
            comparisons=list(_comparisons(keys, position, services)),
        )


def _deductions(allocation: Allocation, cost: Decimal, cuttable: Decimal) -> Iterator[Deducted]:
    for reason, share in DEDUCTIONS.items():
        of = cuttable if reason == "not_by_consumption" else cost
        if reason in allocation.deductions and of:
            amount = money(to_cents(of * share))
            yield Deducted(reason=reason, share=share, amount=amount, of=None if of == cost else of)


def _lines(charge: Charge, weights: Weights) -> list[Line]:
    key, owns = weights
    if len(owns) == 1:
        return [Line(**vars(charge), amount=charge.flat_amount)]
    shares = apportion(to_cents(charge.flat_amount), dict(enumerate(owns)))
    return [
        Line(**vars(charge), key=key, key_own=own, key_whole=total(owns), amount=money(shares[n]))
        for n, own in enumerate(owns)
    ]


def _advance(flat: FlatFacts, occupancy: Occupancy[Tenant]) -> Decimal:
    """What was paid, or else what was due."""
    for paid in (
        ()
        if occupancy.vacant
        else (flat.advance, occupancy.tenant.advance if occupancy.tenant else None)
    ):
        if paid is not None:
            return rounded(paid, 2)
    return advance_due(occupancy)


def _comparisons(
    keys: TenantShares, position: int, services: Sequence[Shared]
) -> Iterator[Comparison]:
    allocation, occupancy = keys.allocation, keys.occupancies[position]
    flat = allocation.flats[keys.index]
    past = _year_before(flat, occupancy, alone=len(keys.occupancies) == 1)
    for service in services if past else ():
        name = service.cost.service
        measure = service.measure
        reading = service.readings.get(flat.id)
        if not (past and measure and reading) or name == "water" or reading.origin != "read":
            continue
        now, before = reading.units, past.reading(measure)
        if len(keys.occupancies) > 1:
            used = keys.used(measure, reading)
            now = used[position] if used else None
        if now is None or before is None:
            continue
        comparison = Comparison(service=name, unit=reading.unit, now=now, before=before)
        cold = (
            degree_days_between(allocation, occupancy.first, occupancy.last)
            if name == "heating"
            else None
        )
        if cold and past.degree_days:
            weather = {"degree_days": cold, "degree_days_before": past.degree_days}
            corrected = rounded(before * cold / past.degree_days)
            comparison = comparison.model_copy(update={"corrected": corrected, **weather})
        yield comparison


def _year_before(flat: FlatFacts, occupancy: Occupancy[Tenant], alone: bool) -> Previous | None:
    """The tenant's own use a year earlier. What others used in the flat is not theirs to see."""
    tenant = occupancy.tenant
    if tenant and tenant.previous:
        return tenant.previous[0]
    is_new_tenant = tenant and tenant.start and tenant.start > year_before(occupancy.first)
    return (
        flat.previous[0]
        if flat.previous and alone and not (is_new_tenant or occupancy.vacant)
        else None
    )
