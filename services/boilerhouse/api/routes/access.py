"""Tokens, and what concerns the whole deployment."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request
from pydantic import Field

from boilerhouse.api.dependencies import AllSites, Caller, CallerToken, needs
from boilerhouse.operations.access.token_views import NewToken, TokenView, token_view, with_tenant
from boilerhouse.operations.access.tokens import Grant, Role, TokenStore
from boilerhouse_models.basics.errors import find

router = APIRouter(tags=["access"])


async def _token_store(request: Request) -> TokenStore:
    token_store: TokenStore = request.app.state.token_store
    return token_store


TheTokenStore = Annotated[TokenStore, Depends(_token_store)]


class TokenRequest(Grant):
    days: float | None = Field(None, gt=0, le=36_500)


@router.get("/me")
async def get_me(token_record: CallerToken) -> TokenView:
    return token_view(token_record)


@router.get("/tokens", dependencies=needs(Role.ADMIN))
def list_tokens(token_store: TheTokenStore, token_record: CallerToken) -> list[TokenView]:
    """Those within the caller's own sites."""
    return [
        token_view(each) for each in token_store.records().values() if token_record.includes(each)
    ]


@router.post("/tokens", status_code=201, dependencies=needs(Role.ADMIN))
async def add_token(
    body: TokenRequest,
    token_store: TheTokenStore,
    sites: AllSites,
    token_record: CallerToken,
    by: Caller,
) -> NewToken:
    """The answer is the only place that ever shows the token."""
    grant = Grant.model_validate(body.model_dump(exclude={"days"}))
    if not token_record.includes(grant):
        raise HTTPException(403, "Name 'sites', and only those that your own token is for.")
    if grant.flat and grant.sites:
        accounts = find("site", grant.sites[0], sites.within(token_record)).accounts(by)
        grant = await asyncio.to_thread(with_tenant, grant, accounts)
    made, token = await asyncio.to_thread(
        token_store.add, grant, by, body.days, token_record.expires_s
    )
    return NewToken(**dict(token_view(made)), token=token)


@router.delete("/tokens/{name}", dependencies=needs(Role.ADMIN))
def revoke_token(name: str, token_store: TheTokenStore, token_record: CallerToken) -> TokenView:
    return token_view(token_store.revoke(name, token_record.includes))


@router.get("/problems", dependencies=needs(Role.ADMIN))
async def list_problems(sites: AllSites, token_record: CallerToken) -> list[str]:
    """Site files that cannot be read or run."""
    if token_record.sites is not None:
        raise HTTPException(403, "This needs a token for all sites.")
    return sites.files.problems
