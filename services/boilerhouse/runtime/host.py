"""Hosts services in one process, from start to signal."""

import asyncio
import logging
import signal
from collections.abc import Callable, Sequence
from contextlib import ExitStack

from boilerhouse.bus.address import MQTT_PORT
from boilerhouse.bus.embedded import embedded_broker
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.locks import claim
from boilerhouse.runtime.service import Service
from boilerhouse_models.errors import BoilerhouseError

# With the broker away nothing becomes ready; the API should come up all the same and say so.
_READY_TIMEOUT_S = 3.0
_log = logging.getLogger("boilerhouse")


def host(
    context: Context,
    factories: Sequence[tuple[str, Callable[[], Service]]],
    broker_port: int = MQTT_PORT,
    on_ready: Callable[[], None] = lambda: None,
) -> None:
    """Starts the services in order, and stops them in reverse on SIGINT or SIGTERM."""
    with ExitStack() as stack:
        for name, _ in factories:
            lock = claim(context.path(f"{name}.lock"))
            if lock is None:
                raise BoilerhouseError(
                    f"The {name} service already runs for site '{context.site.id}' in "
                    f"{context.data_dir}. Stop it first."
                )
            stack.enter_context(lock)
        if context.site.mqtt is None:
            stack.enter_context(embedded_broker(context, broker_port))
        asyncio.run(_serve([factory for _, factory in factories], on_ready))


async def _serve(factories: Sequence[Callable[[], Service]], on_ready: Callable[[], None]) -> None:
    ending = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, ending.set)
    running: list[tuple[Service, asyncio.Task[None]]] = []
    try:
        timeout_s = _READY_TIMEOUT_S
        # All are built first, so that a taken port is reported before anything is commanded.
        for service in [factory() for factory in factories]:
            if ending.is_set():
                break
            await service.open()
            task = asyncio.create_task(service.run())
            task.add_done_callback(lambda _: ending.set())
            running.append((service, task))
            ready = asyncio.create_task(service.ready.wait())
            await asyncio.wait(
                [task, ready], timeout=timeout_s, return_when=asyncio.FIRST_COMPLETED
            )
            if ready.cancel():
                timeout_s = 0.1
        if not ending.is_set():
            _log.info("Running %s.", ", ".join(service.name for service, _ in running))
            on_ready()
        await ending.wait()
    finally:
        for service, task in reversed(running):
            service.stop()
            await asyncio.wait([task])
    for _, task in running:
        task.result()
    _log.info("Stopped.")
