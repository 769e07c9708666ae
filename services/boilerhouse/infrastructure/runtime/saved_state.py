"""A service's working state, kept across restarts."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.database import UNREADABLE, Database
from boilerhouse.infrastructure.files.sqlite_file import DamagedError, read_rows

T = TypeVar("T")
_MIGRATIONS = [["CREATE TABLE memory (key TEXT PRIMARY KEY, json TEXT NOT NULL)"]]


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


class SavedState:
    """For what a service can work out again. What users entered has tables of its own."""

    def __init__(self, context: Context, service: str, write_ahead: bool = True) -> None:
        path = context.path(f"{service}-memory.sqlite")
        self._database = Database(path, _MIGRATIONS, write_ahead=write_ahead)
        self._saved: dict[str, str] = {}
        self._generation = self._database.generation

    def load(self, key: str, kind: Any, default: T) -> T:
        parse = _adapter(kind).validate_json
        found: list[T] = []
        with suppress(DamagedError):  # Only in a command, which can do without.
            found = self._database.parsed(parse, "json", "memory", "WHERE key = ?", key)
        return found[0] if found else default

    def save(self, key: str, kind: Any, value: object) -> None:
        stored = _adapter(kind).dump_json(value, by_alias=True).decode()
        with self._database.transaction() as transaction:
            self._saved[key] = stored
            # A file that was begun again gets back what is saved only when it changes.
            is_same, self._generation = (
                self._generation == self._database.generation,
                self._database.generation,
            )
            rows = [(key, stored)] if is_same else self._saved.items()
            transaction.executemany("REPLACE INTO memory VALUES (?, ?)", rows)

    def close(self) -> None:
        self._database.close()


def remembered(folder: Path, service: str, key: str, kind: type[T]) -> T | None:
    """From another service's file, which is left as it is."""
    path = folder / f"{service}-memory.sqlite"
    for (stored,) in read_rows(path, _MIGRATIONS, "SELECT json FROM memory WHERE key = ?", key):
        with suppress(*UNREADABLE):
            return TypeAdapter(kind).validate_json(stored)
    return None
