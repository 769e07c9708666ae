"""Bills, notices and reports as files, for the command line and REST alike."""

from collections.abc import Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, TypeVar

from boilerhouse.operations.documents.layout import Printout
from boilerhouse_models.accounting.billing.periods import period_id
from boilerhouse_models.basics.errors import BoilerhouseError, NotFoundError, excerpt, suggest

if TYPE_CHECKING:
    from boilerhouse_models.accounting.billing.bill import Bill, Statement
    from boilerhouse_models.accounting.billing.notices import Notice
    from boilerhouse_models.site.sections.billing_terms import Language

Addressed = TypeVar("Addressed", "Statement", "Notice")


class Format(StrEnum):
    PDF = "pdf"
    HTML = "html"
    CSV = "csv"
    XLSX = "xlsx"

    @property
    def is_page(self) -> bool:
        return self in (Format.PDF, Format.HTML)

    @property
    def media_type(self) -> str:
        sheet = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        return {"pdf": "application/pdf", "xlsx": sheet}.get(self, f"text/{self}; charset=utf-8")


def chosen(among: Sequence[Addressed], name: str | None) -> list[Addressed]:
    """Those of that flat, or the one of that id, or all without a name."""
    if name is None:
        return list(among)
    of_flat = [each for each in among if each.flat == name]
    if found := of_flat or [each for each in among if each.id == name]:
        return found
    raise NotFoundError(
        f"There is nothing for {excerpt(name)}. {suggest(name, (each.id for each in among))}"
    )


def pages(printouts: Sequence[Printout], kind: Format) -> bytes:
    from boilerhouse.operations.documents.as_html import as_html
    from boilerhouse.operations.documents.as_pdf import as_pdf

    if not kind.is_page:
        raise BoilerhouseError(f"Only bills come as {kind}. Choose pdf or html.")
    if not printouts:
        raise NotFoundError("There is nothing to show.")
    return as_pdf(printouts) if kind is Format.PDF else as_html(printouts)


def bill_name(bill: "Bill", draft: bool, part: Sequence["Statement"] | None) -> str:
    """Only a file that is for one reader is called a statement."""
    period = period_id(bill.start, bill.end) if bill.start and bill.end else None
    state = "draft" if draft else f"r{bill.revision}" if bill.revision else None
    whose = "-to-".join(dict.fromkeys((part[0].id, part[-1].id))) if part else None
    kind = "statement" if part and len(part) == 1 else "bill"
    return "-".join(filter(None, (kind, period, state, whose)))


def bill_file(
    bill: "Bill",
    statements: Sequence["Statement"],
    kind: Format,
    language: "Language | None",
    draft: bool,
) -> bytes:
    from boilerhouse.operations.documents.spreadsheets import as_csv, as_xlsx
    from boilerhouse.operations.documents.statement import statement_printout

    if kind is Format.CSV:
        return as_csv(bill, statements, language or bill.language)
    if kind is Format.XLSX:
        return as_xlsx(bill, statements)
    return pages([statement_printout(bill, each, language, draft) for each in statements], kind)
