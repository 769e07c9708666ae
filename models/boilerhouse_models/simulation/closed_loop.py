"""A simulated plant under the real decoder, controllers and gate, with no broker between."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from boilerhouse_models.basics.series import Series
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController
from boilerhouse_models.control.loops.layout import HEATING, loops_of
from boilerhouse_models.control.requests import Priority, Request
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.simulation.plants.interface import Message, SimulatedPlant
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading

CYCLE_S = 300.0


class Log:
    """What a store would hold of a run, by name."""

    def __init__(self) -> None:
        self.series: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def __call__(self, name: str) -> Series:
        return Series.of(list(dict(self.series[name]).items()))


class ClosedLoop(Controllers):
    def __init__(
        self,
        site: Site,
        simulation: SimulatedPlant,
        controller: BoilerRoomController,
        logged: bool = False,
    ) -> None:
        super().__init__(site, controller)
        self.simulation = simulation
        self.readings, self.commands, self._logged = Log(), Log(), logged
        self._decoder, self._latest = Decoder(site), Latest(site)
        looped = any(loop.group == HEATING for loop in loops_of(site).values())
        self.cycle_s = site.boiler_room.loop_step_s if looped else CYCLE_S

    def run_until(self, time_s: float) -> None:
        while self.simulation.time_s < time_s:
            self.cycle()

    def cycle(self) -> None:
        """Measures, decides, commands and lets the plant run on."""
        now_s = self.simulation.time_s
        self._receive(self.simulation.telemetry())
        values = self._latest.fresh(now_s)
        requests = self.requests(values, now_s)
        answered = self._gate(values, requests)
        # A live gate wakes on a pump's answer, and so does not hold its burner for a whole cycle.
        if answered and any(
            s.decision.priority is Priority.PROTECTION for s in self.actuator_states.values()
        ):
            self._gate(self._latest.fresh(now_s), requests)
        for name, actuator in self.actuator_states.items() if self._logged else ():
            if actuator.decision.value is not None:
                self.commands.series[name].append((now_s, actuator.decision.value))
        self.simulation.advance_to(now_s + self.cycle_s)

    def _gate(self, values: Mapping[str, float], requests: list[Request]) -> bool:
        commands = self.gate(values, requests, self.simulation.time_s)
        answers = [
            answer for c in commands for answer in self.simulation.command(c.topic, c.payload)
        ]
        self._receive(answers)
        return bool(answers)

    def _receive(self, messages: Iterable[Message]) -> None:
        now_s = self.simulation.time_s
        results = [
            result
            for topic, payload in messages
            for result in self._decoder.decode(topic, payload.encode(), now_s)
        ]
        self._latest.update(results, now_s)
        for result in results if self._logged else ():
            if isinstance(result, Reading) and result.time_s:
                self.readings.series[result.point].append((result.time_s, result.value))
