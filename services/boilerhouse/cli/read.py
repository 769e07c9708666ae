"""`read`."""

import asyncio
import logging
from typing import Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    open_context,
    print_json,
    print_table,
    warn,
)
from boilerhouse_models.basics.errors import BoilerhouseError


def read(
    name: Annotated[str, typer.Argument(help="A device, a bus or a point of the site file.")],
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    wait_s: Annotated[
        float, typer.Option(min=0.1, max=3600, help="How long to listen for a device on MQTT.")
    ] = 10.0,
    as_json: JsonOption = False,
) -> None:
    """Read a device once and show its values. Nothing is written or stored."""
    from boilerhouse.fieldbus.read_once import points_named, read_buses, read_topics

    context = open_context(site, data_dir)
    logging.disable(logging.WARNING)  # What fails is in the result.
    points = points_named(context.site, name)
    shown, warnings, records = read_buses(context, points)
    if on_mqtt := {n: point for n, point in points.items() if not point.bus}:
        shown += asyncio.run(read_topics(context, on_mqtt, wait_s))
    problems = {each.problem for each in shown}
    for meter, listed in () if as_json else records.items():
        print_table(f"The meter at {meter}", ("Record", "Value"), listed, figures_from=1)
    if as_json:
        print_json({"name": name, "values": shown, "warnings": warnings, "records": records})
    elif None in problems or len(problems) > 1:
        # A setting that is only read back has no unit of its own, and counts as a ratio.
        rows = [
            (e.name, e.place, e.problem or f"{e.value:.12g} {e.unit}".removesuffix(" ratio"))
            for e in shown
        ]
        print_table(name, ("Point", "Place", "Value"), rows, figures_from=2)
        for warning in warnings:
            warn(warning)
    if None not in problems:
        raise BoilerhouseError(f"No value was read of '{name}': {shown[0].problem}.")
