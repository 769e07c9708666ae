"""`run`, `simulate` and `health`."""

import logging
import os
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    PORT,
    SITE_FILE,
    DataOption,
    HostOption,
    PlantOption,
    PortOption,
    SiteOption,
    open_context,
    start_logging,
    with_settings,
)
from boilerhouse.infrastructure.bus.address import MQTT_PORT
from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.data_folder import serve
from boilerhouse.infrastructure.runtime.liveness import is_alive
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, suggest

if TYPE_CHECKING:
    from boilerhouse.api.server import RestServer
    from boilerhouse.infrastructure.runtime.service import Service

# In starting order. Ingest stops last, so it still stores the gate's stop commands,
# and fieldbus still writes them.
SERVICES = ("ingest", "fieldbus", "metering", "boiler", "solar", "gate", "diagnostics", "api")
REQUESTS_PER_S = 200.0
_Names = Annotated[
    list[str] | None,
    typer.Argument(metavar="[SERVICE]...", help=f"Default: all of {', '.join(SERVICES)}."),
]


def run(
    services: _Names = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    port: PortOption = PORT,
    host: HostOption = "127.0.0.1",
    broker_port: Annotated[
        int, typer.Option(min=0, max=65535, help="Port of the embedded broker, if it is used.")
    ] = MQTT_PORT,
    tls_cert: Annotated[
        Path | None, typer.Option(envvar="BOILERHOUSE_TLS_CERT", help="PEM file, for HTTPS.")
    ] = None,
    tls_key: Annotated[
        Path | None, typer.Option(envvar="BOILERHOUSE_TLS_KEY", help="Its key.")
    ] = None,
    requests_per_s: Annotated[
        float, typer.Option(min=0.1, help="For each token, with bursts of ten seconds' worth.")
    ] = REQUESTS_PER_S,
    watch: Annotated[bool, typer.Option("--watch", help="Reload site files that change.")] = False,
) -> None:
    """Run the services until interrupted, for a site file or a folder of them. SIGHUP reloads."""
    from boilerhouse.infrastructure.runtime.host import Host
    from boilerhouse.infrastructure.runtime.site_files import SiteFiles

    names, clock = _chosen(services), Clock.from_environment(os.environ)
    if bool(tls_cert) != bool(tls_key):
        raise BoilerhouseError("TLS needs both --tls-cert and --tls-key.")
    start_logging()
    serve(data_dir)
    files, log = SiteFiles(site, data_dir, clock, with_settings), logging.getLogger("boilerhouse")
    files.read()
    if not (files.contexts or files.problems or watch):
        raise BoilerhouseError(f"There is no site file (*.yaml) in {site}.")
    for context in files.contexts.values():
        log.info("Site '%s' in %s mode.", context.site.id, with_settings(context).site.site.mode)
    if clock != Clock():
        log.warning("The clock is simulated. Never run real equipment this way.")
    server = None
    if "api" in names:
        from boilerhouse.api.startup import rest_server

        tls = (tls_cert, tls_key) if tls_cert and tls_key else None
        server = rest_server(files, data_dir, host, port, requests_per_s, tls)
    Host(files, factories_of(names, server), broker_port).run(server, watch=watch)


def simulate(
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    seed: Annotated[int, typer.Option(help="Chooses the weather and the people's habits.")] = 1,
    plant: PlantOption = Plant.FLATS,
    buses: Annotated[
        bool, typer.Option("--buses", help="With an ECL 310 on Modbus and meters on M-Bus.")
    ] = False,
) -> None:
    """Play a simulated plant's devices on the site's broker (see 'init --simulated')."""
    from boilerhouse.infrastructure.runtime.host import Host
    from boilerhouse.infrastructure.runtime.site_files import SiteFiles
    from boilerhouse.simulator.service import SimulatorService
    from boilerhouse_models.simulation.plants.weather import weather_at

    context = open_context(site, data_dir)
    start_logging()
    start = (context.clock.now_s(), context.site.timezone, seed, weather_at)
    service: Callable[[Context], Service]
    if not buses:
        service = partial(SimulatorService, simulation=plant.factory(*start))
    elif plant is Plant.FLATS:
        from boilerhouse.simulator.bus_devices import BlockOnBuses
        from boilerhouse.simulator.bus_service import BusSimulatorService

        service = partial(BusSimulatorService, simulation=BlockOnBuses(*start))
    else:
        raise BoilerhouseError("Only the block of flats has --buses.")
    Host(SiteFiles.fixed(context), {"simulator": service}).run()


def health(
    services: _Names = None, site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR
) -> None:
    """Exit with 0 if the services are working and connected to the broker."""
    from boilerhouse.infrastructure.runtime.service_statuses import needs_diagnostics

    context = open_context(site, data_dir)
    names = ["simulator"] if services == ["simulator"] else _chosen(services)
    if not (
        services or needs_diagnostics(context.site) or context.path("diagnostics.lock").exists()
    ):
        names.remove("diagnostics")
    if not (services or context.site.buses):
        names.remove("fieldbus")
    if down := [name for name in names if not is_alive(context, name)]:
        raise BoilerhouseError(f"Not running, or without the broker: {', '.join(down)}.")
    print(f"Working: {', '.join(names)}.")


def factories_of(
    names: Sequence[str], server: "RestServer | None"
) -> dict[str, Callable[[Context], "Service"]]:
    """Imports only the services that are asked for."""
    factories = {
        name: getattr(import_module(f"boilerhouse.{name}.service"), f"{name.capitalize()}Service")
        for name in names
    }
    return {n: partial(each, server) if n == "api" else each for n, each in factories.items()}


def _chosen(names: Sequence[str] | None) -> list[str]:
    for name in names or ():
        if name not in SERVICES:
            raise BoilerhouseError(
                f"There is no service {excerpt(name)}. {suggest(name, SERVICES)}"
            )
    return [name for name in SERVICES if not names or name in names]
