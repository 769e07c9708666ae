"""Moves damaged files out of the way, and marks the files whose absence would be a loss."""

import fcntl
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

Cause = Literal["damaged", "partly-damaged", "missing"]
_STAMP = "%Y%m%dT%H%M%SZ"
_NAME = re.compile(r"(.+)\.(damaged|partly-damaged|missing)-(\d{8}T\d{6}Z)(\.\d+)?")
_COMPANIONS = ("-wal", "-shm", "-journal")


class Loss(NamedTuple):
    file: str
    cause: str
    time_s: float
    kept_as: str


def aside_path(path: Path, cause: Cause) -> Path:
    """A name beside it that is not taken, whatever the clock says."""
    name = f"{path.name}.{cause}-{datetime.now(UTC).strftime(_STAMP)}"
    paths = (path.with_name(f"{name}.{number}" if number else name) for number in count())
    return next(each for each in paths if not os.path.lexists(each))


def set_aside(path: Path) -> None:
    """With SQLite's companion files. A missing file leaves an empty one, as a record."""
    exists = os.path.lexists(path)
    target = aside_path(path, "damaged" if exists else "missing")
    for suffix in _COMPANIONS:
        with suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(f"{target}{suffix}")
    if exists:
        path.rename(target)
    else:
        target.touch()


def losses_in(folder: Path) -> list[Loss]:
    """Oldest first."""
    losses = []
    with suppress(OSError):
        for match in filter(None, (_NAME.fullmatch(each.name) for each in folder.iterdir())):
            with suppress(ValueError):
                time_s = datetime.strptime(match[3], _STAMP).replace(tzinfo=UTC).timestamp()
                losses.append(Loss(match[1], match[2], time_s, match[0]))
    return sorted(losses, key=lambda loss: (loss.time_s, loss.kept_as))


def marker_of(path: Path) -> Path:
    """An empty file which says that `path` has existed."""
    return path.with_name(f".{path.name}.made")


@contextmanager
def folder_locked(folder: Path) -> Iterator[None]:
    """So that no process opens a file while another makes it or sets it aside."""
    with ExitStack() as stack:
        with suppress(OSError):  # Then nothing can be made or moved there either.
            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
