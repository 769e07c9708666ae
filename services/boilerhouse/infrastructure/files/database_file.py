"""Keeps a database connected, whatever happens to its file."""

import logging
import os
import shutil
import sqlite3
import threading
from collections import Counter
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from boilerhouse.infrastructure.files import sqlite_file
from boilerhouse.infrastructure.files.data_folder import (
    contents_of,
    file_alarm,
    served,
    unwritable_alarm,
)
from boilerhouse.infrastructure.files.memory_copy import MemoryCopy
from boilerhouse.infrastructure.files.set_aside import folder_locked, marker_of, set_aside
from boilerhouse.infrastructure.files.sqlite_file import (
    FileError,
    Migrations,
    NewerFormatError,
    is_damage,
)
from boilerhouse_models.basics.alarm import Alarm

FAILURES = (sqlite3.Error, OSError, UnicodeDecodeError)
# With less, saving would fail again at once.
_LEAST_FREE_BYTES = 256_000
_open_here: Counter[Path] = Counter()
_log = logging.getLogger("boilerhouse")


class Durability(Enum):
    """What a running service does about a file that fails. A command always refuses."""

    WORKING = auto()
    """A lost file is begun again. What the disk refuses waits in memory."""
    DURABLE = auto()
    """A lost file is begun again. What the disk refuses is an error."""
    IRREPLACEABLE = auto()
    """As `DURABLE`, but after a loss all use is an error, until a person has acted."""


class LostError(FileError):
    pass


class DatabaseFile:
    """Hold `lock` to use it. `generation` rises whenever the rows may be other ones."""

    def __init__(
        self, path: Path, migrations: Migrations, durability: Durability, write_ahead: bool
    ) -> None:
        self.path, self.durability, self.generation = Path(path), durability, 0
        self.lock = threading.RLock()
        self.problem: Alarm | None = None
        self.folder = served(self.path.parent)
        self._migrations, self._write_ahead = migrations, write_ahead
        self._file: sqlite3.Connection | None = None
        self._copy: MemoryCopy | None = None
        self._failure: FileError | None = None
        self._seen: os.stat_result | None = None
        self._is_new = self._is_closed = self._is_readable = False
        if str(path) == ":memory:":
            self.folder, self._copy = None, MemoryCopy(migrations, None)
            return
        self._take_over_copy()
        self._open()
        if self.folder:
            self.folder.watch(self)
        elif self._failure and not self._file:
            raise self._failure

    @property
    def is_in_memory(self) -> bool:
        return self._copy is not None

    @property
    def advice(self) -> str:
        if self.durability is Durability.IRREPLACEABLE:
            return "Restore a backup, or begin again with 'boilerhouse reset-billing'."
        return "Restore a backup, or start 'boilerhouse run', which sets the damage aside."

    def connection(self) -> sqlite3.Connection:
        if self._is_closed:
            raise sqlite3.ProgrammingError("Cannot operate on a closed database.")
        if self._copy:
            return self._copy.connection
        if not self._file and self._is_readable:
            self._open_for_reading()
        if self._file:
            return self._file
        raise type(self._failure or FileError())(str(self._failure))

    def follow(self) -> None:
        """Leaves a file that has been removed or replaced, since writes to it would be lost."""
        if self._file and not self._file.in_transaction and self._has_moved():
            self._open()

    def recover(self, error: BaseException, writing: bool) -> bool:
        """After a failed statement. True if it is worth trying again."""
        if not self.folder or self._copy or not self._file:
            return False
        with suppress(sqlite3.Error):
            self._file.rollback()
        if is_damage(error) and (writing or self.durability is not Durability.DURABLE):
            self._open(damage=error)
        elif is_damage(error):  # One bad page must not cost years of readings that can be read.
            self.report_damage()
        elif sqlite_file.is_refusal(error):
            self._fail(error)
        else:
            return False
        return self.durability is Durability.WORKING

    def report_damage(self) -> None:
        name = self.path.name
        text = f"{name} is damaged in part, and left as it is. It holds {contents_of(name)}."
        self.problem = file_alarm(name, "damaged", text)

    def check(self) -> None:
        if not self.lock.acquire(blocking=False):
            return
        try:
            if self._is_closed and not self._copy:
                return
            if self._failure:
                if self._has_room():
                    self._disconnect_readers()
                    self._open()
            elif self._has_moved():
                self._open()
            else:
                self._verify_if_changed()
            if self._is_closed:
                self.close()
        finally:
            self.lock.release()

    def close(self) -> None:
        """What is not saved yet stays with the `DataFolder`, so that it outlives a reload."""
        with self.lock:
            if self.folder and self._copy and not self._is_closed:
                self._open()
            self._is_closed = True
            self._disconnect()
            if self.folder and not self._copy:
                self.folder.forget(self)

    def _on_same_path(self) -> "list[DatabaseFile]":
        dependents = self.folder.dependents if self.folder else []
        return [
            each for each in dependents if isinstance(each, DatabaseFile) and each.path == self.path
        ]

    def _disconnect_readers(self) -> None:
        """A process shares one -shm file, which stays read-only while any of them has it so."""
        for other in self._on_same_path():
            if other._failure and other.lock.acquire(blocking=False):
                other._disconnect()
                other.lock.release()

    def _take_over_copy(self) -> None:
        for other in self._on_same_path():
            if other._is_closed:
                with other.lock:
                    self._copy, other._copy, self._is_new = other._copy, None, other._is_new
                    other.close()

    def _open(self, damage: BaseException | None = None) -> None:
        was_failing = self._failure is not None
        try:
            if self.folder:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            with folder_locked(self.path.parent):
                file = self._open_or_begin_again(None if self._has_moved() else damage)
            if self._copy:
                self._copy.write_to(file, self._is_new)
            elif was_failing:
                sqlite_file.prove_writable(file)
        except FAILURES as error:
            self._fail(error)
        else:
            self._copy = self._failure = self.problem = None
            self._is_new = False
        self.generation += 1
        if self.folder:
            self.folder.find_losses()

    def _open_or_begin_again(self, damage: BaseException | None) -> sqlite3.Connection:
        path, marker = self.path, marker_of(self.path)
        if os.path.lexists(path):
            try:
                if damage:
                    raise damage
                return self._connect()
            except FAILURES as error:
                if not (self.folder and is_damage(error)):
                    raise
                try:
                    marker.touch()
                    set_aside(path)  # Before it is closed, which would fold its -wal into it.
                except OSError:
                    raise error from None
                _log.error("%s is damaged (%s), and was set aside.", path, error)
        elif marker.exists() and self.durability is not Durability.IRREPLACEABLE:
            set_aside(path)
        self._disconnect()
        if marker.exists() and self.durability is Durability.IRREPLACEABLE:
            raise LostError
        marker.unlink(missing_ok=True)  # This loss is on record, even if no new file can be made.
        sqlite_file.create(path, self._migrations)
        self._is_new = True
        return self._connect()

    def _connect(self) -> sqlite3.Connection:
        self._disconnect()
        if not _open_here[self.path]:
            sqlite_file.keep_damaged_log(self.path)
        file = self._hold(sqlite_file.connect(self.path))
        sqlite_file.prepare(file, self.path, self._migrations, self._write_ahead)
        if not marker_of(self.path).exists():
            with suppress(OSError):
                marker_of(self.path).touch()
        return file

    def _hold(self, file: sqlite3.Connection) -> sqlite3.Connection:
        self._file, self._seen = file, _stat(self.path)
        _open_here[self.path] += 1
        return file

    def _disconnect(self) -> None:
        if self._file:
            self._file.close()
            self._file = None
            _open_here[self.path] -= 1

    def _fail(self, error: BaseException) -> None:
        """Carries on with what can still be read."""
        self._failure, self.problem = self._explain(error)
        self._disconnect()
        self._is_readable = sqlite_file.is_refusal(error)
        if self._is_readable and not self._copy:
            self._open_for_reading()
        if self.folder and self.durability is Durability.WORKING:
            self._copy = self._copy or MemoryCopy(self._migrations, self._file)
            self._disconnect()

    def _open_for_reading(self) -> None:
        if file := sqlite_file.open_for_reading(self.path, self._migrations):
            self._hold(file)

    def _explain(self, error: BaseException) -> tuple[FileError, Alarm]:
        name = self.path.name
        contents, advice = contents_of(name), self.advice
        if isinstance(error, NewerFormatError):
            text = f"{name} is of a later release, and is left as it is. Out of reach: {contents}."
            return error, file_alarm(name, "newer", text)
        if isinstance(error, LostError):
            text = f"{name} is missing, or was damaged and set aside. Lost: {contents}. {advice}"
            return LostError(text), file_alarm(name, "lost", text)
        if is_damage(error):
            text = f"{name} is damaged, and cannot be set aside. Lost: {contents}."
            failure = sqlite_file.DamagedError(f"{self.path} is damaged: {error}. {advice}")
            return failure, file_alarm(name, "lost", text)
        cause = error.strerror if isinstance(error, OSError) else error
        return FileError(f"Cannot open {self.path}: {cause}."), unwritable_alarm(cause)

    def _verify_if_changed(self) -> None:
        now, seen = _stat(self.path), self._seen
        if not (self._file and now and seen):
            return
        if (now.st_size, now.st_mtime_ns) != (seen.st_size, seen.st_mtime_ns):
            self._seen = now
            try:
                if not now.st_size:
                    raise sqlite_file.DamagedError("it is empty")
                sqlite_file.verify(self._file, self.path, self._migrations)
            except FAILURES as error:
                self.recover(error, writing=True)

    def _has_moved(self) -> bool:
        now = _stat(self.path)
        return not (now and self._seen and os.path.samestat(now, self._seen))

    def _has_room(self) -> bool:
        with suppress(OSError):
            return shutil.disk_usage(self.path.parent).free >= _LEAST_FREE_BYTES
        return True


def _stat(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except OSError:
        return None
