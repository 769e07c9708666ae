"""File locks, which the system releases however a process ends."""

import fcntl
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from boilerhouse.infrastructure.files.data_folder import served
from boilerhouse_models.basics.alarm import Alarm


class Lock:
    """Held until it is closed. Where its file cannot be made, it is made as soon as it can be."""

    problem: Alarm | None = None

    def __init__(self, path: Path) -> None:
        self.path = path
        self._descriptor: int | None = None
        self._content: bytes | None = None
        self._is_closed = False
        self._folder = served(path.parent)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def take(self) -> bool:
        """False only if someone else holds it."""
        for flags in (os.O_RDWR | os.O_CREAT, os.O_RDONLY):
            with suppress(OSError):
                descriptor = os.open(self.path, flags, 0o666)
                break
        else:
            return True  # The broker still shows a service that runs twice.
        for _ in range(3):  # `is_held` takes the lock for an instant.
            if _try(descriptor, fcntl.LOCK_EX):
                self._release()
                self._descriptor = descriptor
                return True
            time.sleep(0.03)
        os.close(descriptor)
        return False

    def write(self, text: str) -> None:
        """The file keeps this content, as far as the disk allows."""
        self._content = text.encode()
        self.check()

    def check(self) -> None:
        if self._is_closed or not (self._is_in_place() or self.take()):
            return
        with suppress(OSError):
            if self._content is not None and self.path.read_bytes() != self._content:
                self.path.write_bytes(self._content)

    def close(self) -> None:
        self._is_closed = True
        if self._folder:
            self._folder.forget(self)
        self._release()

    def _is_in_place(self) -> bool:
        with suppress(OSError):
            if self._descriptor is not None:
                return os.path.samestat(os.fstat(self._descriptor), self.path.stat())
        return False

    def _release(self) -> None:
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is not None:
            os.close(descriptor)

    def __del__(self) -> None:
        self._release()


def claim(path: Path) -> Lock | None:
    """None if someone else holds it."""
    lock = Lock(path)
    if not lock.take():
        return None
    if folder := served(path.parent):
        folder.watch(lock)
    return lock


def is_held(path: Path) -> bool:
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except OSError:
        return False
    try:
        return not _try(descriptor, fcntl.LOCK_SH)
    finally:
        os.close(descriptor)


def _try(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
