"""The time of arrival, for readings that have no other, on a clock that may be set back."""

import time

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse_models.basics.times import DAY_S, HOUR_S

# A longer way back is no drift or wrong zone: the clock was far ahead, and is right now.
_LONGEST_STEP_S = DAY_S + HOUR_S


class Arrivals:
    """After a step back its stamps run at half speed until the clock has caught up.

    So no two share a time, and a register's new readings never fall among its older ones.
    """

    def __init__(self, clock: Clock, last_us: int) -> None:
        self.last_us = last_us
        self.reached_s = last_us / 1e6
        self.clock, self._ticked_s = clock, time.monotonic()

    def take(self, count: int) -> tuple[float, int]:
        """The clock's time, and the first of `count` stamps that are a microsecond apart."""
        now_s, ticked_s = self.clock.now_s(), time.monotonic()
        passed_s, self._ticked_s = ticked_s - self._ticked_s, ticked_s
        if any(now_s < c.start_s <= self.last_us / 1e6 for c in self.clock.corrections):
            self.last_us = 0  # Those readings are being moved back.
        first_us = max(to_us(now_s), self.last_us + 1 + to_us(passed_s / 2))
        if first_us / 1e6 - now_s > _LONGEST_STEP_S:
            first_us = to_us(now_s)
        is_behind = first_us / 1e6 - now_s > 1
        self.reached_s = max(self.reached_s + passed_s, now_s) if is_behind else now_s
        self.last_us = first_us + count - 1
        return now_s, first_us
