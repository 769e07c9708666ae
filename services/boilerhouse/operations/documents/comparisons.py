"""The part of a statement that compares: with the year before, and with the building."""

from collections.abc import Iterator

from boilerhouse.operations.documents.layout import Bar, Bars, Block, Heading, Paragraph, Row, Table
from boilerhouse.operations.documents.translation import Translator
from boilerhouse_models.accounting.billing.bill import Bill, Comparison, Statement


def comparisons(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    yield Heading(say("comparison"))
    for comparison in statement.comparisons:
        yield from _against_last_year(say, comparison)
    if not statement.comparisons:
        yield Paragraph(say("no_last_year"), small=True)
    if rows := list(_against_the_building(say, bill, statement)):
        yield Heading(say("against_the_building"))
        yield Table(
            (54, 23, 23), 1, rows, (say("whole_period"), say("this_flat"), say("reference"))
        )


def _against_last_year(say: Translator, found: Comparison) -> Iterator[Block]:
    values = {
        "this_period": found.now,
        "last_year_corrected": found.corrected,
        "last_year": found.before,
    }
    bars = [
        Bar(say(key), float(value), say.quantity(value, found.unit, 1), own=key == "this_period")
        for key, value in values.items()
        if value is not None
    ]
    yield Bars(say(found.service), bars)
    if found.degree_days and found.degree_days_before:
        figures = (found.before, found.degree_days, found.degree_days_before)
        sums = "{} × {} ÷ {}".format(*map(say.number, figures))
        yield Paragraph(say("weather_correction", sums=sums), small=True)
    elif found.service == "heating":
        yield Paragraph(say("no_weather"), small=True)


def _against_the_building(say: Translator, bill: Bill, statement: Statement) -> Iterator[Row]:
    """The reference user has the building's mean heating per m², and hot water per flat."""
    area_m2, own = statement.chargeable_area_m2, {r.service: r for r in statement.readings}
    for cost in bill.costs:
        reading = own.get(cost.service)
        if cost.service == "heating" and area_m2:
            paid = sum(line.flat_amount for line in statement.lines if line.service == "heating")
            per_m2 = cost.cost / bill.chargeable_area_m2
            yield Row(
                (
                    say("heating_per_area"),
                    *(say.price(p, "m2", 2) for p in (paid / area_m2, per_m2)),
                )
            )
            yield Row(
                (say("heating_cost"), *(say.money(p * area_m2) for p in (paid / area_m2, per_m2)))
            )
        if reading and reading.units is not None and cost.service != "water":
            usual = cost.units / cost.counted_flats
            if cost.service == "heating":
                usual = cost.units / (cost.counted_m2 or 1) * area_m2
            yield Row(
                (
                    say(f"{cost.service}_used"),
                    *(say.quantity(v, reading.unit, 1) for v in (reading.units, usual)),
                )
            )
