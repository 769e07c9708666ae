"""A tenant's monthly consumption notice."""

from collections.abc import Iterator
from datetime import timedelta

from boilerhouse.operations.documents.layout import (
    Bar,
    Bars,
    Block,
    Heading,
    Paragraph,
    Printout,
    Row,
    Table,
)
from boilerhouse.operations.documents.translation import Translator
from boilerhouse_models.accounting.billing.notices import MonthlyUse, Notice
from boilerhouse_models.site.sections.billing_terms import Language


def notice_printout(notice: Notice, language: Language | None) -> Printout:
    say = Translator(language or notice.language)
    facts = {
        "tenant": notice.tenant,
        "building": notice.building,
        "issuer": notice.issuer,
        "your_days": say.days(notice.start, notice.end),
    }
    blocks: list[Block] = [
        Table((28, 72), 2, [Row((say(k), text)) for k, text in facts.items() if text])
    ]
    blocks += [block for use in notice.uses for block in _use(say, notice, use)]
    blocks.append(Paragraph(say("notice_note"), small=True))
    subtitle = f"{say('flat')} {notice.flat} · {say.month(notice.start)}"
    return Printout(say("notice_title"), subtitle, say.language, blocks)


def _use(say: Translator, notice: Notice, use: MonthlyUse) -> Iterator[Block]:
    yield Heading(say(use.service))
    if use.value is None:
        yield Paragraph(say("no_readings"))
        return
    month = notice.start.replace(day=1)
    values = (
        (say.month(month), use.value),
        (say.month(month - timedelta(days=1)), use.month_before),
        (say.month(month.replace(year=month.year - 1)), use.year_before),
        (say("average_flat"), use.average),
    )
    yield Bars(
        "",
        [
            Bar(label, float(value), say.quantity(value, use.unit), own=not position)
            for position, (label, value) in enumerate(values)
            if value is not None
        ],
    )
    if use.estimated:
        yield Paragraph(say("month_estimated"), small=True)
    if use.service == "heating" and notice.position_factor and notice.position_factor != 1:
        yield Paragraph(
            say("position_corrected", factor=say.number(notice.position_factor)), small=True
        )
