"""The simulated block under the real decoder, controllers and gate, with no broker between."""

from collections.abc import Callable

from boilerhouse_models.control import Request, Snapshot
from boilerhouse_models.gate.cycle import States, gate_step
from boilerhouse_models.planning.controller import ZoneController, ZoneState
from boilerhouse_models.planning.problem import Solve
from boilerhouse_models.plant.block import Block
from boilerhouse_models.plant.devices import Devices, Message
from boilerhouse_models.site.schema import Site
from boilerhouse_models.solar.controller import SolarController, SolarState
from boilerhouse_models.telemetry.decoder import Decoder
from boilerhouse_models.telemetry.latest import Latest
from boilerhouse_models.telemetry.readings import Reading

CYCLE_S = 300.0


class ClosedLoop:
    def __init__(
        self, site: Site, block: Block, seed: int, solver_for: Callable[[float], Solve]
    ) -> None:
        """`solver_for` makes a zone's optimiser from its time constant."""
        self.site = site
        self.block = block
        self.devices = Devices(block, seed)
        self.zone_states = dict.fromkeys(site.zones, ZoneState())
        self.solar_states = dict.fromkeys(site.solar, SolarState())
        self.actuator_states: States = {}
        self._decoder, self._latest = Decoder(site), Latest(site)
        self._zones = {
            name: ZoneController(name, solver_for(zone.time_constant_h))
            for name, zone in site.zones.items()
        }

    def cycle(self) -> list[Reading]:
        """Measures, decides, commands and lets the plant run on. Returns what was measured."""
        now_s = self.block.time_s
        readings = self._receive(self.devices.telemetry())
        snapshot = Snapshot(self.site, self._latest.fresh(now_s))
        requests: list[Request] = []
        for name, controller in self._zones.items():
            wishes, self.zone_states[name] = controller.step(
                snapshot, self.zone_states[name], now_s
            )
            requests += wishes
        for name, state in self.solar_states.items():
            wishes, self.solar_states[name] = SolarController(name).step(snapshot, state, now_s)
            requests += wishes
        commands, self.actuator_states = gate_step(snapshot, requests, self.actuator_states, now_s)
        for command in commands:
            readings += self._receive(self.devices.command(command.topic, command.payload))
        self.block.advance_to(now_s + CYCLE_S)
        return readings

    def _receive(self, messages: list[Message]) -> list[Reading]:
        now_s = self.block.time_s
        results = [
            result
            for topic, payload in messages
            for result in self._decoder.decode(topic, payload.encode(), now_s)
        ]
        self._latest.update(results, now_s)
        return [result for result in results if isinstance(result, Reading)]
