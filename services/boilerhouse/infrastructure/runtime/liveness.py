"""A file that a working service keeps touching, for container health checks."""

import time
from contextlib import suppress

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import is_held

HEARTBEAT_S = 5.0
SILENT_AFTER_S = 30.0


def mark_alive(context: Context, service: str, alive: bool) -> None:
    path = context.data_dir / context.site.id / f"{service}.alive"
    with suppress(OSError):  # A full or read-only disk must not stop control.
        if alive:
            path.touch()
        else:
            path.unlink(missing_ok=True)


def is_alive(context: Context, service: str) -> bool:
    path = context.path(f"{service}.alive")
    running = is_held(context.path(f"{service}.lock"))
    return running and path.exists() and time.time() - path.stat().st_mtime < SILENT_AFTER_S
