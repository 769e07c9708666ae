"""`shadow`."""

from contextlib import closing
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    FromOption,
    JsonOption,
    SiteOption,
    ToOption,
    edges_between_s,
    open_context,
    print_json,
    print_table,
    progress_bar,
    require_data,
    with_settings,
)
from boilerhouse.infrastructure.context import Context
from boilerhouse_models.basics.plurals import counted

if TYPE_CHECKING:
    from boilerhouse_models.control.building.fit_result import Learned
    from boilerhouse_models.control.shadow import Shadow

_REASONS_SHOWN = 6


class Part(StrEnum):
    SOLAR = "solar"
    BOILER = "boiler"


def shadow(
    start: FromOption,
    end: ToOption = None,
    out: Annotated[
        Path | None, typer.Option(help="A CSV file, with a row for each change.")
    ] = None,
    only: Annotated[Part | None, typer.Option(help="Default: all controllers.")] = None,
    step: Annotated[int, typer.Option(min=1, max=600, help="Seconds between decisions.")] = 60,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """List what the controllers would have done over stored history. Nothing is sent or kept."""
    from boilerhouse.operations.shadow import run_shadow, shadow_controllers

    context = open_context(site, data_dir)
    start_s, end_s = edges_between_s(context, start, end, None)
    require_data(context)
    controllers = shadow_controllers(
        with_settings(context).site,
        partial(_stored_models, context),
        solar=only is not Part.BOILER,
        boiler=only is not Part.SOLAR,
    )
    run = run_shadow(context, controllers, start_s, end_s, step, out, progress_bar)
    if as_json:
        print_json(run.report())
    else:
        _print(run, out)


def _stored_models(context: Context) -> dict[str, "Learned"]:
    from boilerhouse.boiler.database import FILE_NAME, BoilerDatabase

    if not (path := context.path(FILE_NAME)).exists():
        return {}
    with closing(BoilerDatabase(path)) as database:
        return database.zones.all()


def _print(run: "Shadow", out: Path | None) -> None:
    report = run.report()
    rows = (
        (
            name,
            f"{each.changes:,}",
            *("" if n is None else f"{n:,.0f}" for n in (each.starts, each.on_hours)),
            *(
                "" if n is None else f"{n:,.0f}"
                for n in (each.recorded_starts, each.recorded_on_hours)
            ),
            ""
            if each.agreement is None
            else f"{each.agreement:.1%} of {each.compared_hours:,.0f} h",
        )
        for name, each in report.actuators.items()
    )
    headings = (
        "Actuator",
        "Changes",
        "Starts",
        "Hours on",
        "Recorded starts",
        "Recorded hours",
        "Agreed",
    )
    print_table(
        f"{counted(report.hours_with_readings, 'hour', ',.0f')} with readings", headings, rows, 1
    )
    differences = [
        (name, "on" if each.value else "off", each.reason, f"{each.hours:,.1f}")
        for name, found in report.actuators.items()
        for each in found.differences[:_REASONS_SHOWN]
    ]
    if differences:
        print_table(
            "Where the record differs", ("Actuator", "Would be", "Because", "Hours"), differences, 3
        )
    for alarm in report.alarms:
        print(f"Alarm for {alarm.hours:,.1f} hours, first at {alarm.first}: {alarm.message}")
    if out:
        print(f"Wrote {out}.")
