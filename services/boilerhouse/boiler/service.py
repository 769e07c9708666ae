"""The boiler service."""

import asyncio

from boilerhouse.boiler.guard import GuardedSolver
from boilerhouse.bus.messages import Status
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.controllers import ControllerService
from boilerhouse_models.control import Request, Snapshot
from boilerhouse_models.planning.controller import ZoneController, ZoneState, zone_points


class BoilerService(ControllerService[ZoneState]):
    name = "boiler"

    def __init__(self, context: Context) -> None:
        zones = context.site.zones
        points = [point for zone in zones.values() for point in zone_points(zone)]
        super().__init__(context, zones, points, ZoneState())

    async def open(self) -> None:
        if self.context.site.zones:
            self.controllers = await asyncio.to_thread(self._build_controllers)

    async def step(
        self, name: str, snapshot: Snapshot, now_s: float
    ) -> tuple[list[Request], ZoneState]:
        # In a thread, so that a slow solve never holds up a gate in the same process.
        step = self.controllers[name].step
        return await asyncio.to_thread(step, snapshot, self.states[name], now_s)

    def status(self) -> Status:
        return Status(
            alarms=[alarm for state in self.states.values() for alarm in state.alarms],
            plans={name: state.plan for name, state in self.states.items() if state.plan},
        )

    def _build_controllers(self) -> dict[str, ZoneController]:
        # Importing cvxpy takes seconds, which a site without zones should not pay.
        from boilerhouse_models.planning.optimiser import Optimiser

        return {
            name: ZoneController(name, GuardedSolver(Optimiser(zone.time_constant_h)))
            for name, zone in self.context.site.zones.items()
        }
