"""Tokens as REST and the command line make and show them."""

from datetime import date

from pydantic import BaseModel

from boilerhouse.operations.access.tokens import Grant, Role, TokenRecord
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse_models.basics.errors import BoilerhouseError, find
from boilerhouse_models.basics.times import format_time


class TokenView(BaseModel):
    name: str
    role: Role
    sites: tuple[str, ...] | None
    flat: str | None
    tenant: str | None
    made: str | None
    made_by: str
    expires: str | None
    revoked: str | None


class NewToken(TokenView):
    token: str


def token_view(record: TokenRecord) -> TokenView:
    times_s = {
        "made": record.made_s,
        "expires": record.expires_s,
        "revoked": record.revoked_s,
    }
    times = {key: format_time(round(t)) if t else None for key, t in times_s.items()}
    return TokenView.model_validate(dict(record) | times)


def with_tenant(grant: Grant, accounts: Accounts) -> Grant:
    """Binds it to one tenant, by default today's, so that it shows nothing of the next."""
    tenancies = find("flat", grant.flat or "", accounts.site().flats).tenants
    if grant.tenant:
        find("tenant", grant.tenant, {each.name: each for each in tenancies})
    if grant.tenant or not tenancies:
        return grant
    begun = [each for each in tenancies if (each.start or date.min) <= accounts.today]
    if not begun or (begun[-1].end or date.max) < accounts.today:
        raise BoilerhouseError(f"Flat '{grant.flat}' is empty today. Name the tenant.")
    return grant.model_copy(update={"tenant": begun[-1].name})
