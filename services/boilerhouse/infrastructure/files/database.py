"""SQLite files with versioned migrations. No fault of one stops a running service."""

import logging
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from boilerhouse.infrastructure.files.database_file import FAILURES, DatabaseFile
from boilerhouse.infrastructure.files.database_file import Durability as Durability
from boilerhouse.infrastructure.files.set_aside import aside_path
from boilerhouse.infrastructure.files.sqlite_file import (
    DamagedError,
    FileError,
    is_damage,
    is_refusal,
)
from boilerhouse.infrastructure.files.sqlite_file import Migrations as Migrations

T = TypeVar("T")
UNREADABLE = (ValueError, TypeError, LookupError, zlib.error)
"""What parsing a damaged row raises."""
_log = logging.getLogger("boilerhouse")


class Transaction:
    """If the file fails halfway, the statements so far are repeated on what takes its place."""

    def __init__(self, file: DatabaseFile) -> None:
        self._file = file
        self._done: list[Callable[[sqlite3.Connection], sqlite3.Cursor]] = []

    def execute(self, statement: str, parameters: Sequence[object] = ()) -> sqlite3.Cursor:
        return self._do(lambda connection: connection.execute(statement, parameters))

    def executemany(self, statement: str, rows: Iterable[Sequence[object]]) -> sqlite3.Cursor:
        kept = list(rows) if self._file.durability is Durability.WORKING else rows
        return self._do(lambda connection: connection.executemany(statement, kept))

    def _do(self, step: Callable[[sqlite3.Connection], sqlite3.Cursor]) -> sqlite3.Cursor:
        self._done.append(step)
        pending = [[step], self._done, self._done]
        return _tried(self._file, lambda file: [each(file) for each in pending.pop(0)][-1], True)


class Database:
    """Safe to share between threads. `durability` says what happens when the file fails.

    A finished transaction is on disk, unless `is_in_memory`. Without `write_ahead` there is no
    second file whose loss would silently undo it, but a long read holds up writers.
    """

    def __init__(
        self,
        path: Path,
        migrations: Migrations,
        durability: Durability = Durability.WORKING,
        write_ahead: bool = True,
    ) -> None:
        self.path = path
        self._file = DatabaseFile(path, migrations, durability, write_ahead)

    @property
    def is_in_memory(self) -> bool:
        return self._file.is_in_memory

    @property
    def generation(self) -> int:
        """Rises whenever rows may have been lost, or another file has taken this one's place."""
        return self._file.generation

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        with self._file.lock:
            self._file.follow()
            transaction = Transaction(self._file)
            try:
                transaction.execute("BEGIN IMMEDIATE")
                yield transaction
                transaction.execute("COMMIT")
            except BaseException:
                with suppress(sqlite3.Error):
                    self._file.connection().rollback()
                raise

    def execute(self, statement: str, *parameters: object) -> list[Any]:
        with self._file.lock:
            self._file.follow()
            writing = not statement.startswith("SELECT")
            return _tried(
                self._file, lambda c: c.execute(statement, parameters).fetchall(), writing
            )

    def parsed(
        self, parse: Callable[..., T], columns: str, table: str, rest: str = "", *parameters: object
    ) -> list[T]:
        """`parse(*row)` for each row of `SELECT columns FROM table rest`.

        A running service drops the rows that do not parse, keeps a copy, and raises an alarm.
        """
        values, bad = [], []
        with self._file.lock:
            query = f"SELECT rowid, {columns} FROM {table} {rest}"
            for rowid, *row in self.execute(query, *parameters):
                try:
                    values.append(parse(*row))
                except UNREADABLE:
                    bad.append(rowid)
            if bad:
                self.drop_damaged(table, bad)
        return values

    def report_damage(self) -> None:
        """Raises the alarm for rows that make no sense, and that stay."""
        self._file.report_damage()

    def drop_damaged(self, table: str, rowids: Sequence[int]) -> bool:
        """Whether it could. Raises in a command, and for a file that cannot be replaced."""
        file = self._file
        with file.lock:
            if not file.folder or file.durability is Durability.IRREPLACEABLE:
                file.report_damage()
                raise DamagedError(
                    f"{self.path.name} is damaged: rows of '{table}' cannot be read. {file.advice}"
                )
            file.generation += 1
            copy = aside_path(self.path, "partly-damaged")
            try:
                file.connection().execute("VACUUM INTO ?", (str(copy),))
            except sqlite3.Error:  # Without a copy they stay, and are passed over.
                with suppress(OSError):
                    copy.unlink()
                if not file.problem:
                    file.report_damage()
                return False
            _log.error("%d rows of %s cannot be read. A copy is %s.", len(rowids), self.path, copy)
            file.folder.find_losses()
            with self.transaction() as transaction:
                rows = [(rowid,) for rowid in rowids]
                transaction.executemany(f"DELETE FROM {table} WHERE rowid = ?", rows)
            return True

    @contextmanager
    def cursor(self, statement: str) -> Iterator[sqlite3.Cursor]:
        """For a queue, which damage would block for ever. The file is then set aside."""
        with self._file.lock:
            self._file.follow()
            try:
                with closing(self._file.connection().execute(statement)) as rows:
                    yield rows
            except sqlite3.Error as error:
                self._file.recover(error, writing=True)
                raise

    def close(self) -> None:
        self._file.close()


def _tried(file: DatabaseFile, work: Callable[[sqlite3.Connection], T], writing: bool) -> T:
    """On the file, then on a new one if that was damaged, then in memory."""
    tries = 3
    while True:
        connection, tries = file.connection(), tries - 1
        try:
            return work(connection)
        except FAILURES as error:
            if not (is_damage(error) or is_refusal(error)):
                raise
            if not (file.recover(error, writing) and tries):
                raise FileError(f"Cannot use {file.path.name}: {error}.") from error
