"""The clock of a running site. It remembers the latest time seen, and judges the computer's."""

import ctypes
import math
import threading
import time
import weakref
from contextlib import suppress

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import HOUR_S, format_time
from boilerhouse_models.telemetry.timekeeping.device_clocks import DeviceClocks
from boilerhouse_models.telemetry.timekeeping.site_time import (
    FLOOR_S,
    SMALL_STEP_S,
    TOLERANCE_S,
    Correction,
    SiteTime,
    first_time,
    next_time,
    with_clock_accepted,
)

_SAVE_EVERY_S = 10.0
# Services read the clock every few seconds, so a longer pause is a jump, whatever the timer says.
_LONGEST_PAUSE_S = 60.0
_ASK_KERNEL_AFTER_S = 600.0
_TIME_ERROR = 5  # Of adjtimex.
_FAULTS = {
    "unset": "is not set",
    "behind": "is behind a time that it has already shown",
    "ahead": "has jumped more than a year ahead",
}
_running: "list[weakref.ref[SiteClock]]" = []


class SiteClock(Clock):
    """Shared by a site's services in one process. Its file is opened on first use."""

    def __init__(self, context: Context) -> None:
        self._computer = computer = context.clock
        super().__init__(computer.real_s, computer.shown_s, computer.speed)
        self._context, self._lock = context, threading.RLock()
        self._saved_state: SavedState | None = None
        self._time: SiteTime | None = None
        self._devices = DeviceClocks()
        self._ticked_s = self._asked_s = time.monotonic()
        self._saved_s = -math.inf

    def now_s(self) -> float:
        return self._tick().time_s

    @property
    def is_wrong(self) -> bool:
        return bool((self._time or self._tick()).fault) or self._devices.lead_s is not None

    @property
    def corrections(self) -> tuple[Correction, ...]:
        return (self._time or self._tick()).corrections

    def hear_device(self, topic: str, dated_s: float, received_s: float) -> None:
        with self._lock:
            # A message may have waited in a queue while the clock stepped.
            if self._time and abs(self._time.time_s - received_s) <= TOLERANCE_S:
                self._devices.hear(topic, dated_s, received_s)

    def alarms(self) -> list[Alarm]:
        now, lead_s = self._tick(), self._devices.lead_s
        if now.fault:
            how = f"Boilerhouse counts on from {self._text(now.fault_since_s)}"
            if now.time_s < FLOOR_S:
                how = "Readings get their dates once it is"
            return [Alarm("clock:wrong", f"The computer's clock {_FAULTS[now.fault]}. {how}.")]
        if lead_s is not None:
            way = f"{abs(lead_s) / HOUR_S:.1f} h {'behind' if lead_s > 0 else 'ahead of'}"
            return [Alarm("clock:wrong", f"The computer's clock is {way} the devices' clocks.")]
        return [
            Alarm(
                "clock:jumped",
                f"The computer's clock jumped from {self._text(j.from_s)} to {self._text(j.to_s)}.",
            )
            for j in now.jumps[-1:]
            if j.while_running and j.to_s - j.from_s > SMALL_STEP_S and now.time_s - j.to_s < HOUR_S
        ]

    @property
    def needs_saving(self) -> bool:
        return time.monotonic() - self._saved_s >= max(_SAVE_EVERY_S / self.speed, 1)

    def save(self) -> None:
        now, self._saved_s = self._tick(), time.monotonic()
        assert self._saved_state
        self._saved_state.save("time", SiteTime, now)

    def _tick(self) -> SiteTime:
        with self._lock:
            last = self._time or self._load()
            shown_s, ticked_s = self._computer.now_s(), time.monotonic()
            passed_s = min(max(ticked_s - self._ticked_s, 0), _LONGEST_PAUSE_S) * self.speed
            if last is None:
                now = last = first_time(shown_s)
            else:
                now = next_time(last, shown_s, passed_s if self._time else None)
            if not now.fault:
                self._asked_s = ticked_s
            elif ticked_s - self._asked_s >= _ASK_KERNEL_AFTER_S:
                self._asked_s = ticked_s
                if shown_s >= FLOOR_S and self._computer == Clock() and _is_synchronised():
                    now = with_clock_accepted(now)
            if now.fault != last.fault or abs(now.time_s - last.time_s - passed_s) > TOLERANCE_S:
                self._devices.forget()
                self._saved_s = -math.inf
            self._time, self._ticked_s = now, ticked_s
            return now

    def _load(self) -> SiteTime | None:
        self._saved_state = SavedState(self._context, "clock")
        _running.append(weakref.ref(self))
        return self._saved_state.load("time", SiteTime, None)

    def _text(self, time_s: float) -> str:
        return format_time(round(time_s), self._context.site.timezone)


def latest_time_s() -> float:
    """For what belongs to no one site: the latest time of the computer and of any running site."""
    return max([time.time(), *(clock.now_s() for ref in _running if (clock := ref()))])


def _is_synchronised() -> bool:
    """Whether NTP has synchronised the clock. A structure of zeros only reads."""
    with suppress(OSError, AttributeError):
        return bool(0 <= ctypes.CDLL(None).adjtimex(ctypes.create_string_buffer(512)) < _TIME_ERROR)
    return False
