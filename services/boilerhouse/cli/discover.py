"""`discover`: listen to a broker, and draft the site file."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from boilerhouse.cli.common import DATA_DIR, SITE_FILE, DataOption, SiteOption, progress_bar, warn
from boilerhouse.cli.log_options import (
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    NameColumnOption,
    SheetOption,
    TimeColumnOption,
    TimeOriginOption,
    TimezoneOption,
    ValueColumnOption,
)
from boilerhouse.cli.schema import with_schema_beside
from boilerhouse.infrastructure.bus.address import describe_broker
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse.operations.imports.options import LogOptions
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.diagnostics.site_file import parse_site_file
from boilerhouse_models.site.schema import Site


def discover(
    seconds: Annotated[
        float, typer.Option(min=0.1, max=86_400, help="Tasmota reports every 300. Ctrl-C ends it.")
    ] = 310,
    mqtt: Annotated[
        str | None,
        typer.Option(metavar="URL", help="The broker, for a site file that names none."),
    ] = None,
    username: Annotated[
        str | None, typer.Option(help="With --mqtt. The password comes from MQTT_PASSWORD.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Write it here, which may be the site file itself.")
    ] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    log: Annotated[
        Path | None, typer.Option(help="Draft from this log file, read as 'import' reads it.")
    ] = None,
    timezone: TimezoneOption = None,
    time_column: TimeColumnOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    name_column: NameColumnOption = None,
    value_column: ValueColumnOption = None,
    time_origin: TimeOriginOption = None,
) -> None:
    """Listen for devices, and print the site file with what is new added. Nothing is sent."""
    options = LogOptions(
        None, time_column, date_order, decimal, encoding, sheet, name_column, value_column
    )
    if log:
        from boilerhouse.cli.discover_log import discover_log

        if mqtt or username:
            raise BoilerhouseError("Give --log or --mqtt, not both.")
        discover_log(log, out, options, timezone, time_origin)
        return
    if options != LogOptions() or timezone or time_origin:
        raise BoilerhouseError("The options for reading a log go with --log.")

    import time

    from boilerhouse.operations.discovery.listening import listen
    from boilerhouse.operations.discovery.site_text import site_text, with_broker
    from boilerhouse_models.telemetry.discovery.draft import draft_of
    from boilerhouse_models.telemetry.discovery.survey import MOST_FINDS, Survey

    if out and out.exists() and not (site.exists() and out.samefile(site)):
        raise BoilerhouseError(f"{out} already exists. To add to it, also name it with --site.")
    if username and not os.environ.get("MQTT_PASSWORD"):
        raise BoilerhouseError("--username takes its password from MQTT_PASSWORD. Export that.")
    if out and not os.access(out.resolve().parent, os.W_OK):
        raise BoilerhouseError(f"Cannot write in {out.resolve().parent}. Choose another --out.")

    def given() -> tuple[str, Site]:
        text = with_broker(site_text(site), str(site), mqtt, username)
        return text, parse_site_file(text.encode(), os.environ, str(site))[0]

    context = Context(given()[1], data_dir)
    survey = Survey(context.site)
    listen(context, seconds, survey, progress_bar, warn)
    text, known = given()  # It may have been edited meanwhile.
    draft = draft_of(survey, known, time.time())
    text = draft.added_to(text)
    parse_site_file(text.encode(), os.environ, "the draft")
    if out:
        if not site.exists() and not out.exists():
            text = with_schema_beside(out, text)
        with replacing(out) as new_file:
            new_file.write_text(text, encoding="utf-8")
    else:
        sys.stdout.buffer.write(text.encode())
    devices, points = (
        sum(bool(e.name) and e.active for e in s) for s in (draft.devices, draft.points)
    )
    warn(
        f"Heard {counted(survey.messages, 'message')}. New devices: {devices}. New "
        f"points: {points}."
    )
    if uncertain := len(draft.points) - points:
        warn(f"Points left as comments, each with its reason: {uncertain}.")
    if draft.unread:
        warn(f"Values that are no points, listed at the end with the reason: {len(draft.unread)}.")
    if survey.is_full:
        warn(
            f"It stopped at about {MOST_FINDS:,} topics and points. Use an account that sees fewer."
        )
    if context.site.mqtt and context.site.mqtt.username:
        warn("If a device is missing, see that the broker's rules allow its topic ('acl --allow').")
    if not survey.messages:
        warn(f"Nothing came through {describe_broker(context)}. Check the devices' settings.")
