"""A tenant's statement: the result first, and then all that is needed to recompute it."""

from collections.abc import Iterator
from decimal import Decimal

from boilerhouse.operations.documents.building_costs import building_costs
from boilerhouse.operations.documents.carbon_costs import carbon_costs
from boilerhouse.operations.documents.comparisons import comparisons
from boilerhouse.operations.documents.layout import Block, Heading, Paragraph, Printout, Row, Table
from boilerhouse.operations.documents.readings import readings
from boilerhouse.operations.documents.remarks import remarks
from boilerhouse.operations.documents.translation import Translator
from boilerhouse_models.accounting.billing.bill import Bill, Line, ServiceCost, Statement
from boilerhouse_models.site.sections.billing_terms import Language


def statement_printout(
    bill: Bill, statement: Statement, language: Language | None, draft: bool
) -> Printout:
    say = Translator(language or statement.language, bill.currency)
    blocks: list[Block] = [
        *([Paragraph(say("draft_notice"))] if draft else []),
        *_particulars(say, bill, statement),
        *_result(say, bill, statement),
        *([Paragraph(say("cancelled"))] if statement.cancelled else _sums(say, bill, statement)),
        Heading(say("notes")),
        *(Paragraph(note, small=True) for note in _notes(say, bill)),
    ]
    period = say.days(bill.start, bill.end) if bill.start and bill.end else None
    parts = (say("draft") if draft else None, f"{say('flat')} {statement.flat}", period)
    return Printout(say("statement_title"), " · ".join(filter(None, parts)), say.language, blocks)


def _sums(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    yield from building_costs(say, bill)
    for part in (readings, remarks, _share, carbon_costs, comparisons):
        yield from part(say, bill, statement)


def _particulars(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    start, end = statement.start, statement.end
    in_part = start and end and (start, end) != (bill.start, bill.end)
    areas = {"floor_area": (statement.area_m2, bill.area_m2)}
    if (statement.chargeable_area_m2, bill.chargeable_area_m2) != areas["floor_area"]:
        areas["chargeable_area"] = (statement.chargeable_area_m2, bill.chargeable_area_m2)
    facts = {
        "tenant": say("owner") if statement.vacant else statement.tenant,
        "address": statement.address,
        "building": bill.building,
        "your_days": say.days(start, end) if in_part and start and end else None,
        **{
            key: say("own_of_whole", own=say.quantity(own, "m2"), whole=say.quantity(whole, "m2"))
            for key, (own, whole) in areas.items()
        },
        "persons": None if statement.persons is None else say.number(statement.persons),
        "issuer": bill.issuer,
        "issued": bill.issued and say.day(bill.issued),
        "revision": bill.revision and str(bill.revision),
        "reason": bill.reason,
    }
    yield Table((28, 72), 2, [Row((say(key), text)) for key, text in facts.items() if text])


def _result(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    rows = [Row((say(c.service), say.money(statement.amount_for(c.service)))) for c in bill.costs]
    rows.append(Row((say("your_total"), say.money(statement.total)), strong=True))
    for each in statement.deductions:
        of = f" {say('deducted_of', amount=say.money(each.of))}" if each.of else ""
        what = say(each.reason, share=say.percent(each.share) + of)
        rows.append(Row((what, say.money(-each.amount))))
    rows.append(Row((say("advance"), say.money(-statement.advance))))
    rows.append(
        Row((say(_outcome(statement.balance)), say.money(abs(statement.balance))), strong=True)
    )
    yield Heading(say("result"))
    yield Table((72, 28), 1, rows)
    if bill.revision and bill.revision > 1:
        replaces = say("replaces", revision=bill.revision - 1)
        before, balance = statement.replaced_total, statement.replaced_balance
        if before is not None and balance is not None:
            outcome = f"{say(_outcome(balance))}: {say.money(abs(balance))}"
            change = say.money(statement.balance - balance)
            replaces += " " + say(
                "replaced", cost=say.money(before), outcome=outcome, change=change
            )
        yield Paragraph(replaces)


def _outcome(balance: Decimal) -> str:
    return "refund" if balance < 0 else "to_pay"


def _share(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    rows = [_line_row(say, line) for line in statement.lines]
    rows.append(Row((say("your_total"), "", say.figure(statement.total)), strong=True))
    yield Heading(say("your_share"))
    yield Table((32, 54, 14), 2, rows, ("", say("calculation"), say.currency))
    costs = {cost.service: cost for cost in bill.costs}
    reasons = (
        why for line in statement.lines for why in _why(say, bill, costs[line.service], line)
    )
    yield from (Paragraph(why, small=True) for why in dict.fromkeys(reasons))
    yield Paragraph(say("rounding"), small=True)


def _why(say: Translator, bill: Bill, cost: ServiceCost, line: Line) -> Iterator[str]:
    if cost.readings_set_aside:
        yield say("why_by_area", service=say(cost.service))
    if (
        line.basis == "readings"
        and (at_limits := cost.corrected_units - line.whole) > 0
        and cost.set_apart
    ):
        figures = (say.number(value) for value in (cost.corrected_units, at_limits, line.whole))
        yield say("without_limited", sums="{} − {} = {}".format(*figures))
    if line.basis == "refused" or (line.basis == "average" and cost.refused_m2):
        yield say("why_refused", area=say.quantity(cost.refused_m2, "m2"))
    if line.basis in ("lower_limit", "upper_limit"):
        yield say(f"why_{line.basis}")
        if left_out_m2 := bill.chargeable_area_m2 - line.whole:
            area, paid = say.quantity(left_out_m2, "m2"), say.money(cost.cost - line.pool)
            average = say.price(line.pool / line.whole, "m2", 2)
            yield say("left_out_of_average", area=area, cost=paid, average=average)


def _line_row(say: Translator, line: Line) -> Row:
    what = f"{say(line.service)}: {say(line.part)}, {say(f'by_{line.basis}')}"
    whole, own = (say.quantity(value, line.unit) for value in (line.whole, line.own))
    sums = f"{say.figure(line.pool)} ÷ {whole} × {own}"
    if line.factor != 1:
        sums += f" × {say.number(line.factor)}"
    if line.less:
        sums += f" − {say.figure(line.less)}"
    if line.basis == "disconnected":
        sums = ""
    elif line.key and line.key_own is not None and line.key_whole:
        flat_amount, key = say.figure(line.flat_amount), say(f"key_{line.key}")
        share = f"{say.number(line.key_own)} ÷ {say.number(line.key_whole)}"
        sums += f" = {flat_amount}\n{flat_amount} × {share} ({key})"
    return Row((what, sums, say.figure(line.amount)))


def _notes(say: Translator, bill: Bill) -> Iterator[str]:
    yield say(f"rules_{bill.rules}", edition=bill.edition)
    if bill.edition:
        yield say(f"advice_{bill.rules}")
    yield from bill.notes
