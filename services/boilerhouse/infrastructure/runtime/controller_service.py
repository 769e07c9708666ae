"""Runs pure controllers live: inputs in, requests out, state kept."""

import asyncio
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Generic

from boilerhouse.infrastructure.bus.messages import Requests, Status
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.inputs import Inputs
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.requests import Controller, Request, Snapshot, State

_REPEAT_S = 10.0


class ControllerService(Service, Generic[State]):
    # For a state that changes with every reading.
    save_every_s: ClassVar[float] = 0.0

    def __init__(
        self, context: Context, names: Iterable[str], points: Iterable[str], initial: State
    ) -> None:
        super().__init__(context)
        self.controllers: Mapping[str, Controller[State]] = {}
        self._saved_state = SavedState(context, self.name)
        self._inputs = Inputs(self, self._saved_state, points)
        self._state_type: Any = type(initial)
        self.states = {
            n: self._saved_state.load(f"state.{n}", self._state_type, initial) for n in names
        }
        self._saved = dict(self.states)
        self._saved_s: float | None = None
        self._commands: dict[str, float] = {}
        self._frost_c: Mapping[str, float] | None = None
        self._writes_s: dict[str, tuple[float, ...]] = {}
        self._gate_connection = ""
        self._sent: list[Request] = []
        self._sent_s: float | None = None
        self.bus.listen(self.topics.status("gate"), Status, self._on_gate_status, retained=True)

    async def step(
        self, name: str, snapshot: Snapshot, now_s: float
    ) -> tuple[list[Request], State]:
        return self.controllers[name].step(snapshot, self.states[name], now_s)

    async def cycle(self) -> None:
        now_s = self.context.clock.now_s()
        snapshot = self._inputs.snapshot(now_s, self._commands)
        snapshot = replace(snapshot, frost_supply_c=self._frost_c, writes_s=self._writes_s)
        requests: list[Request] = []
        for name in self.controllers:
            wishes, self.states[name] = await self.step(name, snapshot, now_s)
            requests += wishes
        timeless = [replace(request, expires_s=0) for request in requests]
        if timeless != self._sent or elapsed_s(self._sent_s, now_s) >= _REPEAT_S:
            message = Requests(sender=self.name, requests=requests).model_dump_json()
            if await self.bus.publish(self.topics.requests, message):
                self._sent, self._sent_s = timeless, now_s
        # The disk comes last, so that a failing one cannot hold up a request.
        await self._inputs.save_settings()
        if elapsed_s(self._saved_s, now_s) >= self.save_every_s:
            self._saved_s = now_s
            await self._save_states()

    async def _save_states(self) -> None:
        if changed := {name: s for name, s in self.states.items() if s != self._saved[name]}:
            for name, state in changed.items():
                await asyncio.to_thread(
                    self._saved_state.save, f"state.{name}", self._state_type, state
                )
            await self._inputs.save_readings()
            self._saved |= changed

    async def close(self) -> None:
        await self._save_states()
        await self._inputs.save_readings()
        self._saved_state.close()

    def _on_gate_status(self, status: Status) -> None:
        self._commands = status.sent_values
        self._writes_s = {name: state.writes_s for name, state in status.actuators.items()}
        self._frost_c = status.frost.supply_c if status.frost else None
        if status.connection != self._gate_connection:  # A new gate has no requests yet.
            self._gate_connection, self._sent_s = status.connection, None
            self.wake()
