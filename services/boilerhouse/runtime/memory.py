"""A service's working state, kept across restarts."""

import logging
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from boilerhouse.runtime.context import Context
from boilerhouse.runtime.database import Database

T = TypeVar("T")
_MIGRATIONS = [["CREATE TABLE memory (key TEXT PRIMARY KEY, json TEXT NOT NULL)"]]
_log = logging.getLogger(__name__)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


class Memory:
    """For what a service can work out again. What users entered has tables of its own."""

    def __init__(self, context: Context, service: str) -> None:
        self._database = Database(context.path(f"{service}-memory.sqlite"), _MIGRATIONS)

    def load(self, key: str, kind: Any, default: T) -> T:
        for (stored,) in self._database.execute("SELECT json FROM memory WHERE key = ?", key):
            try:
                value: T = _adapter(kind).validate_json(stored)
                return value
            except ValidationError:
                _log.warning("Cannot read '%s' in %s; starting afresh.", key, self._database.path)
        return default

    def save(self, key: str, kind: Any, value: object) -> None:
        stored = _adapter(kind).dump_json(value, by_alias=True).decode()
        self._database.execute("REPLACE INTO memory VALUES (?, ?)", key, stored)

    def close(self) -> None:
        self._database.close()
