"""A file that a working service keeps touching, for container health checks."""

import time
from contextlib import suppress

from boilerhouse.runtime.context import Context

HEARTBEAT_S = 5.0
SILENT_AFTER_S = 30.0


def mark_alive(context: Context, service: str, alive: bool) -> None:
    path = context.path(f"{service}.alive")
    with suppress(OSError):  # A full or read-only disk must not stop control.
        if alive:
            path.touch()
        else:
            path.unlink(missing_ok=True)


def is_alive(context: Context, service: str) -> bool:
    path = context.path(f"{service}.alive")
    return path.exists() and time.time() - path.stat().st_mtime < SILENT_AFTER_S
