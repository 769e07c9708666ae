"""Running the demo: its history first, and then the plant and every service in one process."""

import os
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from urllib.parse import quote

from boilerhouse.api.server import RestServer
from boilerhouse.demo.bill import issue_demo_bill
from boilerhouse.demo.fault import SPEED, simulate_fault
from boilerhouse.demo.history import DAYS, simulate_history
from boilerhouse.infrastructure.bus.address import broker_address
from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.host import Host
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse.infrastructure.runtime.site_files import SiteFiles
from boilerhouse.operations.access.tokens import TOKEN_VARIABLE, TokenStore
from boilerhouse.operations.progress import ProgressBar
from boilerhouse.simulator.plants import Plant
from boilerhouse.simulator.service import SimulatorService
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.simulation.closed_loop import CYCLE_S
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.simulation.plants.interface import SimulatedPlant
from boilerhouse_models.simulation.plants.weather import weather_at

_SEED = 1


@dataclass(frozen=True)
class Demo:
    """`services` gives what makes each service, by its name."""

    context: Context
    host: str
    port: int
    requests_per_s: float
    services: Callable[[RestServer], dict[str, Callable[[Context], Service]]]
    progress_bar: ProgressBar

    def run(self, plant: Plant) -> None:
        context = self.context
        # First, so that a taken port is reported at once.
        api, token = self._api(context)
        print(f"Simulating {DAYS} days of history...", flush=True)
        with self.progress_bar("History") as on_progress:
            start_s = context.clock.now_s() // CYCLE_S * CYCLE_S - DAYS * DAY_S
            simulation = plant.factory(start_s, context.site.timezone, _SEED, weather_at)
            simulate_history(context, simulation, on_progress)
        # On InfluxDB, rolling up the bill's two years would leave the dashboards empty for minutes.
        has_bill = context.site.flats and not context.site.store
        billed = issue_demo_bill(context, start_s, _SEED) if has_bill else None
        welcome = partial(_welcome, context, plant, api.url, token, billed)
        self._serve(context, simulation, api, welcome)

    def run_fault(self, fault: Fault) -> None:
        print("Simulating the healthy plant, and then the fault...", flush=True)
        with self.progress_bar("History") as on_progress:
            trial, summary = simulate_fault(self.context, fault, _SEED, on_progress)
        context = replace(self.context, clock=Clock(time.time(), trial.devices.time_s, SPEED))
        api, token = self._api(context)
        print(summary, flush=True)
        welcome = partial(_welcome, context, Plant.ESTATE, api.url, token, None)
        self._serve(context, trial.devices, api, welcome)

    def _api(self, context: Context) -> tuple[RestServer, str]:
        token = os.environ.get(TOKEN_VARIABLE, "").strip() or secrets.token_urlsafe(24)
        token_store, files = TokenStore(context.data_dir, token), SiteFiles.fixed(context)
        return RestServer(self.host, self.port, token_store, self.requests_per_s, files), token

    def _serve(
        self,
        context: Context,
        simulation: SimulatedPlant,
        api: RestServer,
        on_ready: Callable[[], None],
    ) -> None:
        factories = self.services(api)
        factories |= {"simulator": partial(SimulatorService, simulation=simulation)}
        factories["api"] = factories.pop("api")  # Last, so that its first answers have readings.
        Host(SiteFiles.fixed(context), factories, 0).run(api, on_ready)


def _welcome(
    context: Context, plant: Plant, url: str, token: str, billed: tuple[str, Path] | None
) -> None:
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
