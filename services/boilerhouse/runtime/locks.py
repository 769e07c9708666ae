"""File locks, which the system releases however a process ends."""

import fcntl
import time
from pathlib import Path
from typing import TextIO


def claim(path: Path) -> TextIO | None:
    """The open file, locked until it is closed; None if someone else holds it."""
    file = path.open("a+")
    for _ in range(3):  # `is_held` takes the lock for an instant.
        if _try(file, fcntl.LOCK_EX):
            return file
        time.sleep(0.03)
    file.close()
    return None


def is_held(path: Path) -> bool:
    if not path.exists():
        return False
    with path.open() as file:
        return not _try(file, fcntl.LOCK_SH)


def _try(file: TextIO, kind: int) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
