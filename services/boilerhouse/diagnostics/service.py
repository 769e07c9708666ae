"""The diagnostics service. It needs the store only for the pipes, and sends nothing to devices."""

import asyncio
import shutil
import time

from boilerhouse.diagnostics.database import FILE_NAME, DiagnosticsDatabase, packed
from boilerhouse.diagnostics.heartbeat import Heartbeat
from boilerhouse.diagnostics.notifier import Notifier
from boilerhouse.diagnostics.pipes import PipeMonitor
from boilerhouse.diagnostics.recent_messages import RecentMessages
from boilerhouse.diagnostics.removals import Removals
from boilerhouse.infrastructure.bus.messages import (
    ActionResult,
    AlarmAction,
    AlarmHistory,
    AuditQuery,
    Status,
)
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import ALARM, ALARM_RAISED
from boilerhouse.infrastructure.runtime.inputs import Inputs
from boilerhouse.infrastructure.runtime.liveness import SILENT_AFTER_S
from boilerhouse.infrastructure.runtime.recorder import States
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse.infrastructure.runtime.service_statuses import ServiceStatuses
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.errors import NotFoundError
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.diagnostics.alarms.catalogue import SEVERITIES
from boilerhouse_models.diagnostics.alarms.states import CurrentAlarm, Event, Shelf
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor

_STEP_S, _LONGEST_STEP_S, _SAVE_EVERY_S = 10.0, 600.0, 600.0
_LEAST_FREE_MB = 200
_MOST_UNSAVED = 10_000


class DiagnosticsService(Service):
    name = "diagnostics"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        site = context.site
        self._database, self._saved_state = (
            DiagnosticsDatabase(context.path(FILE_NAME)),
            SavedState(context, self.name),
        )
        records, outboxes = self._database.load()
        self._monitor, self._alarm_states = Monitor(site, records), records.alarm_states
        self._notifier = Notifier(site, outboxes)
        self._inputs = Inputs(self, self._saved_state, site.points, subscribe=False)
        self._recent_messages = RecentMessages(context, self._inputs.topics)
        self._statuses = ServiceStatuses(site, self.bus, self.name)
        self._heartbeat = Heartbeat(context, self._statuses)
        self._removals = Removals(context, self._saved_state)
        self._is_step_due = False
        self._pipes = PipeMonitor(context) if site.pipes else None
        self._own: list[Alarm] = []
        self._unsaved: list[Event] = []
        self._stepped_s: float | None = None
        self._saved_s: float | None = None
        self._listening_s, self._connected_s = context.clock.now_s(), time.monotonic()
        self._saving = asyncio.Lock()
        self.bus.on_connect(self._on_listening)
        self.bus.serve("order", AlarmAction, self._order)
        self.bus.serve("history", AuditQuery, self._history)

    async def open(self) -> None:
        self._recent_messages.start()

    def is_ready(self) -> bool:
        return self.bus.connected and self._recent_messages.listening_s is not None

    async def cycle(self) -> None:
        now_s = self.context.clock.now_s()
        # A failed step is repeated at once, so that the fault shows without a break.
        self._is_step_due |= elapsed_s(self._stepped_s, now_s) >= _STEP_S
        events = self._step(now_s) if self._is_step_due else []
        self._is_step_due = False
        await self._settle(events, now_s)
        self._heartbeat.update()

    def status(self) -> Status:
        shown = (
            a for a in self._alarm_states.standing.values() if a.raised_s is not None or a.reported
        )
        return Status(
            alarms=list(self._own), standing=list(shown), shelves=dict(self._alarm_states.shelves)
        )

    def recorded_states(self) -> States:
        raised = (a for a in self._alarm_states.standing.values() if a.raised_s is not None)
        return {(ALARM, alarm.id): _level(alarm) for alarm in raised}

    async def close(self) -> None:
        self._recent_messages.stop()
        self._catch_up()
        self._notifier.collect(self._alarm_states, [], self.context.clock.now_s())
        await self._save()
        self._database.close()
        self._saved_state.close()

    def _step(self, now_s: float) -> list[Event]:
        step_s, self._stepped_s = elapsed_s(self._stepped_s, now_s), now_s
        if step_s > _LONGEST_STEP_S:  # The clock has jumped, or nothing was seen for that time.
            step_s, self._listening_s = 0.0, now_s
        self._own = [*self._notifier.alarms(), *self._disk_alarms()]
        self._own += [*self._heartbeat.alarms(), *self._removals.alarms()]
        reported = [*self._statuses.alarms(), *self._own, *filter(None, [self._fault])]
        self._catch_up()
        if not self.bus.connected:
            return self._monitor.step_blind(reported, now_s, step_s)
        latest, gate = self._inputs.latest, self._statuses.status_of("gate")
        commands = gate.sent_values if gate else {}
        values = latest.fresh(now_s)
        if self._pipes:
            self._monitor.slow |= self._pipes.step(values, now_s)
        # The services start one by one, and one that is away cannot say that its alarm has ended.
        starting = time.monotonic() - self._connected_s < SILENT_AFTER_S
        away = [name for name in self._statuses.services if not self._statuses.status_of(name)]
        reported = [a for a in reported if not (starting and a.id.removesuffix(":down") in away)]
        listening_s = max(self._listening_s, self._recent_messages.listening_s or now_s)
        moment = Moment(
            now_s,
            step_s,
            values,
            latest.heard_s(),
            latest.invalid(now_s),
            commands,
            latest.offline(),
            tuned=self._inputs.tuned_site,
            overrides={name: each.value for name, each in gate.overrides.items()} if gate else {},
            supply_targets_c=(self._statuses.status_of("boiler") or Status()).supply_targets_c,
        )
        return self._monitor.step(moment, reported, listening_s, away)

    def _catch_up(self) -> None:
        for heard in self._recent_messages.take():
            self._inputs.hear(*heard)

    async def _settle(self, events: list[Event], now_s: float) -> None:
        for event in (e for e in events if e.alarm and not e.alarm.reported):
            if event.alarm and event.event == "raised":
                self.log.warning("%s %s", event.alarm.message, event.alarm.evidence)
            elif event.event == "cleared":
                self.log.info("Cleared: %s", event.id)
        for event in events:
            if event.alarm and event.event == "raised":
                self.recorder.note([(ALARM_RAISED, event.id, event.time_s, _level(event.alarm))])
            elif event.event in ("cleared", "lapsed"):
                self.recorder.note([(ALARM, event.id, event.time_s, 0)])
        self._unsaved = [*self._unsaved, *events][-_MOST_UNSAVED:]
        changed = self._notifier.collect(self._alarm_states, events, now_s)
        # Sending comes first, so that a failing disk can be told of.
        self._notifier.send(now_s)
        if changed or self._unsaved or elapsed_s(self._saved_s, now_s) >= _SAVE_EVERY_S:
            self._saved_s = None
            await self._save()
            self._saved_s = now_s
        await self._removals.update(self._alarm_states)

    async def _save(self) -> None:
        async with self._saving:
            state = packed(self._monitor.records, self._notifier.outboxes)
            events = [*self._unsaved]
            await asyncio.to_thread(self._database.save, state, events)
            del self._unsaved[: len(events)]
            await self._inputs.save_readings()
            await self._inputs.save_settings()

    def _disk_alarms(self) -> list[Alarm]:
        try:
            if shutil.disk_usage(self.context.data_dir).free / 1e6 >= _LEAST_FREE_MB:
                return []
        except OSError:  # A folder that is not there has an alarm of its own.
            return []
        return [
            Alarm("diagnostics:disk", f"The data folder's disk has under {_LEAST_FREE_MB} MB free.")
        ]

    def _on_listening(self) -> None:
        self._listening_s, self._connected_s = self.context.clock.now_s(), time.monotonic()

    async def _order(self, order: AlarmAction) -> ActionResult:
        now_s, alarm_states = self.context.clock.now_s(), self._alarm_states
        # A step first, since the API may already show an alarm that has only just been reported.
        events, missing = self._step(now_s), None
        try:
            if order.action == "acknowledge":
                events += alarm_states.acknowledge(order.id, now_s, order.by, order.note)
            elif order.action == "shelve":
                events += alarm_states.shelve(
                    order.id, now_s, Shelf(order.until_s, order.by, order.note or "")
                )
            elif order.action == "unshelve":
                events += alarm_states.unshelve(order.id, now_s, order.by)
            else:
                events += self._monitor.relearn(order.id, now_s, order.by)
        except NotFoundError as error:
            missing = str(error)
        await self._settle(events, now_s)
        self.wake()
        return ActionResult(status=self.status(), missing=missing)

    async def _history(self, query: AuditQuery) -> AlarmHistory:
        return AlarmHistory(events=await asyncio.to_thread(self._database.history, query))


def _level(alarm: CurrentAlarm) -> int:
    return SEVERITIES.index(alarm.severity) + 1
