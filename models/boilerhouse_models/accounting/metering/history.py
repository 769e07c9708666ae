"""Stored readings, as metering sees them."""

from typing import Protocol

from boilerhouse_models.accounting.metering.register import HOLD_READINGS, HOLD_S
from boilerhouse_models.basics.series import Series


class History(Protocol):
    def readings(self, point: str, start_s: float, end_s: float) -> Series:
        """Readings from `start_s` up to, but not at, `end_s`."""
        ...

    def nonzero_times(self, point: str, time_s: float, count: int) -> list[float]:
        """Times of non-zero readings, nearest first: from `time_s` on, or before if count < 0."""
        ...

    def manual_readings(self, point: str) -> Series:
        """All that people have entered and not withdrawn."""
        ...


def reach_s(history: History, point: str, time_s: float, direction: int) -> float:
    """How far back (−1) or ahead (1) readings can bear on a register's value at `time_s`."""
    nearest = history.nonzero_times(point, time_s, direction)
    if not nearest:
        return time_s + HOLD_S if direction > 0 else 0.0
    held_s = nearest[0] + direction * HOLD_S
    return [held_s, *history.nonzero_times(point, held_s, direction * 2 * HOLD_READINGS)][-1]
