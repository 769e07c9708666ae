"""`reading`, `tariff` and `tenant`."""

from datetime import date
from typing import Annotated

import typer

from boilerhouse.cli.billing_options import LanguageName, from_options, open_accounts
from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    print_json,
    print_table,
)
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, find
from boilerhouse_models.basics.times import parse_time
from boilerhouse_models.site.fields import DayRange
from boilerhouse_models.site.sections.billing_terms import Tenancy
from boilerhouse_models.site.sections.flats import Rate

_From = Annotated[str | None, typer.Option("--from", help="The first day, such as 2026-01-01.")]
_Remove = Annotated[bool, typer.Option("--remove", help="Remove what was entered for that day.")]
_Figure = Annotated[str | None, typer.Option(metavar="NUMBER")]


def reading(
    meter: str,
    value: Annotated[str | None, typer.Argument(help="As the meter shows it.")] = None,
    at: Annotated[str | None, typer.Option(help="A day means its start. Default: now.")] = None,
    remove: Annotated[
        bool, typer.Option("--remove", help="Withdraw the one at that time.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Enter one that does not fit.")] = False,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Enter a meter reading by hand, and list those that were entered."""
    from boilerhouse.operations.billing import entries
    from boilerhouse.operations.rollups import redo_rollups

    if (remove and (value is not None or not at)) or (at and value is None and not remove):
        raise BoilerhouseError("Give a value to enter, or --remove with --at.")
    with open_accounts(site, data_dir) as accounts:
        now_s = accounts.context.clock.now_s()
        time_s = parse_time(at, accounts.context.site.timezone) if at else now_s // 1
        if value is not None:
            entries.enter_reading(accounts, meter, time_s, _number(value), force)
        elif remove:
            entries.withdraw_reading(accounts, meter, time_s)
        if remove or value is not None:
            redo_rollups(accounts.context.site, accounts.store, meter, time_s, now_s)
        found = entries.manual_readings(accounts, meter)
    if as_json:
        print_json(found)
    else:
        rows = ((each.time, f"{each.value:.12g} {each.unit}") for each in found)
        print_table(f"{meter}, by hand", ("Read at", "Reading"), rows, 1)


def tariff(
    name: Annotated[str | None, typer.Argument(help="Without it, all are listed.")] = None,
    start: _From = None,
    per_kwh: _Figure = None,
    per_m3: _Figure = None,
    per_year: Annotated[str | None, typer.Option(metavar="NUMBER", help="Standing charge.")] = None,
    remove: _Remove = False,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Enter a tariff's price from a day on, and list the prices."""
    from boilerhouse.operations.billing import entries

    given = {"from": start, "per_kwh": per_kwh, "per_m3": per_m3, "per_year": per_year}
    with open_accounts(site, data_dir) as accounts:
        if not name and (remove or any(given.values())):
            raise BoilerhouseError("Name the tariff.")
        if name and remove:
            entries.remove_entry(accounts, "tariff", name, _day(start))
        elif name and any(given.values()):
            entries.enter_rate(accounts, name, from_options(Rate, given))
        tariffs = accounts.site().tariffs
    shown = {name: find("tariff", name, tariffs)} if name else tariffs
    if as_json:
        print_json([{"id": name, "rates": rates} for name, rates in shown.items()])
    else:
        rows = (
            (n, r.start, r.price or r.per_kwh, r.per_m3, r.per_year or None)
            for n, rates in shown.items()
            for r in rates
        )
        print_table("Tariffs", ("Tariff", "From", "Per kWh", "Per m³", "Per year"), rows, 2)


def tenant(
    flat: Annotated[str | None, typer.Argument(help="Without it, all are listed.")] = None,
    name: Annotated[str | None, typer.Argument()] = None,
    start: _From = None,
    end: Annotated[str | None, typer.Option("--to", help="The last day, if one is set.")] = None,
    address: str | None = None,
    persons: _Figure = None,
    advance_per_month: _Figure = None,
    language: LanguageName | None = None,
    remove: _Remove = False,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Enter who moves in or out of a flat, and list the tenants."""
    from boilerhouse.operations.billing import entries

    given = {"name": name, "from": start, "to": end, "persons": persons, "address": address}
    given |= {"advance_per_month": advance_per_month, "language": language}
    with open_accounts(site, data_dir) as accounts:
        if flat and remove:
            entered = accounts.entered("tenant", Tenancy)[flat]
            entries.remove_entry(
                accounts, "tenant", flat, entries.start_of(entered, name, _day(start))
            )
        elif flat and name:
            entries.enter_tenancy(accounts, flat, from_options(Tenancy, given))
        elif remove or any(given.values()):
            raise BoilerhouseError("Name the flat and the tenant.")
        flats = accounts.site().flats
    shown = {flat: find("flat", flat, flats)} if flat else flats
    if as_json:
        print_json(
            [{"id": name, "area_m2": f.area_m2, "tenants": f.tenants} for name, f in shown.items()]
        )
    else:
        rows = (
            (n, t.name, t.start, t.end, t.persons, t.advance_per_month)
            for n, f in shown.items()
            for t in f.tenants
        )
        print_table(
            "Tenants", ("Flat", "Tenant", "From", "To", "Persons", "Advance a month"), rows, 4
        )


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise BoilerhouseError(f"{excerpt(text)} is not a number. Write it as 412.518.") from None


def _day(text: str | None) -> date | None:
    return from_options(DayRange, {"from": text, "to": text}).start if text else None
