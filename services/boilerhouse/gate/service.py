"""The gate service."""

import asyncio
import time
from dataclasses import replace

from boilerhouse.gate.clock_steps import Moment, moment_of, step_s
from boilerhouse.gate.database import audit_entries
from boilerhouse.gate.overrides import Overrides
from boilerhouse.gate.polls import Polls
from boilerhouse.gate.storage import GateStorage
from boilerhouse.gate.write_ages import in_doubt, with_write_ages, write_ages_s
from boilerhouse.infrastructure.bus.messages import (
    AuditEntry,
    AuditPage,
    AuditQuery,
    Commanded,
    FrostEnd,
    Override,
    Requests,
    Status,
)
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.inputs import Inputs
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.gate.cycle import (
    as_unsent,
    gate_alarms,
    gate_points,
    gate_step,
    gate_stop,
    still_commanded,
    with_times,
)
from boilerhouse_models.control.gate.frost_detection import (
    FrostState,
    end_frost,
    frost_alarms,
    watch_frost,
)
from boilerhouse_models.control.gate.state import ActuatorState, Command
from boilerhouse_models.control.requests import REQUEST_LIFETIME_S, Request
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import boiler_room_actuators

_States = dict[str, ActuatorState]
# Controllers get this long to speak up, so that a reconnect does not blip every relay.
_GRACE_S = 3.0
_RECORD_EVERY_S = 300.0
# While an override runs, the time is saved this often, to show a clock that has gone back.
_MOMENT_EVERY_S = 60.0
# The answer to a person waits this long for the disk. The command has gone out by then.
_DISK_WAIT_S = 1.0


class GateService(Service):
    name = "gate"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        site = context.site
        self._storage = storage = GateStorage(context)
        self._inputs = Inputs(self, storage.saved_state, gate_points(site))
        self._site = self._inputs.tuned_site
        self._moment = self._saved_moment = moment_of(context.clock)
        now_s = self._moment.time_s
        # A time that lies ahead would start a minimum time anew when the clock reaches it.
        self._states = with_times(storage.load("states", {}), lambda s: s if s <= now_s else None)
        self._states = with_write_ages(self._states, storage.load("write_ages", {}), now_s)
        self._ages_kept_s = now_s
        self._stop_commands: list[Command] = storage.load("parting", [])
        self._frost: FrostState = storage.load("frost", FrostState())
        self._frost_alarms: list[Alarm] = []
        self._resume_overrides()
        self._polls = Polls(site, self.bus)
        self._requests: dict[str, list[Request]] = {}
        self._awaited = {"boiler"} if boiler_room_actuators(site) else set()
        self._awaited |= {"solar"} if site.solar else set()
        self._grace_until_s = 0.0
        self._recorded_s: float | None = None
        self._commands_sent = 0
        self._deciding = asyncio.Lock()
        self.bus.on_connect(self._on_reconnect)
        self.bus.listen(self.topics.requests, Requests, self._on_requests)
        self.bus.serve("override", Override, self._override)
        self.bus.serve("end_frost", FrostEnd, self._end_frost)
        self.bus.serve("audit", AuditQuery, self._audit)

    async def cycle(self) -> None:
        try:
            self._watch_frost(self._now_s())
            if not self._in_grace():
                await self._decide()
        finally:
            self._storage.write_soon(self._inputs.save_settings)
            # Polls keep to a count that no clock sets.
            await self._polls.send(time.monotonic() * self.context.clock.speed)

    def status(self) -> Status:
        alarms = [*self._frost_alarms, *self._overrides.alarms, *self._storage.alarms()]
        return Status(
            alarms=gate_alarms(self._states) + alarms,
            counters={"commands": self._commands_sent},
            actuators=self._states,
            overrides=dict(self._overrides.running),
            frost=self._frost,
        )

    async def close(self) -> None:
        async with self._deciding:
            try:
                if self.bus.connected or self.successor:
                    await self._let_go(self.successor and self._inputs.tuned(self.successor))
            finally:
                self._keep_write_ages(self._now_s())
                self._storage.keep("moment", self._moment)
                others = [self._inputs.save_settings]
                if self.successor:
                    self._storage.keep("states", self._states)
                    others.append(self._inputs.save_readings)
                await self._storage.close(bool(self.successor), *others)

    def _resume_overrides(self) -> None:
        (stored, last_s), now = self._storage.load_overrides(), self._moment
        saved: Moment | None = self._storage.load("moment", None)
        lost_s = None if now.is_wrong else 0.0
        if saved and saved.boot and saved.boot == now.boot and saved.is_wrong >= now.is_wrong:
            lost_s = max(-step_s(saved, now, self.context.clock.speed), 0.0)
        self._overrides, self._kept_overrides = Overrides(stored, self._storage.append), stored
        last_s = max(last_s, saved.time_s if saved else 0.0)
        self._overrides.resume(self._site.actuators, last_s, lost_s, now.time_s)

    def _now_s(self) -> float:
        """The time, with all that the gate has timed brought up to it."""
        before, self._moment = self._moment, moment_of(self.context.clock)
        now_s = self._moment.time_s
        if by_s := step_s(before, self._moment, self.context.clock.speed):
            self._states = with_times(self._states, lambda time_s: time_s + by_s)
            self._storage.keep("states", self._states)
            self._overrides.follow_step(by_s, before.is_wrong, now_s)
            self._requests = {
                sender: [replace(r, expires_s=r.expires_s + by_s) for r in sent]
                for sender, sent in self._requests.items()
            }
        self._overrides.expire(now_s)
        running = self._overrides.running
        changed = running != self._kept_overrides
        if changed:
            self._kept_overrides = dict(running)
            self._storage.keep_overrides(running)
        if changed or (running and elapsed_s(self._saved_moment.time_s, now_s) >= _MOMENT_EVERY_S):
            self._saved_moment = self._moment
            self._storage.keep("moment", self._moment)
        return now_s

    def _watch_frost(self, now_s: float) -> None:
        snapshot = self._inputs.snapshot(now_s)
        self._keep_frost(watch_frost(snapshot, self._frost, now_s))
        self._frost_alarms = list(frost_alarms(snapshot, self._frost))

    def _keep_frost(self, frost: FrostState) -> None:
        if frost != self._frost:
            self._frost = frost
            self._storage.keep("frost", frost)

    async def _decide(self) -> None:
        async with self._deciding:
            if not self.bus.connected:  # Nothing can be sent, so nothing may be recorded as sent.
                return
            if self._stop_commands:
                sent = [await self.bus.publish(c.topic, c.payload) for c in self._stop_commands]
                if all(sent) and await self._broker_has_all():
                    self._keep_stop_commands([])
            site = self._inputs.tuned_site
            if (self._site.site.mode, site.site.mode) == ("auto", "shadow"):
                await self._let_go(site)
            if site.site.mode != self._site.site.mode:
                self.log.info("Now in %s mode.", site.site.mode)
            self._site, now_s = site, self._now_s()
            requests = [r for sent in self._requests.values() for r in sent]
            # A request from before the clock was set back would otherwise outlive its time.
            requests = [r for r in requests if r.expires_s < now_s + 5 * REQUEST_LIFETIME_S]
            requests += self._overrides.running.values()
            snapshot = replace(self._inputs.snapshot(now_s), site=site)
            await self._act(*gate_step(snapshot, requests, self._states, now_s, self._frost), now_s)

    async def _let_go(self, successor: Site | None) -> None:
        """Sends the safe value to each device that `successor` will not go on commanding."""
        now_s, site = self._now_s(), self._site
        snapshot = replace(self._inputs.snapshot(now_s), site=site)
        # Shadow mode, or a new site file, is a person's choice to take the devices back.
        commands, states = gate_stop(
            snapshot, self._states, now_s, None if successor else self._frost
        )
        kept = still_commanded(site, successor) & self._states.keys()
        states |= {name: self._states[name] for name in kept}
        commands = [command for command in commands if command.actuator not in kept]
        if self.bus.connected:
            await self._act(commands, states, now_s)
            if not (successor and commands) or await self._broker_has_all():
                return
        self._keep_stop_commands([*self._stop_commands, *commands])

    async def _broker_has_all(self) -> bool:
        """A dead connection swallows commands. An answer to a later message shows that it lives."""
        nothing = Commanded(time_s=self._moment.time_s, values={})
        return await self.bus.publish(self.topics.commanded, nothing.model_dump_json(), qos=1)

    def _keep_stop_commands(self, commands: list[Command]) -> None:
        """Safe values that wait for the broker, for devices that no gate commands any more."""
        self._stop_commands = commands
        self._storage.keep("parting", commands)

    async def _act(self, commands: list[Command], states: _States, now_s: float) -> None:
        for command in commands:
            # QoS 0 and never retained, so that no broker can hand a device an old command.
            if await self.bus.publish(command.topic, command.payload):
                self._commands_sent += 1
            else:
                state = states[command.actuator]
                states[command.actuator] = replace(state, sent_value=None, written_value=None)
        entries = list(audit_entries(self._site, self._states, states, now_s))
        before, self._states = self._states, states
        written = (self.context.site.actuators[command.actuator] for command in commands)
        is_rate_limited = any(
            each.min_write_interval_s or each.max_writes_per_day for each in written
        )
        if is_rate_limited or elapsed_s(self._ages_kept_s, now_s) >= _RECORD_EVERY_S:
            self._keep_write_ages(now_s)
        self._storage.append(*entries)
        if entries or is_rate_limited:
            self._storage.keep("states", states)
        values = {n: s.decision.value for n, s in states.items() if s.decision.value is not None}
        if elapsed_s(self._recorded_s, now_s) >= _RECORD_EVERY_S or entries:
            self._recorded_s = now_s
        else:  # A loop's moves are not audited, but a model is fitted on them.
            values = {
                n: v for n, v in values.items() if n not in before or before[n].decision.value != v
            }
        if values:
            record = Commanded(time_s=now_s, values=values)
            await self.bus.publish(self.topics.commanded, record.model_dump_json(), qos=1)

    def _keep_write_ages(self, now_s: float) -> None:
        self._ages_kept_s = now_s
        if ages_s := write_ages_s(self._states, now_s):
            self._storage.keep("write_ages", ages_s)

    def _in_grace(self) -> bool:
        return time.monotonic() < self._grace_until_s and not self._awaited <= self._requests.keys()

    def _on_reconnect(self) -> None:
        # A command written to a connection that was already dead is lost without a sign.
        now_s = self._now_s()
        self._states = as_unsent(self._states)
        if self._commands_sent:
            self._states = in_doubt(self._states, now_s)
        self._grace_until_s = time.monotonic() + _GRACE_S
        self._requests = {
            sender: sent
            for sender, sent in self._requests.items()
            if all(request.expires_s > now_s for request in sent)
        }

    def _on_requests(self, message: Requests) -> None:
        self._now_s()  # A step of the clock must move only the requests from before it.
        self._requests[message.sender] = message.requests
        self.wake()

    async def _override(self, override: Override) -> Status:
        self._overrides.take(override, self._now_s())
        return await self._answer()

    async def _end_frost(self, order: FrostEnd) -> Status:
        now_s = self._now_s()
        self._keep_frost(end_frost(self._inputs.snapshot(now_s), self._frost, order.zone, now_s))
        self._watch_frost(now_s)
        target, reason = order.zone or "boiler_room", "Frost protection ended by hand"
        self._storage.append(
            AuditEntry(
                time_s=now_s, kind="frost", target=target, source=order.source, reason=reason
            )
        )
        return await self._answer()

    async def _answer(self) -> Status:
        while self._in_grace():
            await asyncio.sleep(0.05)
        await self._decide()
        self.wake()
        await self._storage.write(_DISK_WAIT_S)
        return self.status()

    async def _audit(self, query: AuditQuery) -> AuditPage:
        return AuditPage(entries=await self._storage.audit(query))
