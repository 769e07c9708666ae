"""The loop that every service runs in: connect, work, report."""

import asyncio
import logging
import math
import time
import uuid
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import ClassVar

from boilerhouse.bus.client import Bus
from boilerhouse.bus.messages import Status
from boilerhouse.bus.topics import Topics
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.liveness import HEARTBEAT_S, mark_alive
from boilerhouse_models.control import Alarm

_NUMBERS_EVERY_S = 0.5
_LOG_AFTER_S = 3.0


class Service(ABC):
    name: ClassVar[str]
    cycle_s: ClassVar[float] = 1.0
    persistent_session: ClassVar[bool] = False

    def __init__(self, context: Context) -> None:
        self.context = context
        self.topics = Topics(context.site.id)
        self.log = logging.getLogger(f"boilerhouse.{self.name}")
        self.ready = asyncio.Event()
        self._farewell = (self.topics.status(self.name), Status(online=False).model_dump_json())
        self.bus = Bus(context, self.name, self._farewell, self.persistent_session)
        self.bus.on_connect(self._on_connect)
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

    def is_ready(self) -> bool:
        return self.bus.connected

    async def close(self) -> None:  # noqa: B027
        """Runs after the last cycle, with the broker still connected."""

    def wake(self) -> None:
        self._wake.set()

    def stop(self) -> None:
        self._stopping = True
        self.wake()

    async def run(self) -> None:
        async with self.bus:
            try:
                while not self._stopping:
                    if self.bus.twin:
                        raise self.bus.twin
                    self._wake.clear()
                    await self._guarded_cycle()
                    await self._report()
                    with suppress(TimeoutError):
                        pause_s = min(self.context.clock.wait_s(self.cycle_s), HEARTBEAT_S)
                        await asyncio.wait_for(self._wake.wait(), pause_s)
            finally:
                mark_alive(self.context, self.name, False)
                await self.close()
                await self.bus.publish(*self._farewell, retain=True)

    def _on_connect(self) -> None:
        self._connection = uuid.uuid4().hex
        self.wake()

    async def _guarded_cycle(self) -> None:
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
        quiet_s = time.monotonic() - self._reported_s
        beat = quiet_s >= (HEARTBEAT_S if status == self._reported else _NUMBERS_EVERY_S)
        if beat or status.differs_from(self._reported):
            self._reported, self._reported_s = status, time.monotonic()
            topic = self.topics.status(self.name)
            await self.bus.publish(topic, status.model_dump_json(), retain=True)
        if self._alive_s > -math.inf and not self.is_ready():
            mark_alive(self.context, self.name, False)
            self._alive_s = -math.inf
        elif self.is_ready() and time.monotonic() - self._alive_s >= HEARTBEAT_S:
            mark_alive(self.context, self.name, True)
            self._alive_s = time.monotonic()
            self.ready.set()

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
