"""Telling systemd that the process is up, and that its event loop still turns."""

import asyncio
import os
import socket
from contextlib import suppress

_EVERY_S = 5.0


def tell_systemd(state: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
            link.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)


async def feed_watchdog() -> None:
    while True:
        tell_systemd("WATCHDOG=1")
        await asyncio.sleep(_EVERY_S)
