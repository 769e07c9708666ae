"""`consumption` and `dashboards`."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    open_context,
    print_json,
    require_data,
    warn,
)
from boilerhouse_models.times import Calendar, parse_time, period_edges

if TYPE_CHECKING:
    from boilerhouse_models.metering.consumption import ConsumptionReport


def consumption(
    meter: str,
    start: Annotated[
        str, typer.Option("--from", help="2026-01-01, or with a time; in the site's time zone.")
    ],
    end: Annotated[str | None, typer.Option("--to", help="Not included. Default: now.")] = None,
    by: Annotated[Calendar | None, typer.Option(help="Default: one period.")] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show what a meter consumed. Heat is in kWh."""
    from boilerhouse.store import open_store
    from boilerhouse_models.metering import consumption as metering

    context = open_context(site, data_dir)
    zone = context.site.timezone
    end_s = parse_time(end, zone) if end else context.clock.now_s() // 1 + 1
    edges_s = period_edges(parse_time(start, zone), end_s, by, zone)
    metering.find_meter(context.site, meter)
    require_data(context)
    with closing(open_store(context)) as store:
        report = metering.consumption(context.site, meter, store, edges_s)
    if as_json:
        print_json(asdict(report))
    else:
        _print_table(report)
    if all(period.value is None for period in report.periods):
        where = context.site.store.url if context.site.store else data_dir
        warn(f"There are no readings for that time in {where}.")


def dashboards(
    out: Annotated[Path, typer.Option(help="Folder for the JSON files.")],
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
) -> None:
    """Write the site's Grafana dashboard as JSON."""
    from boilerhouse.dashboards.overview import overview_json

    context = open_context(site, data_dir)
    out.mkdir(parents=True, exist_ok=True)
    path = out / f"{context.site.id}-overview.json"
    path.write_text(overview_json(context.site), encoding="utf-8")
    print(f"Wrote {path}.")


def _print_table(report: "ConsumptionReport") -> None:
    from rich.console import Console
    from rich.table import Table

    digits = 3 if report.unit == "m3" else 1

    def cells(value: float | None, estimated: float, coverage: float) -> tuple[str, str, str]:
        amount = "no data" if value is None else f"{value:,.{digits}f}"
        return amount, f"{estimated:,.{digits}f}" if estimated else "", f"{coverage:.0%}"

    table = Table("From", title=report.meter)
    for heading in (report.unit, "Of it estimated", "Time covered"):
        table.add_column(heading, justify="right")
    for period in report.periods:
        table.add_row(period.start, *cells(period.value, period.estimated, period.coverage))
    table.add_section()
    table.add_row("Total", *cells(report.total, report.estimated, report.coverage))
    Console().print(table)
