"""What decoding yields: readings, and values set aside with their reason."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Reading(NamedTuple):
    """A checked value in its canonical unit. No time: retained, and of unknown age.

    `raw` is what the device gave, in its own unit, where the point is corrected.
    """

    point: str
    time_s: float | None
    value: float
    raw: float | None = None


class Reason(StrEnum):
    MALFORMED = "malformed"
    MISSING = "missing"
    BAD_TIME = "bad_time"
    POWER_ON = "power_on"
    JUMP = "jump"
    NOT_A_NUMBER = "not_a_number"
    SENTINEL = "sentinel"
    OUT_OF_RANGE = "out_of_range"
    WRONG_UNIT = "wrong_unit"
    OFFLINE = "offline"
    REFUSED_BY_STORE = "refused_by_store"


# The sensor itself says that it is not measuring, so its last good value no longer holds.
SENSOR_FAULTS = frozenset(
    (Reason.NOT_A_NUMBER, Reason.SENTINEL, Reason.OUT_OF_RANGE, Reason.WRONG_UNIT, Reason.OFFLINE)
)


@dataclass(frozen=True, slots=True)
class Rejection:
    point: str
    time_s: float | None
    reason: Reason
    detail: str


class BadValueError(Exception):
    def __init__(self, reason: Reason, detail: str) -> None:
        super().__init__(detail)
        self.reason = reason
        self.detail = detail
