"""What a service sends to InfluxDB for the dashboards, by way of ingest and its spool."""

from collections import deque
from collections.abc import Iterable, Mapping

from boilerhouse.infrastructure.bus.client import Bus
from boilerhouse.infrastructure.bus.messages import Recorded
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse_models.basics.times import elapsed_s

States = Mapping[tuple[str, str], float]
"""By measurement and name."""
# So that a panel finds a value near the start of its range.
_REPEAT_S = 300.0
_MOST_UNSENT, _AT_ONCE = 20_000, 500


class Recorder:
    """Does nothing for a site on SQLite, which Grafana cannot show."""

    def __init__(self, context: Context, bus: Bus) -> None:
        self.is_on = context.site.store is not None
        self._bus, self._topic = bus, Topics(context.site.id).recorded
        self._unsent: deque[tuple[str, str, float, float]] = deque(maxlen=_MOST_UNSENT)
        self._states: States = {}
        self._repeated_s: float | None = None

    def note(self, samples: Iterable[tuple[str, str, float, float]]) -> None:
        """Takes measurement, name, time and value."""
        if self.is_on:
            self._unsent += samples

    def track(self, states: States, now_s: float) -> None:
        if elapsed_s(self._repeated_s, now_s) >= _REPEAT_S:
            self._states, self._repeated_s = {}, now_s
        self.note((*key, now_s, v) for key, v in states.items() if self._states.get(key) != v)
        self._states = states

    async def send(self) -> None:
        while self._unsent and self._bus.connected:
            samples = [self._unsent.popleft() for _ in range(min(len(self._unsent), _AT_ONCE))]
            message = Recorded.model_construct(samples=samples).model_dump_json()
            if not await self._bus.publish(self._topic, message, qos=1):
                self._unsent += samples
                return
