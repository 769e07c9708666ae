"""Broker to spool. A message is acknowledged only once its readings are on disk."""

import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing

from boilerhouse.infrastructure.bus.client import RETRY_S
from boilerhouse.infrastructure.bus.messages import Reply
from boilerhouse.infrastructure.bus.packets import Message
from boilerhouse.infrastructure.bus.subscriber import Subscriber
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store.spool import Receipts, Spool
from boilerhouse.ingest.arrival import Arrivals
from boilerhouse.ingest.batch import BatchDecoder

_BATCH_MESSAGES = 1000
# What arrives without a pause shares one write to disk.
_PAUSE_S, _GATHER_S, _IDLE_S = 0.003, 0.05, 0.5


class Receiver(threading.Thread):
    """It takes up a new `context` between two batches, and stays connected."""

    def __init__(
        self,
        context: Context,
        spool: Spool,
        on_spooled: Callable[[], None],
        may_connect: Callable[[], bool],
    ) -> None:
        super().__init__(name="receiver", daemon=True)
        self.context = self._unpacked_for = context
        self.decoder = BatchDecoder(context.site)
        self.subscribed = False
        self.problem: str | None = None
        self._spool, self._on_spooled, self._may_connect = spool, on_spooled, may_connect
        self._arrivals = Arrivals(context.clock, spool.last_stamp_us())
        self._stopping = threading.Event()

    @property
    def used_share(self) -> float:
        return self._spool.size_bytes / (self.context.site.ingest.spool_max_mb * 1e6)

    def stop(self) -> None:
        self._stopping.set()
        self.join()

    def run(self) -> None:
        while not self._stopping.is_set():
            if not self._may_connect():
                self._stopping.wait(0.05)
                continue
            try:
                # While the spool is full we stay away, and the broker holds what it can.
                if self.used_share < 1:
                    with closing(Subscriber(self.context, "readings", persistent=True)) as link:
                        self._session(link)
            except (OSError, UnicodeError) as error:
                self.problem = f"Ingest receives nothing: {error}."
            except sqlite3.Error as error:
                self.problem = f"Ingest cannot write its spool: {error}."
            except Exception as error:
                self.context.logger("ingest").exception("Receiving failed; starting again.")
                self.problem = f"Ingest failed: {error}."
            self.subscribed = False
            self._stopping.wait(RETRY_S)

    def _session(self, link: Subscriber) -> None:
        kept = self._spool.receipts(forget=not link.resumed)
        link.subscribe(self.decoder.topics, qos=1)
        while not self._stopping.is_set() and self.used_share < 1:
            messages = link.receive(_IDLE_S)
            more, deadline_s = messages, time.monotonic() + _GATHER_S
            while more and len(messages) < _BATCH_MESSAGES and time.monotonic() < deadline_s:
                messages = messages + (more := link.receive(_PAUSE_S))
            if messages:
                self._keep(link, messages, kept)
            if self._unpacked_for is not self.context:
                self._take_up(link, self.context)
            if link.is_subscribed:
                denied = ", ".join(link.denied)
                self.problem = f"The broker denies the topics {denied}." if denied else None
                self.subscribed = True

    def _take_up(self, link: Subscriber, context: Context) -> None:
        earlier, self.decoder = self.decoder, BatchDecoder(context.site, self.decoder)
        self._unpacked_for = context
        link.subscribe(self.decoder.topics, qos=1)
        link.unsubscribe(list({*earlier.topics} - {*self.decoder.topics}))

    def _keep(self, link: Subscriber, messages: list[Message], kept: set[int]) -> None:
        batch = self.decoder.unpack(messages, self._arrivals, kept)
        # The second half of the spool is for readings alone.
        recorded = batch.recorded if self.used_share < 0.5 else []
        if batch.samples or batch.rejections or recorded:
            receipts = Receipts(len(messages), batch.receipts, self._arrivals.last_us)
            self._spool.append(batch.samples, batch.rejections, recorded, receipts)
            self._on_spooled()
        link.acknowledge(messages)
        for mark in batch.marks:
            reply = Reply(id=mark.id, body={"readings": self._spool.readings})
            link.publish(Topics(self.context.site.id).reply(mark.caller), reply.model_dump_json())
