"""A mixing circuit under the product's loop, with equations that are not the loop's model.

The valve is curved, has play and a motor of limited speed. The water takes time to reach the
sensor, which lags and rounds. The header swings and drops, and the return follows the supply.
"""

import math
import random
from collections import deque
from contextlib import suppress
from dataclasses import dataclass

from boilerhouse_models.control.building.fit_result import CannotLearnError
from boilerhouse_models.control.loops import step_test
from boilerhouse_models.control.loops.controller import step_group
from boilerhouse_models.control.loops.fit import fit_loop, read_loop_log
from boilerhouse_models.control.loops.layout import Target, loops_of
from boilerhouse_models.control.loops.state import GroupState
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.simulation.closed_loop import Log
from tests.support.sites import OFFICE, site_of

SITE, NAME = site_of(OFFICE), "radiators.supply"
LOOP = loops_of(SITE)[NAME]
_TICK_S = 5


@dataclass(frozen=True)
class Circuit:
    travel_s: float = 90
    delay_s: float = 15
    sensor_lag_s: float = 25
    # The hot share is `oversize` times the opening to this power.
    curve: float = 1.3
    oversize: float = 1.0
    play_percent: float = 0.5


class Run:
    def __init__(self, circuit, only=None, interval_s=20, seed=1):
        self.circuit, self.only, self.interval_s = circuit, only, interval_s
        self.now_s, self.state, self.models, self.tests_s = 0.0, GroupState(), {}, {}
        self.command = self._motor = self._opening = 30.0
        self._sensor_c, self._return_c, self._pipe_c = 42.0, 33.0, deque([42.0] * 60, 60)
        self._noise, planner = random.Random(seed), random.Random(seed)
        self._setpoints_c = [planner.uniform(41, 46) for _ in range(97)]
        self._readings, self._commands = Log(), Log()
        self.steady, self.trace = False, []

    @property
    def handover(self):
        return self.state.handovers[NAME]

    def run(self, hours):
        """Gives the mean distance from the setpoint. `trace` gets controller, move and error."""
        first = len(self.trace)
        for _ in range(round(hours * 3600 / self.interval_s)):
            self._step()
        return sum(abs(error_k) for *_, error_k in self.trace[first:]) / len(self.trace[first:])

    def step_test(self):
        start_s = self.tests_s[LOOP.group] = self.now_s
        self.run(step_test.DURATION_S / 3600)
        log = read_loop_log(SITE, LOOP, self._readings, self._commands, start_s, self.now_s)
        with suppress(CannotLearnError):
            fitted, objection = fit_loop(LOOP, log, self.models.get(NAME), self.now_s)
            self.models |= {} if objection else {NAME: fitted.model}

    def _step(self):
        quarter = int(self.now_s // 900)
        now_c, next_c = (
            44 if self.steady else self._setpoints_c[(quarter + n) % 97] for n in (0, 1)
        )
        header_c = 70 + (not self.steady) * (
            2 * math.sin(self.now_s / 400) - 5 * (self.now_s % 7000 < 1200)
        )
        values = {
            LOOP.point: round(self._sensor_c + self._noise.gauss(0, 0.03), 1),
            SITE.boiler_room.header: round(header_c, 1),
        }
        known = ModelsAndForecasts(loop_models=self.models, step_tests_s=self.tests_s)
        snapshot = Snapshot(SITE, values, {LOOP.actuator: self.command}, known)
        targets = {NAME: Target(now_c, 100, next_c, 900 * (quarter + 1))}
        self.state = step_group(
            LOOP.group, {NAME: LOOP}, targets, snapshot, self.state, self.now_s, self.only
        )
        move, self.command = (
            self.state.loops[NAME].percent - self.command,
            self.state.loops[NAME].percent,
        )
        self.trace.append((self.handover.controller, move, self._sensor_c - now_c))
        self._commands.series[LOOP.actuator].append((self.now_s, self.command))
        for point, value in values.items():
            self._readings.series[point].append((self.now_s, value))
        for _ in range(self.interval_s // _TICK_S):
            self._tick(header_c)

    def _tick(self, header_c):
        circuit = self.circuit
        reach, play = 100 * _TICK_S / circuit.travel_s, circuit.play_percent / 2
        self._motor += min(max(self.command - self._motor, -reach), reach)
        self._opening = min(max(self._opening, self._motor - play, 0), self._motor + play)
        hot = min(circuit.oversize * (self._opening / 100) ** circuit.curve, 1)
        self._pipe_c.appendleft(hot * header_c + (1 - hot) * self._return_c)
        supply_c = self._pipe_c[round(circuit.delay_s / _TICK_S)]
        self._sensor_c += (supply_c - self._sensor_c) * -math.expm1(-_TICK_S / circuit.sensor_lag_s)
        self._return_c += (20 + 0.6 * (supply_c - 20) - self._return_c) * _TICK_S / 900
        self.now_s += _TICK_S
