"""Hosts the services of one site or of many in one process, from start to signal."""

import asyncio
import gc
import logging
import os
import resource
import signal
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractAsyncContextManager, nullcontext, suppress

from boilerhouse.infrastructure.bus.address import MQTT_PORT
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.site_files import SiteFiles
from boilerhouse.infrastructure.runtime.site_services import Factories, SiteServices, needed_by
from boilerhouse.infrastructure.runtime.systemd import feed_watchdog, tell_systemd
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted

_LOOK_EVERY_S, _RETRY_S = 2.0, 30.0
_STARTING_AT_ONCE = 10
# Idle cycles, once a second for each service, would fill a core at about a hundred sites.
_SITES_AT_FULL_PACE, _MOST_SLACK = 25, 4.0
# Made only as needed. Sites that wait their turn at the solver must not hold up a gate's disk.
_MOST_THREADS = 1000
_log = logging.getLogger("boilerhouse")


class Host:
    """A lone site's failure ends the process. In a folder it is reported, and tried again."""

    def __init__(
        self, files: SiteFiles, factories: Factories, broker_port: int = MQTT_PORT
    ) -> None:
        self._files, self._factories, self._broker_port = files, factories, broker_port
        self._sites: dict[str, SiteServices] = {}
        self._retry_s: dict[str, float] = {}
        self._wake = asyncio.Event()
        self._starting = asyncio.Semaphore(_STARTING_AT_ONCE)
        self._ending = self._reloading = False

    def run(
        self,
        around: AbstractAsyncContextManager[object] | None = None,
        on_ready: Callable[[], None] = lambda: None,
        watch: bool = False,
    ) -> None:
        """Until SIGINT or SIGTERM. SIGHUP reads the site files again, as `watch` does unasked."""
        _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):  # A site has about 50 files and sockets open.
            resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
        asyncio.run(self._serve(around or nullcontext(), on_ready, watch))
        _log.info("Stopped.")

    async def _serve(
        self, around: AbstractAsyncContextManager[object], on_ready: Callable[[], None], watch: bool
    ) -> None:
        loop = asyncio.get_running_loop()
        loop.set_default_executor(ThreadPoolExecutor(_MOST_THREADS))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # Under nohup a hang-up is to be ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                loop.add_signal_handler(number, self._on_signal, number)
        watchdog = asyncio.create_task(feed_watchdog())
        async with around:
            try:
                await self._settle()
                gc.freeze()  # Or each full collection would walk every point of every site.
                if not (self._ending or (self._has_ended() and not self._files.is_folder)):
                    count = (
                        f" for {counted(len(self._sites), 'site')}" if self._files.is_folder else ""
                    )
                    sites = (context.site for context in self._files.contexts.values())
                    _log.info(
                        "Running %s%s as process %d.",
                        ", ".join(needed_by(sites, self._factories)),
                        count,
                        os.getpid(),
                    )
                    tell_systemd("READY=1")
                    on_ready()
                while not self._ending:
                    await self._update(watch)
            finally:
                await asyncio.gather(*map(self._stop, [*self._sites]))
                watchdog.cancel()

    def _on_signal(self, number: int) -> None:
        self._reloading |= number == signal.SIGHUP
        self._ending |= number != signal.SIGHUP
        self._wake.set()

    @property
    def _slack(self) -> float:
        return min(max(len(self._files.contexts) / _SITES_AT_FULL_PACE, 1.0), _MOST_SLACK)

    def _has_ended(self) -> bool:
        return any(site_services.has_ended for site_services in self._sites.values())

    async def _update(self, watch: bool) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._wake.wait(), _LOOK_EVERY_S)
        self._wake.clear()
        self._ending |= self._has_ended() and not self._files.is_folder
        if self._ending:
            return
        await asyncio.gather(*(self._stop(n) for n, s in [*self._sites.items()] if s.has_ended))
        if self._reloading or (watch and await asyncio.to_thread(self._files.have_changed)):
            self._reloading = False
            self._retry_s.clear()
            await asyncio.to_thread(self._files.read)
            await self._settle()
            refused = len(self._files.problems)
            _log.info("Read the site files again%s.", f", and {refused} FAILED" * bool(refused))
        else:
            await self._settle()

    async def _settle(self) -> None:
        """Makes what runs agree with what was read. Stops come first, as a file may be renamed."""
        wanted = self._files.contexts
        gone = [
            name
            for name, site_services in self._sites.items()
            if name not in wanted or not site_services.can_reload(wanted[name])
        ]
        await asyncio.gather(*map(self._stop, gone))
        for site_services in self._sites.values():
            site_services.set_slack(self._slack)
        due = {
            name: context
            for name, context in wanted.items()
            if (name not in self._sites or self._sites[name].context is not context)
            and self._retry_s.get(name, 0.0) <= time.monotonic()
        }
        await asyncio.gather(*(self._bring_up(*each) for each in due.items()))

    async def _bring_up(self, name: str, context: Context) -> None:
        async with self._starting:
            if self._ending:
                return
            try:
                if name in self._sites:
                    await self._sites[name].reload(context)
                    _log.info("Reloaded %s.", name)
                else:
                    site_services = SiteServices(
                        context, self._factories, self._broker_port, self._wake.set
                    )
                    self._sites[name] = site_services
                    site_services.set_slack(self._slack)
                    await site_services.start()
                self._files.failures.pop(name, None)
            except Exception as error:
                self._fail(name, error)
                await self._stop(name)

    async def _stop(self, name: str) -> None:
        try:
            await self._sites.pop(name).stop()
        except Exception as error:
            self._fail(name, error)

    def _fail(self, name: str, error: Exception) -> None:
        if not self._files.is_folder:
            raise error
        problem = f"{name}: {error}"
        if problem != self._files.failures.get(name):
            expected = isinstance(error, BoilerhouseError | OSError)
            _log.error("%s It is tried again.", problem, exc_info=None if expected else error)
        self._files.failures[name], self._retry_s[name] = problem, time.monotonic() + _RETRY_S
