"""SQLite files with versioned migrations."""

import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from boilerhouse_models.errors import BoilerhouseError

Migrations = Sequence[Sequence[str]]
"""The statements that lead to version 1, 2 and so on. Released entries never change."""

_BUSY_TIMEOUT_S = 30.0


class Database:
    """Safe to share between threads. A finished transaction is on disk."""

    def __init__(self, path: Path, migrations: Migrations) -> None:
        self.path = path
        self._lock = threading.RLock()
        try:
            self._connection = sqlite3.connect(
                path, timeout=_BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False
            )
            self._use_write_ahead_log()
            self._connection.execute("PRAGMA synchronous = FULL")
            self._migrate(migrations)
        except sqlite3.Error as error:
            raise BoilerhouseError(f"Cannot open {path}: {error}.") from error

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with self._lock, self._connection as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    def execute(self, statement: str, *parameters: object) -> list[Any]:
        with self._lock:
            return self._connection.execute(statement, parameters).fetchall()

    @contextmanager
    def cursor(self, statement: str) -> Iterator[sqlite3.Cursor]:
        with self._lock, closing(self._connection.execute(statement)) as rows:
            yield rows

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _use_write_ahead_log(self) -> None:
        # SQLite does not wait here when two processes create the file at the same moment.
        deadline_s = time.monotonic() + _BUSY_TIMEOUT_S
        while True:
            try:
                self._connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline_s:
                    raise
                time.sleep(0.02)

    def _migrate(self, migrations: Migrations) -> None:
        if self.execute("PRAGMA user_version")[0][0] == len(migrations):
            return
        with self.transaction() as connection:
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            if version > len(migrations):
                raise BoilerhouseError(
                    f"{self.path} has format {version}, and this release reads up to "
                    f"{len(migrations)}. Upgrade Boilerhouse."
                )
            for statements in migrations[version:]:
                for statement in statements:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {len(migrations)}")
