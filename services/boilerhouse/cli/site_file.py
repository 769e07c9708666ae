"""`init` and `check`."""

import logging
from collections import Counter
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    print_json,
    with_settings,
)
from boilerhouse.cli.schema import with_schema_beside
from boilerhouse.diagnostics.site_warnings import (
    check_addresses,
    check_price_files,
    running_warnings,
)
from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context, load_site
from boilerhouse.infrastructure.runtime.site_files import SiteFiles
from boilerhouse.simulator.plants import SITE_WITH_BUSES, Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.yaml_file.document import DocumentError, Problem

if TYPE_CHECKING:
    from boilerhouse_models.diagnostics.monitor import Listed

STARTER = files("boilerhouse") / "cli" / "starter.yaml"


def init(
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    simulated: Annotated[
        bool, typer.Option("--simulated", help="Write a simulated plant's site file instead.")
    ] = False,
    plant: Annotated[Plant | None, typer.Option(help="Which one. Default: flats.")] = None,
    buses: Annotated[
        bool, typer.Option("--buses", help="The simulated block with an ECL 310 and M-Bus meters.")
    ] = False,
) -> None:
    """Write a commented starter site file, and beside it the schema for an editor."""
    if buses and plant not in (None, Plant.FLATS):
        raise BoilerhouseError("Only the block of flats has --buses.")
    if site.exists():
        raise BoilerhouseError(f"{site} already exists. Name another file with --site.")
    site.parent.mkdir(parents=True, exist_ok=True)
    content = (plant or Plant.FLATS).site_file if simulated or plant else STARTER.read_bytes()
    content = SITE_WITH_BUSES.read_bytes() if buses else content
    site.write_bytes(with_schema_beside(site, content.decode()).encode())
    print(f"Wrote {site}. Edit it, then run 'boilerhouse check' and 'boilerhouse run'.")


def check(
    site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR, as_json: JsonOption = False
) -> None:
    """Validate the site file, or each in a folder. Nothing is connected to or stored."""
    if not site.is_dir():
        _check(site, data_dir, as_json)
        return
    found = SiteFiles(site, data_dir, Clock(), with_settings)
    logging.disable()
    found.read()
    if as_json:
        ids = [context.site.id for context in found.contexts.values()]
        print_json({"valid": not found.problems, "sites": ids, "errors": found.problems})
    for name, context in () if as_json else found.contexts.items():
        for warning in [*load_site(Path(name))[1], *_warnings(context, Path(name))]:
            print(f"Note: {warning.describe(name)}")
        print(_valid(name, context))
    if found.problems or not found.contexts:
        raise BoilerhouseError("\n".join(found.problems) or f"There is no site file in {site}.")


def _check(site: Path, data_dir: Path, as_json: bool) -> None:
    from boilerhouse_models.diagnostics.monitor import listed_checks

    try:
        checked, warnings = load_site(site)
        check_addresses(checked, site)
        check_price_files(checked, site)
    except DocumentError as error:
        if as_json:
            print_json({"valid": False, "errors": [asdict(p) for p in error.problems]})
        raise
    sections = (
        "points",
        "meters",
        "flats",
        "zones",
        *checked.heat_source_sections,
        "hot_water",
        "chillers",
        "solar",
        "actuators",
    )
    counts = {name: len(getattr(checked, name)) for name in sections}
    checks, context = listed_checks(checked), Context(checked, data_dir)
    warnings += _warnings(context, site)
    if as_json:
        summary = {
            "valid": True,
            "diagnostics": checks,
            "site": checked.id,
            "mode": with_settings(context).site.site.mode,
            **counts,
        }
        print_json(summary | {"errors": [], "warnings": [asdict(w) for w in warnings]})
        return
    for warning in warnings:
        print(f"Note: {warning.describe(str(site))}")
    print(_valid(str(site), context))
    print("  " + ", ".join(f"{name}: {count}" for name, count in counts.items()))
    print(f"  broker: {checked.mqtt.url if checked.mqtt else 'embedded'}", end=", ")
    print(f"store: {checked.store.url if checked.store else 'SQLite'}")
    if not (data_dir / checked.id).is_dir():
        print(f"  It has not run in {data_dir}, so a mode that was set on the page is not known.")
    _print_checks(checks)


def _warnings(context: Context, path: Path) -> list[Problem]:
    return running_warnings(context, with_settings(context).site.site.mode, path)


def _valid(file_name: str, context: Context) -> str:
    written, mode = context.site.site.mode, with_settings(context).site.site.mode
    why = (
        "" if mode == written else f", as set on the page or through REST; the file says {written}"
    )
    return f"{file_name} is valid. Site '{context.site.id}' runs in {mode} mode{why}."


def _print_checks(checks: list["Listed"]) -> None:
    """By what they watch. The points' own are only counted."""
    lines: dict[str, dict[str, list[str]]] = {}
    for each in checks:
        owner, _, what = each.id.partition(":")
        state = "active:" if each.active else "turned off:"
        state = f"lacks {' and '.join(map(repr, each.lacks))} for" if each.lacks else state
        by_state = lines.setdefault("points" if owner.startswith("point.") else owner, {})
        by_state.setdefault(state, []).append(what)
    if lines:
        print("Diagnostics:")
    for owner, by_state in lines.items():
        for state, names in by_state.items():
            counts = Counter(names).items()
            listed = ", ".join(f"{name} ({n})" if owner == "points" else name for name, n in counts)
            print(f"  {owner}, {state} {listed}")
