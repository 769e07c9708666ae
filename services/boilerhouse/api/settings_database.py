"""Setpoints, schedules, holidays and the mode, each change stored with its audit entry."""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter

from boilerhouse.infrastructure.bus.messages import AuditEntry, AuditQuery
from boilerhouse.infrastructure.files.database import UNREADABLE, Database
from boilerhouse.infrastructure.files.sqlite_file import read_rows
from boilerhouse.infrastructure.runtime.audit import AUDIT_TABLE_V1, append_audit, read_audit
from boilerhouse_models.site.schema import Mode
from boilerhouse_models.site.sections.schedule import Holidays, Schedule
from boilerhouse_models.site.settings import Settings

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
_KINDS = ("setpoint", "schedule", "holiday")
_ANY_ROW = "SELECT 1 FROM settings UNION ALL SELECT 1 FROM audit LIMIT 1"
_Row = tuple[str, str, str]


class SettingsDatabase:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, _MIGRATIONS, write_ahead=False)

    @property
    def generation(self) -> int:
        return self._database.generation

    @property
    def is_in_memory(self) -> bool:
        return self._database.is_in_memory

    def settings(self) -> Settings:
        return _settings_of(self._database.parsed(_checked, "kind, id, json", "settings"))

    def is_blank(self) -> bool:
        """Whether nothing was ever entered here."""
        return not self._database.execute(_ANY_ROW)

    def last_change_s(self) -> float:
        query = "SELECT total(time_s) FROM audit WHERE id = (SELECT max(id) FROM audit)"
        return float(self._database.execute(query)[0][0])

    def replace(self, settings: Settings, entry: AuditEntry) -> None:
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM settings")
            connection.executemany("INSERT INTO settings VALUES (?, ?, ?)", _rows_of(settings))
            append_audit(connection, [entry])

    def change(self, entry: AuditEntry, value: Value | None) -> None:
        """Sets the entry's target. With no value, the site file's applies again."""
        key = (entry.kind, entry.target)
        with self._database.transaction() as connection:
            if value is None:
                connection.execute("DELETE FROM settings WHERE kind = ? AND id = ?", key)
            else:
                connection.execute("REPLACE INTO settings VALUES (?, ?, ?)", (*key, _json(value)))
            append_audit(connection, [entry])

    def note(self, entry: AuditEntry) -> None:
        with self._database.transaction() as connection:
            append_audit(connection, [entry])

    def audit(self, query: AuditQuery) -> list[AuditEntry]:
        return read_audit(self._database, query)

    def close(self) -> None:
        self._database.close()


def changed(settings: Settings, entry: AuditEntry, value: Value | None) -> Settings:
    """As `SettingsDatabase.change` leaves them."""
    key = (entry.kind, entry.target)
    rows = [row for row in _rows_of(settings) if row[:2] != key]
    return _settings_of(rows if value is None else [*rows, (*key, _json(value))])


def read_settings(path: Path) -> Settings | None:
    """None if the file is blank or cannot be read whole. It is left as it is."""
    with suppress(sqlite3.Error, *UNREADABLE):
        if read_rows(path, _MIGRATIONS, _ANY_ROW):
            return _settings_of(read_rows(path, _MIGRATIONS, "SELECT kind, id, json FROM settings"))
    return None


def is_readable(path: Path) -> bool:
    return bool(read_rows(path, _MIGRATIONS, "SELECT 1"))


def _json(value: Value) -> str:
    return _VALUE.dump_json(value, by_alias=True).decode()


def _rows_of(settings: Settings) -> list[_Row]:
    rows = [("mode", "site", _json(settings.mode))] if settings.mode else []
    for kind in _KINDS:
        rows += [(kind, name, _json(each)) for name, each in getattr(settings, f"{kind}s").items()]
    return rows


def _settings_of(rows: Iterable[_Row]) -> Settings:
    stored: dict[str, dict[str, object]] = {f"{kind}s": {} for kind in (*_KINDS, "mode")}
    for kind, name, value in rows:
        stored[f"{kind}s"][name] = json.loads(value)
    modes = stored.pop("modes")
    return Settings.model_validate({**stored, "mode": modes["site"] if modes else None})


def _checked(kind: str, name: str, value: str) -> _Row:
    _settings_of([(kind, name, value)])
    return kind, name, value
