"""One flat's consumption, statements and notices. These are all that a tenant's token opens."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Response
from pydantic import BaseModel

from boilerhouse.api.dependencies import (
    CallerToken,
    From,
    SiteAccounts,
    SiteBackend,
    Step,
    To,
    time_range_s,
)
from boilerhouse.api.downloads import AsFormat, InLanguage, file_answer, or_a_file
from boilerhouse.infrastructure.store.daily import quick_consumption
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse.operations.access.tokens import Role
from boilerhouse.operations.billing import reports
from boilerhouse.operations.documents.formats import Addressed, bill_name, pages
from boilerhouse.operations.documents.notice import notice_printout
from boilerhouse.operations.documents.statement import statement_printout
from boilerhouse_models.accounting.billing.bill import Statement
from boilerhouse_models.accounting.billing.notices import Notice
from boilerhouse_models.accounting.billing.occupancy import runs, whole_run
from boilerhouse_models.accounting.billing.periods import parse_month, parse_period, period_id
from boilerhouse_models.accounting.metering.consumption import ConsumptionReport
from boilerhouse_models.basics.errors import BoilerhouseError, NotFoundError, find
from boilerhouse_models.basics.times import midnight_s, parse_step
from boilerhouse_models.site.sections.billing_terms import Tenancy
from boilerhouse_models.site.sections.flats import Flat

router = APIRouter(tags=["one flat"])


@dataclass(frozen=True)
class _Window:
    """What the caller may see of a flat: a tenant, only their own time in it."""

    id: str
    flat: Flat
    is_tenant: bool = False
    tenant: str | None = None
    first: date | None = None
    after: date | None = None

    def of(self, printouts: list[Addressed]) -> list[Addressed]:
        return [
            each
            for each in printouts
            if each.flat == self.id and (not self.is_tenant or each.tenant == self.tenant)
        ]


def _window(id: str, token_record: CallerToken, accounts: SiteAccounts) -> _Window:
    if token_record.role is Role.VIEWER:
        raise HTTPException(403, "This needs the role operator, or the flat's own token.")
    if token_record.role is not Role.TENANT:
        return _Window(id, find("flat", id, accounts.site().flats))
    flat = accounts.site().flats.get(id)
    if id != token_record.flat or flat is None:
        raise HTTPException(403, "This token is for another flat.")
    if not flat.tenants and token_record.tenant is None:
        return _Window(id, flat, is_tenant=True)
    tenancies: list[Tenancy] = []
    with suppress(ValueError):  # They clash, and the cause would name another tenant.
        tenancies = [whole_run(run) for run in runs(flat.tenants)]
    following = [*(each.start for each in tenancies[1:]), None]
    for tenancy, next_start in reversed([*zip(tenancies, following, strict=False)]):
        if tenancy.name == token_record.tenant:
            after = tenancy.end + timedelta(days=1) if tenancy.end else next_start
            return _Window(id, flat, True, tenancy.name, tenancy.start, after)
    raise HTTPException(403, "This token is for none of the flat's tenants. Ask for a new one.")


Window = Annotated[_Window, Depends(_window)]


class StatementView(BaseModel):
    """`period` names its bill."""

    period: str
    revision: int
    issued: date
    id: str
    tenant: str | None
    total: Decimal
    balance: Decimal
    currency: str


@router.get("/flats/{id}/consumption")
def get_flat_consumption(
    window: Window, backend: SiteBackend, start: From = None, to: To = None, step: Step = None
) -> list[ConsumptionReport]:
    """Of each of its meters, by default over the last day."""
    site, zone = backend.site, backend.site.timezone
    start_s, end_s = time_range_s(backend, start, to)
    start_s = max(start_s, midnight_s(window.first, zone)) if window.first else start_s
    end_s = min(end_s, midnight_s(window.after, zone)) if window.after else end_s
    if start_s >= end_s:
        return []
    by, meters = parse_step(step) if step else None, (*window.flat.heating, *window.flat.hot_water)
    return [quick_consumption(site, name, backend.store, (start_s, end_s), by) for name in meters]


@router.get("/flats/{id}/statements")
def list_flat_statements(window: Window, accounts: SiteAccounts) -> list[StatementView]:
    """Of each period's newest revision."""
    newest = {issue.id: issue for issue in accounts.ledger.issues()}
    return [
        StatementView.model_validate(dict(issue) | dict(statement) | {"period": period})
        for period, issue in newest.items()
        if (bill := accounts.ledger.bill(period))
        for statement in window.of(bill.statements)
    ]


@router.get("/flats/{id}/statements/{period}", **or_a_file(list[Statement]))
def get_flat_statements(
    period: str,
    window: Window,
    accounts: SiteAccounts,
    kind: AsFormat = None,
    language: InLanguage = None,
) -> list[Statement] | Response:
    """As JSON, pdf or html."""
    days = parse_period(period)
    bill = accounts.ledger.bill(period_id(days.start, days.end))
    if not (bill and (found := window.of(bill.statements))):
        raise NotFoundError("The flat has no statement for that period.")
    if not kind:
        return found
    content = pages([statement_printout(bill, each, language, False) for each in found], kind)
    return file_answer(content, bill_name(bill, False, found), kind)


@router.get("/flats/{id}/notices/{month}", **or_a_file(list[Notice]))
def get_flat_notices(
    month: str,
    window: Window,
    accounts: SiteAccounts,
    kind: AsFormat = None,
    language: InLanguage = None,
) -> list[Notice] | Response:
    """As JSON, pdf or html."""
    first = parse_month(month)
    try:
        found = window.of(reports.notices_for(accounts, first))
    except BoilerhouseError as error:
        if not window.is_tenant or isinstance(error, StoreError):
            raise
        found = []  # The cause may name a neighbour.
    if not found:
        raise NotFoundError("The flat has no notice for that month.")
    if not kind:
        return found
    content = pages([notice_printout(notice, language) for notice in found], kind)
    return file_answer(content, f"notice-{first:%Y-%m}-{window.id}", kind)
