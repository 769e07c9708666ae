"""Makes, opens and checks one SQLite file, and tells damage from a disk that refuses."""

import errno
import os
import sqlite3
import struct
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any

from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse.infrastructure.files.set_aside import aside_path
from boilerhouse_models.basics.errors import BoilerhouseError

Migrations = Sequence[Sequence[str]]
"""The statements that lead to version 1, 2 and so on. Released entries never change."""

_BUSY_TIMEOUT_S = 30.0
# A larger file is not read through. Damage in it shows when that part is used.
_MOST_SCANNED_BYTES = 16_000_000
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_REFUSALS = (
    *(sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY),
    *(sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM, sqlite3.SQLITE_PROTOCOL),
)
# The first leaves the -shm file as it is. The last needs none, but does not see the -wal file.
_WAYS_TO_READ = ("mode=ro&readonly_shm=1", "mode=ro", "immutable=1")
_LOG_MAGIC = b"\x37\x7f\x06"


class FileError(BoilerhouseError, sqlite3.OperationalError):
    """A stored file cannot be used."""


class DamagedError(FileError):
    pass


class NewerFormatError(FileError):
    pass


def is_damage(error: BaseException) -> bool:
    # SQLite quotes a damaged schema in its message, which Python then cannot decode.
    return isinstance(error, DamagedError | UnicodeDecodeError) or _code(error) in _DAMAGE


def is_refusal(error: BaseException) -> bool:
    """Whether the disk is full, read-only or failing."""
    return isinstance(error, OSError) or _code(error) in _REFUSALS


def in_memory(migrations: Migrations) -> sqlite3.Connection:
    connection = _connect(":memory:")
    _migrate(connection, migrations)
    return connection


def create(path: Path, migrations: Migrations) -> None:
    """Whole or not at all, so that an empty file is always a damaged one."""
    with (
        closing(in_memory(migrations)) as empty,
        replacing(path) as draft,
        draft.open("wb") as file,
    ):
        file.write(empty.serialize())
        file.flush()
        os.fsync(file.fileno())


def connect(path: Path, how: str = "mode=rw") -> sqlite3.Connection:
    """Reads nothing yet."""
    if not path.is_file() or not path.stat().st_size:
        raise DamagedError("it is empty")
    return _connect(f"{path.absolute().as_uri()}?{how}")


def prepare(
    connection: sqlite3.Connection, path: Path, migrations: Migrations, write_ahead: bool
) -> None:
    """Checks the file, and brings it to this release's format."""
    verify(connection, path, migrations)
    if not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
        raise OSError(errno.EACCES, f"{path.name} or its folder is read-only")
    try:
        connection.execute(f"PRAGMA journal_mode = {'WAL' if write_ahead else 'DELETE'}")
    except sqlite3.OperationalError as error:
        if _code(error) != sqlite3.SQLITE_BUSY:  # In use elsewhere. Either mode is safe.
            raise
    connection.execute("PRAGMA synchronous = EXTRA")
    _migrate(connection, migrations)


def open_for_reading(path: Path, migrations: Migrations) -> sqlite3.Connection | None:
    """None unless the file is sound and of this release's format, or of an earlier one."""
    for how in _WAYS_TO_READ:
        connection = None
        try:
            connection = connect(path, how)
            verify(connection, path, migrations)
            return connection
        except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
            if connection:
                connection.close()
            if not is_refusal(error):
                break
    return None


def read_rows(path: Path, migrations: Migrations, query: str, *parameters: object) -> list[Any]:
    """Of someone else's file, which is left as it is. There are none if it cannot be read."""
    if connection := open_for_reading(path, migrations):
        with closing(connection), suppress(sqlite3.Error):
            return connection.execute(query, parameters).fetchall()
    return []


def verify(connection: sqlite3.Connection, path: Path, migrations: Migrations) -> None:
    connection.execute("PRAGMA shrink_memory")  # Or cached pages would hide the damage.
    try:
        version, columns = _version(connection), _columns(connection)
    except sqlite3.OperationalError as error:
        if _code(error) == sqlite3.SQLITE_ERROR:  # As for "unsupported file format".
            raise DamagedError(str(error)) from error
        raise
    if version > len(migrations):
        raise NewerFormatError(
            f"{path} has format {version}, and this release reads up to "
            f"{len(migrations)}. Upgrade Boilerhouse."
        )
    if version < 1 or not _expected(tuple(map(tuple, migrations[:version]))) <= columns:
        raise DamagedError("its tables are missing")
    ((page_bytes,),) = connection.execute("PRAGMA page_size").fetchall()
    size_bytes, log = path.stat().st_size, Path(f"{path}-wal")
    if size_bytes % page_bytes and not (log.exists() and log.stat().st_size):
        raise DamagedError("it is cut short")
    if size_bytes <= _MOST_SCANNED_BYTES:
        ((verdict,),) = connection.execute("PRAGMA quick_check(1)").fetchall()
        if verdict != "ok":
            raise DamagedError(" ".join(verdict.split()))


def prove_writable(connection: sqlite3.Connection) -> None:
    connection.execute(f"PRAGMA user_version = {_version(connection)}")


def keep_damaged_log(path: Path) -> None:
    """After a crash the newest changes are in the -wal file, and SQLite drops a bad one silently.

    The -shm file says how long it was. Call this only while this process has `path` closed,
    since closing any of its files gives up SQLite's locks.
    """
    log, index = Path(f"{path}-wal"), Path(f"{path}-shm")
    with suppress(OSError, struct.error):
        with index.open("rb") as file:
            header = file.read(100)
        page_bytes, frames = struct.unpack_from("=HI", header, 14)
        is_sound = header[:48] == header[48:96] and header[:4] == struct.pack("=I", 3007000)
        if not is_sound or frames <= struct.unpack_from("=I", header, 96)[0]:
            return
        content = log.read_bytes() if log.exists() else b""
        is_whole = len(content) >= 32 + frames * (page_bytes + 24)
        if not (is_whole and content.startswith(_LOG_MAGIC)) and index.exists():
            aside_path(path, "partly-damaged").write_bytes(content)


def _connect(name: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        name, timeout=_BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False, uri=True
    )
    connection.text_factory = lambda stored: stored.decode(errors="replace")
    return connection


def _migrate(connection: sqlite3.Connection, migrations: Migrations) -> None:
    if _version(connection) == len(migrations):
        return
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        for statements in migrations[_version(connection) :]:
            for statement in statements:
                connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {len(migrations)}")


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchall()[0][0])


def _columns(connection: sqlite3.Connection) -> set[tuple[str, str]]:
    return set(
        connection.execute(
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
            " WHERE t.type = 'table'"
        )
    )


@cache
def _expected(migrations: tuple[tuple[str, ...], ...]) -> set[tuple[str, str]]:
    with closing(in_memory(migrations)) as connection:
        return _columns(connection)


def _code(error: BaseException) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
