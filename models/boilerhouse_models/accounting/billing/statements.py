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
    Stay,
    advance_due,
    flat_stays,
    persons_of,
)
from boilerhouse_models.accounting.billing.rules import DEDUCTIONS, Rules
from boilerhouse_models.accounting.billing.tenant_change import Keys, Weights
from boilerhouse_models.accounting.metering.days import year_before
from boilerhouse_models.site.sections.billing_terms import Language


def flat_statements(
    allocation: Allocation, rules: Rules, index: int, services: Sequence[Shared], language: Language
) -> Iterator[Statement]:
    """Their ids are left to be given."""
    flat = allocation.flats[index]
    stays = flat_stays(allocation, flat)
    if flat.advance is not None and sum(not stay.vacant for stay in stays) != 1:
        raise AllocationError(("flats", index, "advance"), "say whose it is, under 'tenants'.")
    keys = Keys(allocation, rules, index, stays)
    by_charge = [
        _lines(charge, keys.of_charge(charge, service.measure, service.readings.get(flat.id)))
        for service in services
        for charge in (service.sharing.base[flat.id], service.sharing.consumption[flat.id])
        if charge.part == "consumption" or service.cost.base_share
    ]
    for position, stay in enumerate(stays):
        lines = [shares[position] for shares in by_charge]
        cost, advance = total(line.amount for line in lines), _advance(flat, stay)
        deductions = [
            Deducted(reason=reason, share=share, amount=money(to_cents(cost * share)))
            for reason, share in DEDUCTIONS.items()
            if reason in allocation.deductions and not stay.vacant
        ]
        yield Statement(
            id="",
            flat=flat.id,
            tenant=stay.tenant.name if stay.tenant else None,
            address=stay.tenant.address if stay.tenant else None,
            vacant=stay.vacant,
            devices=list(flat.devices),
            language=(stay.tenant.language if stay.tenant else None) or language,
            start=stay.first if allocation.period else None,
            end=stay.last if allocation.period else None,
            area_m2=flat.area_m2,
            chargeable_area_m2=chargeable_area_m2(flat, allocation.heating),
            rooms=room_areas(flat, allocation.heating),
            persons=None if stay.vacant else persons_of(flat, stay),
            readings=[each.readings[flat.id] for each in services if each.readings],
            lines=lines,
            total=cost,
            deductions=deductions,
            advance=advance,
            balance=cost - total(each.amount for each in deductions) - advance,
            comparisons=list(_comparisons(keys, position, services)),
        )


def _lines(charge: Charge, weights: Weights) -> list[Line]:
    key, owns = weights
    if len(owns) == 1:
        return [Line(**vars(charge), amount=charge.flat_amount)]
    shares = apportion(to_cents(charge.flat_amount), dict(enumerate(owns)))
    return [
        Line(**vars(charge), key=key, key_own=own, key_whole=total(owns), amount=money(shares[n]))
        for n, own in enumerate(owns)
    ]


def _advance(flat: FlatFacts, stay: Stay[Tenant]) -> Decimal:
    """What was paid, or else what was due."""
    for paid in () if stay.vacant else (flat.advance, stay.tenant.advance if stay.tenant else None):
        if paid is not None:
            return rounded(paid, 2)
    return advance_due(stay)


def _comparisons(keys: Keys, position: int, services: Sequence[Shared]) -> Iterator[Comparison]:
    allocation, stay = keys.allocation, keys.stays[position]
    flat = allocation.flats[keys.index]
    past = _year_before(flat, stay, alone=len(keys.stays) == 1)
    for service in services if past else ():
        name = service.cost.service
        measure = service.measure
        reading = service.readings.get(flat.id)
        if not (past and measure and reading) or name == "water" or reading.origin != "read":
            continue
        now, before = reading.units, past.reading(measure)
        if len(keys.stays) > 1:
            used = keys.used(measure, reading)
            now = used[position] if used else None
        if now is None or before is None:
            continue
        comparison = Comparison(service=name, unit=reading.unit, now=now, before=before)
        cold = degree_days_between(allocation, stay.first, stay.last) if name == "heating" else None
        if cold and past.degree_days:
            weather = {"degree_days": cold, "degree_days_before": past.degree_days}
            corrected = rounded(before * cold / past.degree_days)
            comparison = comparison.model_copy(update={"corrected": corrected, **weather})
        yield comparison


def _year_before(flat: FlatFacts, stay: Stay[Tenant], alone: bool) -> Previous | None:
    """The tenant's own use a year earlier. What others used in the flat is not theirs to see."""
    tenant = stay.tenant
    if tenant and tenant.previous:
        return tenant.previous[0]
    newcomer = tenant and tenant.start and tenant.start > year_before(stay.first)
    return flat.previous[0] if flat.previous and alone and not (newcomer or stay.vacant) else None
