"""Work that may hang, in threads that cannot keep the process from ending."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar, TypeVarTuple

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
_BACKGROUND = asyncio.Semaphore(4)


def start_daemon(work: Callable[[*Arguments], T], *arguments: *Arguments) -> Future[T]:
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work(*arguments))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


async def in_daemon_thread(work: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    return await asyncio.wrap_future(start_daemon(work, *arguments))


async def in_background(work: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    """For work that can wait its turn, so that many sites' fits do not starve their gates."""
    async with _BACKGROUND:
        return await in_daemon_thread(work, *arguments)
