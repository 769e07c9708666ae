"""Everything the routes need of one site: its store, its settings and its other services."""

import asyncio
from contextlib import suppress

from pydantic import BaseModel

from boilerhouse.api.settings_database import Value
from boilerhouse.api.settings_in_force import PublishedSettings, SettingsInForce
from boilerhouse.infrastructure.bus.client import Bus, M, UnreachableError
from boilerhouse.infrastructure.bus.duplicate_service import PING
from boilerhouse.infrastructure.bus.messages import (
    AuditEntry,
    BoilerRoomReport,
    LateData,
    Nothing,
    PlanQuery,
    Status,
)
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.sqlite_file import FileError
from boilerhouse.infrastructure.measurements import SETPOINT_CHANGE
from boilerhouse.infrastructure.runtime.recorder import Recorder
from boilerhouse.infrastructure.runtime.service_statuses import ServiceStatuses
from boilerhouse.infrastructure.store import open_store
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.billing.ledger import FILE_NAME, Ledger
from boilerhouse_models.basics.times import format_time


class Backend:
    def __init__(self, context: Context, bus: Bus, recorder: Recorder) -> None:
        site = context.site
        self.context, self.clock = context, context.clock
        self.bus, self._recorder = bus, recorder
        self.store = open_store(context)
        self.in_force = SettingsInForce(context)
        self.settings_database = self.in_force.settings_database
        self.ledger = Ledger(context.path(FILE_NAME))
        with suppress(FileError):  # It raises the alarm now, and not at the next bill.
            self.ledger.check()
        self.site_file = site
        self._take_settings()
        self.statuses = ServiceStatuses(site, bus, "api")
        self.status_of = self.statuses.status_of
        self._topics = Topics(site.id)
        self._changing = asyncio.Lock()
        self._published = self._is_settled = self._was_unsaved = False
        self._retained: PublishedSettings | None = None
        bus.listen(self._topics.settings, PublishedSettings, self._on_retained, retained=True)
        bus.on_connect(self._on_connect)

    def live_status_of(self, service: str) -> Status:
        """Empty where the site has no use for the service. Raises `UnreachableError`."""
        status = self.status_of(service) if service in self.statuses.services else Status()
        if status is None:
            raise UnreachableError(self.bus.problem or f"The {service} service is not running.")
        return status

    async def call(self, service: str, method: str, body: BaseModel, kind: type[M]) -> M:
        self.live_status_of(service)
        return await self.bus.call(self._topics.call(service, method), body, kind)

    async def boiler_room_report(self, at_s: float | None = None) -> BoilerRoomReport:
        """Empty where the site has no boiler room."""
        if "boiler" not in self.statuses.services:
            return BoilerRoomReport()
        return await self.call("boiler", "report", PlanQuery(at_s=at_s), BoilerRoomReport)

    async def note(self, entry: AuditEntry) -> None:
        await asyncio.to_thread(self.settings_database.note, entry)

    async def announce_late_data(self, since_s: float) -> None:
        """If this is lost, the metering service's daily check makes up for it."""
        message = LateData(since_s=since_s).model_dump_json()
        await self.bus.publish(self._topics.late_data, message, qos=1)

    def accounts(self, user: str) -> Accounts:
        return Accounts(self.context, self.store, self.ledger, user)

    def local(self, time_s: float) -> str:
        return format_time(time_s, self.site.timezone)

    def local_or_none(self, time_s: float | None) -> str | None:
        return None if time_s is None else self.local(time_s)

    async def change_setting(self, entry: AuditEntry, value: Value | None) -> None:
        async with self._changing:
            await self._settle()
            await asyncio.to_thread(self.in_force.change, entry, value)
            self.site, self._published = self.in_force.settings.applied_to(self.site_file), False
        if entry.kind == "setpoint" and entry.value is not None:
            self._recorder.note([(SETPOINT_CHANGE, entry.target, entry.time_s, entry.value)])
        await self.publish_settings()

    async def publish_settings(self) -> None:
        """Does nothing if the broker is known to hold them."""
        async with self._changing:
            await self._settle()
            if self.in_force.needs_saving:
                await asyncio.to_thread(self.in_force.save)
            is_unsaved = self.settings_database.is_in_memory
            if self._is_settled and not (self._published and is_unsaved == self._was_unsaved):
                self._was_unsaved = is_unsaved
                payload = self.in_force.published().model_dump_json(by_alias=True)
                self._published = await self.bus.publish(
                    self._topics.settings, payload, qos=1, retain=True
                )

    def close(self) -> None:
        self.in_force.close()
        self.ledger.close()
        self.store.close()

    async def _settle(self) -> None:
        """The broker's copy is looked at once, before it is overwritten."""
        if self._is_settled or not self.bus.connected:
            return
        with suppress(UnreachableError):  # What is retained comes before the answer.
            await self.bus.call(self._topics.call("api", PING), Nothing(), Nothing)
        if self.bus.connected:
            await asyncio.to_thread(self.in_force.settle, self._retained)
            await asyncio.to_thread(self._take_settings)
            self._is_settled = True

    def _take_settings(self) -> None:
        site = self.site_file
        if self.in_force.settings.mode == site.site.mode:  # The file has caught up.
            reason = f"The site file now says {site.site.mode} too"
            said = {"kind": "mode", "target": "site", "source": "api", "reason": reason}
            self.in_force.change(
                AuditEntry.model_validate(said | {"time_s": self.clock.now_s()}), None
            )
        self.site = self.in_force.settings.applied_to(site)

    def _on_retained(self, settings: PublishedSettings) -> None:
        self._retained = settings

    def _on_connect(self) -> None:
        # The broker may have lost what it retained.
        self._published = False
