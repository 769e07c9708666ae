"""How much of a period's heating falls between two days."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import Allocation, Period
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.accounting.metering.days import days_in_month


def months_between(first: date, last: date) -> Iterator[tuple[date, date]]:
    """The first and the last day of each month's part in the range."""
    while first <= last:
        end = min(first.replace(day=days_in_month(first)), last)
        yield first, end
        first = end + timedelta(days=1)


def day_count(first: date, last: date) -> int:
    return (last - first).days + 1


def by_table(per_month: Sequence[int], first: date, last: date) -> Decimal:
    """`per_month` is January to December, and is shared out evenly over a month's days."""
    return total(
        Decimal(per_month[start.month - 1] * day_count(start, end)) / days_in_month(start)
        for start, end in months_between(first, last)
    )


def by_month(
    values: Mapping[str, Decimal], period: Period, first: date, last: date
) -> Decimal | None:
    """A month's value is for its days within the period. None unless every month has one."""
    lengths = {f"{a:%Y-%m}": day_count(a, b) for a, b in months_between(period.start, period.end)}
    if not lengths.keys() <= values.keys():
        return None
    parts = ((f"{a:%Y-%m}", day_count(a, b)) for a, b in months_between(first, last))
    return rounded(total(values[month] * days / lengths[month] for month, days in parts))


def period_degree_days(allocation: Allocation) -> Decimal | None:
    climate, period = allocation.climate, allocation.period
    if climate.degree_days or not period:
        return climate.degree_days
    return by_month(climate.monthly_degree_days, period, period.start, period.end)


def degree_days_between(allocation: Allocation, first: date, last: date) -> Decimal | None:
    period = allocation.period
    if not period or (first, last) == (period.start, period.end):
        return period_degree_days(allocation)
    return by_month(allocation.climate.monthly_degree_days, period, first, last)
