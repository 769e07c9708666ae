"""Findings in a reader's language: on a statement for the tenant, in a review for the manager."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from boilerhouse.operations.documents.layout import Block, Heading, Paragraph
from boilerhouse.operations.documents.translation import Translator, phrases
from boilerhouse_models.accounting.billing.bill import Bill, Finding, Statement
from boilerhouse_models.accounting.billing.findings import DAYS, WORDS
from boilerhouse_models.site.sections.billing_terms import Language


def remarks(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    if own := [each for each in bill.remarks if each.flat in (None, statement.flat)]:
        yield Heading(say("remarks"))
        for each in own:
            yield Paragraph(say(f"remark_{each.id}", **_values(say, each)), small=True)


def translated(finding: Finding, language: Language | None) -> Finding:
    if not language or language == "en":
        return finding
    text = phrases(language, "review-")[finding.id].format(**_values(Translator(language), finding))
    return finding.model_copy(update={"text": text})


def _values(say: Translator, finding: Finding) -> dict[str, str]:
    return {key: _shown(say, key, value) for key, value in finding.params.items()}


def _shown(say: Translator, key: str, value: str) -> str:
    if key in WORDS:
        return say(value) if key == "service" else say.unit(value) if key == "unit" else value
    if key in DAYS:
        return say.day(date.fromisoformat(value))
    number = Decimal(value)
    return say.figure(number) if number.as_tuple().exponent == -2 else say.number(number)
