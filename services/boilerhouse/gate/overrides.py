"""The running overrides. One ends when either the clock or the time that has passed says so."""

from collections.abc import Callable, Collection
from dataclasses import replace

from boilerhouse.infrastructure.bus.messages import AuditEntry, Override
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import DAY_S, format_time
from boilerhouse_models.control.requests import Priority, Request

_TOLD_FOR_S = DAY_S


class Overrides:
    def __init__(self, stored: dict[str, Request], audit: Callable[[AuditEntry], None]) -> None:
        self.running, self._audit = dict(stored), audit
        # How far each expiry has been moved back with the clock, and may move forward again.
        self._moved_s: dict[str, float] = {}
        self._dropped: dict[str, tuple[float, Alarm]] = {}

    @property
    def alarms(self) -> list[Alarm]:
        return [alarm for _, alarm in self._dropped.values()]

    def resume(
        self, actuators: Collection[str], last_s: float, lost_s: float | None, now_s: float
    ) -> None:
        """After a start. The clock last showed `last_s`, and has lost `lost_s` since, if known."""
        for name, override in list(self.running.items()):
            if override.expires_s <= max(last_s, now_s):
                self._end(name, "The override has run out", now_s)
            elif name not in actuators:
                self._drop(name, "the site file no longer has this actuator", now_s)
            elif lost_s is None or now_s < last_s - 1:
                self._drop(name, "the clock cannot tell how long the gate was stopped", now_s)
            else:
                self.running[name] = replace(override, expires_s=override.expires_s - lost_s)

    def take(self, override: Override, now_s: float) -> None:
        name, reason = override.actuator, override.reason
        for each in (self.running, self._moved_s, self._dropped):
            each.pop(name, None)
        if override.value is not None:
            self.running[name] = Request(
                name, override.value, Priority.MANUAL, override.source, reason, override.expires_s
            )
            reason += f" (until {format_time(round(override.expires_s))})"
        self._note(name, override.source, reason, now_s, override.value)

    def follow_step(self, step_s: float, was_wrong: bool, now_s: float) -> None:
        """A step forward counts as time that has passed, as it may make up for a power cut."""
        self._dropped = {n: (s + step_s, alarm) for n, (s, alarm) in self._dropped.items()}
        for name, override in list(self.running.items()):
            moved_s = self._moved_s.get(name, 0.0)
            by_s = step_s if was_wrong and not moved_s else min(step_s, moved_s)
            self._moved_s[name] = max(moved_s - by_s, 0.0)
            self.running[name] = replace(override, expires_s=override.expires_s + by_s)
            if override.expires_s + by_s <= now_s < override.expires_s + step_s:
                self._drop(name, "the clock jumped past its end", now_s)

    def expire(self, now_s: float) -> None:
        for name in [name for name, each in self.running.items() if each.expires_s <= now_s]:
            self._end(name, "The override has run out", now_s)
        self._dropped = {n: d for n, d in self._dropped.items() if now_s - d[0] < _TOLD_FOR_S}

    def _drop(self, name: str, why: str, now_s: float) -> None:
        text = f"The override of '{name}' to {self.running[name].value:g} has ended, because {why}"
        self._dropped[name] = now_s, Alarm(f"actuator.{name}:override_dropped", f"{text}.")
        self._end(name, text, now_s)

    def _end(self, name: str, reason: str, now_s: float) -> None:
        del self.running[name]
        self._note(name, "gate", reason, now_s)

    def _note(
        self, name: str, source: str, reason: str, now_s: float, value: float | None = None
    ) -> None:
        self._audit(
            AuditEntry(
                time_s=now_s,
                kind="override",
                target=name,
                source=source,
                reason=reason,
                value=value,
            )
        )
