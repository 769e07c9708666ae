"""The newest reading of each point, and whether it can still be believed."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.decoder import MAX_CLOCK_LEAD_S
from boilerhouse_models.telemetry.quality.contradictions import Contradiction
from boilerhouse_models.telemetry.quality.judgement import Judgement
from boilerhouse_models.telemetry.quality.max_age import SLOW_GAP_S, MaxAges, ReportingPattern
from boilerhouse_models.telemetry.readings import SENSOR_FAULTS, Reading, Reason, Rejection

_SENT_FAULTS = SENSOR_FAULTS - {Reason.OFFLINE}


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


@dataclass(frozen=True)
class Learned:
    """What is known of the sensors beyond their readings. A stored format."""

    habits: dict[str, ReportingPattern] = field(default_factory=dict)
    objections: dict[str, Contradiction] = field(default_factory=dict)


class Latest:
    def __init__(self, site: Site) -> None:
        self.judgement, self._ages = Judgement(site), MaxAges(site)
        self._max_age_s = self._ages.max_age_s
        self._remembered: dict[str, Reading] = {}
        self._readings: dict[str, Reading] = {}
        self._faults: dict[str, Rejection] = {}

    def update(self, results: Iterable[Reading | Rejection], now_s: float) -> None:
        readings, faults = self._readings, self._faults
        for result in results:
            known = readings.get(result.point)
            # The usual case first.
            if (
                type(result) is Reading
                and known
                and known[1]
                and result[0] not in faults
                and 0.0 <= (result[1] or 0.0) - known[1] <= SLOW_GAP_S
            ):
                readings[result[0]] = result
                continue
            is_offline = isinstance(result, Rejection) and result.reason is Reason.OFFLINE
            if not (is_offline or _supersedes(result, known, now_s)):
                continue
            fault = self._faults.get(result.point)
            if isinstance(result, Reading):
                self._note_pause(result, known, now_s)
                self._readings[result.point] = result
                if fault and _outlasts(result, fault, now_s):
                    del self._faults[result.point]
            elif result.reason in SENSOR_FAULTS or known is None:
                self._faults[result.point] = result

    def state(self, point: str, now_s: float) -> PointState:
        contradiction = self._judged(now_s)[1].get(point) if point in self.judgement.roles else None
        return self._state(point, contradiction, now_s)

    def states(self, points: Iterable[str], now_s: float) -> dict[str, PointState]:
        set_aside = self._judged(now_s)[1]
        return {point: self._state(point, set_aside.get(point), now_s) for point in points}

    def fresh(self, now_s: float) -> dict[str, float]:
        """The values that control and diagnostics may use."""
        return self._judged(now_s)[0]

    def current(self, now_s: float) -> list[Reading]:
        """The readings that are not too old, whether they are believed or not."""
        faults, max_age_s = self._faults, self._max_age_s
        return [
            reading
            # A copy, as ingest updates them in another thread.
            for reading in list(self._readings.values())
            if reading.time_s is not None
            and -MAX_CLOCK_LEAD_S <= now_s - reading.time_s <= max_age_s[reading.point]
            and not ((fault := faults.get(reading.point)) and fault.reason in SENSOR_FAULTS)
        ]

    def learned(self) -> Learned:
        return Learned(dict(self._ages.habits), dict(self.judgement.standing))

    def restore(self, learned: Learned, readings: Iterable[Reading] = ()) -> None:
        """Takes what an earlier run knew, before any reading of this one."""
        self._ages.restore(learned.habits)
        roles = self.judgement.roles
        self.judgement.standing |= {p: o for p, o in learned.objections.items() if p in roles}
        known = {r.point: r for r in readings if r.point in self._max_age_s}
        self._remembered |= known
        self._readings |= known

    def _judged(self, now_s: float) -> tuple[dict[str, float], dict[str, str]]:
        values, times_s = {}, {}
        for reading in self.current(now_s):
            point, time_s = reading.point, reading.time_s or 0.0
            values[point], times_s[point] = reading.value, time_s
            if point in self._ages.learning and reading is not self._remembered.get(point):
                self._ages.follow(point, time_s)
        set_aside = self.judgement.set_aside(values, times_s, now_s)
        for point in set_aside:
            del values[point]
        return values, set_aside

    def _state(self, point: str, contradiction: str | None, now_s: float) -> PointState:
        reading, fault = self._readings.get(point), self._faults.get(point)
        value, time_s = (reading.value, reading.time_s) if reading else (None, None)
        if fault and (reading is None or fault.reason in SENSOR_FAULTS):
            return PointState(value, time_s, Quality.INVALID, fault.detail)
        if reading is None:
            return PointState(None, None, Quality.MISSING)
        if time_s is None:
            return PointState(value, None, Quality.STALE, "a retained message of unknown age")
        if contradiction:
            return PointState(value, time_s, Quality.INVALID, contradiction)
        fresh = -MAX_CLOCK_LEAD_S <= now_s - time_s <= self._max_age_s.get(point, 0)
        return PointState(value, time_s, Quality.GOOD if fresh else Quality.STALE)

    def _note_pause(self, reading: Reading, known: Reading | None, now_s: float) -> None:
        before_s = known.time_s if known else None
        if reading.time_s and (before_s is None or reading.time_s - before_s > SLOW_GAP_S):
            self._ages.hear(reading.point, reading.time_s, before_s, now_s)

    def heard_s(self) -> dict[str, float]:
        """When each point last sent a value, good or bad."""
        heard_s = {p: r.time_s for p, r in self._readings.items() if r.time_s is not None}
        for point, fault in self._faults.items():
            if fault.time_s is not None and fault.reason in _SENT_FAULTS:
                heard_s[point] = max(fault.time_s, heard_s.get(point, 0.0))
        return heard_s

    def offline(self) -> set[str]:
        return {point for point, fault in self._faults.items() if fault.reason is Reason.OFFLINE}

    def carry_on_from(self, earlier: "Latest") -> None:
        self.restore(earlier.learned(), list(earlier._readings.values()))
        self._faults = {n: f for n, f in earlier._faults.items() if n in self._max_age_s}

    def invalid(self, now_s: float) -> dict[str, str]:
        """Why the points that still report have no value."""
        return self._judged(now_s)[1] | {
            point: fault.detail
            for point, fault in self._faults.items()
            if fault.reason in _SENT_FAULTS
            and point in self._max_age_s
            and now_s - (fault.time_s or 0) <= self._max_age_s[point]
        }


def _outlasts(reading: Reading, fault: Rejection, now_s: float) -> bool:
    # A device's clock counts whole seconds, and it may be back within one.
    late_s = 1.0 if fault.reason is Reason.OFFLINE and reading.time_s else 0.0
    moved = reading._replace(time_s=(reading.time_s or 0) + late_s) if late_s else reading
    return _supersedes(moved, fault, now_s)


def _supersedes(new: Reading | Rejection, old: Reading | Rejection | None, now_s: float) -> bool:
    if old is None or old.time_s is None:
        return True
    # After our clock is set back, the old entry lies in the future and must not block new ones.
    return new.time_s is not None and (
        new.time_s >= old.time_s or old.time_s > now_s + MAX_CLOCK_LEAD_S
    )
