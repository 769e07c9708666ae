"""What routes are handed: the caller, the site, and a range of time."""

from typing import Annotated

from fastapi import Depends, HTTPException, Query, Request, params
from fastapi.security import HTTPBearer

from boilerhouse.api.backend import Backend
from boilerhouse.api.sites import Sites
from boilerhouse.operations.access.tokens import Role, TokenRecord
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse_models.basics.times import DAY_S, TimeError, parse_time

_bearer = HTTPBearer(auto_error=False)
_TIME_HELP = "ISO 8601 or epoch seconds; without an offset, in the site's time zone."
From = Annotated[str | None, Query(alias="from", description=_TIME_HELP)]
To = Annotated[str | None, Query(description=f"Not included. Default: now. {_TIME_HELP}")]
Step = Annotated[
    str | None, Query(description="hour, day or month in the site's calendar, or 300, 15m, 6h")
]


async def _token_record(request: Request, _: Annotated[object, Depends(_bearer)]) -> TokenRecord:
    # `RequestChecks` has let nobody in without one.
    token_record: TokenRecord = request.state.token_record
    return token_record


async def _sites(request: Request) -> Sites:
    sites: Sites = request.app.state.sites
    return sites


CallerToken = Annotated[TokenRecord, Depends(_token_record)]
AllSites = Annotated[Sites, Depends(_sites)]


async def _caller(token_record: CallerToken) -> str:
    """The caller's name in the audit trail."""
    return f"user:{token_record.name}"


def needs(role: Role) -> list[params.Depends]:
    """A route's `dependencies`. `RequestChecks` already keeps changes to operators and admins."""

    async def check(token_record: CallerToken) -> None:
        if not token_record.role.covers(role):
            raise HTTPException(
                403, f"This needs the role {role}, and the token's is {token_record.role}."
            )

    return [params.Depends(check)]


async def _backend(site: str, sites: AllSites, token_record: CallerToken) -> Backend:
    if not token_record.reaches(site):
        raise HTTPException(403, "This token is for another site.")
    return sites.find(site, token_record)


Caller = Annotated[str, Depends(_caller)]
OF_A_SITE = params.Depends(_backend)
SiteBackend = Annotated[Backend, OF_A_SITE]


async def _accounts(backend: SiteBackend, user: Caller) -> Accounts:
    return backend.accounts(user)


SiteAccounts = Annotated[Accounts, Depends(_accounts)]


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
