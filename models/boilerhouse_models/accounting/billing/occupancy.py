"""Who had a flat on which days. Days without a tenant fall to the owner."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Generic

from boilerhouse_models.accounting.billing.allocation_file import (
    Allocation,
    AllocationError,
    FlatFacts,
    Tenant,
)
from boilerhouse_models.accounting.billing.degree_days import day_count, months_between
from boilerhouse_models.accounting.billing.money import money, to_cents
from boilerhouse_models.accounting.metering.days import days_in_month
from boilerhouse_models.site.sections.billing_terms import AnyTenancy, Tenancy, in_sequence

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Occupancy(Generic[AnyTenancy]):
    """Without a tenant the flat was vacant, or else nobody is on record for it at all."""

    first: date
    last: date
    tenant: AnyTenancy | None
    vacant: bool = False

    @property
    def days(self) -> int:
        return day_count(self.first, self.last)


def occupancies(
    tenancies: Sequence[AnyTenancy], first: date, last: date
) -> list[Occupancy[AnyTenancy]]:
    """They cover every day from `first` to `last` once."""
    if not tenancies:
        return [Occupancy(first, last, None)]
    return list(_occupancies(in_sequence(tuple(tenancies)), first, last))


def _occupancies(
    ordered: Sequence[AnyTenancy], free: date, last: date
) -> Iterator[Occupancy[AnyTenancy]]:
    for index, tenancy in enumerate(ordered):
        following = ordered[index + 1].start if index + 1 < len(ordered) else None
        start = max(tenancy.start or free, free)
        end = min(tenancy.end or (following - _DAY if following else last), last)
        if start <= end:
            if start > free:
                yield Occupancy(free, start - _DAY, None, vacant=True)
            yield Occupancy(start, end, tenancy)
            free = end + _DAY
    if free <= last:
        yield Occupancy(free, last, None, vacant=True)


def runs(tenancies: Sequence[Tenancy]) -> list[list[Tenancy]]:
    """Entries of one name that follow on are one tenant, whose terms have changed."""
    found: list[list[Tenancy]] = []
    for tenancy in in_sequence(tuple(tenancies)):
        last = found[-1][-1] if found else None
        if (
            last
            and last.name == tenancy.name
            and (not last.end or last.end + _DAY == tenancy.start)
        ):
            found[-1].append(tenancy)
        else:
            found.append([tenancy])
    return found


def whole_run(run: Sequence[Tenancy]) -> Tenancy:
    return run[-1].model_copy(update={"start": run[0].start})


def advance_due(occupancy: Occupancy[AnyTenancy]) -> Decimal:
    """By the month, and for a part of one by its days."""
    if not (occupancy.tenant and occupancy.tenant.advance_per_month):
        return money(0)
    parts = months_between(occupancy.first, occupancy.last)
    months = sum(Fraction(day_count(first, last), days_in_month(first)) for first, last in parts)
    return money(to_cents(months * Fraction(occupancy.tenant.advance_per_month)))


def flat_occupancies(allocation: Allocation, flat: FlatFacts) -> list[Occupancy[Tenant]]:
    """Without a period there is one, and its days mean nothing."""
    tenants = (Tenant(name=flat.tenant),) if flat.tenant else flat.tenants
    if period := allocation.period:
        return occupancies(tenants, period.start, period.end)
    if any(tenant.start or tenant.end or tenant.advance_per_month for tenant in tenants):
        raise AllocationError(
            ("period",), "tenants' dates need it. Add 'period: {from: 2025-01-01, to: 2025-12-31}'."
        )
    return [Occupancy(date.min, date.min, tenants[0] if tenants else None)]


def tenants_in_period(allocation: Allocation, flat: FlatFacts) -> list[Tenant]:
    return [
        occupancy.tenant for occupancy in flat_occupancies(allocation, flat) if occupancy.tenant
    ]


def persons_of(flat: FlatFacts, occupancy: Occupancy[Tenant]) -> Decimal | None:
    if occupancy.vacant:
        return Decimal(0)
    own = occupancy.tenant.persons if occupancy.tenant else None
    return flat.persons if own is None else own
