"""Asking devices for the values that they do not send by themselves. It moves nothing."""

from boilerhouse.infrastructure.bus.client import Bus
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.point_sources import Poll


class Polls:
    def __init__(self, site: Site, bus: Bus) -> None:
        self._bus = bus
        self._asked_s: dict[Poll, float | None] = {
            point.poll: None for point in site.points.values() if point.poll
        }

    async def send(self, now_s: float) -> None:
        """`now_s` may count from any origin."""
        for poll, asked_s in self._asked_s.items():
            is_due = elapsed_s(asked_s, now_s) >= poll.every_s
            if is_due and await self._bus.publish(poll.topic, poll.payload):
                self._asked_s[poll] = now_s
