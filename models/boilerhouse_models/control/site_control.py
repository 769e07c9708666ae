"""A site's controllers and its gate, stepped together with no broker between them."""

from collections.abc import Mapping

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.gate.cycle import States, gate_step
from boilerhouse_models.control.gate.frost_detection import FrostState, frost_alarms, watch_frost
from boilerhouse_models.control.gate.state import Command
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.requests import Request, Snapshot
from boilerhouse_models.control.solar.controller import SolarController
from boilerhouse_models.control.solar.state import SolarState
from boilerhouse_models.site.schema import Site


class Controllers:
    """`site`, `controller`, `models_and_forecasts` and `overrides` may be changed between steps."""

    def __init__(
        self, site: Site, controller: BoilerRoomController | None, solar: bool = True
    ) -> None:
        self.site, self.controller = site, controller
        self.models_and_forecasts = ModelsAndForecasts()
        self.overrides: list[Request] = []
        self.state = BoilerRoomState()
        self.solar_states = dict.fromkeys(site.solar if solar else (), SolarState())
        self.actuator_states: States = {}
        self.frost, self._frost_alarms = FrostState(), list[Alarm]()

    @property
    def alarms(self) -> list[Alarm]:
        of_loops = (alarm for state in self.solar_states.values() for alarm in state.alarms)
        return [*self.state.alarms, *of_loops, *self._frost_alarms]

    def step(self, values: Mapping[str, float], now_s: float) -> list[Command]:
        return self.gate(values, self.requests(values, now_s), now_s)

    def requests(self, values: Mapping[str, float], now_s: float) -> list[Request]:
        sent = {
            n: s.sent_value for n, s in self.actuator_states.items() if s.sent_value is not None
        }
        writes_s = {name: state.writes_s for name, state in self.actuator_states.items()}
        known = self.models_and_forecasts
        snapshot = Snapshot(self.site, values, sent, known, self.frost.supply_c, writes_s)
        requests: list[Request] = []
        if self.controller:
            requests, self.state = self.controller.step(snapshot, self.state, now_s)
        for name, state in self.solar_states.items():
            solar_requests, self.solar_states[name] = SolarController(name).step(
                snapshot, state, now_s
            )
            requests += solar_requests
        return requests + self.overrides

    def gate(
        self, values: Mapping[str, float], requests: list[Request], now_s: float
    ) -> list[Command]:
        snapshot = Snapshot(self.site, values)
        self.frost = watch_frost(snapshot, self.frost, now_s)
        self._frost_alarms = list(frost_alarms(snapshot, self.frost))
        commands, self.actuator_states = gate_step(
            snapshot, requests, self.actuator_states, now_s, self.frost
        )
        return commands
