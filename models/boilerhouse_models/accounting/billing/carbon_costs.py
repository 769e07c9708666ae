"""The landlord's share of the carbon costs in the fuel, under the German CO2KostAufG."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from boilerhouse_models.accounting.billing.allocation_file import Allocation, AllocationError, Co2
from boilerhouse_models.accounting.billing.bill import CarbonCosts, CostItem, Split, Statement
from boilerhouse_models.accounting.billing.money import apportion, money, rounded, to_cents, total
from boilerhouse_models.accounting.billing.periods import years_of
from boilerhouse_models.accounting.billing.rules import GERMAN

IN_FORCE = date(2023, 1, 1)
# The annex: from how many kg per m² and year the landlord bears how many per cent.
_STEPS = (
    (0, 0), (12, 10), (17, 20), (22, 30), (27, 40), (32, 50), (37, 60), (42, 70), (47, 80),
    (52, 95),
)  # fmt: skip
_NON_RESIDENTIAL = _HALF = Decimal("0.5")
# § 9: what is left of the landlord's share where public law bars improvements.
_LEFT = {"none": Decimal(1), "building": _HALF, "supply": _HALF, "both": Decimal(0)}


def carbon_costs(
    allocation: Allocation, items: Mapping[str, Sequence[CostItem]]
) -> CarbonCosts | None:
    """`items` are the costs by their key in the allocation file."""
    co2, period = allocation.co2, allocation.period
    if co2 and allocation.rules != GERMAN:
        raise AllocationError(("co2",), f"carbon costs are shared under {GERMAN} only. Remove it.")
    if not co2 or (period and period.start < IN_FORCE):
        return None
    pools = _pools(co2, items)
    area_m2 = co2.area_m2 or total(flat.area_m2 for flat in allocation.flats)
    years = years_of(period)
    # § 5(1) shortens the table for a part of a year. A longer period is brought to a year.
    length = Decimal(years.numerator) / years.denominator
    short, long = min(length, Decimal(1)), max(length, Decimal(1))
    kg_per_m2 = rounded(co2.kg / area_m2 / long, 1)
    step = sum(kg_per_m2 >= limit * short for limit, _ in _STEPS)
    by_law = Decimal(_STEPS[step - 1][1]) / 100 if co2.building == "residential" else None
    share = (_NON_RESIDENTIAL if by_law is None else by_law) * _LEFT[co2.restriction]
    share = Decimal(0) if co2.exempt else share
    if co2.landlord_share is not None and co2.landlord_share < share:
        raise AllocationError(
            ("co2", "landlord_share"), f"by law the landlord bears at least {share:f} here."
        )
    share = co2.landlord_share or share
    landlord = to_cents(co2.cost * share)
    tenants = to_cents(co2.cost) - landlord
    return CarbonCosts(
        given=co2,
        area_m2=area_m2,
        years=rounded(length, 4),
        kg_per_m2=kg_per_m2,
        step=None if by_law is None else step,
        step_from=rounded(_STEPS[step - 1][0] * short, 2),
        step_below=rounded(_STEPS[step][0] * short, 2) if step < len(_STEPS) else None,
        step_share=_NON_RESIDENTIAL if by_law is None else by_law,
        landlord_share=share,
        landlord=money(landlord),
        tenants=money(tenants),
        landlord_by_pool={key: money(part) for key, part in apportion(landlord, pools).items()},
        tenants_by_pool={key: money(part) for key, part in apportion(tenants, pools).items()},
    )


def _pools(co2: Co2, items: Mapping[str, Sequence[CostItem]]) -> dict[str, Decimal]:
    """The costs that hold the fuel."""
    usual = ("shared",) if items["shared"] else ("heating", "hot_water")
    keys = (co2.part_of,) if co2.part_of else usual
    pools = {key: total(item.amount for item in items[key]) for key in keys if items[key]}
    if co2.cost > total(pools.values()) or not any(pools.values()):
        raise AllocationError(
            ("co2", "cost"),
            f"it is a part of the fuel's cost, but '{keys[0]}' comes to only "
            f"{total(pools.values())}. Check both.",
        )
    return pools


def with_carbon_parts(
    statements: Sequence[Statement], carbon: CarbonCosts, split: Split | None
) -> list[Statement]:
    """§ 7(1): the tenants' carbon costs are shared as the costs that hold them are."""
    cents = {key: to_cents(amount) for key, amount in carbon.tenants_by_pool.items()}
    if split and (shared := cents.get("shared", 0)):
        cents["hot_water"] = to_cents(Fraction(shared * split.part) / Fraction(100 * split.whole))
        cents["heating"] = shared - cents["hot_water"]
    parts = [0] * len(statements)
    for service in ("heating", "hot_water"):
        paid = {index: each.amount_for(service) for index, each in enumerate(statements)}
        weights = paid if any(paid.values()) else dict.fromkeys(paid, Decimal(1))
        for index, part in apportion(cents.get(service, 0), weights).items():
            parts[index] += part
    return [
        each.model_copy(update={"co2_cost": money(part)})
        for each, part in zip(statements, parts, strict=True)
    ]
