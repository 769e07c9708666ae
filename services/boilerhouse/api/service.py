"""The API service: an HTTP server beside a broker connection."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from boilerhouse.api.app import build_app
from boilerhouse.api.backend import Backend
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.service import Service
from boilerhouse_models.errors import BoilerhouseError

# The first answer should already know of the other services, unless the broker is away.
_SETTLE_S = 0.3


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # The host handles signals, for all services at once.


class ApiService(Service):
    name = "api"

    def __init__(self, context: Context, host: str, port: int, token: str) -> None:
        super().__init__(context)
        self._socket = _bind(host, port)
        shown_host = f"[{host}]" if ":" in host else host
        self.url = f"http://{shown_host}:{self._socket.getsockname()[1]}"
        self._backend = Backend(context, self.bus)
        config = uvicorn.Config(
            build_app({context.site.id: self._backend}, token),
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=2,
        )
        self._server = _Server(config)
        self._serving: asyncio.Task[None] | None = None

    async def open(self) -> None:
        self._socket.listen()
        self._serving = asyncio.create_task(self._serve())
        self._serving.add_done_callback(lambda _: self.stop())

    def is_ready(self) -> bool:
        return self.bus.connected and self._server.started

    async def cycle(self) -> None:
        await self._backend.publish_settings()

    async def close(self) -> None:
        self._server.should_exit = True
        if self._serving:
            await self._serving
        self._backend.close()

    async def _serve(self) -> None:
        await asyncio.sleep(_SETTLE_S)
        self.log.info("REST at %s", self.url)
        await self._server.serve([self._socket])


def _bind(host: str, port: int) -> socket.socket:
    """Bound but not yet listening, so that nobody is let in before there is an answer."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    bound = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        bound.bind((host, port))
    except OSError as error:
        bound.close()
        raise BoilerhouseError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --port or --host."
        ) from None
    return bound
