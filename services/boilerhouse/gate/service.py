"""The gate service."""

import asyncio
import time
from collections import deque
from dataclasses import replace

from boilerhouse.bus.messages import (
    AuditEntry,
    AuditPage,
    AuditQuery,
    Commanded,
    Override,
    Requests,
    Status,
)
from boilerhouse.gate.polls import Polls
from boilerhouse.gate.records import GateRecords, audit_entries
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.inputs import Inputs
from boilerhouse.runtime.memory import Memory
from boilerhouse.runtime.service import Service
from boilerhouse_models.control import REQUEST_LIFETIME_S, Request
from boilerhouse_models.gate.cycle import (
    as_unsent,
    gate_alarms,
    gate_points,
    gate_step,
    gate_stop,
    still_commanded,
)
from boilerhouse_models.gate.state import ActuatorState, Command
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import boiler_room_actuators
from boilerhouse_models.times import elapsed_s

_States = dict[str, ActuatorState]
# Controllers get this long to speak up, so that a reconnect does not blip every relay.
_GRACE_S = 3.0
_RECORD_EVERY_S = 300.0
_MOST_UNWRITTEN = 10_000


class GateService(Service):
    name = "gate"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        site = context.site
        self._records = GateRecords(context.path("gate.sqlite"))
        self._memory = Memory(context, self.name)
        self._inputs = Inputs(self, self._memory, gate_points(site))
        self._site = self._inputs.tuned_site
        self._states: _States = self._memory.load("states", _States, {})
        self._parting: list[Command] = self._memory.load("parting", list[Command], [])
        self._overrides = self._records.overrides()
        self._polls = Polls(site, self.bus)
        self._requests: dict[str, list[Request]] = {}
        self._awaited = {"boiler"} if boiler_room_actuators(site) else set()
        self._awaited |= {"solar"} if site.solar else set()
        self._grace_until_s = 0.0
        self._unwritten: deque[AuditEntry] = deque(maxlen=_MOST_UNWRITTEN)
        self._recorded_s: float | None = None
        self._commands_sent = 0
        self._deciding = asyncio.Lock()
        self.bus.on_connect(self._on_reconnect)
        self.bus.listen(self.topics.requests, Requests, self._on_requests)
        self.bus.serve("override", Override, self._override)
        self.bus.serve("audit", AuditQuery, self._audit)

    async def cycle(self) -> None:
        if not self._in_grace():
            await self._decide()
        await self._polls.send(self.context.clock.now_s())
        await self._inputs.save_settings()

    def status(self) -> Status:
        now_s = self.context.clock.now_s()
        return Status(
            alarms=gate_alarms(self._states),
            counters={"commands": self._commands_sent},
            actuators=self._states,
            overrides={name: o for name, o in self._overrides.items() if o.expires_s > now_s},
        )

    async def close(self) -> None:
        async with self._deciding:
            if self.bus.connected or self.successor:
                await self._let_go(self.successor and self._inputs.tuned(self.successor))
            if self.successor:
                await asyncio.to_thread(self._memory.save, "states", _States, self._states)
                await self._inputs.save_readings()
            self._records.close()
            self._memory.close()

    async def _decide(self) -> None:
        async with self._deciding:
            if not self.bus.connected:  # Nothing can be sent, so nothing may be recorded as sent.
                return
            if self._parting:
                unsent = [
                    c for c in self._parting if not await self.bus.publish(c.topic, c.payload)
                ]
                await self._keep_parting(unsent)
            site = self._inputs.tuned_site
            if (self._site.site.mode, site.site.mode) == ("auto", "shadow"):
                await self._let_go(site)
            if site.site.mode != self._site.site.mode:
                self.log.info("Now in %s mode.", site.site.mode)
            self._site, now_s = site, self.context.clock.now_s()
            requests = [r for sent in self._requests.values() for r in sent]
            # A request from before the clock was set back would otherwise outlive its time.
            requests = [r for r in requests if r.expires_s < now_s + 5 * REQUEST_LIFETIME_S]
            requests += self._overrides.values()
            snapshot = replace(self._inputs.snapshot(now_s), site=site)
            await self._act(*gate_step(snapshot, requests, self._states, now_s), now_s)

    async def _let_go(self, successor: Site | None) -> None:
        """Sends the safe value to each device that `successor` will not go on commanding."""
        now_s, site = self.context.clock.now_s(), self._site
        snapshot = replace(self._inputs.snapshot(now_s), site=site)
        commands, states = gate_stop(snapshot, self._states, now_s)
        kept = still_commanded(site, successor) & self._states.keys()
        states |= {name: self._states[name] for name in kept}
        commands = [command for command in commands if command.actuator not in kept]
        if self.bus.connected:
            await self._act(commands, states, now_s)
        else:
            await self._keep_parting([*self._parting, *commands])

    async def _keep_parting(self, commands: list[Command]) -> None:
        """Safe values that wait for the broker, for devices that no gate commands any more."""
        self._parting = commands
        await asyncio.to_thread(self._memory.save, "parting", list[Command], commands)

    async def _act(self, commands: list[Command], states: _States, now_s: float) -> None:
        for command in commands:
            # QoS 0 and never retained, so that no broker can hand a device an old command.
            if await self.bus.publish(command.topic, command.payload):
                self._commands_sent += 1
            else:
                states[command.actuator] = replace(states[command.actuator], sent_value=None)
        entries = list(audit_entries(self._site, self._states, states, now_s))
        before, self._states = self._states, states
        rationed = any(
            self.context.site.actuators[c.actuator].min_write_interval_s for c in commands
        )
        self._unwritten += entries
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
        if self._unwritten:
            await asyncio.to_thread(self._records.append, list(self._unwritten))
            self._unwritten.clear()
        if entries or rationed:
            await asyncio.to_thread(self._memory.save, "states", _States, states)

    def _in_grace(self) -> bool:
        return time.monotonic() < self._grace_until_s and not self._awaited <= self._requests.keys()

    def _on_reconnect(self) -> None:
        # A command written to a connection that was already dead is lost without a sign.
        self._states = as_unsent(self._states)
        self._grace_until_s = time.monotonic() + _GRACE_S
        now_s = self.context.clock.now_s()
        self._requests = {
            sender: sent
            for sender, sent in self._requests.items()
            if all(request.expires_s > now_s for request in sent)
        }

    def _on_requests(self, message: Requests) -> None:
        self._requests[message.sender] = message.requests
        self.wake()

    async def _override(self, override: Override) -> Status:
        await asyncio.to_thread(self._records.set_override, override, self.context.clock.now_s())
        self._overrides = self._records.overrides()
        while self._in_grace():
            await asyncio.sleep(0.05)
        await self._decide()
        self.wake()
        return self.status()

    async def _audit(self, query: AuditQuery) -> AuditPage:
        return AuditPage(entries=await asyncio.to_thread(self._records.audit, query))
