"""An append-only audit trail. The gate keeps one for equipment and the API one for settings."""

from collections.abc import Iterable

from boilerhouse.infrastructure.bus.messages import AuditEntry, AuditQuery
from boilerhouse.infrastructure.files.database import Database, Transaction

AUTOMATIC_KINDS = ("decision", "readback")
AUDIT_TABLE_V1 = (
    "CREATE TABLE audit (id INTEGER PRIMARY KEY, time_s REAL NOT NULL, target TEXT NOT NULL,"
    " json TEXT NOT NULL)",
    "CREATE INDEX audit_by_time ON audit (time_s)",
)


def append_audit(connection: Transaction, entries: Iterable[AuditEntry]) -> None:
    connection.executemany(
        "INSERT INTO audit (time_s, target, json) VALUES (?, ?, ?)",
        [(entry.time_s, entry.target, entry.model_dump_json()) for entry in entries],
    )


def read_audit(database: Database, query: AuditQuery) -> list[AuditEntry]:
    """Newest first."""
    return database.parsed(
        AuditEntry.model_validate_json,
        "json",
        "audit",
        "WHERE time_s >= ? AND time_s < ? AND target = coalesce(?, target)"
        " AND NOT (? AND (instr(json, ?) OR instr(json, ?)))"
        " ORDER BY time_s DESC, id DESC LIMIT ?",
        query.start_s,
        query.end_s,
        query.target,
        query.by_people,
        # As text, since SQLite's JSON functions would fail on a damaged row.
        *(f'"kind":"{kind}"' for kind in AUTOMATIC_KINDS),
        query.limit,
    )
