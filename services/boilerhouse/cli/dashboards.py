"""`dashboards`."""

import os
import re
from pathlib import Path
from typing import Annotated

import typer

from boilerhouse.cli.common import DATA_DIR, SITE_FILE, DataOption, SiteOption, for_each_site_file
from boilerhouse.infrastructure.context import load_site
from boilerhouse_models.basics.errors import BoilerhouseError


def dashboards(
    out: Annotated[Path | None, typer.Option(help="Folder for the JSON files.")] = None,
    push: Annotated[
        str | None, typer.Option(metavar="URL", help="Send to this Grafana, with GRAFANA_TOKEN.")
    ] = None,
    data_source: Annotated[
        str, typer.Option(metavar="UID", help="Grafana's InfluxQL data source.")
    ] = "boilerhouse",
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
) -> None:
    """Draw the Grafana dashboards of the site, or of each in a folder."""
    if out is None and push is None:
        raise BoilerhouseError("Say where the dashboards go: --out DIR, --push URL or both.")
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,40}", data_source):
        raise BoilerhouseError("--data-source takes a uid: up to 40 letters, digits, '_' and '-'.")
    from boilerhouse.operations.dashboards.catalogue import dashboards_of
    from boilerhouse.operations.dashboards.files import write_files
    from boilerhouse.operations.dashboards.push import TOKEN_VARIABLE, Grafana

    grafana = None if push is None else Grafana(push, os.environ.get(TOKEN_VARIABLE, ""))
    if grafana:
        grafana.prepare(data_source)
    drawn: dict[str, Path] = {}

    def draw(path: Path) -> None:
        loaded, _ = load_site(path)
        if (first := drawn.setdefault(loaded.id, path)) != path:
            raise BoilerhouseError(f"{path}: {first} also has the id '{loaded.id}'. Change one.")
        dashboards = dashboards_of(loaded, data_source)
        for line in write_files(out, loaded.id, dashboards) if out else ():
            print(line)
        for line in grafana.push(loaded.id, dashboards) if grafana else ():
            print(line)

    for_each_site_file(site, draw)
