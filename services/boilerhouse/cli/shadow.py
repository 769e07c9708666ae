"""`shadow`."""

import csv
from collections.abc import Iterable
from contextlib import ExitStack, closing, nullcontext
from enum import StrEnum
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
from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import format_time
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import actuator_uses

if TYPE_CHECKING:
    from boilerhouse_models.control.shadow import Change, Shadow
    from boilerhouse_models.control.site_control import Controllers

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
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse_models.control.shadow import Shadow

    context = open_context(site, data_dir)
    start_s, end_s = edges_between_s(context, start, end, None)
    require_data(context)
    controllers = _controllers(context, only)
    uses = actuator_uses(controllers.site)
    solar, boiler = controllers.solar_states, controllers.controller
    moved = [name for path, name, _ in uses if (solar if path[0] == "solar" else boiler)]
    run = Shadow(controllers, moved, step)
    with (
        closing(open_store(context)) as store,
        replacing(out) if out else nullcontext() as draft,
        progress_bar("Deciding") as on_progress,
    ):
        end_s = min(end_s, context.clock.now_s())
        _write(draft, context.site, run.run(store, start_s, end_s, on_progress))
        if not run.hours_with_readings:
            raise BoilerhouseError(
                "The controllers' points have no readings in that time. Import them."
            )
    if as_json:
        print_json(run.report())
    else:
        _print(run, out)


def _controllers(context: Context, only: Part | None) -> "Controllers":
    """With the setpoints and models that are in use now, and never in auto."""
    from boilerhouse_models.control.site_control import Controllers

    site = with_settings(context).site.in_mode("shadow")
    controllers = Controllers(site, None, solar=only is not Part.BOILER)
    if site.has_boiler_room and only is not Part.SOLAR:
        _add_boiler_room(context, controllers)
    if not (controllers.controller or controllers.solar_states):
        raise BoilerhouseError("The site file has no such controller. Add 'solar' or 'zones'.")
    return controllers


def _add_boiler_room(context: Context, controllers: "Controllers") -> None:
    from boilerhouse.boiler.database import FILE_NAME, BoilerDatabase
    from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
    from boilerhouse_models.control.building.fit_result import models_in_use
    from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
    from boilerhouse_models.control.planning.optimiser import Optimiser

    site = controllers.site
    learned = {}
    if (path := context.path(FILE_NAME)).exists():
        with closing(BoilerDatabase(path)) as database:
            learned = models_in_use(site, database.zones.all())
    controllers.models_and_forecasts = ModelsAndForecasts(
        zone_models={name: each.model for name, each in learned.items()},
        why_no_model=dict.fromkeys(site.zones, "'identify' has not found one"),
    )
    solver = Optimiser(site.boiler_room.plan_time_limit_s)
    controllers.controller = BoilerRoomController(site, optimising(solver))


def _write(out: Path | None, site: Site, changes: Iterable["Change"]) -> None:
    with ExitStack() as stack:
        file = stack.enter_context(out.open("w", encoding="utf-8", newline="")) if out else None
        writer = csv.writer(file, lineterminator="\n") if file else None
        if writer:
            writer.writerow(("time", "actuator", "value", "reason"))
        for time_s, actuator, value, reason in changes:
            if writer:
                shown = "" if value is None else f"{value:g}"
                writer.writerow((format_time(time_s, site.timezone), actuator, shown, reason))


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
    print_table(f"{report.hours_with_readings:,.0f} hours with readings", headings, rows, 1)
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
