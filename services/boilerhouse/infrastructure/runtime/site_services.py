"""One site's services in this process: started in order, reloaded, and stopped in reverse."""

import asyncio
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack

from boilerhouse.infrastructure.bus.embedded import embedded_broker
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.data_folder import file_alarms, folders_of, serve
from boilerhouse.infrastructure.files.locks import claim
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.schema import Site

Factories = Mapping[str, Callable[[Context], Service]]
# With the broker away nothing becomes ready; the API should come up all the same and say so.
_READY_TIMEOUT_S = 3.0
_CHECK_FILES_EVERY_S = 2.0


def needed_by(sites: Iterable[Site], factories: Factories) -> list[str]:
    """In a process of its own, a service runs even with nothing to do."""
    is_idle = len(factories) > 1 and not any(site.buses for site in sites)
    return [name for name in factories if not (is_idle and name == "fieldbus")]


class SiteServices:
    def __init__(
        self, context: Context, factories: Factories, broker_port: int, on_end: Callable[[], None]
    ) -> None:
        """`on_end` is called whenever a service has ended."""
        serve(context.data_dir)
        self.context, self._slack = context, 1.0
        self._factories, self._broker_port, self._on_end = factories, broker_port, on_end
        self._running: dict[str, tuple[Service, asyncio.Task[None]]] = {}
        self._held, self._claimed = ExitStack(), set[str]()
        self._checking: asyncio.Task[None] | None = None

    @property
    def has_ended(self) -> bool:
        return any(task.done() for _, task in self._running.values())

    def can_reload(self, context: Context) -> bool:
        old, new = self.context.site, context.site
        return (old.id, old.mqtt) == (new.id, new.mqtt)

    def set_slack(self, slack: float) -> None:
        self._slack = slack
        for service, _ in self._running.values():
            service.slack = slack

    async def start(self) -> None:
        await asyncio.to_thread(self._claim)
        if self.context.site.mqtt is None:
            broker = embedded_broker(self.context, self._broker_port)
            await asyncio.to_thread(self._held.enter_context, broker)
        self._checking = asyncio.create_task(self._check_files())
        await self._launch(succeeding=False)

    async def reload(self, context: Context) -> None:
        """Services that cannot take the new site file as they run hand over to a fresh copy."""
        self.context = context
        for name, (service, task) in reversed([*self._running.items()]):
            if not service.adopt(context):
                service.stop(successor=context.site)
                await task
                del self._running[name]
        await asyncio.to_thread(self._claim)
        await self._launch(succeeding=True)

    async def stop(self) -> None:
        """Raises what made a service end, if anything did."""
        running, self._running = self._running, {}
        for service, task in reversed(running.values()):
            service.stop()
            await asyncio.wait([task])
        if self._checking:
            self._checking.cancel()
        await asyncio.to_thread(self._held.close)
        for error in [task.exception() for _, task in running.values()]:
            if error:
                raise error

    async def _check_files(self) -> None:
        log, logged = self.context.logger("files"), dict[str, str]()
        took_s = 0.0
        while True:
            # Reading large files through must not keep a small computer busy.
            await asyncio.sleep(max(_CHECK_FILES_EVERY_S * self._slack, min(10 * took_s, 30)))
            started_s = time.monotonic()
            for folder in folders_of(self.context.folder):
                await asyncio.to_thread(folder.check)
            took_s = time.monotonic() - started_s
            alarms = {alarm.id: alarm.message for alarm in file_alarms(self.context.folder)}
            for name in alarms.keys() - logged.keys():
                log.warning("%s", alarms[name])
            for name in logged.keys() - alarms.keys():
                log.info("Cleared: %s", name)
            logged = alarms

    def _claim(self) -> None:
        context = self.context
        for name in needed_by([context.site], self._factories):
            if name in self._claimed:
                continue
            lock = claim(context.path(f"{name}.lock"))
            if lock is None:
                raise BoilerhouseError(
                    f"The {name} service already runs for site '{context.site.id}' in "
                    f"{context.data_dir}. Stop it first."
                )
            self._held.enter_context(lock)
            self._claimed.add(name)

    async def _launch(self, succeeding: bool) -> None:
        timeout_s = _READY_TIMEOUT_S
        # All are built first, so that one which cannot start is known before any command.
        built = {
            name: await asyncio.to_thread(self._factories[name], self.context)
            for name in needed_by([self.context.site], self._factories)
            if name not in self._running
        }
        for name, service in built.items():
            if self.has_ended:
                return
            service.bus.succeeding, service.slack = succeeding, self._slack
            await service.open()
            task = asyncio.create_task(service.run())
            task.add_done_callback(lambda _: self._on_end())
            self._running[name] = service, task
            ready = asyncio.create_task(service.ready.wait())
            await asyncio.wait(
                [task, ready], timeout=timeout_s, return_when=asyncio.FIRST_COMPLETED
            )
            if ready.cancel():
                timeout_s = 0.1
