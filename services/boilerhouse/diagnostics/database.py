"""What the diagnostics service keeps: alarms, their history, baselines and unsent messages."""

from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter

from boilerhouse.infrastructure.bus.messages import AuditQuery
from boilerhouse.infrastructure.files.database import Database
from boilerhouse_models.diagnostics.alarms.notifications import Outbox
from boilerhouse_models.diagnostics.alarms.states import Event
from boilerhouse_models.diagnostics.monitor import Records

FILE_NAME = "diagnostics.sqlite"
_MIGRATIONS = [
    [
        "CREATE TABLE state (key TEXT PRIMARY KEY, json TEXT NOT NULL)",
        "CREATE TABLE events (id INTEGER PRIMARY KEY, time_s REAL NOT NULL, alarm TEXT NOT NULL,"
        " json TEXT NOT NULL)",
        "CREATE INDEX events_by_time ON events (time_s)",
    ]
]
T = TypeVar("T")
_RECORDS, _EVENT = TypeAdapter(Records), TypeAdapter(Event)
_OUTBOXES = TypeAdapter(dict[str, Outbox])


def packed(records: Records, outboxes: dict[str, Outbox]) -> dict[str, str]:
    """A copy that another thread can save while they change."""
    return {
        "records": _RECORDS.dump_json(records, by_alias=True).decode(),
        "outboxes": _OUTBOXES.dump_json(outboxes).decode(),
    }


class DiagnosticsDatabase:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, _MIGRATIONS)

    def load(self) -> tuple[Records, dict[str, Outbox]]:
        return self._state("records", _RECORDS), self._state("outboxes", _OUTBOXES)

    def save(self, state: dict[str, str], events: Iterable[Event]) -> None:
        """Together, so that no alarm is raised twice or goes untold."""
        with self._database.transaction() as connection:
            connection.executemany("REPLACE INTO state VALUES (?, ?)", state.items())
            connection.executemany(
                "INSERT INTO events VALUES (NULL, ?, ?, ?)",
                [(event.time_s, event.id, _EVENT.dump_json(event).decode()) for event in events],
            )

    def history(self, query: AuditQuery) -> list[Event]:
        """Newest first."""
        return self._database.parsed(
            _EVENT.validate_json,
            "json",
            "events",
            "WHERE time_s >= ? AND time_s < ?"
            " AND alarm GLOB coalesce(?, '*') ORDER BY time_s DESC, id DESC LIMIT ?",
            query.start_s,
            query.end_s,
            query.target,
            query.limit,
        )

    def close(self) -> None:
        self._database.close()

    def _state(self, key: str, adapter: TypeAdapter[T]) -> T:
        found = self._database.parsed(adapter.validate_json, "json", "state", "WHERE key = ?", key)
        return found[0] if found else adapter.validate_json("{}")
