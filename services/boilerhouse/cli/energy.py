"""`report` and `calc hot-water`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.billing_options import LanguageOption, from_options, language_of, open_accounts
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
from boilerhouse.operations.documents import layout
from boilerhouse.operations.documents.formats import Format, pages
from boilerhouse_models.accounting.billing.periods import PERIOD_HELP, parse_period
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import DAY_S, parse_time

if TYPE_CHECKING:
    from boilerhouse_models.accounting.energy.hot_water_demand import DemandReport


def report(
    period: Annotated[str, typer.Argument(help=PERIOD_HELP)],
    baseline: Annotated[
        str | None, typer.Option(help="A period to measure savings against.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="A .pdf or .html file to write.")] = None,
    language: LanguageOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show the building's energy, cost, CO₂ and efficiency, and what it has saved."""
    from boilerhouse.operations.billing.reports import report_for
    from boilerhouse.operations.documents.energy import energy_printout

    if out and out.suffix.lower() not in (".pdf", ".html"):
        raise BoilerhouseError(f"--out {out} must end in .pdf or .html.")
    with open_accounts(site, data_dir, needs_data=True) as accounts:
        result = report_for(
            accounts, parse_period(period), parse_period(baseline) if baseline else None
        )
        usual = accounts.site().site.language
    printout = energy_printout(result, language_of(language), usual)
    if as_json:
        print_json(result)
    else:
        _print_printout(printout)
    for note in result.notes:
        warn(f"Note: {note}")
    if out:
        out.write_bytes(pages([printout], Format(out.suffix.lower()[1:])))
        (warn if as_json else print)(f"Wrote {out}.")


def hot_water(
    persons: Annotated[float | None, typer.Option(help="Default: the site's tenants.")] = None,
    flats: Annotated[int | None, typer.Option(help="Default: the site's.")] = None,
    town_population: Annotated[int | None, typer.Option(help="Sets the factor φ.")] = None,
    readiness: Annotated[float, typer.Option(help="The source's factor ψ.")] = 1.0,
    design_factor: Annotated[float, typer.Option(help="The tank's factor z.")] = 1.0,
    draw_l_s: Annotated[float, typer.Option(help="For an instantaneous heater.")] = 0.25,
    warming_k: Annotated[float, typer.Option(help="For an instantaneous heater.")] = 30.0,
    meter: Annotated[str | None, typer.Option(help="Default: the building's hot water.")] = None,
    start: Annotated[str | None, typer.Option("--from", help="Default: four weeks back.")] = None,
    end: Annotated[str | None, typer.Option("--to", help="Not included. Default: now.")] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Size a hot-water plant by the formulas and, where a site has a meter, by what it draws."""
    from boilerhouse.operations.billing.reports import DEMAND_DAYS, demand_for
    from boilerhouse_models.accounting.energy.hot_water_demand import Design, demand_report

    given = {"persons": persons, "flats": flats, "town_population": town_population}
    factors = {"readiness": readiness, "design_factor": design_factor}
    design = from_options(Design, given | factors | {"draw_l_s": draw_l_s, "warming_k": warming_k})
    if meter or start or end or site != SITE_FILE or site.exists():
        with open_accounts(site, data_dir, needs_data=bool(meter)) as accounts:
            zone = accounts.context.site.timezone
            end_s = parse_time(end, zone) if end else accounts.context.clock.now_s()
            start_s = parse_time(start, zone) if start else end_s - DEMAND_DAYS * DAY_S
            result = demand_for(accounts, design, meter, start_s, end_s)
    else:
        result = demand_report(design, None)
    if as_json:
        print_json(result)
    else:
        _print_demand(result)
    for note in result.notes:
        warn(f"Note: {note}")


def _print_printout(printout: layout.Printout) -> None:
    title, headings = f"{printout.title}, {printout.subtitle}", ("", "")
    for block in printout.blocks:
        match block:
            case layout.Heading(text):
                title = text
            case layout.Paragraph(text):
                print(text)
            case layout.Table(rows=rows):
                print_table(title, headings, (row.cells for row in rows), 1)
            case layout.Bars(bars=bars):
                print_table(title, headings, ((bar.label, bar.text) for bar in bars), 1)


def _print_demand(result: "DemandReport") -> None:
    sized, measured = result.sizing, result.measured
    figures: dict[str, tuple[float | None, str]] = {}
    if sized:
        figures |= {
            f"Design input for {counted(sized.persons, 'person', 'g')}": (sized.design_kw, "kW"),
            "Tank volume": (sized.tank_l, "l"),
            "Nominal input": (sized.nominal_kw, "kW"),
            "Two-stage heater": (sized.two_stage_kw, "kW"),
            "Instantaneous draw": (sized.instantaneous_kw, "kW"),
        }
    if measured:
        figures |= {
            f"Measured: the busiest hour, {measured.peak_time[:16]}": (measured.peak_kw, "kW"),
            "Measured: the busiest 24 hours": (measured.busiest_day_kwh, "kWh"),
            "Measured: a heater of": (measured.heater_kw, "kW"),
            "would have done with a tank of": (measured.tank_l, "l"),
        }
    rows = [
        (name, f"{value:,.{int(unit != 'l')}f} {unit}")
        for name, (value, unit) in figures.items()
        if value is not None
    ]
    print_table("Sizing", ("", ""), rows, 1)
    named = {
        "Usual weekday": result.usual_weekday,
        "Usual weekend": result.usual_weekend,
        "Measured weekday": measured.weekday if measured else None,
        "Measured weekend": measured.weekend if measured else None,
    }
    profiles = {name: profile for name, profile in named.items() if profile}
    hours = [
        (f"{hour:02}:00", *(f"{p.hourly_kw[hour]:,.1f}" for p in profiles.values()))
        for hour in range(24)
    ]
    days = ("kWh a day", *(f"{profile.kwh_per_day:,.0f}" for profile in profiles.values()))
    print_table("Demand, kW", ("Hour", *profiles), [*hours, days], 1)
