"""`allocate`, `bill`, `statements` and `notices`."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.bill_review import (
    FactsOption,
    RemoveOption,
    ReplaceOption,
    given_facts,
    print_changes,
)
from boilerhouse.cli.billing_options import (
    FlatOption,
    FormatOption,
    LanguageName,
    LanguageOption,
    OutOption,
    language_of,
    open_accounts,
    write_files,
)
from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    print_json,
    print_table,
    warn,
)
from boilerhouse.operations.documents.file_sets import bill_files, notice_files
from boilerhouse.operations.documents.formats import Format, chosen
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.periods import PERIOD_HELP, parse_month, parse_period
from boilerhouse_models.basics.errors import BoilerhouseError

if TYPE_CHECKING:
    from boilerhouse_models.accounting.billing.bill import Bill, Statement


@dataclass(frozen=True)
class _Output:
    out: Path | None
    formats: list[Format] | None
    language: LanguageName | None
    flat: str | None
    as_json: bool

    def __post_init__(self) -> None:
        if not self.out and (self.formats or self.language or self.flat):
            raise BoilerhouseError("--format, --language and --flat are for files. Add --out DIR.")

    def show(self, bill: "Bill", title: str, draft: bool = False) -> None:
        chosen(bill.statements, self.flat)  # An unknown flat is refused before any output.
        if self.as_json:
            print(bill.model_dump_json(indent=2))
        else:
            _print_bill(bill, title)
        for warning in bill.warnings:
            warn(f"Note: {warning}")
        language = language_of(self.language)
        self.write(bill_files(bill, self.formats, language, self.flat, draft))

    def write(self, makers: dict[str, Callable[[], bytes]]) -> None:
        if self.out:
            (warn if self.as_json else print)(write_files(self.out, makers))


def allocate(
    file: Annotated[Path, typer.Argument(help="YAML with the rules, the costs and the flats.")],
    out: OutOption = None,
    formats: FormatOption = None,
    language: LanguageOption = None,
    flat: FlatOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Share costs between flats from one file. It needs no site file and no sensors."""
    from boilerhouse_models.accounting.billing.allocation import allocate_facts

    output = _Output(out, formats, language, flat, as_json)
    result = allocate_facts(Facts.from_file(file.read_bytes(), str(file)))
    output.show(result, f"{file.name}, under {result.rules}")


def bill(
    period: Annotated[str, typer.Argument(help=PERIOD_HELP)],
    facts: FactsOption = None,
    remove: RemoveOption = None,
    replace_facts: ReplaceOption = False,
    issue: Annotated[bool, typer.Option("--issue", help="Freeze it as the next revision.")] = False,
    reason: Annotated[str | None, typer.Option(help="Why it is corrected; tenants see it.")] = None,
    out: OutOption = None,
    formats: FormatOption = None,
    language: LanguageOption = None,
    flat: FlatOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Work out a period's statements from stored readings: a draft, unless it is issued."""
    from boilerhouse.operations.billing import bills
    from boilerhouse.operations.billing.review import reviewed

    output, days = _Output(out, formats, language, flat, as_json), parse_period(period)
    if reason and not issue:
        raise BoilerhouseError("--reason is for a bill that is issued. Add --issue.")
    given = given_facts(facts, remove, replace_facts)
    with open_accounts(site, data_dir, needs_data=not facts) as accounts:
        if not issue:
            result = bills.draft(accounts, days, given)
            output.show(result, f"Draft for {period}", draft=True)
            if not as_json:
                print_changes(reviewed(accounts, days, result))
            return
        # An issue cannot be undone, so whatever would fail after it must fail now.
        if out:
            out.mkdir(parents=True, exist_ok=True)
        if flat:
            chosen(bills.draft(accounts, days, given).statements, flat)
        result, is_new = bills.issue(accounts, days, given, reason)
    output.show(
        result, f"{period}, revision {result.revision}, {'issued' if is_new else 'unchanged'}"
    )


def statements(
    period: Annotated[str | None, typer.Argument(help="Without it, all are listed.")] = None,
    revision: Annotated[
        int | None, typer.Option(min=1, max=10**6, help="Default: the newest.")
    ] = None,
    out: OutOption = None,
    formats: FormatOption = None,
    language: LanguageOption = None,
    flat: FlatOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show issued statements as they were frozen, or write them out."""
    from boilerhouse.operations.billing import bills

    output = _Output(out, formats, language, flat, as_json)
    if not period and (out or revision):
        raise BoilerhouseError("Name the period, such as 2025.")
    with open_accounts(site, data_dir, needs_data=True) as accounts:
        if period:
            result = bills.issued(accounts, parse_period(period), revision)
            output.show(result, f"{period}, revision {result.revision} of {result.issued}")
        elif as_json:
            print_json(accounts.ledger.issues())
        else:
            rows = (
                (i.id, i.issued, i.reason, i.revision, i.statements, f"{i.total:,} {i.currency}")
                for i in accounts.ledger.issues()
            )
            headings = ("Period", "Issued", "Reason", "Revision", "Statements", "Total")
            print_table("Issued bills", headings, rows, 3)


def notices(
    month: Annotated[str, typer.Argument(help="Such as 2026-01.")],
    out: OutOption = None,
    formats: FormatOption = None,
    language: LanguageOption = None,
    flat: FlatOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Tell each tenant what they used in a month."""
    from boilerhouse.operations.billing.reports import notices_for

    output = _Output(out, formats, language, flat, as_json)
    with open_accounts(site, data_dir, needs_data=True) as accounts:
        found = notices_for(accounts, parse_month(month))
    if as_json:
        print_json(found)
    else:
        rows = (
            (
                n.flat,
                n.tenant,
                f"{u.service}, {u.unit}",
                u.value,
                u.month_before,
                u.year_before,
                u.average,
            )
            for n in found
            for u in n.uses
        )
        print_table(
            month, ("Flat", "Tenant", "", "Used", "Month before", "Year before", "Average"), rows, 3
        )
    if silent := sorted({n.flat for n in found for use in n.uses if use.value is None}):
        warn(f"Note: there are too few readings for that month in flats {', '.join(silent)}.")
    output.write(notice_files(found, month, formats, language_of(language), flat))


def _print_bill(result: "Bill", title: str) -> None:
    shared = [("shared", item) for item in result.split.items] if result.split else []
    items = [*shared, *((cost.service, item) for cost in result.costs for item in cost.items)]
    costs = ((pool, item.name, item.start, item.end, f"{item.amount:,}") for pool, item in items)
    print_table(f"Costs, in {result.currency}", ("For", "Item", "From", "To", "Amount"), costs, 4)
    figures = [_figures(result, statement) for statement in result.statements]
    rows = [
        (each.flat, _whose(each), *(f"{amount:,}" for amount in amounts.values()))
        for each, amounts in zip(result.statements, figures, strict=True)
    ]
    rows.append(("All", None, *(f"{sum(each[key] for each in figures):,}" for key in figures[0])))
    print_table(f"{title}, in {result.currency}", ("Flat", "Tenant", *figures[0]), rows, 2)


def _figures(result: "Bill", each: "Statement") -> dict[str, Decimal]:
    figures = {
        c.service.replace("_", " ").capitalize(): each.amount_for(c.service) for c in result.costs
    }
    figures |= {"Total": each.total, "Advance": each.advance}
    if any(statement.deductions for statement in result.statements):
        figures["Deducted"] = each.total - each.advance - each.balance
    return figures | {"To pay": each.balance}


def _whose(each: "Statement") -> str | None:
    name = "(vacant)" if each.vacant else each.tenant
    return f"{name or ''} (cancelled)" if each.cancelled else name
