"""`demo`: a simulated plant and every service, with nothing else installed."""

import logging
import signal
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from boilerhouse.cli.common import PORT, HostOption, PortOption, progress_bar, start_logging
from boilerhouse.cli.services import REQUESTS_PER_S, SERVICES, factories_of
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.simulation.plants.estate.faults import Fault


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
    from boilerhouse.demo.run import Demo
    from boilerhouse.demo.site import demo_site

    if fault and (at or plant not in (None, Plant.ESTATE)):
        raise BoilerhouseError("--fault runs the estate in January. Leave out --plant and --at.")
    plant = Plant.ESTATE if fault else plant or Plant.FLATS
    start_logging()
    logging.getLogger("boilerhouse").setLevel(logging.WARNING)
    with demo_site(plant, fault, at, store, data_dir) as context:
        services = partial(factories_of, SERVICES)
        running = Demo(context, host, port, REQUESTS_PER_S, services, progress_bar)
        if fault:
            running.run_fault(fault)
        else:
            running.run(plant)
