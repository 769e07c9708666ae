"""The broker for sites that name none: amqtt, on loopback, in a thread of its own."""

import asyncio
import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from boilerhouse.infrastructure.bus.address import EMBEDDED_PORT_FILE, hosted_ports
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import claim

_log = logging.getLogger("boilerhouse.broker")


@contextmanager
def embedded_broker(context: Context, wanted_port: int) -> Iterator[None]:
    """Hosts the broker, unless another process with the same data folder already does."""
    path = context.path(EMBEDDED_PORT_FILE)
    lock = claim(path)
    if lock is None:
        yield
        return
    with lock:
        lock.write("")
        port = _free_port(wanted_port)
        loop = asyncio.new_event_loop()
        thread = threading.Thread(target=loop.run_forever, name="broker", daemon=True)
        thread.start()
        broker = asyncio.run_coroutine_threadsafe(_start(port), loop).result()
        lock.write(str(port))
        hosted_ports[path] = port
        _log.info("Embedded broker at mqtt://127.0.0.1:%d", port)
        try:
            yield
        finally:
            del hosted_ports[path]
            with suppress(TimeoutError):
                asyncio.run_coroutine_threadsafe(broker.shutdown(), loop).result(timeout=3)
            loop.call_soon_threadsafe(loop.stop)
            thread.join()


async def _start(port: int) -> Any:
    from boilerhouse.infrastructure.bus.amqtt_broker import LoopbackBroker

    # It logs every client that merely goes away.
    for noisy in ("amqtt", "transitions"):
        logging.getLogger(noisy).setLevel(logging.CRITICAL)
    asyncio.get_running_loop().set_exception_handler(lambda _, event: _log.debug("%s", event))
    broker = LoopbackBroker(port)
    await broker.start()
    return broker


def _free_port(wanted: int) -> int:
    try:
        with socket.create_server(("127.0.0.1", wanted)) as probe:
            return int(probe.getsockname()[1])
    except OSError:
        if wanted == 0:
            raise
        _log.warning(
            "Port %d is taken, so the embedded broker uses another. If that is your broker, "
            'add mqtt: {url: "mqtt://127.0.0.1:%d"} to the site file.',
            wanted,
            wanted,
        )
        return _free_port(0)
