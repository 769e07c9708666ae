"""The decoder, the controllers, the gate and the diagnostics, stepped once for each line."""

import json
import math
from dataclasses import replace

from boilerhouse.cosimulation.history import RunHistory
from boilerhouse.cosimulation.learner import LockStepLearner
from boilerhouse.cosimulation.lines import Line, LineError, parse_line
from boilerhouse.cosimulation.prices import LockStepPrices
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import COMMAND, READING
from boilerhouse.infrastructure.store import FILE_NAME, open_store
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.boiler_room.supply_targets import supply_targets_c
from boilerhouse_models.control.gate.cycle import gate_alarms
from boilerhouse_models.control.requests import Request
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.diagnostics.alarms.catalogue import kind_of
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.checks.insulation import insulation_verdicts
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.decoder import Decoder, log_topic
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading

# Over a longer step nothing was seen, as when the live services were stopped.
_LONGEST_STEP_S = 600.0
_GATE_STEP_S = 60.0
_JUDGE_PIPES_S = 6 * HOUR_S


class Cosimulation:
    """It reads no clock and writes no file, so the same lines give the same answers."""

    def __init__(self, context: Context) -> None:
        self._site = site = context.site
        has_history = site.store or (context.folder / FILE_NAME).exists()
        self._store = open_store(context) if has_history else None
        self._learner = LockStepLearner(context)
        self.controllers = Controllers(site, _boiler_room(site))
        self.controllers.models_and_forecasts = self._learner.at_start
        self._prices = LockStepPrices(site, self._learner.at_start)
        self._decoder, self._latest = Decoder(site), Latest(site)
        self._monitor = Monitor(site, Records())
        self._history: RunHistory | None = None
        self._requests: list[Request] = []
        self._values: dict[str, float] = {}
        self._last_s: float | None = None
        self._judged_pipes_s: float | None = None
        self._listening_s, self._count = 0.0, 0

    def answer(self, text: bytes) -> dict[str, object]:
        self._count += 1
        try:
            line = parse_line(self._site, text, self._last_s)
        except LineError as error:
            problems, rejected = [str(error)], {}
        else:
            problems, rejected = line.problems, self._step(line)
        answer: dict[str, object] = {"commands": self._shown_commands(), "alarms": self._alarms()}
        if rejected:
            answer["rejected"] = rejected
        if problems:
            answer |= {"error": f"Line {self._count}: {'; '.join(problems)}.", "line": self._count}
        return answer

    def close(self) -> None:
        self._learner.close()
        if self._store:
            self._store.close()

    def _step(self, line: Line) -> dict[str, str]:
        """Returns why readings were rejected, by point."""
        now_s, controllers = line.time_s, self.controllers
        history = self._history = self._history or RunHistory(self._store, now_s)
        step_s = elapsed_s(self._last_s, now_s)
        if step_s > _LONGEST_STEP_S:
            step_s, self._listening_s = 0.0, now_s
        self._ramp(now_s - step_s, now_s)
        self._last_s, rejected = now_s, self._hear(line, history)
        known = self._learner.update(controllers.models_and_forecasts, history, now_s)
        if line.weather:
            known = replace(known, weather=line.weather, revision=known.revision + 1)
        controllers.models_and_forecasts = self._prices.update(known, now_s)
        self._values = self._latest.fresh(now_s)
        self._requests = controllers.requests(self._values, now_s)
        before = self._commands()
        controllers.gate(self._values, self._requests, now_s)
        for name, value in self._commands().items():
            history.add(COMMAND, name, now_s, value)
        self._diagnose(history, before, now_s, step_s)
        return rejected

    def _hear(self, line: Line, history: RunHistory) -> dict[str, str]:
        message = json.dumps({"time": line.time_s, "values": line.readings}).encode()
        results = self._decoder.decode(log_topic(self._site.id), message, line.time_s)
        self._latest.update(results, line.time_s)
        rejected = {}
        for result in results:
            if isinstance(result, Reading):
                history.add(READING, result.point, line.time_s, result.value)
            else:
                rejected[result.point] = result.detail
        return rejected

    def _ramp(self, from_s: float, to_s: float) -> None:
        """A live gate goes on between readings, so a rate of change is by the minute."""
        for minute in range(1, int((to_s - from_s) // _GATE_STEP_S)):
            if not any(s.decision.limited_by for s in self.controllers.actuator_states.values()):
                return
            renewed = [replace(request, expires_s=to_s) for request in self._requests]
            self.controllers.gate(self._values, renewed, from_s + minute * _GATE_STEP_S)

    def _diagnose(
        self, history: RunHistory, commands: dict[str, float], now_s: float, step_s: float
    ) -> None:
        """`commands` are those under which the readings were taken."""
        site, latest, controllers = self._site, self._latest, self.controllers
        if site.pipes and elapsed_s(self._judged_pipes_s, now_s) >= _JUDGE_PIPES_S:
            self._judged_pipes_s = now_s
            self._monitor.slow |= insulation_verdicts(site, history, now_s)
        moment = Moment(
            now_s,
            step_s,
            self._values,
            latest.heard_s(),
            latest.invalid(now_s),
            commands,
            tuned=site,
            supply_targets_c=supply_targets_c(site, controllers.state),
        )
        reported = [*controllers.alarms, *gate_alarms(controllers.actuator_states)]
        reported += self._prices.alarms
        self._monitor.step(moment, reported, self._listening_s)

    def _commands(self) -> dict[str, float]:
        states = self.controllers.actuator_states
        return {name: s.sent_value for name, s in states.items() if s.sent_value is not None}

    def _shown_commands(self) -> dict[str, float]:
        actuators = self._site.actuators
        return {
            name: int(value) if actuators[name].kind == "switch" else value
            for name, value in self._commands().items()
        }

    def _alarms(self) -> list[str]:
        """As `GET /alarms` lists them."""
        states, controllers = self._monitor.records.alarm_states, self.controllers
        reported = [*controllers.alarms, *gate_alarms(controllers.actuator_states)]
        reported += self._prices.alarms
        names = {name for name in states.raised if not states.standing[name].reported}
        names |= {alarm.id for alarm in reported if kind_of(self._site, alarm.id).enabled}
        covered = {c for n in names & states.standing.keys() for c in states.standing[n].covers}
        return sorted(names - covered)


def _boiler_room(site: Site) -> BoilerRoomController | None:
    if not site.has_boiler_room:
        return None
    from boilerhouse_models.control.planning.optimiser import Optimiser

    # A time limit would make the answers depend on the computer's load.
    return BoilerRoomController(site, optimising(Optimiser(math.inf)))
