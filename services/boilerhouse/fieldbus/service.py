"""The fieldbus service."""

import asyncio
import math
import sqlite3
import time
from collections import Counter
from contextlib import suppress
from functools import partial

from boilerhouse.fieldbus.driver import LinkError, NoAnswerError, driver_for
from boilerhouse.fieldbus.outbox import Dated, Outbox
from boilerhouse.fieldbus.poller import Poller
from boilerhouse.fieldbus.read_once import ReadOrder, ReadResult
from boilerhouse.fieldbus.writes import LIFETIME_S, Write, commanded_value
from boilerhouse.infrastructure.bus.client import UnreachableError
from boilerhouse.infrastructure.bus.duplicate_service import PING
from boilerhouse.infrastructure.bus.messages import Nothing, Status
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.site.bus_units import BusUnit, bus_units
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.site.settings import Settings
from boilerhouse_models.site.validation.buses import bus_errors
from boilerhouse_models.telemetry.decoding.bus_messages import Values

# On a change to shadow mode the gate still sends its safe values.
_LETTING_GO_S = 10.0
_STOP_WAIT_S, _SAVE_EVERY_S = 6.0, 5.0
# All that waits is written each time, so a long backlog is saved less often, to spare the disk.
_SAVED_VALUES_PER_S = 200
_Warnings = dict[str, tuple[str, ...]]


class FieldbusService(Service):
    name = "fieldbus"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        site, clock = context.site, context.clock
        self._memory = SavedState(context, self.name)
        self._settings = self._saved_settings = self._memory.load("settings", Settings, Settings())
        self._auto_until_s = -math.inf
        self._outbox = Outbox(self.bus, clock, self._memory.load("unsent", list[Dated], []))
        self._saved_unsent, self._saved_s = self._outbox.unsent(), time.monotonic()
        self._polled: dict[str, float] = self._memory.load("polled", dict[str, float], {})
        self._saving: asyncio.Task[None] | None = None
        self._loop: asyncio.AbstractEventLoop | None = None
        units = bus_units(site.buses, site.points)
        self._meter_ids: dict[str, str] = self._memory.load("meter_ids", dict[str, str], {})
        drivers = {name: driver_for(bus) for name, bus in site.buses.items()}
        for driver in drivers.values():  # They share it, each with its own topics.
            driver.meter_ids = self._meter_ids
        self._saved_meter_ids = self._meter_ids.copy()
        self._pollers = {
            name: Poller(
                name,
                driver,
                [unit for unit in units if unit.bus == name],
                self._on_values,
                self.log,
                clock.speed,
            )
            for name, driver in drivers.items()
        }
        self._warnings = self._memory.load("warnings", _Warnings, _Warnings())
        for name, actuator in site.actuators.items():
            if actuator.bus:
                self.bus.subscribe(actuator.topic, partial(self._on_command, name))
        self.bus.listen(self.topics.settings, Settings, self._on_settings, retained=True)
        self.bus.serve("read", ReadOrder, self._read_once)

    async def open(self) -> None:
        self._loop, now_s = asyncio.get_running_loop(), self.context.clock.now_s()
        ages_s = {topic: now_s - time_s for topic, time_s in self._polled.items()}
        for poller in self._pollers.values():
            poller.schedule.resume(ages_s, poller.now_s())
            if poller.schedule.is_rationed:  # The next readout may be hours away.
                poller.warnings.update(self._warnings)
            poller.start()

    async def cycle(self) -> None:
        await self._outbox.send()
        every_s = max(_SAVE_EVERY_S, self._outbox.waiting_values / _SAVED_VALUES_PER_S)
        is_due = time.monotonic() - self._saved_s >= every_s
        is_due |= self._settings != self._saved_settings
        # A slow disk must hold up neither readings nor commands.
        if is_due and (self._saving is None or self._saving.done()):
            self._saving = asyncio.create_task(self._save())
        for name, poller in self._pollers.items():
            if not poller.is_alive():
                raise RuntimeError(f"bus '{name}' is no longer polled")

    def status(self) -> Status:
        counts = Counter[str]()
        for poller in self._pollers.values():
            counts.update(poller.counts, writes=poller.writer.written)
            counts.update(skipped_writes=poller.writer.skipped)
        alarms = [alarm for poller in self._pollers.values() for alarm in poller.alarms()]
        if lost := self._outbox.lost:
            said = f"{counted(lost, 'reading')} could not be kept until the broker was back."
            alarms.append(Alarm("fieldbus:readings_lost", said))
        return Status(
            alarms=alarms, counters=dict(counts), gauges={"waiting_polls": self._outbox.waiting}
        )

    async def close(self) -> None:
        # Once our own call has come back, so have the safe values of a gate that stopped before.
        with suppress(UnreachableError):
            await self.bus.call(self.topics.call(self.name, PING), Nothing(), Nothing, 2.0)
        for poller in self._pollers.values():
            poller.stop()
        deadline_s = time.monotonic() + _STOP_WAIT_S
        for poller in self._pollers.values():
            await asyncio.to_thread(poller.join, max(deadline_s - time.monotonic(), 0))
        await self._outbox.send()
        if self._saving:
            await self._saving
        await self._save()
        await asyncio.to_thread(self._memory.close)

    @property
    def _is_auto(self) -> bool:
        return (self._settings.mode or self.context.site.site.mode) == "auto"

    def _on_settings(self, settings: Settings) -> None:
        if self._is_auto:
            self._auto_until_s = time.monotonic() + _LETTING_GO_S
        self._settings = settings
        self.wake()

    def _on_command(self, name: str, topic: str, payload: bytes, retained: bool) -> None:
        actuator = self.context.site.actuators[name]
        try:
            if retained:
                raise ValueError("it was retained, and so is old")
            if not (self._is_auto or time.monotonic() < self._auto_until_s):
                raise ValueError("the site is in shadow mode")
            value = commanded_value(actuator, payload)
        except ValueError as error:
            self.log.warning("Ignored a command for '%s': %.100s.", name, error)
            return
        poller = self._pollers[actuator.bus or ""]
        # On a simulated clock, the device still answers at its real pace.
        lifetime_s = max(LIFETIME_S, 3 * self.context.clock.speed)
        poller.write(Write(name, actuator, value, poller.now_s() + lifetime_s))

    async def _read_once(self, order: ReadOrder) -> ReadResult:
        site = self.context.site
        if not (name := next((n for n, bus in site.buses.items() if bus.link == order.link), None)):
            return ReadResult()
        points = {n: Point.model_validate(keys | {"bus": name}) for n, keys in order.points.items()}
        for _, fault in bus_errors(site.model_copy(update={"points": points})):
            return ReadResult(problem=fault.removesuffix("."))
        (unit,) = bus_units(site.buses, points)
        try:
            answer = await asyncio.wrap_future(self._pollers[name].read_once(unit))
        except (NoAnswerError, LinkError) as error:
            return ReadResult(problem=str(error))
        return ReadResult(
            values=dict(answer.values), warnings=answer.warnings, records=answer.records
        )

    def _on_values(self, unit: BusUnit, values: Values) -> None:
        """Runs in a poller's thread."""
        self._outbox.put(unit.topic, values)
        with suppress(RuntimeError):  # The loop has ended.
            if self._loop:
                self._loop.call_soon_threadsafe(self.react)

    async def _save(self) -> None:
        now_s, self._saved_s = self.context.clock.now_s(), time.monotonic()
        changes: list[tuple[str, object, object]] = []
        polled = self._polled | {
            topic: round(now_s - poller.now_s() + polled_s)
            for poller in self._pollers.values()
            if poller.schedule.is_rationed
            for topic, polled_s in poller.polled_s.copy().items()
        }
        # First, so that a crash never leaves a readout noted whose values are lost.
        unsent = await asyncio.to_thread(self._outbox.unsent) if self._outbox.waiting else []
        if unsent != self._saved_unsent:
            changes.append(("unsent", list[Dated], unsent))
        if (meter_ids := self._meter_ids.copy()) != self._saved_meter_ids:
            changes.append(("meter_ids", dict[str, str], meter_ids))
        warnings = {
            turn.unit.topic: said
            for poller in self._pollers.values()
            if poller.schedule.is_rationed
            for turn in poller.schedule.turns
            if (said := poller.warnings.get(turn.unit.topic))
        }
        if warnings != self._warnings:
            changes.append(("warnings", _Warnings, warnings))
        if polled != self._polled:
            changes.append(("polled", dict[str, float], polled))
        if self._settings != self._saved_settings:
            changes.append(("settings", Settings, self._settings))
        self._polled, self._saved_settings, self._warnings = polled, self._settings, warnings
        self._saved_unsent, self._saved_meter_ids = unsent, meter_ids
        with suppress(sqlite3.Error, OSError):  # A failing disk has an alarm of its own.
            for change in changes:
                await asyncio.to_thread(self._memory.save, *change)
