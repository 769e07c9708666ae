"""The services' clock. It can run fast, so that a simulated day passes in minutes."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.telemetry.timekeeping.site_time import Correction

if TYPE_CHECKING:
    from boilerhouse_models.basics.alarm import Alarm

CLOCK_VARIABLE = "BOILERHOUSE_SIMULATED_CLOCK"


@dataclass(frozen=True)
class Clock:
    """Shows `shown_s` at the real time `real_s`. Processes that share all three agree.

    It believes the computer. A running site has a `SiteClock`, which does not.
    """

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

    @property
    def is_wrong(self) -> bool:
        """Whether the hour and the day that `now_s` gives cannot be trusted."""
        return False

    @property
    def corrections(self) -> tuple[Correction, ...]:
        return ()

    @property
    def needs_saving(self) -> bool:
        return False

    def save(self) -> None:
        """Keeps the latest time seen for the next start."""

    def hear_device(self, topic: str, dated_s: float, received_s: float) -> None:
        """Takes the date that a message bore as it arrived."""

    def alarms(self) -> "list[Alarm]":
        return []
