"""What the manager should know of a bill's costs, terms and dates before the statements go out."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations

from boilerhouse_models.accounting.billing.allocation_file import Allocation
from boilerhouse_models.accounting.billing.bill import CostItem, Finding, Split
from boilerhouse_models.accounting.billing.carbon_costs import IN_FORCE
from boilerhouse_models.accounting.billing.cost_categories import Shared
from boilerhouse_models.accounting.billing.findings import finding
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.accounting.billing.occupancy import tenants_in_period
from boilerhouse_models.accounting.billing.periods import months_later, years_of
from boilerhouse_models.accounting.billing.reading_checks import reading_findings
from boilerhouse_models.accounting.billing.rules import CZECH, GERMAN

# The law, the months within which statements are due, and how many days before it is near.
_DEADLINES = {GERMAN: ("BGB § 556(3)", 12, 60), CZECH: ("67/2013 Sb.", 4, 30)}
_FOSSIL = re.compile(r"(?<!bio)gas|öl|\boil|\blpg|fernwärme|kohle", re.IGNORECASE)
_FUEL = re.compile(_FOSSIL.pattern + r"|plyn|strom|electric|elekt[rř]|fuel|tepl[oa]", re.IGNORECASE)
_CARBON = re.compile(r"co2|co₂|carbon|kohlendioxid", re.IGNORECASE)
_USUAL_PER_TONNE = (20, 300)


def site_warnings(
    allocation: Allocation,
    split: Split | None,
    services: Sequence[Shared],
    today: date | None,
    burns_gas: bool,
) -> Iterator[Finding]:
    items = [("shared", item) for item in (split.items if split else ())]
    items += [(each.cost.service, item) for each in services for item in each.cost.items]
    items = [(key, item) for key, item in items if not item.is_carbon_share]
    yield from _of_dates(allocation, today)
    yield from _of_invoices(items)
    if allocation.rules == GERMAN:
        yield from _of_carbon(allocation, [item for _, item in items], burns_gas)
    if split:
        yield from _of_the_split(allocation, split)
    yield from reading_findings(allocation, services)
    for flat in allocation.flats:
        present = tenants_in_period(allocation, flat)
        for tenant in flat.tenants:
            if tenant.advance and tenant not in present:
                yield finding("absent_payer", flat=flat.id, tenant=tenant.name)
    if allocation.rules == GERMAN and any(flat.position_factor != 1 for flat in allocation.flats):
        yield finding("position_factor")
    if "not_by_consumption" in allocation.deductions and not any(s.cuttable for s in services):
        yield finding("no_deduction")
    for cost in (each.cost for each in services if allocation.rules == CZECH):
        if cost.service != "water" and not cost.energy_kwh:
            yield finding("no_heat_figures", service=cost.service)


def absent_tenants(allocation: Allocation) -> Iterator[Finding]:
    """In a file for one period, they are a slip. Those who paid are named in the warnings."""
    for flat in allocation.flats:
        for tenant in flat.tenants:
            if not tenant.advance and tenant not in tenants_in_period(allocation, flat):
                yield finding("absent_tenant", flat=flat.id, tenant=tenant.name)


def _of_dates(allocation: Allocation, today: date | None) -> Iterator[Finding]:
    period = allocation.period
    if not period or allocation.rules not in _DEADLINES:
        return
    law, months, near_days = _DEADLINES[allocation.rules]
    if years_of(period) > 1:
        yield finding("period_too_long", days=(period.end - period.start).days + 1, law=law)
    due = months_later(period.end + timedelta(days=1), months) - timedelta(days=1)
    if today and (due - today).days <= near_days:
        yield finding("deadline_passed" if today > due else "deadline_near", day=due, law=law)


def _of_invoices(items: Sequence[tuple[str, CostItem]]) -> Iterator[Finding]:
    metered = [(key, item) for key, item in items if item.price is not None]
    given = [(key, item) for key, item in items if item.price is None and item.amount > 0]
    for key, meter in dict.fromkeys((key, item.name or "") for key, item in metered):
        cost = total(item.amount for k, item in metered if (k, item.name) == (key, meter))
        for its_key, item in given if cost else ():
            ratio, name = item.amount / cost, item.name
            is_like = 0.8 <= ratio <= 1.25 or (ratio >= 0.2 and _FUEL.search(name or ""))
            if name and is_like and (its_key == "water") == (key == "water"):
                figures = {"amount": item.amount, "metered": cost}
                yield finding("invoice_and_meter", name=name, meter=meter, key=key, **figures)
    for (key, one), (other_key, other) in combinations(given, 2):
        names = one.name or f"{key}.cost", other.name or f"{other_key}.cost"
        if one.name and other.name:
            # Instalments are equal by design, and differ in no more than their number or month.
            first, second = (name.casefold().split() for name in names)
            in_series = first != second and len(first) == len(second) > 1 and first[0] == second[0]
            twice = one.amount == other.amount and not in_series
        else:
            near = abs(one.amount - other.amount) <= one.amount / 20
            twice = bool(one.name or other.name) and key == other_key and near
        if twice:
            yield finding("invoice_twice", name=names[0], other=names[1], amount=other.amount)


def _of_carbon(
    allocation: Allocation, items: Sequence[CostItem], burns_gas: bool
) -> Iterator[Finding]:
    co2, shared = allocation.co2, allocation.shared
    credits = [i.name for i in items if i.name and i.amount < 0 and _CARBON.search(i.name)]
    if allocation.period and allocation.period.start < IN_FORCE:
        yield from [finding("co2_too_early")] if co2 else []
    elif co2:
        yield from (finding("co2_twice", name=name) for name in credits)
        price = rounded(1000 * co2.cost / co2.kg, 2) if co2.kg else Decimal(0)
        if co2.cost and not _USUAL_PER_TONNE[0] <= price <= _USUAL_PER_TONNE[1]:
            yield finding("co2_price", price=price)
    elif "no_co2_information" not in allocation.deductions and (
        burns_gas
        or shared.source in ("gas_gross", "purchased")
        or shared.fuel not in (None, "wood", "pellets")
        or any(item.volume_m3 or _FOSSIL.search(item.name or "") for item in items)
    ):
        yield finding("co2_missing")


def _of_the_split(allocation: Allocation, split: Split) -> Iterator[Finding]:
    if split.method == "default":
        yield finding("standard_split")
    elif split.method in ("volume", "area"):
        yield finding("split_by_formula")
        # The formula's factor is for a heat pump alone, and none is given for one beside a boiler.
        if allocation.shared.source == "mixed":
            yield finding("split_without_heat")
    elif split.by_flats:
        yield finding("split_by_flats")
    elif split.method == "fuel" and allocation.shared.source in ("heat_pump", "mixed"):
        yield finding("split_without_heat")
