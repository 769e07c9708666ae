"""Which files a bill or a month's notices are written as."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from boilerhouse.operations.documents.formats import Format, bill_file, bill_name, chosen, pages
from boilerhouse_models.site.sections.billing_terms import Language

if TYPE_CHECKING:
    from boilerhouse_models.accounting.billing.bill import Bill, Statement
    from boilerhouse_models.accounting.billing.notices import Notice

# By file name, what makes its content.
FileSet = dict[str, Callable[[], bytes]]


def bill_files(
    bill: "Bill",
    formats: list[Format] | None,
    language: Language | None,
    flat: str | None,
    draft: bool,
) -> FileSet:
    statements = chosen(bill.statements, flat)
    makers: FileSet = {}
    for kind in formats or Format:
        # The accountant's file and the one for the printer hold them all.
        parts: list[list[Statement] | None] = [[each] for each in statements if kind.is_page]
        if kind is not Format.HTML and not (flat and kind.is_page):
            parts.append(statements if flat else None)
        for part in parts:
            make = partial(bill_file, bill, part or statements, kind, language, draft)
            makers[f"{bill_name(bill, draft, part)}.{kind}"] = make
    return makers


def notice_files(
    found: list["Notice"],
    month: str,
    formats: list[Format] | None,
    language: Language | None,
    flat: str | None,
) -> FileSet:
    from boilerhouse.operations.documents.notice import notice_printout

    printouts = {
        f"notice-{month}-{n.id}": [notice_printout(n, language)] for n in chosen(found, flat)
    }
    makers: FileSet = {}
    for kind in formats or (Format.PDF, Format.HTML):
        makers |= {f"{name}.{kind}": partial(pages, own, kind) for name, own in printouts.items()}
        if kind is Format.PDF and not flat:
            makers[f"notices-{month}.pdf"] = partial(
                pages, [own for (own,) in printouts.values()], kind
            )
    return makers
