"""Keeps readings, and what has been learned of their sensors, across a restart."""

import asyncio
import math
from collections.abc import Container

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.telemetry.decoding.decoder import MAX_CLOCK_LEAD_S
from boilerhouse_models.telemetry.quality.latest import Latest, Learned
from boilerhouse_models.telemetry.readings import Reading

_JUDGE_EVERY_S = 10.0


class SavedReadings:
    def __init__(self, saved_state: SavedState, clock: Clock) -> None:
        self._saved_state, self._clock = saved_state, clock
        self._saved = saved_state.load("sensors", Learned, Learned())
        self._judged_s: float | None = None

    @property
    def slow_points(self) -> set[str]:
        return {point for point, pattern in self._saved.habits.items() if pattern.slow_gaps_s}

    def restore(self, latest: Latest, points: Container[str]) -> None:
        remembered: list[Reading] = self._saved_state.load("readings", list[Reading], [])
        # On a wrong clock nobody knows how old they are.
        last_s = -math.inf if self._clock.is_wrong else self._clock.now_s() + MAX_CLOCK_LEAD_S
        readings = (r for r in remembered if r.point in points and (r.time_s or 0) <= last_s)
        latest.restore(self._saved, readings)

    async def update(self, latest: Latest) -> None:
        """For a service that seldom asks for values: the judgement must see them as they come."""
        if elapsed_s(self._judged_s, now_s := self._clock.now_s()) >= _JUDGE_EVERY_S:
            self._judged_s = now_s
            latest.fresh(now_s)
            await self.save_changes(latest)

    async def save_changes(self, latest: Latest) -> None:
        """Saves only if something has been learned."""
        if latest.learned() != self._saved:
            await self.save(latest)

    async def save(self, latest: Latest) -> None:
        learned, readings = latest.learned(), latest.current(self._clock.now_s())
        await asyncio.to_thread(self._saved_state.save, "readings", list[Reading], readings)
        if learned != self._saved:
            await asyncio.to_thread(self._saved_state.save, "sensors", Learned, learned)
            self._saved = learned
