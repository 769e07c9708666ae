"""What controllers and the gate see: device topics decoded first-hand, and the settings."""

import asyncio
from collections.abc import Iterable

from boilerhouse.infrastructure.runtime.dating import decode_for_control
from boilerhouse.infrastructure.runtime.saved_readings import SavedReadings
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.settings import Settings
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.timekeeping.without_calendar import without_calendar


class Inputs:
    """Needs only the broker. Settings and fresh readings are remembered across a restart."""

    def __init__(
        self,
        service: Service,
        saved_state: SavedState,
        points: Iterable[str],
        subscribe: bool = True,
    ) -> None:
        """Without `subscribe`, its owner passes on the messages of `topics`."""
        self._service, self._saved_state = service, saved_state
        self._site, self._clock = service.context.site, service.context.clock
        self.latest, self._sensors = Latest(self._site), SavedReadings(saved_state, self._clock)
        points = self.latest.judgement.with_cross_checks(points)
        self._decoder = Decoder(self._site, points)
        self._sensors.restore(self.latest, points)
        self._settings = self._saved_settings = saved_state.load("settings", Settings, Settings())
        self._tune()
        self.topics = self._decoder.topics
        for topic in self.topics if subscribe else ():
            service.bus.subscribe(topic, self._on_telemetry)
        service.bus.listen(service.topics.settings, Settings, self._on_settings, retained=True)

    @property
    def tuned_site(self) -> Site:
        return self._without_calendar if self._clock.is_wrong else self._tuned

    def snapshot(self, now_s: float, commands: dict[str, float] | None = None) -> Snapshot:
        return Snapshot(self.tuned_site, self.latest.fresh(now_s), commands or {})

    def tuned(self, site: Site) -> Site:
        return self._settings.applied_to(site)

    async def save_settings(self) -> None:
        if (settings := self._settings) != self._saved_settings:
            await asyncio.to_thread(self._saved_state.save, "settings", Settings, settings)
            self._saved_settings = settings
        await self._sensors.save_changes(self.latest)

    async def save_readings(self) -> None:
        await self._sensors.save(self.latest)

    def hear(self, time_s: float, topic: str, payload: bytes, retained: bool) -> None:
        results = decode_for_control(self._decoder, self._clock, topic, payload, time_s, retained)
        self.latest.update(results, time_s)

    def _tune(self) -> None:
        self._tuned = self.latest.judgement.site = self._settings.applied_to(self._site)
        self._without_calendar = without_calendar(self._tuned)

    def _on_telemetry(self, topic: str, payload: bytes, retained: bool) -> None:
        self.hear(self._clock.now_s(), topic, payload, retained)
        self._service.react()

    def _on_settings(self, settings: Settings) -> None:
        self._settings = settings
        self._tune()
        self._service.wake()
