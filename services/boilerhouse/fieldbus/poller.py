"""One bus at work: its polls and its writes, one after another, in a thread of its own."""

import logging
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import replace

from boilerhouse.fieldbus.driver import Answer, Driver, LinkError, NoAnswerError, RefusedError
from boilerhouse.fieldbus.schedule import Schedule, Turn
from boilerhouse.fieldbus.writes import PendingWrites, Write, Writer
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.site.bus_units import BusUnit
from boilerhouse_models.telemetry.decoding.bus_messages import Fault, Values
from boilerhouse_models.telemetry.readings import Reason

_WRITE_AGAIN_S, _LONGEST_WAIT_S = 5.0, 60.0
# Some devices take a moment to show what was written.
_POLL_AFTER_WRITE_S = 1.0
# The gate may have let go of the actuator since.
_TELL_OF_REFUSAL_S = 7200.0


class Poller(threading.Thread):
    """It keeps to a count that no clock sets, and that runs `speed` times as fast as real time."""

    def __init__(
        self,
        name: str,
        driver: Driver,
        units: Sequence[BusUnit],
        on_values: Callable[[BusUnit, Values], None],
        log: logging.Logger,
        speed: float = 1.0,
    ) -> None:
        super().__init__(name=name, daemon=True)
        self.schedule = Schedule(units, driver.bus.timeout_s * speed, driver.is_rationed)
        self.writer, self.counts = Writer(driver), Counter[str](polls=0, failed_polls=0)
        self.polled_s: dict[str, float] = {}
        self._driver, self._on_values, self._log, self._speed = driver, on_values, log, speed
        self._pending = PendingWrites()
        self._asked: deque[tuple[BusUnit, Future[Answer]]] = deque()
        self._wake, self._stopping = threading.Event(), False
        self._link_problem: str | None = None
        self._silent: dict[str, str] = {}
        self.warnings: dict[str, tuple[str, ...]] = {}
        self._refusals: dict[str, Write] = {}
        self._refused_why: dict[str, str] = {}

    def now_s(self) -> float:
        return time.monotonic() * self._speed

    def write(self, write: Write) -> None:
        self._pending.put(write)
        self._wake.set()

    def read_once(self, unit: BusUnit) -> Future[Answer]:
        """Between two polls. The answer is for the caller alone."""
        self._asked.append((unit, answer := Future[Answer]()))
        self._wake.set()
        return answer

    def stop(self) -> None:
        """It first tries the writes that wait, among them the gate's safe values."""
        self._stopping = True
        self._wake.set()

    def alarms(self) -> list[Alarm]:
        if problem := self._link_problem:
            said = f"Bus '{self.name}' cannot be reached at {self._driver.bus.link}: {problem}."
            return [Alarm(f"bus.{self.name}:unreachable", said)]
        alarms = []
        for unit in (turn.unit for turn in self.schedule.turns):
            warnings = [*self.warnings.get(unit.topic, ())]
            warnings += [
                f"'{name}' was not set to {write.value:g}, as {self._refused_why[name]}"
                for name, write in self._refusals.copy().items()
                if write.actuator.address == unit.address
                and self.now_s() < write.expires_s + _TELL_OF_REFUSAL_S
            ]
            if problem := self._silent.get(unit.topic):
                said = f"The device at {unit.label} is silent: {problem}."
                alarms.append(Alarm(f"gateway.{unit.name}:silent", said))
            elif warnings:
                said = f"The device at {unit.label}: {'; '.join(warnings)}."
                alarms.append(Alarm(f"gateway.{unit.name}:warns", said))
        return alarms

    def run(self) -> None:
        try:
            while not self._stopping:
                self._wake.clear()
                self._write_all(self.now_s())
                self._read_asked()
                turn, wait_s = self.schedule.next_turn(now_s := self.now_s())
                if turn:
                    self._poll(turn)
                elif not self._stopping:
                    wait_s = min(wait_s, self._pending.next_s() - now_s, _LONGEST_WAIT_S)
                    self._wake.wait(max(wait_s, 0) / self._speed)
            self._write_all(self.now_s())
        finally:
            self._driver.close()

    def _read_asked(self) -> None:
        while self._asked:
            unit, answer = self._asked.popleft()
            if answer.set_running_or_notify_cancel():
                try:
                    answer.set_result(self._driver.read_all(unit))
                except Exception as error:
                    answer.set_exception(error)

    def _poll(self, turn: Turn) -> None:
        unit = turn.unit
        self.counts["polls"] += 1
        try:
            answer = self._driver.read(unit)
        except LinkError as error:
            self.schedule.unreached(turn, self.now_s())
            self._link_problem = str(error) if turn.is_silent else self._link_problem
            self._fail(turn, str(error))
        except Exception as error:
            if not (isinstance(error, NoAnswerError) or turn.failures):
                self._log.exception("Polling %s failed; carrying on.", unit.label)
            self.schedule.failed(turn, self.now_s())
            self._link_problem = None
            self._fail(turn, str(error))
        else:
            self.polled_s[unit.topic] = self.now_s()
            self.schedule.answered(turn, self.now_s())
            self._link_problem, self.warnings[unit.topic] = None, answer.warnings
            self._silent.pop(unit.topic, None)
            self._on_values(unit, answer.values)

    def _fail(self, turn: Turn, problem: str) -> None:
        self.counts["failed_polls"] += 1
        unit = turn.unit
        if turn.is_silent:
            if unit.topic not in self._silent:  # Control stops using its values at once.
                fault = Fault(Reason.OFFLINE, f"{unit.label}: {problem}")
                self._on_values(unit, dict.fromkeys(unit.points, fault))
            self._silent[unit.topic] = problem

    def _write_all(self, began_s: float) -> None:
        failed: set[int | None] = set()
        while write := self._pending.take(self.now_s()):
            address = write.actuator.address
            turns = [turn for turn in self.schedule.turns if turn.unit.address == address]
            # A silent device would cost the others a time-out for each command.
            is_away = address in failed or any(turn.is_silent for turn in turns)
            if (is_away and not self._stopping) or address in failed or not self._write(write):
                failed.add(address)
                if not self._stopping:
                    again_s = self.now_s() + _WRITE_AGAIN_S
                    self._pending.put_back(replace(write, not_before_s=again_s))
                if self.now_s() - began_s > _WRITE_AGAIN_S and not self._stopping:
                    return

    def _write(self, write: Write) -> bool:
        """False if it is worth another try."""
        written = self.writer.written
        try:
            if self.writer.carry_out(write, self.now_s()):
                self._refusals.pop(write.name, None)
            elif write.name in self._refusals:
                self._refusals[write.name] = write
        except (NoAnswerError, LinkError):
            return False
        except Exception as error:
            if not isinstance(error, RefusedError):
                self._log.exception("Writing '%s' failed; carrying on.", write.name)
            self._refused_why[write.name], self._refusals[write.name] = str(error), write
        for turn in self.schedule.turns if self.writer.written != written else ():
            if turn.unit.address == write.actuator.address:
                turn.due_s = min(turn.due_s, self.now_s() + _POLL_AFTER_WRITE_S)
        return True
