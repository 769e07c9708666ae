"""The ingest service: its two threads, its health, and the answers it gives the API."""

import asyncio
import queue
import time

from boilerhouse.infrastructure.bus.messages import (
    LateData,
    Nothing,
    PointStates,
    Rejections,
    Status,
)
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import Lock, claim
from boilerhouse.infrastructure.runtime.recorder import Recorder
from boilerhouse.infrastructure.runtime.saved_readings import SavedReadings
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse.infrastructure.store import IN_USE_LOCK, open_store
from boilerhouse.infrastructure.store.interface import Sample
from boilerhouse.infrastructure.store.spool import FILE_NAME, Spool
from boilerhouse.ingest.receiver import Receiver
from boilerhouse.ingest.writer import Writer
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import HOUR_S

_ALARM_AT_SHARE = 0.5
_REJECTIONS_SERVED = 500


class IngestService(Service):
    name = "ingest"
    cycle_s = 0.5

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._spool = Spool(context.path(FILE_NAME))
        self._in_use: Lock | None = None
        self._mark_store(context)
        self._writer = Writer(self._spool, open_store(context), self._note_late_data, self.log)
        # The bus connects only once it is sure that no second ingest would lose its messages to us.
        self._receiver = Receiver(
            context, self._spool, self._writer.notify, lambda: self.bus.connected
        )
        self._saved_state = SavedState(context, self.name)
        self._sensors = SavedReadings(self._saved_state, context.clock)
        self._sensors.restore(self._receiver.decoder.latest, self._sensors.slow_points)
        self._metered = _metered_points(context)
        self._late_s: queue.SimpleQueue[float] = queue.SimpleQueue()
        self.bus.serve("points", Nothing, self._points)
        self.bus.serve("rejections", Nothing, self._rejections)

    async def open(self) -> None:
        self._writer.start()
        self._receiver.start()

    def adopt(self, context: Context) -> bool:
        if context.site.store != self.context.site.store:
            self._writer.use(open_store(context))
            self._mark_store(context)
            self.recorder = Recorder(context, self.bus)
        self.context = self._receiver.context = context
        self._metered = _metered_points(context)
        return True

    def is_ready(self) -> bool:
        store_tried = self._writer.prepared or self._writer.problem is not None
        return self.bus.connected and self._receiver.subscribed and store_tried

    async def cycle(self) -> None:
        if late_s := [self._late_s.get() for _ in range(self._late_s.qsize())]:
            message = LateData(since_s=min(late_s))
            if not await self.bus.publish(self.topics.late_data, message.model_dump_json(), qos=1):
                self._late_s.put(message.since_s)
        await self._sensors.update(self._receiver.decoder.latest)

    def status(self) -> Status:
        share = self._receiver.used_share
        problems = {"receiving": self._receiver.problem}
        if self._writer.problem:
            problems["store"] = f"{self._writer.problem} Readings wait in the spool."
        if (refusal := self._writer.last_refusal) and time.monotonic() - refusal[0] < HOUR_S:
            problems["refused"] = f"The store has refused readings within the hour: {refusal[1]}."
        if share >= 1:
            problems["spool_full"] = (
                "The spool is full, so ingest takes no more messages. They are lost once the "
                "broker's queue is full too. Restore the store or raise ingest.spool_max_mb."
            )
        elif share >= _ALARM_AT_SHARE:
            problems["spool_filling"] = "The spool is over half full. Restore the store."
        return Status(
            alarms=[Alarm(f"ingest:{name}", text) for name, text in problems.items() if text]
            + self._receiver.decoder.decoder.presence.alarms()
            + self.context.clock.alarms(),
            counters={**self._receiver.decoder.counts, **self._writer.counts},
            gauges={"spool_readings": self._spool.readings, "spool_used_ratio": share},
        )

    async def close(self) -> None:
        await asyncio.to_thread(self._receiver.stop)
        await asyncio.to_thread(self._writer.stop)
        await self.cycle()
        await self._sensors.save(self._receiver.decoder.latest)
        self._saved_state.close()
        self._mark_store(None)
        if not self._writer.is_alive():
            self._spool.close()
            self._writer.store.close()

    def _mark_store(self, context: Context | None) -> None:
        if self._in_use:
            self._in_use.close()
        on_sqlite = context and not context.site.store
        self._in_use = claim(context.path(IN_USE_LOCK)) if context and on_sqlite else None

    def _note_late_data(self, samples: list[Sample]) -> None:
        times_us = [time_us for _, name, time_us, _ in samples if name in self._metered]
        if times_us and min(times_us) / 1e6 < self.context.clock.now_s() - HOUR_S:
            self._late_s.put(min(times_us) / 1e6)

    async def _points(self, _: Nothing) -> PointStates:
        latest, now_s = self._receiver.decoder.latest, self.context.clock.now_s()
        return PointStates(points=latest.states(self.context.site.points, now_s))

    async def _rejections(self, _: Nothing) -> Rejections:
        rejections = await asyncio.to_thread(self._spool.rejections, _REJECTIONS_SERVED)
        return Rejections(rejections=rejections)


def _metered_points(context: Context) -> set[str]:
    return {point for meter in context.site.meters.values() for point in meter.points}
