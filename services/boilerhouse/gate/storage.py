"""The gate's two files. They are written in the background, so that no command waits for a disk."""

import asyncio
import time
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from boilerhouse.gate.clock_steps import Moment
from boilerhouse.gate.database import GateDatabase
from boilerhouse.infrastructure.bus.messages import AuditEntry, AuditQuery
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.audit import AUTOMATIC_KINDS
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.control.gate.frost_detection import FrostState
from boilerhouse_models.control.gate.state import ActuatorState, Command
from boilerhouse_models.control.requests import Request

_MOST_UNWRITTEN = 10_000
_RETRY_S = 2.0
_CLOSING_S = 5.0
_HUNG_S = 30.0
# Each key of the saved state, with its type.
_KINDS: dict[str, Any] = {
    "frost": FrostState,
    "parting": list[Command],
    "states": dict[str, ActuatorState],
    "moment": Moment,
    "write_ages": dict[str, list[float]],
}

Write = Callable[[], Awaitable[None]]


@dataclass
class _Unwritten:
    state: dict[str, Any] = field(default_factory=dict)
    overrides: dict[str, Request] | None = None
    entries: deque[AuditEntry] = field(default_factory=lambda: deque(maxlen=_MOST_UNWRITTEN))


# What a gate could not write, for the one that takes over in this process after a reload.
_left_over: dict[Path, _Unwritten] = {}


class GateStorage:
    def __init__(self, context: Context) -> None:
        self._path = context.path("gate.sqlite")
        self._records, self.saved_state = GateDatabase(self._path), SavedState(context, "gate")
        self._unwritten = _left_over.pop(self._path, _Unwritten())
        self._writing: asyncio.Task[None] | None = None
        self._started_s = 0.0
        self._generation, self._overrides = self._records.generation, dict[str, Request]()
        self._failure: str | None = None

    def load(self, key: str, default: Any) -> Any:
        return self._unwritten.state.get(key, self.saved_state.load(key, _KINDS[key], default))

    def load_overrides(self) -> tuple[dict[str, Request], float]:
        """They come with the time of the last audit entry."""
        left = self._unwritten.overrides
        self._overrides = self._records.overrides() if left is None else left
        return self._overrides, self._records.last_time_s()

    def keep(self, key: str, value: object) -> None:
        self._unwritten.state[key] = value

    def keep_overrides(self, overrides: dict[str, Request]) -> None:
        self._unwritten.overrides = self._overrides = dict(overrides)

    def append(self, *entries: AuditEntry) -> None:
        self._unwritten.entries += entries

    def alarms(self) -> list[Alarm]:
        hung = self._is_writing() and time.monotonic() - self._started_s > _HUNG_S
        if failure := "the disk does not answer" if hung else self._failure:
            text = f"The gate cannot save ({failure}). It goes on, but a restart would lose "
            return [Alarm("gate:not_saved", text + "new overrides and audit entries.")]
        return []

    def write_soon(self, *others: Write) -> None:
        pausing = self._failure and time.monotonic() - self._started_s < _RETRY_S
        if not (self._is_writing() or pausing):
            self._start(others)

    async def write(self, within_s: float, *others: Write) -> None:
        """Returns when all has been tried, or when the time is up."""
        with suppress(TimeoutError):
            async with asyncio.timeout(within_s):
                while self._writing and self._is_writing():
                    await asyncio.shield(self._writing)
                await asyncio.shield(self._start(others))

    async def audit(self, query: AuditQuery) -> list[AuditEntry]:
        """Newest first, with what is not on disk yet."""
        waiting = [
            entry
            for entry in reversed(self._unwritten.entries)
            if query.start_s <= entry.time_s < query.end_s
            and query.target in (None, entry.target)
            and not (query.by_people and entry.kind in AUTOMATIC_KINDS)
        ][: query.limit]
        stored = await asyncio.to_thread(self._records.audit, query)
        entries = [entry for entry in waiting if entry not in stored] + stored
        return sorted(entries, key=lambda entry: -entry.time_s)[: query.limit]

    async def close(self, handing_over: bool, *others: Write) -> None:
        await self.write(_CLOSING_S, *others)
        if handing_over and (self._failure or self._is_writing()):
            _left_over[self._path] = self._unwritten
        if not self._is_writing():  # Closing would wait for the same disk.
            self._records.close()
            self.saved_state.close()

    def _is_writing(self) -> bool:
        return self._writing is not None and not self._writing.done()

    def _start(self, others: tuple[Write, ...]) -> asyncio.Task[None]:
        self._started_s = time.monotonic()
        self._writing = asyncio.create_task(self._write_all(others))
        return self._writing

    async def _write_all(self, others: tuple[Write, ...]) -> None:
        of_state = [partial(self._write_state, key) for key in self._unwritten.state]
        writes: list[Write] = [self._write_records, *of_state, *others]
        failure = None
        for write in writes:
            try:
                await write()
            except Exception as error:  # One file's trouble must not keep the other unwritten.
                failure = failure or str(error)
        self._failure = failure

    async def _write_records(self) -> None:
        unwritten = self._unwritten
        if self._generation != self._records.generation:
            self._generation, unwritten.overrides = self._records.generation, self._overrides
        overrides, entries = unwritten.overrides, list(unwritten.entries)
        if overrides is None and not entries:
            return
        await asyncio.to_thread(self._records.write, overrides, entries)
        if unwritten.overrides is overrides:
            unwritten.overrides = None
        for entry in entries:
            if unwritten.entries and unwritten.entries[0] is entry:
                unwritten.entries.popleft()

    async def _write_state(self, key: str) -> None:
        value = self._unwritten.state[key]
        await asyncio.to_thread(self.saved_state.save, key, _KINDS[key], value)
        if self._unwritten.state[key] is value:
            del self._unwritten.state[key]
