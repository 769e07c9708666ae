"""The states of an alarm: delay, hysteresis, acknowledgement and shelving."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import Literal

from boilerhouse_models.basics.errors import NotFoundError, excerpt, find
from boilerhouse_models.basics.times import DAY_S, LATEST_S
from boilerhouse_models.diagnostics.alarms.catalogue import SEVERITIES, Kind, kind_of
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.diagnostics import Severity
from boilerhouse_models.telemetry.timekeeping.site_time import TOLERANCE_S

# A boiler that rests for the summer shows neither its fault nor its repair.
_PENDING_LAPSES_S, _RAISED_LAPSES_S = 3 * DAY_S, 14 * DAY_S
EventType = Literal[
    "raised", "cleared", "lapsed", "acknowledged", "shelved", "unshelved", "relearned"
]


@dataclass(frozen=True)
class CurrentAlarm:
    """An alarm that shows. Until `raised_s` it waits out its delay. A stored format.

    One that is `reported` comes from another service, and not from a check.
    """

    id: str
    severity: Severity
    message: str
    evidence: str
    cause: str
    action: str
    since_s: float
    cost_per_day: Decimal | None = None
    covers: tuple[str, ...] = ()
    reported: bool = False
    raised_s: float | None = None
    acknowledged_s: float | None = None
    acknowledged_by: str | None = None
    note: str | None = None


@dataclass
class Timer:
    seen_s: float
    shown_s: float = 0.0
    gone_s: float = 0.0


@dataclass(frozen=True)
class Shelf:
    until_s: float
    by: str
    reason: str
    since_s: float = 0.0


@dataclass(frozen=True)
class Event:
    """A stored format: add fields only with defaults."""

    time_s: float
    event: EventType
    id: str
    alarm: CurrentAlarm | None = None
    by: str | None = None
    note: str | None = None


@dataclass
class AlarmStates:
    """A stored format. Its methods change it, and return what has happened."""

    standing: dict[str, CurrentAlarm] = field(default_factory=dict)
    timers: dict[str, Timer] = field(default_factory=dict)
    shelves: dict[str, Shelf] = field(default_factory=dict)

    @property
    def raised(self) -> set[str]:
        return {name for name, alarm in self.standing.items() if alarm.raised_s is not None}

    @property
    def covered(self) -> set[str]:
        return {name for alarm in self.standing.values() for name in alarm.covers}

    def step(
        self, site: Site, verdicts: Mapping[str, Verdict], now_s: float, step_s: float
    ) -> list[Event]:
        """An alarm with no verdict is healthy."""
        events = []
        for name, alarm in self.standing.items():
            if (alarm.raised_s or 0) > now_s + TOLERANCE_S:  # Raised on a clock that was ahead.
                since_s = min(alarm.since_s, now_s)
                self.standing[name] = replace(alarm, since_s=since_s, raised_s=now_s)
        for name, shelf in [*self.shelves.items()]:
            if not shelf.since_s - TOLERANCE_S <= now_s < shelf.until_s:
                events += self.unshelve(name, now_s, None)
        showing = {n: (v, kind_of(site, n, v.critical)) for n, v in verdicts.items() if v}
        showing = {name: each for name, each in showing.items() if each[1].enabled}
        covered = {name for symptom, _ in showing.values() for name in symptom.covers}
        for name in sorted(self.standing.keys() - showing.keys() - covered):
            events += self._clear_if_due(
                name, kind_of(site, name), verdicts.get(name, False), now_s, step_s
            )
        for name in sorted(showing.keys() - covered):
            symptom, kind = showing[name]
            severities = (kind.severity, *(kind_of(site, each).severity for each in symptom.covers))
            kind = replace(kind, severity=max(severities, key=SEVERITIES.index))
            events += self._raise_if_due(name, symptom, kind, now_s, step_s)
        return sorted(events, key=lambda event: event.id)

    def acknowledge(self, name: str, now_s: float, by: str, note: str | None) -> list[Event]:
        alarm = find("alarm", name, self.standing)
        if alarm.acknowledged_s is not None:
            return []
        self.standing[name] = alarm = replace(
            alarm, acknowledged_s=now_s, acknowledged_by=by, note=note
        )
        return [Event(now_s, "acknowledged", name, alarm, by, note)]

    def shelve(self, name: str, now_s: float, shelf: Shelf) -> list[Event]:
        """The name may be a pattern, and need not show now, so that work can be announced."""
        self.shelves[name] = replace(shelf, since_s=now_s)
        return [Event(now_s, "shelved", name, self.standing.get(name), shelf.by, shelf.reason)]

    def unshelve(self, name: str, now_s: float, by: str | None) -> list[Event]:
        if self.shelves.pop(name, None) is None:
            raise NotFoundError(f"Alarm {excerpt(name)} is not shelved.")
        return [Event(now_s, "unshelved", name, self.standing.get(name), by)]

    def is_shelved(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self.shelves)

    def end_at_once(self, name: str) -> None:
        """At the next step in which it does not show."""
        self.timers[name] = Timer(0.0, gone_s=LATEST_S)

    def drop(self, name: str, now_s: float, by: str) -> list[Event]:
        self.timers.pop(name, None)
        return [Event(now_s, "relearned", name, self.standing.pop(name, None), by)]

    def _raise_if_due(
        self, name: str, symptom: Symptom, kind: Kind, now_s: float, step_s: float
    ) -> list[Event]:
        old = self.standing.get(name)
        timer = self.timers.setdefault(name, Timer(now_s))
        # One sample proves no duration.
        timer.shown_s += step_s if old else 0.0
        timer.seen_s, timer.gone_s = now_s, 0.0
        alarm = CurrentAlarm(
            name,
            kind.severity,
            symptom.message or kind.message,
            symptom.evidence,
            symptom.cause or kind.cause,
            kind.action,
            old.since_s if old else now_s,
            symptom.cost_per_day,
            symptom.covers,
            symptom.message is not None,
        )
        if old and not _is_worse(old, alarm, symptom):
            kept = ("raised_s", "acknowledged_s", "acknowledged_by", "note")
            alarm = replace(alarm, **{key: getattr(old, key) for key in kept})
        is_due = alarm.raised_s is None and timer.shown_s >= kind.delay_s
        self.standing[name] = alarm = replace(alarm, raised_s=now_s) if is_due else alarm
        return [Event(now_s, "raised", name, alarm)] if is_due else []

    def _clear_if_due(
        self, name: str, kind: Kind, verdict: Verdict, now_s: float, step_s: float
    ) -> list[Event]:
        alarm, timer = self.standing[name], self.timers.setdefault(name, Timer(now_s))
        is_raised, unknown = alarm.raised_s is not None, verdict is None and kind.enabled
        if unknown:
            timer.seen_s = min(timer.seen_s, now_s)
            if now_s - timer.seen_s < (_RAISED_LAPSES_S if is_raised else _PENDING_LAPSES_S):
                return []
        elif is_raised and kind.enabled:
            timer.seen_s, timer.gone_s = now_s, timer.gone_s + step_s
            if timer.gone_s < kind.clear_s:
                return []
        del self.standing[name], self.timers[name]
        return [Event(now_s, "lapsed" if unknown else "cleared", name, alarm)] * is_raised


def _is_worse(old: CurrentAlarm, new: CurrentAlarm, symptom: Symptom) -> bool:
    """Then it is raised and told anew, and its acknowledgement no longer holds."""
    turned_critical = symptom.critical and new.severity == "critical" != old.severity
    return old.raised_s is not None and (turned_critical or symptom.worse_s > old.raised_s)
