"""The API service: one site's place on the HTTP server, and its broker connection."""

import asyncio
from contextlib import suppress

from boilerhouse.api.backend import Backend
from boilerhouse.api.home_assistant import HomeAssistantLink, has_work
from boilerhouse.api.server import RestServer
from boilerhouse.infrastructure.bus.messages import Status
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.data_folder import file_alarms
from boilerhouse.infrastructure.files.sqlite_file import FileError
from boilerhouse.infrastructure.measurements import SETPOINT
from boilerhouse.infrastructure.runtime.recorder import States
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse.infrastructure.runtime.threads import in_background
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse.operations.billing.costs import write_daily_costs
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.site.settings import setpoints_of

# The first answer should already know of the other services, unless the broker is away.
_SETTLE_S, _BROKER_TIMEOUT_S = 0.1, 1.5
_COSTS_FIRST_S, _COSTS_EVERY_S = 5.0, 600.0
# Without the cause, which may quote the file and is for admins alone.
_REFUSED_FILE = Alarm(
    "api:site_file", "The changed site file was refused. The site runs as it was."
)


class ApiService(Service):
    name = "api"

    def __init__(self, server: RestServer, context: Context) -> None:
        super().__init__(context)
        self._server, self._backend = server, Backend(context, self.bus, self.recorder)
        self._connected = asyncio.Event()
        self._tasks: list[asyncio.Task[None]] = []
        self.bus.on_connect(self._connected.set)
        self._link = HomeAssistantLink(self._backend) if has_work(self._backend) else None

    async def open(self) -> None:
        self._server.sites.known.add(self.context.site.id)
        self._tasks.append(asyncio.create_task(self._attach()))
        if self.recorder.is_on and any(m.tariff for m in self.context.site.meters.values()):
            self._tasks.append(asyncio.create_task(self._keep_costs()))
        if self._link:
            self._tasks += map(
                asyncio.create_task, (self._link.keep_states(), self._link.keep_slow_states())
            )

    def is_ready(self) -> bool:
        return self.bus.connected and self._is_attached and self._server.is_open

    @property
    def _is_attached(self) -> bool:
        return self.context.site.id in self._server.sites.backends

    async def cycle(self) -> None:
        try:
            await self._tend_settings()
        finally:
            # Here, so that a failure is an alarm and is tried again, while the heating goes on.
            if self._is_attached:
                self._server.open()

    async def _tend_settings(self) -> None:
        refused = self._server.sites.files.is_refused(self.context.site.id)
        await self._backend.publish_settings()
        of_files = [*self._backend.in_force.alarms, *file_alarms(self.context.folder)]
        self._backend.statuses.own_alarms = [_REFUSED_FILE] * refused + of_files

    def status(self) -> Status:
        return Status(alarms=list(self._backend.statuses.own_alarms))

    def recorded_states(self) -> States:
        return {(SETPOINT, n): each.value for n, each in setpoints_of(self._backend.site).items()}

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        self._server.sites.backends.pop(self.context.site.id, None)
        self._backend.close()

    async def _attach(self) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._connected.wait(), _BROKER_TIMEOUT_S)
        await asyncio.sleep(_SETTLE_S)
        with suppress(Exception):  # The cycle does it again, and reports a failure.
            await self._backend.publish_settings()
        self._server.sites.backends[self.context.site.id] = self._backend
        self.wake()

    async def _keep_costs(self) -> None:
        """Here, since this service has the prices that were entered."""
        wait_s = _COSTS_FIRST_S
        while True:
            await asyncio.sleep(self.context.clock.wait_s(wait_s))
            wait_s = min(2 * wait_s, _COSTS_EVERY_S)
            try:
                await in_background(write_daily_costs, self._backend.accounts(self.name))
            except Exception as error:
                if not isinstance(error, StoreError | FileError):
                    self.log.exception("The daily costs could not be worked out.")
