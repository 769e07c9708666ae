"""Telling time that has passed from a clock that has been set."""

import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from boilerhouse.infrastructure.clock import Clock
from boilerhouse_models.telemetry.timekeeping.site_time import FLOOR_S

_LEAST_STEP_S = 1.0


@dataclass(frozen=True)
class Moment:
    """What the clock showed, and a count that nothing sets but that starts anew at each boot."""

    time_s: float
    steady_s: float
    boot: str | None
    is_wrong: bool


@cache
def _boot() -> str | None:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return None


def moment_of(clock: Clock) -> Moment:
    now_s = clock.now_s()
    return Moment(now_s, time.monotonic(), _boot(), clock.is_wrong or now_s < FLOOR_S)


def step_s(before: Moment, after: Moment, speed: float) -> float:
    """How far the clock was set between two moments of one boot. Backwards is negative."""
    moved_s = after.time_s - before.time_s - (after.steady_s - before.steady_s) * speed
    return moved_s if abs(moved_s) > _LEAST_STEP_S * speed else 0.0
