"""A database's rows in memory, for as long as its file cannot be written."""

import sqlite3
from contextlib import suppress
from typing import Any, NamedTuple

from boilerhouse.infrastructure.files.sqlite_file import Migrations, in_memory, prove_writable

_NEWEST_OF_A_LOG = 1000
_Rows = list[tuple[Any, ...]]


class _Table(NamedTuple):
    name: str
    columns: list[str]
    key: list[int]

    @property
    def is_log(self) -> bool:
        """Whether its rows are only numbered, as an audit trail's are."""
        return self.columns[0] == "id" and self.key == [0]

    @property
    def replace(self) -> str:
        marks = ", ".join("?" * len(self.columns))
        return f"REPLACE INTO {self.name} ({', '.join(self.columns)}) VALUES ({marks})"

    def rows(self, connection: sqlite3.Connection, limit: int = -1) -> _Rows:
        order = ", ".join(f"{self.columns[index]} DESC" for index in self.key)
        query = f"SELECT {', '.join(self.columns)} FROM {self.name} ORDER BY {order} LIMIT ?"
        return connection.execute(query, (limit,)).fetchall()[::-1]


class MemoryCopy:
    def __init__(self, migrations: Migrations, source: sqlite3.Connection | None) -> None:
        """It starts with what can be read of `source`."""
        self.connection = in_memory(migrations)
        self._tables = _tables(self.connection)
        for table in self._tables if source else ():
            with suppress(sqlite3.Error):
                assert source
                rows = table.rows(source, _NEWEST_OF_A_LOG if table.is_log else -1)
                self.connection.executemany(table.replace, rows)
        self._copied = {table.name: set(table.rows(self.connection)) for table in self._tables}

    def write_to(self, file: sqlite3.Connection, is_new: bool) -> None:
        """Only what has changed, so that what could not be read, or others wrote, stays."""
        with file:
            file.execute("BEGIN IMMEDIATE")
            prove_writable(file)
            for table in self._tables:
                rows = table.rows(self.connection)
                before = set() if is_new else self._copied[table.name]
                added = [row for row in rows if row not in before]
                if table.is_log:
                    added = [(None, *row[1:]) for row in added]
                else:
                    where = " AND ".join(f"{table.columns[index]} IS ?" for index in table.key)
                    gone = [[row[index] for index in table.key] for row in before - {*rows}]
                    file.executemany(f"DELETE FROM {table.name} WHERE {where}", gone)
                file.executemany(table.replace, added)


def _tables(connection: sqlite3.Connection) -> list[_Table]:
    tables = []
    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
    for (name,) in connection.execute(query).fetchall():
        columns = connection.execute(
            "SELECT name, pk FROM pragma_table_info(?)", (name,)
        ).fetchall()
        key = [index for index, (_, in_key) in enumerate(columns) if in_key]
        tables.append(
            _Table(name, [column for column, _ in columns], key or [*range(len(columns))])
        )
    return tables
