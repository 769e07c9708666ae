"""The gate's commands on their way into a device."""

import math
import threading
from dataclasses import dataclass

from boilerhouse.fieldbus.driver import Driver, RefusedError
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch

# A command that could not be written in this time is dropped. The gate sees that, and decides anew.
LIFETIME_S = 30.0
_FREE_REWRITES, _FIRST_WAIT_S, _LONGEST_WAIT_S = 2, 60.0, 4 * HOUR_S


@dataclass(frozen=True)
class Write:
    name: str
    actuator: Switch | Number
    value: float
    expires_s: float
    not_before_s: float = -math.inf


def commanded_value(actuator: Switch | Number, payload: bytes) -> float:
    """Raises `ValueError` for what the gate would never send."""
    value = float(payload)
    if isinstance(actuator, Number):
        is_allowed = actuator.min - 1e-9 <= value <= actuator.max + 1e-9
    else:
        is_allowed = value in (float(actuator.payload_on), float(actuator.payload_off))
    if not is_allowed:
        raise ValueError(f"{value:g} is outside its limits")
    return value


class PendingWrites:
    """The newest command of each actuator, in the order of their arrival. Threads may share it."""

    def __init__(self) -> None:
        self._writes: dict[str, Write] = {}
        self._lock = threading.Lock()

    def put(self, write: Write) -> None:
        with self._lock:
            self._writes.pop(write.name, None)
            self._writes[write.name] = write

    def put_back(self, write: Write) -> None:
        with self._lock:
            self._writes = {write.name: write} | self._writes

    def take(self, now_s: float) -> Write | None:
        with self._lock:
            self._writes = {n: w for n, w in self._writes.items() if now_s < w.expires_s}
            due = next((w for w in self._writes.values() if w.not_before_s <= now_s), None)
            return due and self._writes.pop(due.name)

    def next_s(self) -> float:
        with self._lock:
            return min((write.not_before_s for write in self._writes.values()), default=math.inf)


class Writer:
    """Writes what is not there yet, and reads it back."""

    def __init__(self, driver: Driver) -> None:
        self.written = self.skipped = 0
        self._driver = driver
        # By actuator: the last value written, how often in a row, and when.
        self._last: dict[str, tuple[float, int, float]] = {}

    def carry_out(self, write: Write, now_s: float) -> bool:
        """False if it holds the write back. Raises what the driver raises."""
        actuator, driver = write.actuator, self._driver
        # A dead-man timer runs from the last write, so there a repeat must reach the device.
        if not actuator.dead_man_s and driver.holds(actuator, write.value):
            self.skipped += 1
            return True
        value, count, last_s = self._last.get(write.name, (math.nan, 0, now_s))
        count = count if value == write.value and now_s - last_s < 2 * _LONGEST_WAIT_S else 0
        # A device that keeps changing the value would have its flash worn out by repeats.
        may_wear = actuator.table == "holding" and not actuator.dead_man_s
        wait_s = min(_FIRST_WAIT_S * 2 ** min(count - _FREE_REWRITES, 9), _LONGEST_WAIT_S)
        if may_wear and count >= _FREE_REWRITES and now_s - last_s < wait_s:
            return False
        self._last[write.name] = write.value, count + 1, now_s
        driver.write(actuator, write.value)
        self.written += 1
        if not driver.holds(actuator, write.value):
            raise RefusedError("it reads back another value")
        return True
