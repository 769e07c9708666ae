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
class Stay(Generic[AnyTenancy]):
    """Without a tenant the flat was vacant, or else nobody is on record for it at all."""

    first: date
    last: date
    tenant: AnyTenancy | None
    vacant: bool = False

    @property
    def days(self) -> int:
        return day_count(self.first, self.last)


def stays(tenancies: Sequence[AnyTenancy], first: date, last: date) -> list[Stay[AnyTenancy]]:
    """They cover every day from `first` to `last` once."""
    if not tenancies:
        return [Stay(first, last, None)]
    return list(_stays(in_sequence(tuple(tenancies)), first, last))


def _stays(ordered: Sequence[AnyTenancy], free: date, last: date) -> Iterator[Stay[AnyTenancy]]:
    for index, tenancy in enumerate(ordered):
        following = ordered[index + 1].start if index + 1 < len(ordered) else None
        start = max(tenancy.start or free, free)
        end = min(tenancy.end or (following - _DAY if following else last), last)
        if start <= end:
            if start > free:
                yield Stay(free, start - _DAY, None, vacant=True)
            yield Stay(start, end, tenancy)
            free = end + _DAY
    if free <= last:
        yield Stay(free, last, None, vacant=True)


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


def advance_due(stay: Stay[AnyTenancy]) -> Decimal:
    """By the month, and for a part of one by its days."""
    if not (stay.tenant and stay.tenant.advance_per_month):
        return money(0)
    parts = months_between(stay.first, stay.last)
    months = sum(Fraction(day_count(first, last), days_in_month(first)) for first, last in parts)
    return money(to_cents(months * Fraction(stay.tenant.advance_per_month)))


def flat_stays(allocation: Allocation, flat: FlatFacts) -> list[Stay[Tenant]]:
    """Without a period there is one, and its days mean nothing."""
    tenants = (Tenant(name=flat.tenant),) if flat.tenant else flat.tenants
    if period := allocation.period:
        return stays(tenants, period.start, period.end)
    if any(tenant.start or tenant.end or tenant.advance_per_month for tenant in tenants):
        raise AllocationError(
            ("period",), "tenants' dates need it. Add 'period: {from: 2025-01-01, to: 2025-12-31}'."
        )
    return [Stay(date.min, date.min, tenants[0] if tenants else None)]


def tenants_in_period(allocation: Allocation, flat: FlatFacts) -> list[Tenant]:
    return [stay.tenant for stay in flat_stays(allocation, flat) if stay.tenant]


def persons_of(flat: FlatFacts, stay: Stay[Tenant]) -> Decimal | None:
    if stay.vacant:
        return Decimal(0)
    own = stay.tenant.persons if stay.tenant else None
    return flat.persons if own is None else own
