"""The part of a statement that CO2KostAufG § 7(3) asks for: the share, the step and their basis."""

from collections.abc import Iterator

from boilerhouse.operations.documents.layout import Block, Heading, Paragraph, Row, Table
from boilerhouse.operations.documents.translation import Translator
from boilerhouse_models.accounting.billing.bill import Bill, CarbonCosts, Statement


def carbon_costs(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    if not (co2 := bill.co2) or statement.co2_cost is None:
        return
    given, cost = co2.given, say.figure(co2.given.cost)
    per_area = f"{say.quantity(given.kg, 'kg')} ÷ {say.quantity(co2.area_m2, 'm2')}"
    if co2.years > 1:
        per_area += f" ÷ {say.number(co2.years)}"
    landlord = say.figure(co2.landlord)
    rows = [
        Row((say("co2_emitted"), per_area, say.quantity(co2.kg_per_m2, "kg/m²"))),
        Row((say("co2_step"), _step(say, co2), say.percent(co2.step_share))),
        Row((say("co2_cost"), "", say.money(given.cost))),
        Row(
            (
                say("co2_landlord"),
                f"{cost} × {say.percent(co2.landlord_share)}",
                say.money(co2.landlord),
            )
        ),
        Row((say("co2_tenants"), f"{cost} − {landlord}", say.money(co2.tenants))),
        Row((say("co2_yours"), say("co2_as_costs"), say.money(statement.co2_cost)), strong=True),
    ]
    yield Heading(say("co2_title"))
    yield Table((35, 48, 17), 2, rows)
    if co2.years < 1 and co2.step:
        yield Paragraph(say("co2_part_year", share=say.percent(co2.years)), small=True)
    if reason := given.exempt or (given.restriction != "none" and given.restriction):
        yield Paragraph(say(f"co2_{reason}"), small=True)
    if given.landlord_share:
        yield Paragraph(say("co2_share_given"), small=True)


def _step(say: Translator, co2: CarbonCosts) -> str:
    if co2.step is None:
        return say("co2_non_residential")
    least = say.number(co2.step_from)
    if co2.step_below is None:
        return say("co2_last_step", step=co2.step, least=least)
    return say("co2_in_step", step=co2.step, least=least, below=say.number(co2.step_below))
