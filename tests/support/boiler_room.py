"""The boiler room's controller, stepped by hand."""

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.optimiser import Optimiser
from boilerhouse_models.control.requests import Snapshot
from tests.support.sites import at

NOON = at("2026-01-14T12:00+01:00")


def new_solver():
    """A solver starts from its last plan, so a shared one would make the order of tests matter."""
    return Optimiser(60)


class Room:
    """Readings stay until they are changed; None takes one away. Every request is obeyed."""

    def __init__(self, site, now_s=NOON, solver=None, **values):
        self.site, self.now_s, self.values = site, now_s, values
        self.controller = BoilerRoomController(site, optimising(solver or new_solver()))
        self.state, self.models_and_forecasts, self.requests = (
            BoilerRoomState(),
            ModelsAndForecasts(),
            {},
        )

    def step(self, later_s=0, **changes):
        self.now_s += later_s
        self.values = {k: v for k, v in (self.values | changes).items() if v is not None}
        snapshot = Snapshot(self.site, self.values, self.asked, self.models_and_forecasts)
        requests, self.state = self.controller.step(snapshot, self.state, self.now_s)
        self.requests = {request.actuator: request for request in requests}
        return self

    @property
    def asked(self):
        return {name: request.value for name, request in self.requests.items()}

    @property
    def plan(self):
        return self.state.plan

    @property
    def alarms(self):
        return [alarm.id for alarm in self.state.alarms]
