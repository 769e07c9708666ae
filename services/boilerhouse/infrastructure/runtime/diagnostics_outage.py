"""Reports a dead diagnostics service, which otherwise sends all notifications.

Every other service watches it. They take turns, and a retained message says who has been told,
so that each receiver hears of it once, whichever services live or restart meanwhile.
"""

import math
import time
from concurrent.futures import Future
from dataclasses import replace

from boilerhouse.infrastructure.bus.client import Bus
from boilerhouse.infrastructure.bus.messages import Message, Status
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.liveness import SILENT_AFTER_S
from boilerhouse.infrastructure.runtime.notifying import deliver
from boilerhouse.infrastructure.runtime.threads import start_daemon
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.diagnostics.alarms.catalogue import SEVERITIES, kind_of
from boilerhouse_models.diagnostics.alarms.notifications import QueuedAlarm, notification
from boilerhouse_models.diagnostics.alarms.states import AlarmStates, CurrentAlarm, Shelf

_IN_TURN = ("gate", "boiler", "solar", "ingest", "api", "metering")
# These are real seconds. A turn is long enough for a receiver to answer or time out.
_TURN_S, _LEAST_DELAY_S, _RETRY_S = 15.0, 5.0, 60.0
_DOWN = Alarm("diagnostics:down", "The diagnostics service is not running.")
_FAULT = "diagnostics:fault"
_EVIDENCE = "Until it is back, no other alarm is sent. Control does not depend on it."


class Outage(Message):
    """By receiver, what it was told and when."""

    told: dict[str, QueuedAlarm]


class DiagnosticsWatch:
    def __init__(self, context: Context, bus: Bus, service: str) -> None:
        self._context, self._bus, self._log = context, bus, context.logger(service)
        self._is_on = service in _IN_TURN and bool(context.site.notifications)
        self._turn_s = _TURN_S * _IN_TURN.index(service) if self._is_on else 0.0
        self._topics = Topics(context.site.id)
        self._told: dict[str, QueuedAlarm] = {}
        self._sending: dict[str, tuple[QueuedAlarm, Future[bool]]] = {}
        self._failed_s: dict[str, float] = {}
        self._status = Status(online=False)
        self._shelves: dict[str, Shelf] = {}
        self._heard_s = self._connected_s = self._changed_s = time.monotonic()
        self._was_well = False
        if self._is_on:
            bus.on_connect(self._on_connect)
            bus.listen(self._topics.status("diagnostics"), Status, self._on_status, retained=True)
            bus.listen(self._topics.diagnostics_outage, Outage, self._on_outage, retained=True)

    async def update(self) -> None:
        """It never waits for a receiver."""
        if not (self._is_on and self._bus.connected):
            return
        await self._note_deliveries()
        trouble, now_s = self._trouble(), time.monotonic()
        if self._was_well != (trouble is None):
            self._was_well, self._changed_s = trouble is None, now_s
        for name, receiver in self._context.site.notifications.items():
            resting = now_s - self._failed_s.get(name, -math.inf) < _RETRY_S
            if name in self._sending or resting:
                continue
            item = self._report(name, trouble) if trouble else self._all_clear(name)
            if item and item.cleared and not receiver.cleared:
                await self._keep(name, item)
            elif item:
                message = notification(self._context.site, [item], language=receiver.language)
                self._sending[name] = item, start_daemon(deliver, receiver, message)

    def _trouble(self) -> Alarm | None:
        if not self._status.online or time.monotonic() - self._heard_s >= SILENT_AFTER_S:
            return _DOWN
        return next((alarm for alarm in self._status.alarms if alarm.id == _FAULT), None)

    def _has_lasted(self, span_s: float) -> bool:
        wait_s = max(span_s / self._context.clock.speed, _LEAST_DELAY_S) + self._turn_s
        return time.monotonic() - self._changed_s >= wait_s

    def _report(self, name: str, trouble: Alarm) -> QueuedAlarm | None:
        site, clock = self._context.site, self._context.clock
        kind, receiver, now_s = kind_of(site, trouble.id), site.notifications[name], clock.now_s()
        # The services start one by one, and this one may be the first.
        starting = time.monotonic() - self._connected_s < SILENT_AFTER_S + self._turn_s
        wanted = SEVERITIES.index(kind.severity) >= SEVERITIES.index(receiver.severity)
        wanted &= kind.enabled and not self._is_shelved(trouble.id, now_s)
        if starting or not (wanted and self._has_lasted(kind.delay_s)):
            return None
        if told := self._told.get(name):
            remind_s = (receiver.remind_h or math.inf) * HOUR_S + self._turn_s * clock.speed
            is_due = kind.severity == "critical" and elapsed_s(told.time_s, now_s) > remind_s
            return replace(told, time_s=now_s) if is_due else None
        since_s = now_s - (time.monotonic() - self._changed_s) * clock.speed
        texts = trouble.message, _EVIDENCE, kind.cause, kind.action
        return QueuedAlarm(
            CurrentAlarm(trouble.id, kind.severity, *texts, max(since_s, 0.0)), now_s
        )

    def _all_clear(self, name: str) -> QueuedAlarm | None:
        told = self._told.get(name)
        # A status that the broker has kept from a hung service looks well for a while.
        is_live = self._heard_s - self._changed_s > 1
        if (
            told
            and is_live
            and self._has_lasted(kind_of(self._context.site, told.alarm.id).clear_s)
        ):
            return QueuedAlarm(told.alarm, self._context.clock.now_s(), cleared=True)
        return None

    def _is_shelved(self, alarm_id: str, now_s: float) -> bool:
        shelves = {n: each for n, each in self._shelves.items() if each.until_s > now_s}
        return AlarmStates(shelves=shelves).is_shelved(alarm_id)

    async def _note_deliveries(self) -> None:
        for name, (item, result) in [*self._sending.items()]:
            if result.done():
                del self._sending[name]
                if not result.exception() and result.result():
                    await self._keep(name, item)
                else:
                    self._log.warning("Could not tell '%s' of %s.", name, item.alarm.id)
                    self._failed_s[name] = time.monotonic()

    async def _keep(self, name: str, item: QueuedAlarm) -> None:
        self._told = {
            n: each for n, each in (self._told | {name: item}).items() if not each.cleared
        }
        outage = Outage(told=self._told).model_dump_json()
        await self._bus.publish(self._topics.diagnostics_outage, outage, retain=True)

    def _on_connect(self) -> None:
        self._connected_s = self._changed_s = time.monotonic()

    def _on_status(self, status: Status) -> None:
        self._status, self._heard_s = status, time.monotonic()
        if status.online:
            self._shelves = status.shelves

    def _on_outage(self, outage: Outage) -> None:
        self._told = outage.told
