"""Controllers over recorded history: what they would have done, beside what was done."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.basics.times import HOUR_S, format_time
from boilerhouse_models.control.gate.cycle import gate_points
from boilerhouse_models.control.gate.state import ActuatorState
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.control.solar.controller import loop_points
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import boiler_room_points
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading

_STEPS_IN_A_CHUNK = 1440
_MOST_REASONS = 200


class Change(NamedTuple):
    """Without a value, the device would be left to its own control."""

    time_s: float
    actuator: str
    value: float | None
    reason: str


@dataclass
class Score:
    """Hours. `instead` is by the shadow's reason, where a switch's feedback shows otherwise."""

    changes: int = 0
    starts: int = 0
    on_h: float = 0.0
    recorded_starts: int = 0
    recorded_on_h: float = 0.0
    compared_h: float = 0.0
    agreed_h: float = 0.0
    instead: dict[tuple[float, str], float] = field(default_factory=lambda: defaultdict(float))


@dataclass
class Finding:
    """An alarm that would have been raised."""

    id: str
    message: str
    first: str
    hours: float = 0.0


@dataclass(frozen=True)
class Difference:
    value: float
    reason: str
    hours: float


@dataclass(frozen=True)
class Comparison:
    """Starts and hours are of switches. The record is the actuator's `feedback`."""

    changes: int
    starts: int | None
    on_hours: float | None
    recorded_starts: int | None
    recorded_on_hours: float | None
    compared_hours: float
    agreement: float | None
    differences: list[Difference]


@dataclass(frozen=True)
class ShadowReport:
    hours_with_readings: float
    actuators: dict[str, Comparison]
    alarms: list[Finding]


class Shadow:
    """The history does not respond to the decisions, so each is made on what really happened."""

    def __init__(self, controllers: Controllers, actuators: list[str], step_s: float) -> None:
        self._controllers, self._step_s = controllers, step_s
        self.scores = {name: Score() for name in actuators}
        self.findings: dict[str, Finding] = {}
        self.hours_with_readings = 0.0

    def run(
        self, history: History, start_s: float, end_s: float, on_progress: Callable[[float], None]
    ) -> Iterator[Change]:
        controllers, step_h = self._controllers, self._step_s / HOUR_S
        for now_s, values in _fresh_values(controllers.site, history, start_s, end_s, self._step_s):
            before = controllers.actuator_states
            controllers.step(values, now_s)
            self.hours_with_readings += step_h * bool(values)
            for name in self.scores:
                state = controllers.actuator_states[name]
                if self._count(name, before.get(name), state):
                    yield Change(now_s, name, state.decision.value, state.decision.reason)
            for alarm in controllers.alarms:
                if alarm.id not in self.findings:
                    first = format_time(now_s, controllers.site.timezone)
                    self.findings[alarm.id] = Finding(alarm.id, alarm.message, first)
                self.findings[alarm.id].hours += step_h
            if now_s % HOUR_S < self._step_s:
                on_progress((now_s - start_s) / (end_s - start_s))

    def report(self) -> ShadowReport:
        actuators = {name: self._comparison(name, score) for name, score in self.scores.items()}
        alarms = [replace(each, hours=round(each.hours, 2)) for each in self.findings.values()]
        return ShadowReport(round(self.hours_with_readings, 2), actuators, alarms)

    def _comparison(self, name: str, score: Score) -> Comparison:
        is_switch = self._controllers.site.actuators[name].kind == "switch"
        recorded = is_switch and score.compared_h
        longest = sorted(score.instead.items(), key=lambda each: -each[1])
        return Comparison(
            changes=score.changes,
            starts=score.starts if is_switch else None,
            on_hours=round(score.on_h, 2) if is_switch else None,
            recorded_starts=score.recorded_starts if recorded else None,
            recorded_on_hours=round(score.recorded_on_h, 2) if recorded else None,
            compared_hours=round(score.compared_h, 2),
            agreement=round(score.agreed_h / score.compared_h, 4) if score.compared_h else None,
            differences=[Difference(*key, round(hours, 2)) for key, hours in longest],
        )

    def _count(self, name: str, before: ActuatorState | None, state: ActuatorState) -> bool:
        """Returns whether the decision has changed."""
        actuator, score = self._controllers.site.actuators[name], self.scores[name]
        value, step_h = state.decision.value, self._step_s / HOUR_S
        changed = before is None or before.decision.value != value
        score.changes += changed
        if actuator.kind == "switch":
            score.starts += changed and bool(value)
            score.on_h += step_h * bool(value)
            score.recorded_starts += bool(state.reported) and not (before and before.reported)
            score.recorded_on_h += step_h * bool(state.reported)
        if value is not None and state.reported is not None:
            score.compared_h += step_h
            if abs(value - state.reported) <= (
                0 if actuator.kind == "switch" else actuator.tolerance
            ):
                score.agreed_h += step_h
            elif actuator.kind == "switch":
                key = value, state.decision.reason
                # The boiler room's reasons hold temperatures, and so are many.
                known = key in score.instead or len(score.instead) < _MOST_REASONS
                score.instead[key if known else (value, "Other reasons")] += step_h
        return changed


def _fresh_values(
    site: Site, history: History, start_s: float, end_s: float, step_s: float
) -> Iterator[tuple[float, dict[str, float]]]:
    """At each step, the readings that a live controller would still have used."""
    of_loops = (point for loop in site.solar.values() for point in loop_points(site, loop))
    latest = Latest(site)
    points = latest.judgement.with_cross_checks(
        [*of_loops, *boiler_room_points(site), *gate_points(site)]
    )
    for first_s in np.arange(start_s, end_s, _STEPS_IN_A_CHUNK * step_s).tolist():
        times_s = np.arange(first_s, min(first_s + _STEPS_IN_A_CHUNK * step_s, end_s), step_s)
        arrivals: list[list[Reading]] = [[] for _ in times_s]
        for point in points:
            from_s = first_s - max(site.points[point].max_age_s, step_s)
            series = history.readings(point, from_s, float(times_s[-1]) + 0.001)
            # Each step gets the last reading that has come since the step before.
            counts = np.searchsorted(series.times_s, times_s, side="right")
            for step in np.flatnonzero(np.diff(counts, prepend=0)).tolist():
                index = counts[step] - 1
                arrivals[step].append(
                    Reading(point, float(series.times_s[index]), float(series.values[index]))
                )
        for time_s, readings in zip(times_s.tolist(), arrivals, strict=True):
            latest.update(readings, time_s)
            yield time_s, latest.fresh(time_s)
