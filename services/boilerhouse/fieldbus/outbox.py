"""Readings on their way to the broker. They wait while it is away, with the time of their poll."""

import time
from collections import deque
from typing import NamedTuple

from boilerhouse.infrastructure.bus.client import Bus
from boilerhouse.infrastructure.clock import Clock
from boilerhouse_models.telemetry.decoding.bus_messages import Values, bus_message

# About 20 MB: half an hour of 1,000 points every 10 s, or a day of 20.
MOST_VALUES = 200_000
# After a restart of the broker, ingest may have to subscribe again.
_SETTLE_S = 5.0
# Well within the 1,000 messages that Mosquitto queues by default.
_BACKLOG_PER_CYCLE = 200
_FRESH_S, _TELL_OF_LOSS_S = 5.0, 3600.0
# Topic and message.
Dated = tuple[str, str]


class _Polled(NamedTuple):
    topic: str
    values: Values
    ticked_s: float
    # None while the clock is wrong. It is then dated by its age, once the clock has been set.
    time_s: float | None


class Outbox:
    def __init__(self, bus: Bus, clock: Clock, kept: list[Dated]) -> None:
        self.lost, self.kept = 0, kept
        self._bus, self._clock = bus, clock
        self._new: deque[_Polled] = deque()
        self._backlog: deque[_Polled] = deque()
        self._held = 0
        self._connected_s = self._waited_s = time.monotonic()
        bus.on_connect(self._on_connect)

    @property
    def waiting(self) -> int:
        return len(self._backlog) + len(self.kept)

    @property
    def waiting_values(self) -> int:
        """Roughly: a poll from before the start counts as one."""
        return self._held + len(self.kept)

    def put(self, topic: str, values: Values) -> None:
        """Any thread may call it."""
        time_s = round(self._clock.now_s(), 3)
        self._new.append(
            _Polled(topic, values, time.monotonic(), None if self._clock.is_wrong else time_s)
        )

    async def send(self) -> None:
        """What is new goes first, since control waits for it."""
        is_settled = time.monotonic() - self._connected_s >= _SETTLE_S
        for _ in range(len(self._new)):
            polled = self._new.popleft()
            is_sent = await self._publish(polled)
            # A dated reading that comes twice is stored once.
            if not is_sent or not (is_settled or self._clock.is_wrong):
                self._hold(polled)
        if self.waiting:
            self._waited_s = time.monotonic()
        elif time.monotonic() - self._waited_s > _TELL_OF_LOSS_S:
            self.lost = 0
        if not is_settled or self._clock.is_wrong:
            return
        for _ in range(min(self.waiting, _BACKLOG_PER_CYCLE)):
            if self.kept and await self._bus.publish(*self.kept[-1], qos=1):
                self.kept.pop()
            elif not self.kept and await self._publish(self._backlog[0]):
                self._held -= len(self._backlog.popleft().values)
            else:
                return

    def unsent(self) -> list[Dated]:
        """For the next start. Any thread may call it."""
        waiting = [*self._backlog, *self._new] if not self._clock.is_wrong else []
        dated = [(each.topic, bus_message(self._time_s(each), each.values)) for each in waiting]
        return [*self.kept, *dated][-MOST_VALUES // 4 :]

    def _on_connect(self) -> None:
        self._connected_s = time.monotonic()

    def _time_s(self, polled: _Polled) -> float:
        age_s = (time.monotonic() - polled.ticked_s) * self._clock.speed
        return polled.time_s or round(self._clock.now_s() - age_s, 3)

    async def _publish(self, polled: _Polled) -> bool:
        if self._clock.is_wrong and time.monotonic() - polled.ticked_s > _FRESH_S:
            return False
        time_s = None if self._clock.is_wrong else self._time_s(polled)
        return await self._bus.publish(polled.topic, bus_message(time_s, polled.values), qos=1)

    def _hold(self, polled: _Polled) -> None:
        self._backlog.append(polled)
        self._held += len(polled.values)
        if self._held > MOST_VALUES:
            self._thin()

    def _thin(self) -> None:
        """Drops every other poll of each device, so that a long outage leaves no one long gap."""
        kept: deque[_Polled] = deque()
        drops: dict[str, bool] = {}
        for polled in self._backlog:
            drops[polled.topic] = not drops.get(polled.topic, True)
            if drops[polled.topic]:
                self._held -= len(polled.values)
                self.lost += len(polled.values)
            else:
                kept.append(polled)
        self._backlog = kept
