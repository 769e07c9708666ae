"""Passes alarms on to the site's receivers, and tries again where that fails."""

from collections.abc import Iterable
from concurrent.futures import Future

from boilerhouse.infrastructure.runtime.notifying import deliver
from boilerhouse.infrastructure.runtime.threads import start_daemon
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.diagnostics.alarms.notifications import Outbox, QueuedAlarm, notification
from boilerhouse_models.diagnostics.alarms.states import AlarmStates, Event
from boilerhouse_models.site.schema import Site


class Notifier:
    """Each receiver has a thread of its own, so that a slow one holds up no other."""

    def __init__(self, site: Site, stored: dict[str, Outbox]) -> None:
        self._site = site
        self.outboxes = {name: stored.get(name, Outbox()) for name in site.notifications}
        self._on_the_way: dict[str, tuple[list[QueuedAlarm], Future[bool]]] = {}

    def collect(self, alarm_states: AlarmStates, events: Iterable[Event], now_s: float) -> bool:
        """Returns whether anything has changed that should be saved."""
        changed, happened = False, list(events)
        for name, outbox in self.outboxes.items():
            changed |= outbox.collect(self._site.notifications[name], alarm_states, happened, now_s)
            if name in self._on_the_way and self._on_the_way[name][1].done():
                items, result = self._on_the_way.pop(name)
                if not result.exception() and result.result():
                    outbox.sent(items, now_s)
                else:
                    outbox.failed(now_s)
                changed = True
        return changed

    def send(self, now_s: float) -> None:
        for name, outbox in self.outboxes.items():
            receiver = self._site.notifications[name]
            if name not in self._on_the_way and outbox.may_send(receiver, now_s):
                message = notification(
                    self._site, outbox.waiting, outbox.dropped, receiver.language
                )
                self._on_the_way[name] = [*outbox.waiting], start_daemon(deliver, receiver, message)

    def alarms(self) -> list[Alarm]:
        return [
            Alarm(f"notifications.{name}:failing", f"Messages to '{name}' do not get through.")
            for name, outbox in self.outboxes.items()
            if outbox.failures
        ]
