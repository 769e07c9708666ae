"""Setpoints, schedules, holidays and the mode, each change stored with its audit entry."""

import json
from pathlib import Path

from pydantic import TypeAdapter

from boilerhouse.bus.messages import AuditEntry, AuditQuery
from boilerhouse.runtime.audit import AUDIT_TABLE_V1, append_audit, read_audit
from boilerhouse.runtime.database import Database
from boilerhouse_models.settings import Settings
from boilerhouse_models.site.schedule import Holidays, Schedule
from boilerhouse_models.site.schema import Mode

_MIGRATIONS = [
    [
        *AUDIT_TABLE_V1,
        "CREATE TABLE settings (kind TEXT NOT NULL, id TEXT NOT NULL, json TEXT NOT NULL,"
        " PRIMARY KEY (kind, id))",
    ]
]
FILE_NAME = "api.sqlite"
Value = float | Schedule | Holidays | Mode
_VALUE: TypeAdapter[Value] = TypeAdapter(Value)


class SettingsBook:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, _MIGRATIONS, write_ahead=False)

    def settings(self) -> Settings:
        stored: dict[str, dict[str, object]] = {}
        for kind, name, value in self._database.execute("SELECT kind, id, json FROM settings"):
            stored.setdefault(f"{kind}s", {})[name] = json.loads(value)
        mode = stored.pop("modes", {}).get("site")
        return Settings.model_validate({**stored, "mode": mode})

    def change(self, entry: AuditEntry, value: Value | None) -> None:
        """Sets the entry's target. With no value, the site file's applies again."""
        key = (entry.kind, entry.target)
        with self._database.transaction() as connection:
            if value is None:
                connection.execute("DELETE FROM settings WHERE kind = ? AND id = ?", key)
            else:
                stored = _VALUE.dump_json(value, by_alias=True).decode()
                connection.execute("REPLACE INTO settings VALUES (?, ?, ?)", (*key, stored))
            append_audit(connection, [entry])

    def note(self, entry: AuditEntry) -> None:
        with self._database.transaction() as connection:
            append_audit(connection, [entry])

    def audit(self, query: AuditQuery) -> list[AuditEntry]:
        return read_audit(self._database, query)

    def close(self) -> None:
        self._database.close()
