"""`facts` and `review`: the work on a bill before it is issued."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
import yaml

from boilerhouse.cli.billing_options import LanguageName, language_of, open_accounts
from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    print_json,
    print_table,
)
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.periods import PERIOD_HELP, parse_period

if TYPE_CHECKING:
    from boilerhouse.operations.billing.review import Review

PeriodArgument = Annotated[str, typer.Argument(help=PERIOD_HELP)]
FactsOption = Annotated[
    Path | None,
    typer.Option("--facts", help="What the meters cannot know. It adds to the earlier facts."),
]
RemoveOption = Annotated[
    list[str] | None,
    typer.Option(
        "--remove", help="An earlier fact to drop, such as flats.3.advance. Can be repeated."
    ),
]
ReplaceOption = Annotated[bool, typer.Option("--replace-facts", help="Drop all earlier facts.")]


def given_facts(file: Path | None, remove: list[str] | None, replaces: bool) -> Facts:
    given = Facts.from_file(file.read_bytes(), str(file)) if file else Facts({})
    return replace(given, removed=remove or (), replaces=replaces)


def facts(
    period: PeriodArgument,
    file: FactsOption = None,
    remove: RemoveOption = None,
    replace_facts: ReplaceOption = False,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show a period's facts, or save changes to them for the next draft and issue."""
    from boilerhouse.operations.billing.period_facts import PeriodFacts, known_facts, save_facts

    days, given = parse_period(period), given_facts(file, remove, replace_facts)
    with open_accounts(site, data_dir, needs_data=not file) as accounts:
        changes = file or remove or replace_facts
        found = save_facts(accounts, days, given) if changes else known_facts(accounts, days)
    if as_json:
        print_json(PeriodFacts(facts=found))
    else:
        print(yaml.safe_dump(found, allow_unicode=True, sort_keys=False), end="")


def review(
    period: PeriodArgument,
    file: FactsOption = None,
    remove: RemoveOption = None,
    replace_facts: ReplaceOption = False,
    language: Annotated[LanguageName | None, typer.Option(help="Of the findings.")] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """List what to question in a period's draft, and what it would change. Nothing is stored."""
    from boilerhouse.operations.billing import review as reviews

    days, given = parse_period(period), given_facts(file, remove, replace_facts)
    with open_accounts(site, data_dir, needs_data=not file) as accounts:
        found = reviews.review(accounts, days, given, language_of(language))
    if as_json:
        print_json(found)
        return
    print(f"The draft for {period} comes to {found.total:,} {found.currency}.")
    for each in found.findings:
        print(f"{each.severity.capitalize()}: {each.text}")
    if not found.findings:
        print("The review found nothing to question.")
    print_changes(found)


def print_changes(found: "Review") -> None:
    rows = [
        (
            each.flat,
            "(vacant)" if each.vacant else each.tenant,
            each.status,
            *(None if n is None else f"{n:,}" for n in (each.balance_before, each.balance)),
            f"{each.difference:+,}",
        )
        for each in found.changes
        if each.status != "same"
    ]
    if rows:
        headings = ("Flat", "Tenant", "", "Was to pay", "To pay", "Difference")
        print_table(f"Against revision {found.replaces}, in {found.currency}", headings, rows, 3)
    elif found.replaces:
        print(f"No amount differs from revision {found.replaces}.")
