"""Reports each part that has left the site file, until a person has acknowledged that."""

import asyncio
import sqlite3
import time
from concurrent.futures import Future
from contextlib import closing, suppress

from pydantic import BaseModel, ValidationError

from boilerhouse.diagnostics.stored_names import in_files, in_series, rows_of
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.memory import Memory
from boilerhouse.runtime.threads import start_daemon
from boilerhouse.store import open_store
from boilerhouse_models.alarms.board import Board
from boilerhouse_models.control import Alarm
from boilerhouse_models.errors import BoilerhouseError
from boilerhouse_models.site.removed import Removed, Stored, parts_of, removed_parts

_KEY = "parts"
_RETRY_S = 600.0


class Parts(BaseModel):
    """Those that the site has had, and those whose removal was acknowledged. A stored format."""

    known: set[str] = set()
    acknowledged: set[str] = set()


def unacknowledged_removals(context: Context) -> list[Removed]:
    """For a command that runs beside the service. It connects to nothing."""
    parts, query = Parts(), "SELECT json FROM memory WHERE key = ?"
    for (stored,) in rows_of(context, "diagnostics-memory.sqlite", query, _KEY):
        with suppress(ValidationError):
            parts = Parts.model_validate_json(stored)
    removed = removed_parts(context.site, parts.known, in_files(context))
    return [each for each in removed if each.part not in parts.acknowledged]


def _in_influxdb(context: Context) -> list[Stored]:
    with closing(open_store(context)) as store:
        return in_series(store.names)


class Removals:
    def __init__(self, context: Context, memory: Memory) -> None:
        self._context, self._memory = context, memory
        self._saved, present = memory.load(_KEY, Parts, Parts()), parts_of(context.site)
        self._known = self._saved.known | present
        self._acknowledged = self._saved.acknowledged - present
        self._stored = in_files(context)
        self._removed = removed_parts(context.site, self._known, self._stored)
        self._listing: Future[list[Stored]] | None = None
        self._list_at_s = 0.0 if context.site.store else None

    def alarms(self) -> list[Alarm]:
        return [
            Alarm(f"{each.part}:removed", each.message)
            for each in self._removed
            if each.part not in self._acknowledged
        ]

    async def tend(self, board: Board) -> None:
        self._add_series()
        for each in self._removed:
            alarm = board.standing.get(f"{each.part}:removed")
            if alarm and alarm.acknowledged_s is not None:
                self._acknowledged.add(each.part)
        if (self._known, self._acknowledged) != (self._saved.known, self._saved.acknowledged):
            parts = Parts(known=self._known, acknowledged=self._acknowledged)
            with suppress(BoilerhouseError, sqlite3.Error):  # The disk has an alarm of its own.
                await asyncio.to_thread(self._memory.save, _KEY, Parts, parts)
            self._saved = parts

    def _add_series(self) -> None:
        """In the background, since InfluxDB may be slow or away."""
        if self._list_at_s is not None and time.monotonic() >= self._list_at_s:
            self._listing, self._list_at_s = start_daemon(_in_influxdb, self._context), None
        if self._listing and self._listing.done():
            if self._listing.exception():
                self._list_at_s = time.monotonic() + _RETRY_S
            else:
                stored = [*self._stored, *self._listing.result()]
                self._removed = removed_parts(self._context.site, self._known, stored)
            self._listing = None
