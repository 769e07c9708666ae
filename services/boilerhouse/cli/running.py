"""`run`, `simulate` and `health`."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.bus.address import MQTT_PORT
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
)
from boilerhouse.runtime.clock import Clock
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.liveness import is_alive
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.errors import BoilerhouseError, excerpt, suggest

if TYPE_CHECKING:
    from boilerhouse.runtime.service import Service

# In starting order. Ingest stops last, so it still stores the gate's parting commands.
SERVICES = ("ingest", "metering", "boiler", "solar", "gate", "diagnostics", "api")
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
) -> None:
    """Run the services until interrupted."""
    from boilerhouse.runtime import host as hosting

    names, context = _chosen(services), open_context(site, data_dir)
    start_logging()
    log = logging.getLogger("boilerhouse")
    log.info("Site '%s' in %s mode.", context.site.id, context.site.site.mode)
    if context.clock != Clock():
        log.warning("The clock is simulated. Never run real equipment this way.")
    factories = [(name, service_factory(name, context, host, port)) for name in names]
    hosting.host(context, factories, broker_port)


def simulate(
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    seed: Annotated[int, typer.Option(help="Chooses the weather and the people's habits.")] = 1,
    plant: PlantOption = Plant.FLATS,
) -> None:
    """Play a simulated plant's devices on the site's broker (see 'init --simulated')."""
    from boilerhouse.runtime.host import host
    from boilerhouse.simulator.service import SimulatorService
    from boilerhouse_models.plant.weather import weather_at

    context = open_context(site, data_dir)
    start_logging()
    rig = plant.factory(context.clock.now_s(), context.site.timezone, seed, weather_at)
    host(context, [("simulator", partial(SimulatorService, context, rig))])


def health(
    services: _Names = None, site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR
) -> None:
    """Exit with 0 if the services are working and connected to the broker."""
    from boilerhouse.runtime.roster import needs_diagnostics

    context = open_context(site, data_dir)
    names = ["simulator"] if services == ["simulator"] else _chosen(services)
    if not (
        services or needs_diagnostics(context.site) or context.path("diagnostics.lock").exists()
    ):
        names.remove("diagnostics")
    if down := [name for name in names if not is_alive(context, name)]:
        raise BoilerhouseError(f"Not running, or without the broker: {', '.join(down)}.")
    print(f"Working: {', '.join(names)}.")


def service_factory(name: str, context: Context, host: str, port: int) -> Callable[[], "Service"]:
    """Imports only the service that is asked for."""
    service = getattr(import_module(f"boilerhouse.{name}.service"), f"{name.capitalize()}Service")
    if name != "api":
        return partial(service, context)
    from boilerhouse.api.tokens import admin_token

    return lambda: service(context, host, port, admin_token(context))


def _chosen(names: Sequence[str] | None) -> list[str]:
    for name in names or ():
        if name not in SERVICES:
            raise BoilerhouseError(
                f"There is no service {excerpt(name)}. {suggest(name, SERVICES)}"
            )
    return [name for name in SERVICES if not names or name in names]
