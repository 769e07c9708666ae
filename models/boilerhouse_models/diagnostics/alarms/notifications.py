"""What a receiver is told, and when: plain text, several alarms in one if need be."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from boilerhouse_models.basics.languages.recognition import figure, fill, translate
from boilerhouse_models.basics.times import HOUR_S, elapsed_s, format_time
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarms.catalogue import SEVERITIES
from boilerhouse_models.diagnostics.alarms.states import AlarmStates, CurrentAlarm, Event
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.diagnostics import Receiver, Severity
from boilerhouse_models.telemetry.timekeeping.site_time import TOLERANCE_S

_FIRST_RETRY_S, _LONGEST_RETRY_S = 15.0, 900.0
_MOST_WAITING, _MOST_IN_FULL = 200, 5
_DROPPED = N_("{dropped} older notices are only in the alarm history.")
_HEADLINES = {
    "cleared": N_("Cleared: {message}"),
    "info": N_("Info: {message}"),
    "warning": N_("Warning: {message}"),
    "critical": N_("Critical: {message}"),
}


@dataclass(frozen=True)
class QueuedAlarm:
    alarm: CurrentAlarm
    time_s: float
    cleared: bool = False


class Notification(NamedTuple):
    title: str
    body: str
    severity: Severity | None


@dataclass
class Outbox:
    """One receiver's. `told_s` is by alarm. A stored format."""

    waiting: list[QueuedAlarm] = field(default_factory=list)
    told_s: dict[str, float] = field(default_factory=dict)
    sent_s: list[float] = field(default_factory=list)
    dropped: int = 0
    failures: int = 0
    tried_s: float | None = None

    def collect(
        self, receiver: Receiver, alarm_states: AlarmStates, events: Iterable[Event], now_s: float
    ) -> bool:
        """Returns whether there is news. Only of an alarm that was told is the end told."""
        # What was told on a clock that was ahead would get no reminder until then.
        self.told_s = {n: now_s if t > now_s + TOLERANCE_S else t for n, t in self.told_s.items()}
        before = len(self.waiting)
        for event in (each for each in events if each.event in ("cleared", "lapsed", "relearned")):
            was_told = self.told_s.pop(event.id, None) is not None
            wanted = (
                receiver.cleared
                and event.event == "cleared"
                and not alarm_states.is_shelved(event.id)
            )
            if was_told and wanted and event.alarm:
                self.waiting.append(QueuedAlarm(event.alarm, now_s, cleared=True))
        for name in sorted(alarm_states.raised - alarm_states.covered):
            alarm = alarm_states.standing[name]
            severe_enough = SEVERITIES.index(alarm.severity) >= SEVERITIES.index(receiver.severity)
            unseen = alarm.acknowledged_s is None and not alarm_states.is_shelved(name)
            if severe_enough and unseen and self._is_due(receiver, alarm, now_s):
                self.told_s[name] = max(now_s, alarm.raised_s or 0.0)
                self.waiting.append(QueuedAlarm(alarm, now_s))
        news = len(self.waiting) > before
        self.dropped += max(len(self.waiting) - _MOST_WAITING, 0)
        del self.waiting[:-_MOST_WAITING]
        return news

    def may_send(self, receiver: Receiver, now_s: float) -> bool:
        """Once half of an hour's are used, the rest are spread out, so that none waits for long."""
        retry_s = min(_FIRST_RETRY_S * 2 ** min(self.failures - 1, 10), _LONGEST_RETRY_S)
        if not self.waiting or (self.failures and elapsed_s(self.tried_s, now_s) < retry_s):
            return False
        lately_s = [each for each in self.sent_s if elapsed_s(each, now_s) < HOUR_S]
        urgent = any(i.alarm.severity == "critical" and not i.cleared for i in self.waiting)
        plenty = len(lately_s) < receiver.max_per_hour * (0.8 if urgent else 0.5)
        spaced = plenty or now_s - lately_s[-1] >= HOUR_S / receiver.max_per_hour
        return spaced and len(lately_s) < receiver.max_per_hour

    def sent(self, items: Sequence[QueuedAlarm], now_s: float) -> None:
        self.waiting = [item for item in self.waiting if item not in items]
        self.sent_s = [each for each in self.sent_s if elapsed_s(each, now_s) < HOUR_S] + [now_s]
        self.dropped = self.failures = 0

    def failed(self, now_s: float) -> None:
        self.failures, self.tried_s = self.failures + 1, now_s

    def _is_due(self, receiver: Receiver, alarm: CurrentAlarm, now_s: float) -> bool:
        if self.told_s.get(alarm.id, -1.0) < (alarm.raised_s or 0.0):
            return True
        if alarm.severity != "critical" or not receiver.remind_h:
            return False
        waits = any(item.alarm.id == alarm.id for item in self.waiting)
        return not waits and now_s - self.told_s[alarm.id] >= receiver.remind_h * HOUR_S


def notification(
    site: Site, items: Sequence[QueuedAlarm], dropped: int = 0, language: str | None = None
) -> Notification:
    """Of an alarm that came and went, the last word counts. The language defaults to the site's."""
    language = language or site.site.language
    last: Mapping[str, QueuedAlarm] = {item.alarm.id: item for item in items}
    ordered = sorted(last.values(), key=lambda i: (i.cleared, -SEVERITIES.index(i.alarm.severity)))
    first, more = ordered[0], len(ordered) - 1
    parts = [_in_full(site, item, language) for item in ordered[:_MOST_IN_FULL]]
    parts += ["\n".join(_headline(item, language) for item in ordered[_MOST_IN_FULL:])]
    parts += [fill(_DROPPED, language, dropped=dropped)] * bool(dropped)
    # Cut before it is translated, as other languages' dates hold full stops.
    sentence = translate(first.alarm.message.partition(". ")[0], language)
    title = f"{site.id}: {_headline(first, language, sentence)[:150]}"
    others = fill(N_("(and {more} more)"), language, more=more)
    return Notification(
        " ".join(title.split()) + f" {others}" * bool(more),
        "\n\n".join(filter(None, parts)),
        None if first.cleared else first.alarm.severity,
    )


def trial_notification(site: Site, language: str | None) -> Notification:
    body = fill(N_("Boilerhouse's alarms will come this way."), language or site.site.language)
    return Notification(f"{site.id}: Test", body, "info")


def _headline(item: QueuedAlarm, language: str, message: str | None = None) -> str:
    template = _HEADLINES["cleared" if item.cleared else item.alarm.severity]
    return fill(template, language, message=message or translate(item.alarm.message, language))


def _in_full(site: Site, item: QueuedAlarm, language: str) -> str:
    alarm, lines = item.alarm, [_headline(item, language)]
    since, until = (
        figure(format_time(round(each), site.timezone), language)
        for each in (alarm.since_s, item.time_s)
    )
    if item.cleared:
        span = fill(N_("From {since} to {until}"), language, since=since, until=until)
        return f"{lines[0]}\n{span} ({alarm.id})"
    for label, text in (
        (N_("Evidence"), alarm.evidence),
        (N_("Likely cause"), alarm.cause),
        (N_("What to do"), alarm.action),
    ):
        lines += [f"{fill(label, language)}: {translate(text, language)}"] * bool(text)
    if alarm.cost_per_day:
        cost = f"{figure(str(alarm.cost_per_day), language)} {site.site.currency}"
        lines.append(fill(N_("Cost: about {cost} a day"), language, cost=cost))
    lines.append(fill(N_("Since {since} ({id})"), language, since=since, id=alarm.id))
    return "\n".join(lines)
