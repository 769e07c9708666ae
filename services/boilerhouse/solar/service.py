"""The solar service."""

from boilerhouse.infrastructure.bus.messages import Status
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import SOLAR_STATE
from boilerhouse.infrastructure.runtime.controller_service import ControllerService
from boilerhouse.infrastructure.runtime.recorder import States
from boilerhouse_models.control.solar.controller import SolarController, loop_points
from boilerhouse_models.control.solar.state import Mode, SolarState


class SolarService(ControllerService[SolarState]):
    name = "solar"

    def __init__(self, context: Context) -> None:
        loops = context.site.solar
        points = [point for loop in loops.values() for point in loop_points(context.site, loop)]
        super().__init__(context, loops, points, SolarState())
        self.controllers = {name: SolarController(name) for name in loops}

    def status(self) -> Status:
        return Status(
            alarms=[alarm for state in self.states.values() for alarm in state.alarms],
            solar=dict(self.states),
        )

    def recorded_states(self) -> States:
        return {(SOLAR_STATE, n): list(Mode).index(s.mode) for n, s in self.states.items()}
