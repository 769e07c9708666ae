import csv
import io
import re
from decimal import Decimal
from fractions import Fraction
from html import unescape
from string import Formatter

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from boilerhouse.operations.documents.formats import Format, bill_file
from boilerhouse.operations.documents.layout import Table
from boilerhouse.operations.documents.statement import statement_printout
from boilerhouse.operations.documents.translation import phrases
from boilerhouse_models.accounting.billing.bill import Bill
from tests.support.bills import CZECH, GERMAN, YEAR, billed

HOSTILE = '=HYPERLINK("x")<b>Dvořák & {syn}</b><script>'
TENANTS = [
    {"name": HOSTILE, "to": "2025-02-10", "persons": 2},
    {"name": "B", "from": "2025-05-01", "persons": 1},
]
FLATS = [
    {"id": "../1", "heating_units": 0, "hot_water_m3": "12.5", "tenants": TENANTS},
    {"heating_reading": "refused", "hot_water_reading": "refused"},
    {"heating_units": 9000, "hot_water_m3": 40, "position_factor": "0.85", "area_m2": "31.7"},
    {
        "heating_units": 700,
        "hot_water_reading": "failed",
        "previous": {"heating_units": 600, "degree_days": 3100},
    },
    {
        "heating_reading": "impossible",
        "hot_water_reading": "disconnected",
        "rooms": [{"area_m2": 50, "use": "shop"}],
    },
    *[{"heating_units": 900, "hot_water_m3": 25, "area_m2": 90}] * 5,
]


def bill_under(rules):
    shared = {
        "cost": "312345.67",
        "fuel_kwh": 150_000,
        "source": "gas_gross",
        "items": [{"name": "@x", "amount": -5}],
    }
    return billed(
        rules,
        FLATS,
        period=YEAR,
        shared=shared,
        water={"cost": 9000},
        climate={"degree_days": 3300},
    )


BILL = bill_under(CZECH)


def written(kind, language=None, bill=BILL):
    return bill_file(bill, bill.statements, kind, language, draft=False)


def test_every_language_has_every_phrase_with_the_same_blanks():
    def blanks(language):
        return {
            key: {part[1] for part in Formatter().parse(text)} - {None}
            for key, text in phrases(language).items()
        }

    assert blanks("cs") == blanks("de") == blanks("en")


def worked_out(sums):
    """As a tenant with a calculator would."""
    sums = (
        re.sub(r"\([a-z][^)]*\)|m²|m³|kWh|units", "", sums).replace(",", "").replace("%", "/ 100")
    )
    sums = sums.translate(str.maketrans("×÷−\u00a0", "*/- "))
    return eval(re.sub(r"[\d.]+", r"Fraction('\g<0>')", sums), {"Fraction": Fraction})


@pytest.mark.parametrize("rules", [CZECH, GERMAN])
def test_every_printed_sum_gives_its_printed_amount(rules):
    bill, checked = bill_under(rules), 0
    for statement in bill.statements:
        tables = (
            b
            for b in statement_printout(bill, statement, "en", False).blocks
            if isinstance(b, Table)
        )
        for row in (row for table in tables if "Calculation" in table.head for row in table.rows):
            _, sums, amount = row.cells
            for equation in f"{sums} = {amount}".splitlines() if sums else ():
                left, right = map(worked_out, equation.split("="))
                assert abs(left - right) < Fraction(1, 100), equation
                checked += 1
    assert checked > 130


@pytest.mark.parametrize(
    ("language", "title", "cost"),
    [
        ("en", "Statement of", "312,340.67"),
        ("cs", "Vyúčtování", "312 340,67"),
        ("de", "Heiz- und", "312.340,67"),
    ],
)
def test_pages_speak_the_language_and_keep_text_as_text(language, title, cost):
    page = written(Format.HTML, language).decode()
    pdf = " ".join(
        sheet.extract_text() for sheet in PdfReader(io.BytesIO(written(Format.PDF, language))).pages
    )
    assert "<script" not in page
    for text in (" ".join(unescape(page).split()), " ".join(pdf.split())):
        assert (text.count(title) >= len(BILL.statements), cost in text, HOSTILE in text) == (
            True,
            True,
            True,
        )


def test_a_bill_that_was_stored_gives_the_same_files():
    bill = bill_under(GERMAN)
    stored = Bill.model_validate_json(bill.model_dump_json())
    for kind in (Format.PDF, Format.HTML, Format.CSV):
        assert written(kind, bill=stored) == written(kind, bill=bill)


def test_a_statement_says_why_and_compares_with_those_that_were_read():
    flats = [{"hot_water_m3": 20}] * 2 + [{"hot_water_reading": "refused"}]
    page = written(Format.HTML, "en", billed(CZECH, flats, hot_water={"cost": 90})).decode()
    assert page.count("20\u00a0m³</td>") == 4 + 2  # The two comparisons, and the two lines.
    assert "are left out, so the average is" in written(Format.HTML, "en").decode()
    assert (
        "§ 9a"
        in written(Format.HTML, "de", billed(GERMAN, [1, {"heating_reading": "failed"}])).decode()
    )


def test_a_statement_names_no_other_tenant():
    assert "Dvořák" not in bill_file(BILL, BILL.statements[1:], Format.HTML, None, False).decode()


@pytest.mark.parametrize(("language", "separator", "mark"), [("en", ",", "."), ("cs", ";", ",")])
def test_the_csv_adds_up_and_holds_no_formula(language, separator, mark):
    rows = list(
        csv.DictReader(
            io.StringIO(written(Format.CSV, language).decode("utf-8-sig")), delimiter=separator
        )
    )
    assert sum(Decimal(row["total"].replace(mark, ".")) for row in rows) == BILL.total
    assert (rows[0]["statement"], rows[0]["tenant"]) == ("1-1", "'" + HOSTILE)


def test_the_workbook_has_numbers_for_money_and_text_for_names():
    book = load_workbook(io.BytesIO(written(Format.XLSX)))
    for sheet, heading in (("statements", "total"), ("lines", "amount"), ("costs", "amount")):
        (column,) = (cells[1:] for cells in book[sheet].columns if cells[0].value == heading)
        assert sum(cell.value for cell in column) == pytest.approx(float(BILL.total), abs=1e-6)
    assert (book["statements"]["C2"].value, book["statements"]["C2"].data_type) == (HOSTILE, "s")
