"""The last few messages of every topic. The checks step too seldom to need more of a flood."""

import threading
import uuid
from collections import deque
from contextlib import closing, suppress

from boilerhouse.infrastructure.bus.client import RETRY_S
from boilerhouse.infrastructure.bus.packets import RETAINED
from boilerhouse.infrastructure.bus.subscriber import Subscriber
from boilerhouse.infrastructure.context import Context

Heard = tuple[float, str, bytes, bool]
# Beyond one for each point, since a topic's messages may take turns at them.
_SPARE_MESSAGES = 3
_PAUSE_S = 0.01


class RecentMessages(threading.Thread):
    """`listening_s` is when it subscribed, and None while it is not."""

    def __init__(self, context: Context, topics: list[str]) -> None:
        super().__init__(name="sampler", daemon=True)
        self.listening_s: float | None = None
        self._context = context
        points = dict.fromkeys(topics, 0)
        for point in context.site.points.values():
            for source in point.sources:
                points[source.topic or ""] += 1
        self._heard = {t: deque[Heard](maxlen=n + _SPARE_MESSAGES) for t, n in points.items()}
        self._stopping = threading.Event()

    def take(self) -> list[Heard]:
        """Oldest first."""
        heard = [kept.popleft() for kept in self._heard.values() for _ in range(len(kept))]
        return sorted(heard, key=lambda each: each[0])

    def stop(self) -> None:
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.is_set():
            # The service's own connection says what is wrong with the broker.
            with suppress(OSError, UnicodeError):
                self._session()
            self.listening_s = None
            self._stopping.wait(RETRY_S)

    def _session(self) -> None:
        clock, name = self._context.clock, f"sampler-{uuid.uuid4().hex[:12]}"
        with closing(Subscriber(self._context, name, persistent=False)) as subscriber:
            subscriber.subscribe(list(self._heard), qos=0)
            while not self._stopping.is_set():
                messages, now_s = subscriber.receive(RETRY_S), clock.now_s()
                for topic, payload, flags, _ in messages:
                    if (kept := self._heard.get(topic)) is not None:
                        now_s += 1e-6  # Keeps their order.
                        kept.append((now_s, topic, payload, bool(flags & RETAINED)))
                if self.listening_s is None and subscriber.is_subscribed:
                    self.listening_s = now_s
                if 0 < len(messages) < 100:
                    self._stopping.wait(_PAUSE_S)
