"""The simulated block with its field buses, as a service."""

from contextlib import AsyncExitStack

from boilerhouse.infrastructure.context import Context
from boilerhouse.simulator.bus_devices import BlockOnBuses
from boilerhouse.simulator.service import SimulatorService


class BusSimulatorService(SimulatorService):
    def __init__(self, context: Context, simulation: BlockOnBuses) -> None:
        super().__init__(context, simulation)
        self._block, self._serving = simulation, AsyncExitStack()

    async def open(self) -> None:
        served = self._block.served(self.context.site)
        self._converter = await self._serving.enter_async_context(served)

    async def cycle(self) -> None:
        await super().cycle()
        self._block.show_on(self._converter)

    async def close(self) -> None:
        await self._serving.aclose()
