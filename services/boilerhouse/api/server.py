"""The HTTP server, which all the sites of a process share."""

import asyncio
import logging
import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

import uvicorn

from boilerhouse.api.app import build_app
from boilerhouse.api.sites import Sites
from boilerhouse.api.translating import Translating
from boilerhouse.infrastructure.runtime.site_files import SiteFiles
from boilerhouse.operations.access.tokens import TokenStore
from boilerhouse_models.basics.errors import BoilerhouseError

_MOST_CONNECTIONS = 200
_log = logging.getLogger("boilerhouse.api")


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # The host handles signals, for all services at once.


class RestServer:
    """Enter it with `async with`. Its port is taken at once, and opened by `open`."""

    def __init__(
        self,
        host: str,
        port: int,
        token_store: TokenStore,
        requests_per_s: float,
        files: SiteFiles,
        tls: tuple[Path, Path] | None = None,
    ) -> None:
        self.sites = Sites(files)
        certificate, key = tls or (None, None)
        config = uvicorn.Config(
            Translating(build_app(self.sites, token_store, requests_per_s)),
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            server_header=False,
            limit_concurrency=_MOST_CONNECTIONS,
            timeout_graceful_shutdown=2,
            ssl_certfile=certificate,
            ssl_keyfile=key,
        )
        try:
            config.load()
        except (ssl.SSLError, OSError) as error:
            raise BoilerhouseError(
                f"Cannot use {certificate} and {key} for TLS: {error.strerror}. They must be a "
                "certificate and its key, as PEM files without a password."
            ) from None
        self._server, self._socket = _Server(config), _bind(host, port)
        shown_host = f"[{host}]" if ":" in host else host
        self.url = f"http{'s' * bool(tls)}://{shown_host}:{self._socket.getsockname()[1]}"
        self._serving: asyncio.Task[None] | None = None

    async def __aenter__(self) -> Self:
        if self.sites.files.problems:  # There may be no site to open it.
            self.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._server.should_exit = True
        if self._serving:
            await self._serving

    @property
    def is_open(self) -> bool:
        return self._serving is not None

    def open(self) -> None:
        """Another program may have begun to listen on the port since it was bound."""
        if self._serving is None:
            try:
                self._socket.listen()
            except OSError as error:
                raise BoilerhouseError(f"Cannot listen at {self.url}: {error.strerror}.") from None
            _log.info("The operator page and REST are at %s", self.url)
            self._serving = asyncio.create_task(self._server.serve([self._socket]))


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
