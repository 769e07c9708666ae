"""What the diagnostics service keeps: alarms, their history, baselines and unsent messages."""

from collections.abc import Iterable
from pathlib import Path

from pydantic import TypeAdapter

from boilerhouse.bus.messages import AuditQuery
from boilerhouse.runtime.database import Database
from boilerhouse_models.alarms.board import Event
from boilerhouse_models.alarms.letters import Outbox
from boilerhouse_models.diagnostics.inspector import Records

FILE_NAME = "diagnostics.sqlite"
_MIGRATIONS = [
    [
        "CREATE TABLE state (key TEXT PRIMARY KEY, json TEXT NOT NULL)",
        "CREATE TABLE events (id INTEGER PRIMARY KEY, time_s REAL NOT NULL, alarm TEXT NOT NULL,"
        " json TEXT NOT NULL)",
        "CREATE INDEX events_by_time ON events (time_s)",
    ]
]
_RECORDS, _EVENT = TypeAdapter(Records), TypeAdapter(Event)
_OUTBOXES = TypeAdapter(dict[str, Outbox])


def packed(records: Records, outboxes: dict[str, Outbox]) -> dict[str, str]:
    """A copy that another thread can save while they change."""
    return {
        "records": _RECORDS.dump_json(records).decode(),
        "outboxes": _OUTBOXES.dump_json(outboxes).decode(),
    }


class Book:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, _MIGRATIONS)

    def load(self) -> tuple[Records, dict[str, Outbox]]:
        state = dict(self._database.execute("SELECT key, json FROM state"))
        records = _RECORDS.validate_json(state.get("records", "{}"))
        return records, _OUTBOXES.validate_json(state.get("outboxes", "{}"))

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
        rows = self._database.execute(
            "SELECT json FROM events WHERE time_s >= ? AND time_s < ?"
            " AND alarm GLOB coalesce(?, '*') ORDER BY time_s DESC, id DESC LIMIT ?",
            query.start_s,
            query.end_s,
            query.target,
            query.limit,
        )
        return [_EVENT.validate_json(stored) for (stored,) in rows]

    def close(self) -> None:
        self._database.close()
