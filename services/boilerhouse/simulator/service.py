"""A simulated plant as a service."""

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.simulation.plants.interface import Message, SimulatedPlant

_TELEMETRY_S = 10.0


class SimulatorService(Service):
    name = "simulator"

    def __init__(self, context: Context, simulation: SimulatedPlant) -> None:
        super().__init__(context)
        self._simulation = simulation
        self._outbox: list[Message] = []
        self._reported_at_s: float | None = None
        for topic in simulation.command_topics:
            self.bus.subscribe(topic, self._on_command)

    async def cycle(self) -> None:
        now_s = self.context.clock.now_s()
        self._simulation.advance_to(now_s)
        messages, self._outbox = self._outbox, []
        if self.bus.connected and elapsed_s(self._reported_at_s, now_s) >= _TELEMETRY_S:
            messages += self._simulation.telemetry()
            self._reported_at_s = now_s
        for topic, payload in messages:
            await self.bus.publish(topic, payload, qos=1)

    def _on_command(self, topic: str, payload: bytes, _: bool) -> None:
        self._outbox += self._simulation.command(topic, payload.decode(errors="replace"))
        self.wake()
