"""The loop that every service runs in: connect, work, report."""

import asyncio
import math
import sqlite3
import time
import uuid
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import ClassVar

from boilerhouse.infrastructure.bus.client import Bus
from boilerhouse.infrastructure.bus.messages import Status
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.data_folder import file_alarms
from boilerhouse.infrastructure.measurements import HEALTH
from boilerhouse.infrastructure.runtime.diagnostics_outage import DiagnosticsWatch
from boilerhouse.infrastructure.runtime.liveness import HEARTBEAT_S, mark_alive
from boilerhouse.infrastructure.runtime.recorder import Recorder, States
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.site.schema import Site

_NUMBERS_EVERY_S = 0.5
_LOG_AFTER_S = 3.0
_STARTING_S = 0.05
# At its very start a service has heard no sensor, and ingest does not listen yet.
_HEALTH_FIRST_S, _HEALTH_EVERY_S = 15.0, 60.0


class Service(ABC):
    name: ClassVar[str]
    cycle_s: ClassVar[float] = 1.0
    # However fast readings come, they start no more than one cycle in this time.
    reaction_s: ClassVar[float] = 0.02
    persistent_session: ClassVar[bool] = False

    def __init__(self, context: Context) -> None:
        self.context = context
        self.topics = Topics(context.site.id)
        self.log = context.logger(self.name)
        self.ready = asyncio.Event()
        self._last_will = (self.topics.status(self.name), Status(online=False).model_dump_json())
        self.bus = Bus(context, self.name, self._last_will, self.persistent_session)
        self.bus.on_connect(self._on_connect)
        self.recorder = Recorder(context, self.bus)
        self._diagnostics_watch = DiagnosticsWatch(context, self.bus, self.name)
        self.successor: Site | None = None
        # Lengthens the pause between cycles, where many sites share a process. A message ends it.
        self.slack = 1.0
        self._reacting: asyncio.TimerHandle | None = None
        self._cycled_s = -math.inf
        self._health_s = context.clock.now_s() + _HEALTH_FIRST_S - _HEALTH_EVERY_S
        self._wake = asyncio.Event()
        self._stopping = False
        self._fault: Alarm | None = None
        self._connection = ""
        self._reported, self._reported_s = Status(), -math.inf
        self._alive_s = -math.inf
        self._raised_s: dict[str, float] = {}
        self._logged: set[str] = set()

    async def open(self) -> None:  # noqa: B027
        """Whatever must be done before `run`."""

    @abstractmethod
    async def cycle(self) -> None:
        """Runs every `cycle_s` and after `wake`. An exception is an alarm, not the end."""

    def status(self) -> Status:
        return Status()

    def recorded_states(self) -> States:
        return {}

    def adopt(self, context: Context) -> bool:
        """Whether it has taken a changed site file as it runs."""
        return False

    def keeps_time(self) -> bool:
        """Whether its cycle must not be lengthened."""
        return False

    def is_ready(self) -> bool:
        return self.bus.connected

    async def close(self) -> None:  # noqa: B027
        """Runs after the last cycle, with the broker still connected."""

    def wake(self) -> None:
        self._wake.set()

    def react(self) -> None:
        """Wakes it, though not sooner than `reaction_s` after the last cycle."""
        if self._reacting is None:
            wait_s = self._cycled_s + self.reaction_s / self.context.clock.speed - time.monotonic()
            self._reacting = asyncio.get_running_loop().call_later(max(wait_s, 0), self.wake)

    def stop(self, successor: Site | None = None) -> None:
        """With a successor, a fresh copy is about to carry on with that site file."""
        self._stopping, self.successor = True, successor
        self.wake()

    async def run(self) -> None:
        async with self.bus:
            try:
                while not self._stopping:
                    if self.bus.duplicate:
                        raise self.bus.duplicate
                    self._wake.clear()
                    if self._reacting:
                        self._reacting.cancel()
                    self._reacting, self._cycled_s = None, time.monotonic()
                    await self._cycle_catching_errors()
                    await self._report()
                    await self._diagnostics_watch.update()
                    if self.context.clock.needs_saving:
                        await self._save_clock()
                    with suppress(TimeoutError):
                        pause_s = min(self._pause_s(), self._heartbeat_s)
                        if self.bus.connected and not self.ready.is_set():
                            pause_s = min(pause_s, _STARTING_S)
                        async with asyncio.timeout(pause_s):
                            await self._wake.wait()
            finally:
                await self.close()
                await self._save_clock()
                if not self.successor:
                    mark_alive(self.context, self.name, False)
                    await self.bus.publish(*self._last_will, retain=True)

    @property
    def _heartbeat_s(self) -> float:
        return HEARTBEAT_S * min(self.slack, 2)

    def _pause_s(self) -> float:
        return self.context.clock.wait_s(self.cycle_s * (1 if self.keeps_time() else self.slack))

    def _on_connect(self) -> None:
        self._connection = uuid.uuid4().hex
        self.wake()

    async def _save_clock(self) -> None:
        with suppress(sqlite3.Error, OSError):  # A failing disk has an alarm of its own.
            await asyncio.to_thread(self.context.clock.save)

    async def _cycle_catching_errors(self) -> None:
        try:
            await self.cycle()
            self._fault = None
        except Exception as error:
            fault = Alarm(f"{self.name}:fault", f"The {self.name} service fails: {error}")
            if fault != self._fault:
                self.log.exception("The cycle failed; carrying on.")
            self._fault = fault

    async def _report(self) -> None:
        status = self.status()
        status.connection = self._connection
        status.alarms += [self._fault] if self._fault else []
        self._log_alarms(status.alarms)
        # Every service reports the files' faults, so that no one service is needed for that.
        status.alarms += [a for a in file_alarms(self.context.folder) if a not in status.alarms]
        quiet_s = time.monotonic() - self._reported_s
        beat = quiet_s >= (self._heartbeat_s if status == self._reported else _NUMBERS_EVERY_S)
        if beat or status.differs_from(self._reported):
            self._reported, self._reported_s = status, time.monotonic()
            topic = self.topics.status(self.name)
            await self.bus.publish(topic, status.model_dump_json(), retain=True)
        if self.recorder.is_on:
            await self._record(status)
        if self._alive_s > -math.inf and not self.is_ready():
            mark_alive(self.context, self.name, False)
            self._alive_s = -math.inf
        elif self.is_ready() and time.monotonic() - self._alive_s >= self._heartbeat_s:
            mark_alive(self.context, self.name, True)
            self._alive_s = time.monotonic()
            self.ready.set()

    async def _record(self, status: Status) -> None:
        now_s = self.context.clock.now_s()
        self.recorder.track(self.recorded_states(), now_s)
        if elapsed_s(self._health_s, now_s) >= _HEALTH_EVERY_S:
            self._health_s = now_s
            figures = {"up": 1, "alarms": len(status.alarms)} | status.counters | status.gauges
            self.recorder.note((HEALTH, f"{self.name}.{k}", now_s, v) for k, v in figures.items())
        await self.recorder.send()

    def _log_alarms(self, alarms: list[Alarm]) -> None:
        """Only those that last, or each start would list every sensor it has not yet heard."""
        now_s = time.monotonic()
        self._raised_s = {alarm.id: self._raised_s.get(alarm.id, now_s) for alarm in alarms}
        for alarm in alarms:
            if alarm.id not in self._logged and now_s - self._raised_s[alarm.id] >= _LOG_AFTER_S:
                self.log.warning("%s", alarm.message)
                self._logged.add(alarm.id)
        for cleared in self._logged - self._raised_s.keys():
            self.log.info("Cleared: %s", cleared)
            self._logged.remove(cleared)
