"""What controllers and the gate see: device topics decoded first-hand, and the settings."""

import asyncio
from collections.abc import Iterable

from boilerhouse.runtime.memory import Memory
from boilerhouse.runtime.service import Service
from boilerhouse_models.control import Snapshot
from boilerhouse_models.settings import Settings
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoder import Decoder
from boilerhouse_models.telemetry.latest import Latest, Quality
from boilerhouse_models.telemetry.readings import Reading


class Inputs:
    """Needs only the broker. Settings and fresh readings are remembered across a restart."""

    def __init__(
        self, service: Service, memory: Memory, points: Iterable[str], subscribe: bool = True
    ) -> None:
        """Without `subscribe`, its owner passes on the messages of `topics`."""
        self._service, self._memory = service, memory
        self._site, self._clock = service.context.site, service.context.clock
        self._points = set(points)
        self._decoder = Decoder(self._site, self._points)
        self.latest = Latest(self._site)
        remembered: list[Reading] = memory.load("readings", list[Reading], [])
        self.latest.update((r for r in remembered if r.point in self._points), self._clock.now_s())
        self._settings = self._saved_settings = memory.load("settings", Settings, Settings())
        self.tuned_site = self._settings.applied_to(self._site)
        self.topics = self._decoder.topics
        for topic in self.topics if subscribe else ():
            service.bus.subscribe(topic, self._on_telemetry)
        service.bus.listen(service.topics.settings, Settings, self._on_settings, retained=True)

    def snapshot(self, now_s: float, commands: dict[str, float] | None = None) -> Snapshot:
        return Snapshot(self.tuned_site, self.latest.fresh(now_s), commands or {})

    def tuned(self, site: Site) -> Site:
        return self._settings.applied_to(site)

    async def save_settings(self) -> None:
        if (settings := self._settings) != self._saved_settings:
            await asyncio.to_thread(self._memory.save, "settings", Settings, settings)
            self._saved_settings = settings

    async def save_readings(self) -> None:
        states = {point: self.latest.state(point, self._clock.now_s()) for point in self._points}
        readings = [
            Reading(point, state.time_s, state.value)
            for point, state in states.items()
            if state.quality is Quality.GOOD and state.value is not None
        ]
        await asyncio.to_thread(self._memory.save, "readings", list[Reading], readings)

    def hear(self, time_s: float, topic: str, payload: bytes, retained: bool) -> None:
        self.latest.update(self._decoder.decode(topic, payload, time_s, retained), time_s)

    def _on_telemetry(self, topic: str, payload: bytes, retained: bool) -> None:
        self.hear(self._clock.now_s(), topic, payload, retained)
        self._service.react()

    def _on_settings(self, settings: Settings) -> None:
        self._settings, self.tuned_site = settings, settings.applied_to(self._site)
        self._service.wake()
