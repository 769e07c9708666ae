"""The newest reading of each point, and whether it can still be believed."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoder import MAX_CLOCK_LEAD_S
from boilerhouse_models.telemetry.readings import SENSOR_FAULTS, Reading, Rejection


class Quality(StrEnum):
    GOOD = "good"
    STALE = "stale"
    INVALID = "invalid"
    MISSING = "missing"


@dataclass(frozen=True)
class PointState:
    value: float | None
    time_s: float | None
    quality: Quality
    detail: str | None = None


class Latest:
    def __init__(self, site: Site) -> None:
        self._max_age_s = {name: point.max_age_s for name, point in site.points.items()}
        self._readings: dict[str, Reading] = {}
        self._faults: dict[str, Rejection] = {}

    def update(self, results: Iterable[Reading | Rejection], now_s: float) -> None:
        for result in results:
            known = self._readings.get(result.point)
            if not _supersedes(result, known, now_s):
                continue
            fault = self._faults.get(result.point)
            if isinstance(result, Reading):
                self._readings[result.point] = result
                if fault and _supersedes(result, fault, now_s):
                    del self._faults[result.point]
            elif result.reason in SENSOR_FAULTS or known is None:
                self._faults[result.point] = result

    def state(self, point: str, now_s: float) -> PointState:
        reading, fault = self._readings.get(point), self._faults.get(point)
        value, time_s = (reading.value, reading.time_s) if reading else (None, None)
        if fault and (reading is None or fault.reason in SENSOR_FAULTS):
            return PointState(value, time_s, Quality.INVALID, fault.detail)
        if reading is None:
            return PointState(None, None, Quality.MISSING)
        if time_s is None:
            return PointState(value, None, Quality.STALE, "a retained message of unknown age")
        fresh = -MAX_CLOCK_LEAD_S <= now_s - time_s <= self._max_age_s[point]
        return PointState(value, time_s, Quality.GOOD if fresh else Quality.STALE)

    def fresh(self, now_s: float) -> dict[str, float]:
        """The values that control may use."""
        faults, max_age_s = self._faults, self._max_age_s
        return {
            point: value
            for point, time_s, value, _ in self._readings.values()
            if time_s is not None
            and -MAX_CLOCK_LEAD_S <= now_s - time_s <= max_age_s[point]
            and not (point in faults and faults[point].reason in SENSOR_FAULTS)
        }

    def heard_s(self) -> dict[str, float]:
        """When each point last sent a value, good or bad."""
        heard_s = {p: r.time_s for p, r in self._readings.items() if r.time_s is not None}
        for point, fault in self._faults.items():
            if fault.time_s is not None and fault.reason in SENSOR_FAULTS:
                heard_s[point] = max(fault.time_s, heard_s.get(point, 0.0))
        return heard_s

    def invalid(self, now_s: float) -> dict[str, str]:
        """Why the points that still report have no value."""
        return {
            point: fault.detail
            for point, fault in self._faults.items()
            if fault.reason in SENSOR_FAULTS
            and point in self._max_age_s
            and now_s - (fault.time_s or 0) <= self._max_age_s[point]
        }


def _supersedes(new: Reading | Rejection, old: Reading | Rejection | None, now_s: float) -> bool:
    if old is None or old.time_s is None:
        return True
    # After our clock is set back, the old entry lies in the future and must not block new ones.
    return new.time_s is not None and (
        new.time_s >= old.time_s or old.time_s > now_s + MAX_CLOCK_LEAD_S
    )
