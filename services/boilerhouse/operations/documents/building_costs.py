"""The part of a statement that is the same for all: the building's costs, and how they divide."""

from collections.abc import Iterator
from decimal import Decimal

from boilerhouse.operations.documents.layout import Block, Heading, Paragraph, Row, Table
from boilerhouse.operations.documents.translation import Translator
from boilerhouse_models.accounting.billing.bill import Bill, CostItem, ServiceCost, Split

_GJ_PER_KWH = Decimal("0.0036")


def building_costs(say: Translator, bill: Bill) -> Iterator[Block]:
    rows = list(_split_rows(say, bill.split)) if bill.split else []
    rows += [row for cost in bill.costs for row in _service_rows(say, cost)]
    yield Heading(say("building_costs"))
    yield Table((35, 51, 14), 2, rows, ("", say("calculation"), say.currency))
    if figures := [text for cost in bill.costs for text in _figures(say, bill, cost)]:
        yield Paragraph(" ".join(figures), small=True)


def _split_rows(say: Translator, split: Split) -> Iterator[Row]:
    yield Row((say("shared"), "", say.figure(split.cost)), strong=True)
    yield from _item_rows(say, split.items, alone=True)
    unit = "%" if split.method in ("given", "default") else "kWh"
    part, whole = say.quantity(split.part, unit), say.quantity(split.whole, unit)
    sums = f"{say.figure(split.cost)} × {part}" + ("" if unit == "%" else f" ÷ {whole}")
    if split.fuel:
        sums = "{} × {} = ".format(*map(say.number, split.fuel)) + f"{whole}\n{sums}"
    if split.formula:
        sums = f"{split.formula.format(*map(say.number, split.terms))} = {part}\n{sums}"
    yield Row(
        (
            f"{say('for_hot_water')}, {say(f'split_{split.method}')}",
            sums,
            say.figure(split.hot_water),
        )
    )
    rest = f"{say.figure(split.cost)} − {say.figure(split.hot_water)}"
    yield Row((say("for_heating"), rest, say.figure(split.heating)))


def _service_rows(say: Translator, cost: ServiceCost) -> Iterator[Row]:
    yield Row((say(cost.service), "", say.figure(cost.cost)), strong=True)
    if cost.from_shared is not None and cost.items:
        yield Row((say("from_shared"), "", say.figure(cost.from_shared)))
    yield from _item_rows(say, cost.items, alone=cost.from_shared is None)
    parts = (
        ("base", cost.base_share, cost.base),
        ("consumption", 1 - cost.base_share, cost.consumption),
    )
    for part, share, amount in parts if cost.base_share else ():
        sums = f"{say.figure(cost.cost)} × {say.percent(share)}"
        yield Row((say(part).capitalize(), sums, say.figure(amount)))
    if cost.set_apart:
        sums = f"{say.figure(cost.consumption)} − {say.figure(cost.set_apart)} ({say('set_apart')})"
        yield Row((say("left_to_share"), sums, say.figure(cost.consumption - cost.set_apart)))


def _item_rows(say: Translator, items: list[CostItem], alone: bool) -> Iterator[Row]:
    if alone and len(items) == 1 and not items[0].name:
        return
    for item in items:
        name, sums = item.name or say("cost_as_given"), ""
        if item.is_carbon_share:
            name = say("co2_landlord")
        if (
            item.start
            and item.end
            and item.unit
            and item.quantity is not None
            and item.price is not None
        ):
            name = f"{name}, {say.days(item.start, item.end)}"
            sums = f"{say.quantity(item.quantity, item.unit)} × {say.price(item.price, item.unit)}"
            if item.volume_m3:
                per_m3 = say.number(item.quantity / item.volume_m3, 4)
                gas = say("from_volume", volume=say.quantity(item.volume_m3, "m3"), kwh=per_m3)
                sums += f" ({gas})"
            if item.year_days:
                share = f"{say.number(item.quantity)} ÷ {item.year_days}"
                sums = f"{say.figure(item.price)} × {share} ({say('standing_charge')})"
        yield Row((name, sums, say.figure(item.amount)))


def _figures(say: Translator, bill: Bill, cost: ServiceCost) -> Iterator[str]:
    """The quantities and unit prices that the Czech decree asks for."""
    if cost.energy_kwh:
        heat_gj = cost.energy_kwh * _GJ_PER_KWH
        heat = f"{say.quantity(cost.energy_kwh, 'kWh', 0)} ({say.quantity(heat_gj, 'GJ', 2)})"
        yield say(
            f"heat_for_{cost.service}", heat=heat, price=say.price(cost.cost / heat_gj, "GJ", 2)
        )
        if cost.service == "heating":
            yield say(
                "heat_per_area", heat=say.quantity(heat_gj / bill.chargeable_area_m2, "GJ", 3)
            )
    if cost.volume_m3 and cost.service == "hot_water":
        yield say("water_drawn", volume=say.quantity(cost.volume_m3, "m3"))
    if cost.volume_m3 and cost.service == "water":
        yield say("water_price", price=say.price(cost.cost / cost.volume_m3, "m3", 2))
