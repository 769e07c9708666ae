"""`init` and `check`."""

from dataclasses import asdict
from importlib.resources import files
from typing import Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    print_json,
)
from boilerhouse.runtime.context import load_site
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.errors import BoilerhouseError
from boilerhouse_models.site.document import DocumentError

STARTER = files("boilerhouse") / "cli" / "starter.yaml"


def init(
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    simulated: Annotated[
        bool, typer.Option("--simulated", help="Write a simulated plant's site file instead.")
    ] = False,
    plant: Annotated[Plant | None, typer.Option(help="Which one. Default: flats.")] = None,
) -> None:
    """Write a commented starter site file."""
    if site.exists():
        raise BoilerhouseError(f"{site} already exists. Name another file with --site.")
    site.parent.mkdir(parents=True, exist_ok=True)
    site.write_bytes(
        (plant or Plant.FLATS).site_file if simulated or plant else STARTER.read_bytes()
    )
    print(f"Wrote {site}. Edit it, then run 'boilerhouse check' and 'boilerhouse run'.")


def check(
    site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR, as_json: JsonOption = False
) -> None:
    """Validate the site file. Nothing is connected to or stored."""
    try:
        checked, warnings = load_site(site)
    except DocumentError as error:
        if as_json:
            print_json({"valid": False, "errors": [asdict(p) for p in error.problems]})
        raise
    sections = (
        "points",
        "meters",
        "flats",
        "zones",
        "boilers",
        "hot_water",
        "chillers",
        "solar",
        "actuators",
    )
    counts = {name: len(getattr(checked, name)) for name in sections}
    if as_json:
        summary = {"valid": True, "site": checked.id, "mode": checked.site.mode, **counts}
        print_json(summary | {"errors": [], "warnings": [asdict(w) for w in warnings]})
        return
    for warning in warnings:
        print(f"Note: {warning.describe(str(site))}")
    print(f"{site} is valid. Site '{checked.id}' runs in {checked.site.mode} mode.")
    print("  " + ", ".join(f"{name}: {count}" for name, count in counts.items()))
    print(f"  broker: {checked.mqtt.url if checked.mqtt else 'embedded'}", end=", ")
    print(f"store: {checked.store.url if checked.store else 'SQLite'}")
