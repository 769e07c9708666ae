"""The services' clock. It can run fast, so that a simulated day passes in minutes."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from boilerhouse_models.errors import BoilerhouseError

CLOCK_VARIABLE = "BOILERHOUSE_SIMULATED_CLOCK"


@dataclass(frozen=True)
class Clock:
    """Shows `shown_s` at the real time `real_s`. Processes that share all three agree."""

    real_s: float = 0.0
    shown_s: float = 0.0
    speed: float = 1.0

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> Self:
        if not (text := environment.get(CLOCK_VARIABLE)):
            return cls()
        try:
            real_s, shown_s, speed = map(float, text.split(","))
        except ValueError:
            speed = 0.0
        if not 0 < speed <= 1000:
            raise BoilerhouseError(
                f"{CLOCK_VARIABLE} must be REAL_EPOCH,SHOWN_EPOCH,SPEED with a speed up to 1000."
            )
        return cls(real_s, shown_s, speed)

    def now_s(self) -> float:
        return self.shown_s + (time.time() - self.real_s) * self.speed

    def wait_s(self, duration_s: float) -> float:
        """The real time to wait for `duration_s` to pass, though never a busy loop."""
        return max(duration_s / self.speed, 0.05)
