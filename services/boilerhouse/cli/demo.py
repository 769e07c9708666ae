"""`demo`: a simulated plant and every service, with nothing else installed."""

import logging
import os
import secrets
import signal
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote

import typer

from boilerhouse.cli.common import PORT, HostOption, PortOption, progress_bar, start_logging
from boilerhouse.cli.services import REQUESTS_PER_S, SERVICES, factories_of
from boilerhouse.demo.store import claim_store, store_section, store_variables
from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import claim
from boilerhouse.infrastructure.files.set_aside import marker_of
from boilerhouse.infrastructure.runtime.site_files import SiteFiles
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import DAY_S, parse_time
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.site.parser import parse_site

if TYPE_CHECKING:
    from boilerhouse.api.server import RestServer
    from boilerhouse_models.simulation.plants.interface import SimulatedPlant

_SEED = 1
# Readings dated before 2000 are taken for a device with no clock.
_EARLIEST_S = 978_307_200.0
_MARKER = "simulated"


def demo(
    port: PortOption = PORT,
    host: HostOption = "127.0.0.1",
    data_dir: Annotated[
        Path | None, typer.Option(help="Keeps settings between demos. Default: a temporary folder.")
    ] = None,
    plant: Annotated[Plant | None, typer.Option(help="Which one. Default: flats.")] = None,
    fault: Annotated[
        Fault | None, typer.Option(metavar="NAME", help=f"Put into the estate: {', '.join(Fault)}.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(help="Pretend that it is this time, such as 2026-07-15T10:00.")
    ] = None,
    store: Annotated[
        str | None, typer.Option(metavar="URL", help="Fill this InfluxDB, for Grafana.")
    ] = None,
) -> None:
    """Run a simulated plant, with two weeks of history, in auto mode."""
    # Until the host takes over, SIGTERM should clean up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if fault and (at or plant not in (None, Plant.ESTATE)):
        raise BoilerhouseError("--fault runs the estate in January. Leave out --plant and --at.")
    plant = Plant.ESTATE if fault else plant or Plant.FLATS
    with ExitStack() as stack:
        site_file = plant.site_file
        if fault:
            from boilerhouse.demo.fault import printing_receiver

            site_file += stack.enter_context(printing_receiver())
        site_file += store_section(store) if store else b""
        # Unasked, the demo must never find its way to a real broker or store.
        site, _ = parse_site(site_file, store_variables() if store else {})
        clock = (
            Clock(time.time(), max(parse_time(at, site.timezone), _EARLIEST_S)) if at else Clock()
        )
        folder = data_dir or Path(stack.enter_context(tempfile.TemporaryDirectory("-boilerhouse")))
        context = Context(site, folder, clock)
        _claim(context, site_file, stack)
        start_logging()
        logging.getLogger("boilerhouse").setLevel(logging.WARNING)
        if store:
            claim_store(context)
        if fault:
            _run_fault(context, fault, host, port)
        else:
            _run(context, plant, host, port)


def _claim(context: Context, site_file: bytes, stack: ExitStack) -> None:
    """Clears an earlier demo's simulated past, and nothing that is not a demo's."""
    marker = context.path(_MARKER)
    if not marker.exists() and any(marker.parent.iterdir()):
        raise BoilerhouseError(f"{marker.parent} holds other data. Choose another --data-dir.")
    lock = claim(marker)
    if lock is None:
        raise BoilerhouseError(f"A demo already runs in {context.data_dir}. Stop it first.")
    stack.enter_context(lock)
    for pattern in (
        "readings.sqlite*",
        "spool.sqlite*",
        "boiler.sqlite*",
        "billing.sqlite*",
        "diagnostics.sqlite*",
        "*-memory.sqlite*",
    ):
        for path in marker.parent.glob(pattern):
            path.unlink()
            marker_of(path).unlink(missing_ok=True)
    context.path("site.yaml").write_bytes(site_file)


def _run(context: Context, plant: Plant, host: str, port: int) -> None:
    from boilerhouse.demo.bill import issue_demo_bill
    from boilerhouse.demo.history import DAYS, simulate_history
    from boilerhouse_models.simulation.closed_loop import CYCLE_S
    from boilerhouse_models.simulation.plants.weather import weather_at

    # First, so that a taken port is reported at once.
    api, token = _api(context, host, port)
    print(f"Simulating {DAYS} days of history...", flush=True)
    with progress_bar("History") as on_progress:
        start_s = context.clock.now_s() // CYCLE_S * CYCLE_S - DAYS * DAY_S
        simulation = plant.factory(start_s, context.site.timezone, _SEED, weather_at)
        simulate_history(context, simulation, on_progress)
    # On InfluxDB, rolling up the bill's two years would leave the dashboards empty for minutes.
    has_bill = context.site.flats and not context.site.store
    billed = issue_demo_bill(context, start_s, _SEED) if has_bill else None
    _host(context, simulation, api, partial(_welcome, context, plant, api.url, token, billed))


def _run_fault(context: Context, fault: Fault, host: str, port: int) -> None:
    from boilerhouse.demo.fault import SPEED, simulate_fault

    print("Simulating the healthy plant, and then the fault...", flush=True)
    with progress_bar("History") as on_progress:
        bench, story = simulate_fault(context, fault, _SEED, on_progress)
    context = replace(context, clock=Clock(time.time(), bench.devices.time_s, SPEED))
    api, token = _api(context, host, port)
    print(story, flush=True)
    _host(
        context, bench.devices, api, partial(_welcome, context, Plant.ESTATE, api.url, token, None)
    )


def _api(context: Context, host: str, port: int) -> tuple["RestServer", str]:
    from boilerhouse.api.server import RestServer
    from boilerhouse.operations.access.tokens import TOKEN_VARIABLE, TokenStore

    token = os.environ.get(TOKEN_VARIABLE, "").strip() or secrets.token_urlsafe(24)
    token_store = TokenStore(context.data_dir, token)
    return RestServer(host, port, token_store, REQUESTS_PER_S, SiteFiles.fixed(context)), token


def _host(
    context: Context, simulation: "SimulatedPlant", api: "RestServer", on_ready: Callable[[], None]
) -> None:
    from boilerhouse.infrastructure.runtime.host import Host
    from boilerhouse.simulator.service import SimulatorService

    factories = factories_of(SERVICES, api)
    factories |= {"simulator": partial(SimulatorService, simulation=simulation)}
    factories["api"] = factories.pop("api")  # Last, so that its first answers have readings.
    Host(SiteFiles.fixed(context), factories, 0).run(api, on_ready)


def _welcome(
    context: Context, plant: Plant, url: str, token: str, billed: tuple[str, Path] | None
) -> None:
    from boilerhouse.infrastructure.bus.address import broker_address

    statement = (
        f"\n  Statement: {billed[1]}\n"
        f"  All:       {url}/api/v1/sites/{context.site.id}/bills/{billed[0]}?format=pdf"
        if billed
        else ""
    )
    print(
        f"""
Boilerhouse is running a simulated {plant.description}. Ctrl-C stops it.

  Open:      {url}/#token={quote(token, safe="")}
  Address:   {url}
  Token:     {token}
  Broker:    mqtt://127.0.0.1:{broker_address(context).port}
  Site file: {context.path("site.yaml")}{statement}

The first link opens the operator page, signed in. To try any route, open
{url}/docs and press Authorize; the site is "{context.site.id}". Or:

  curl -H 'Authorization: Bearer {token}' {url}/api/v1/sites/{context.site.id}/points
""",
        flush=True,
    )
