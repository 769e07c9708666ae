"""What routes are handed: the caller, the site, and a range of time."""

import secrets
from collections.abc import Mapping
from typing import Annotated

from fastapi import Depends, HTTPException, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from boilerhouse.api.backend import Backend
from boilerhouse.books.desk import Desk
from boilerhouse_models.errors import find
from boilerhouse_models.times import DAY_S, TimeError, parse_time

_bearer = HTTPBearer(auto_error=False)
_TIME_HELP = "ISO 8601 or epoch seconds; without an offset, in the site's time zone."
From = Annotated[str | None, Query(alias="from", description=_TIME_HELP)]
To = Annotated[str | None, Query(description=f"Not included. Default: now. {_TIME_HELP}")]
Step = Annotated[
    str | None, Query(description="hour, day or month in the site's calendar, or 300, 15m, 6h")
]


async def caller(
    request: Request, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    """The caller's name in the audit trail."""
    token: str = request.app.state.token
    if given is None or not secrets.compare_digest(given.credentials.encode(), token.encode()):
        raise HTTPException(
            401,
            "Send a valid token in the header 'Authorization: Bearer TOKEN'.",
            headers={"WWW-Authenticate": "Bearer"},
        )
    return "user:admin"


async def _all_backends(request: Request) -> Mapping[str, Backend]:
    backends: Mapping[str, Backend] = request.app.state.backends
    return backends


Caller = Annotated[str, Depends(caller)]
AllSites = Annotated[Mapping[str, Backend], Depends(_all_backends)]


async def _backend(site: str, backends: AllSites) -> Backend:
    return find("site", site, backends)


SiteBackend = Annotated[Backend, Depends(_backend)]


async def _desk(backend: SiteBackend, user: Caller) -> Desk:
    return Desk(backend.context, backend.store, backend.ledger, user)


SiteDesk = Annotated[Desk, Depends(_desk)]


def parsed_time_s(backend: Backend, parameter: str, text: str) -> float:
    try:
        return parse_time(text, backend.site.timezone)
    except TimeError as error:
        raise TimeError(f"'{parameter}': {error}") from None


def time_range_s(
    backend: Backend, start: str | None, end: str | None, default_span_s: float = DAY_S
) -> tuple[float, float]:
    # Rounded up, so that a reading of this very second is in.
    end_s = backend.clock.now_s() // 1 + 1 if end is None else parsed_time_s(backend, "to", end)
    start_s = (
        max(end_s - default_span_s, 0) if start is None else parsed_time_s(backend, "from", start)
    )
    if start_s >= end_s:
        raise TimeError("'from' must be before 'to'.")
    return start_s, end_s
