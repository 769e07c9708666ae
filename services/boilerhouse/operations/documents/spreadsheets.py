"""A bill for the accountant, as CSV or XLSX. Users' text never becomes a formula."""

import csv
import io
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from boilerhouse_models.accounting.billing.bill import Bill, Statement
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.site.sections.billing_terms import Language

_Cell = str | Decimal | date | int | None
_Sheet = list[dict[str, _Cell]]
_MONEY = {
    "heating", "hot_water", "water", "total", "deductions", "advance", "balance", "replaced_total",
    "replaced_balance", "pool", "less", "flat_amount", "amount",
}  # fmt: skip
_WIDEST_COLUMN = 40


def as_csv(bill: Bill, statements: Sequence[Statement], language: Language) -> bytes:
    """In the dialect that a spreadsheet of that language opens with a double click."""
    mark = "." if language == "en" else ","
    rows = _statements(bill, statements)
    output = io.StringIO()

    def text(cell: _Cell) -> object:
        if isinstance(cell, str):
            return "'" + cell if cell[:1] in "=+-@" else cell
        return f"{cell:f}".replace(".", mark) if isinstance(cell, Decimal) else cell

    writer = csv.writer(output, delimiter="," if mark == "." else ";")
    writer.writerows([rows[0].keys(), *(map(text, row.values()) for row in rows)])
    return output.getvalue().encode("utf-8-sig")


def as_xlsx(bill: Bill, statements: Sequence[Statement]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    lines = [
        {"statement": s.id, "flat": s.flat, **vars(line)} for s in statements for line in s.lines
    ]
    sheets = {
        "statements": _statements(bill, statements),
        "lines": lines,
        "costs": list(_costs(bill)),
    }
    for name, rows in ((name, rows) for name, rows in sheets.items() if rows):
        sheet = workbook.create_sheet(name)
        sheet.freeze_panes = "A2"
        for column, key in enumerate(rows[0], start=1):
            sheet.cell(1, column, key).font = Font(bold=True)
            for number, row in enumerate(rows, start=2):
                cell = sheet.cell(number, column, row[key])
                if isinstance(row[key], str):
                    cell.data_type = "s"
                elif key in _MONEY:
                    cell.number_format = "#,##0.00"
            width = max(len(key), *(len(str(row[key])) for row in rows)) + 4
            sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST_COLUMN)
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def _statements(bill: Bill, statements: Sequence[Statement]) -> _Sheet:
    return [
        {
            "statement": each.id,
            "flat": each.flat,
            "tenant": each.tenant,
            "vacant": int(each.vacant),
            "cancelled": int(each.cancelled),
            "from": each.start,
            "to": each.end,
            "area_m2": each.area_m2,
            "heating": each.amount_for("heating"),
            "hot_water": each.amount_for("hot_water"),
            "water": each.amount_for("water"),
            "total": each.total,
            "deductions": rounded(total(deducted.amount for deducted in each.deductions), 2),
            "advance": each.advance,
            "balance": each.balance,
            "currency": bill.currency,
            "revision": bill.revision,
            "replaced_total": each.replaced_total,
            "replaced_balance": each.replaced_balance,
        }
        for each in statements
    ]


def _costs(bill: Bill) -> Iterator[dict[str, _Cell]]:
    pools = {"shared": bill.split.items} if bill.split else {}
    for pool, items in (pools | {cost.service: cost.items for cost in bill.costs}).items():
        for item in items:
            yield {"for": pool, **item.model_dump(exclude={"is_carbon_share"})}
