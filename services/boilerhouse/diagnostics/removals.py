"""Reports each part that has left the site file, until a person has acknowledged that."""

import asyncio
import sqlite3
import time
from concurrent.futures import Future
from contextlib import closing, suppress

from pydantic import BaseModel, ValidationError

from boilerhouse.diagnostics.stored_names import in_files, in_series, rows_of
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.threads import start_daemon
from boilerhouse.infrastructure.store import open_store
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics.alarms.states import AlarmStates
from boilerhouse_models.site.removed_parts import RemovedPart, StoredItem, parts_of, removed_parts

_KEY = "parts"
_RETRY_S = 600.0


class Parts(BaseModel):
    """What the site has, has had, and is acknowledged to have lost. A stored format."""

    present: set[str] = set()
    known: set[str] = set()
    acknowledged: set[str] = set()

    def changed_to(self, present: set[str]) -> "Parts":
        """A name that gives way to a restored one is forgotten, unless something is stored."""
        restored = {part.partition(".")[0] for part in (present & self.known) - self.present}
        undone = {part for part in self.present if part.partition(".")[0] in restored}
        known = (self.known - undone) | present
        return Parts(present=present, known=known, acknowledged=self.acknowledged - present)


def unacknowledged_removals(context: Context) -> list[RemovedPart]:
    """For a command that runs beside the service. It connects to nothing."""
    parts, query = Parts(), "SELECT json FROM memory WHERE key = ?"
    for (stored,) in rows_of(context, "diagnostics-memory.sqlite", query, _KEY):
        with suppress(ValidationError):
            parts = Parts.model_validate_json(stored)
    parts = parts.changed_to(parts_of(context.site))
    removed = removed_parts(context.site, parts.known, in_files(context))
    return [each for each in removed if each.part not in parts.acknowledged]


def _in_influxdb(context: Context) -> list[StoredItem]:
    with closing(open_store(context)) as store:
        return in_series(store.names)


class Removals:
    def __init__(self, context: Context, saved_state: SavedState) -> None:
        self._context, self._saved_state = context, saved_state
        self._parts = saved_state.load(_KEY, Parts, Parts()).changed_to(parts_of(context.site))
        self._is_saved = False
        self._stored = in_files(context)
        self._removed = removed_parts(context.site, self._parts.known, self._stored)
        self._listing: Future[list[StoredItem]] | None = None
        self._list_at_s = 0.0 if context.site.store else None

    def alarms(self) -> list[Alarm]:
        return [
            Alarm(f"{each.part}:removed", each.message)
            for each in self._removed
            if each.part not in self._parts.acknowledged
        ]

    async def update(self, alarm_states: AlarmStates) -> None:
        self._add_series()
        for each in self._removed:
            alarm = alarm_states.standing.get(f"{each.part}:removed")
            is_seen = alarm is not None and alarm.acknowledged_s is not None
            if is_seen and each.part not in self._parts.acknowledged:
                self._parts.acknowledged.add(each.part)
                self._is_saved = False
        if not self._is_saved:
            self._is_saved, parts = True, self._parts.model_copy(deep=True)
            with suppress(BoilerhouseError, sqlite3.Error):  # The disk has an alarm of its own.
                await asyncio.to_thread(self._saved_state.save, _KEY, Parts, parts)

    def _add_series(self) -> None:
        """In the background, since InfluxDB may be slow or away."""
        if self._list_at_s is not None and time.monotonic() >= self._list_at_s:
            self._listing, self._list_at_s = start_daemon(_in_influxdb, self._context), None
        if self._listing and self._listing.done():
            if self._listing.exception():
                self._list_at_s = time.monotonic() + _RETRY_S
            else:
                stored = [*self._stored, *self._listing.result()]
                self._removed = removed_parts(self._context.site, self._parts.known, stored)
                # Or their alarms would clear at each start, until InfluxDB has answered.
                self._parts.known |= {each.part for each in self._removed}
                self._is_saved = False
            self._listing = None
