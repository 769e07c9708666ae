"""Options and output that the commands share."""

import json
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from pydantic_core import to_jsonable_python

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context, load_site
from boilerhouse.infrastructure.runtime.site_files import site_files_in
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import Calendar, parse_time, period_edges

SITE_FILE = Path("site.yaml")
DATA_DIR = Path("boilerhouse-data")
PORT = 8080

SiteOption = Annotated[Path, typer.Option("--site", envvar="BOILERHOUSE_SITE", help="Site file.")]
DataOption = Annotated[
    Path, typer.Option("--data-dir", envvar="BOILERHOUSE_DATA_DIR", help="Folder for stored data.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON only.")]
PortOption = Annotated[int, typer.Option(min=0, max=65535, help="REST port; 0 takes a free one.")]
PlantOption = Annotated[Plant, typer.Option(help="Which simulated plant.")]
FromOption = Annotated[
    str, typer.Option("--from", help="2026-01-01, or with a time; in the site's time zone.")
]
ToOption = Annotated[str | None, typer.Option("--to", help="Not included. Default: now.")]
HostOption = Annotated[str, typer.Option(help="Address on which REST listens.")]


def open_context(site_file: Path, data_dir: Path) -> Context:
    site, _ = load_site(site_file)
    return Context(site, data_dir, Clock.from_environment(os.environ))


def with_settings(context: Context) -> Context:
    """With the setpoints and the mode as they were changed through REST, if that was here."""
    if not os.access(context.folder, os.F_OK):
        return context  # Before the import, which would slow a first `check`.
    from boilerhouse.api.settings_in_force import stored_settings

    settings = stored_settings(context.folder)
    return replace(context, site=settings.applied_to(context.site)) if settings else context


def edges_between_s(
    context: Context, start: str, end: str | None, by: Calendar | None
) -> list[float]:
    zone = context.site.timezone
    end_s = parse_time(end, zone) if end else context.clock.now_s() // 1 + 1
    return period_edges(parse_time(start, zone), end_s, by, zone)


def require_data(context: Context) -> None:
    if not (context.site.store or context.data_dir.exists()):
        raise BoilerhouseError(
            f"There is no data folder {context.data_dir}. Name it with --data-dir, or fill it "
            "with 'import' or 'run'."
        )


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("boilerhouse").setLevel(logging.INFO)
    # aiomqtt logs each lost connection; the bus reports those itself, once.
    logging.getLogger("mqtt").setLevel(logging.CRITICAL)


def print_json(report: object) -> None:
    print(json.dumps(to_jsonable_python(report, by_alias=True), indent=2))


def print_table(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[object]], figures_from: int
) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(title=Text(title), show_header=any(headings))
    for index, heading in enumerate(headings):
        is_figure = index >= figures_from
        table.add_column(
            Text(heading),
            justify="right" if is_figure else "left",
            no_wrap=is_figure,
            overflow="fold",
        )
    for row in rows:
        table.add_row(*(Text("" if cell is None else str(cell)) for cell in row))
    console = Console()
    # A figure is never cut to fit a pipe's nominal width.
    (console if console.is_terminal else Console(width=200)).print(table)


def warn(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the share done. Shown on a terminal only."""
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(escape(label), total=1)
        yield lambda share: bar.update(task, completed=share)


def for_each_site_file(site: Path, work: Callable[[Path], None]) -> None:
    """In a folder, one that fails does not keep the others from their turn."""
    if not site.is_dir():
        work(site)
        return
    paths, failed = site_files_in(site), 0
    for path in paths:
        try:
            work(path)
        except BoilerhouseError as error:
            warn(str(error))
            failed += 1
    if failed or not paths:
        raise BoilerhouseError(
            f"{failed} of {counted(len(paths), 'site')} failed."
            if paths
            else f"There is no site file in {site}."
        )
