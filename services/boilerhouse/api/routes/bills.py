"""Bills, monthly notices and reports. They compute for seconds, so none runs in the event loop."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Path, Query, Response
from pydantic import Field

from boilerhouse.api.dependencies import SiteAccounts, SiteBackend, needs, time_range_s
from boilerhouse.api.downloads import AsFormat, InLanguage, OfFlat, file_answer, or_a_file
from boilerhouse.operations.access.tokens import Role
from boilerhouse.operations.billing import bills, reports
from boilerhouse.operations.billing.ledger import Issue
from boilerhouse.operations.billing.period_facts import PeriodFacts, known_facts, save_facts
from boilerhouse.operations.billing.review import Review, review
from boilerhouse.operations.documents.energy import energy_printout
from boilerhouse.operations.documents.formats import bill_file, bill_name, chosen, pages
from boilerhouse.operations.documents.notice import notice_printout
from boilerhouse_models.accounting.billing.allocation import allocate_facts
from boilerhouse_models.accounting.billing.bill import Bill
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.notices import Notice
from boilerhouse_models.accounting.billing.periods import (
    PERIOD_HELP,
    parse_month,
    parse_period,
    period_id,
)
from boilerhouse_models.accounting.energy.hot_water_demand import DemandReport, Design
from boilerhouse_models.accounting.energy.report import EnergyReport
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.fields import Section

router = APIRouter(tags=["billing"])
PeriodId = Annotated[str, Path(description=PERIOD_HELP)]
_EXAMPLE = {
    "rules": "cz-269-2015",
    "currency": "CZK",
    "heating": {"cost": "100000", "base_share": "0.4"},
    "flats": [
        {"id": n, "area_m2": 50, "heating_units": units} for n, units in (("1", 90), ("2", 110))
    ],
}


class DraftRequest(Section):
    """`facts` has the keys of an allocation file, and is laid over the period's earlier facts.

    `remove` first takes some of those away, and `replace_facts` all of them.
    """

    facts: dict[str, Any] | None = None
    remove: list[str | list[str]] = Field([], max_length=100, examples=[["flats.3.advance"]])
    replace_facts: bool = False

    @property
    def given(self) -> Facts:
        return Facts(self.facts or {}, removed=self.remove, replaces=self.replace_facts)


class IssueRequest(DraftRequest):
    reason: str | None = None


@dataclass(frozen=True)
class _Output:
    kind: AsFormat = None
    language: InLanguage = None
    flat: OfFlat = None

    def of(self, bill: Bill, draft: bool = False) -> Bill | Response:
        if not self.kind:
            return bill
        statements = chosen(bill.statements, self.flat)
        content = bill_file(bill, statements, self.kind, self.language, draft)
        return file_answer(
            content, bill_name(bill, draft, statements if self.flat else None), self.kind
        )


Output = Annotated[_Output, Depends()]


@router.post("/allocate", **or_a_file(Bill))
def allocate(
    body: Annotated[dict[str, Any], Body(examples=[_EXAMPLE])], _: SiteBackend, output: Output
) -> Bill | Response:
    """Shares costs from an allocation file's keys alone. Nothing is read or stored."""
    return output.of(allocate_facts(Facts(body)))


@router.get("/bills", dependencies=needs(Role.OPERATOR))
def list_bills(accounts: SiteAccounts) -> list[Issue]:
    """Every revision that was issued."""
    return accounts.ledger.issues()


@router.get("/bills/{id}", dependencies=needs(Role.OPERATOR), **or_a_file(Bill))
def get_bill(
    id: PeriodId,
    accounts: SiteAccounts,
    output: Output,
    revision: Annotated[
        int | None, Query(ge=1, le=10**6, description="Default: the newest.")
    ] = None,
) -> Bill | Response:
    """An issued bill and its statements, as they were frozen."""
    return output.of(bills.issued(accounts, parse_period(id), revision))


@router.post("/bills/{id}/draft", **or_a_file(Bill))
def draft_bill(
    id: PeriodId, accounts: SiteAccounts, output: Output, body: DraftRequest | None = None
) -> Bill | Response:
    """Works the bill out from what is stored now. Nothing is kept."""
    return output.of(
        bills.draft(accounts, parse_period(id), body.given if body else None), draft=True
    )


@router.get("/bills/{id}/facts", dependencies=needs(Role.OPERATOR))
def get_facts(id: PeriodId, accounts: SiteAccounts) -> PeriodFacts:
    """The facts that were saved for the period, or else those of its last revision."""
    return PeriodFacts(facts=known_facts(accounts, parse_period(id)))


@router.patch("/bills/{id}/facts", dependencies=needs(Role.ADMIN))
def change_facts(id: PeriodId, accounts: SiteAccounts, body: DraftRequest) -> PeriodFacts:
    """Saves facts for the next draft and issue. Those that are not named stay."""
    return PeriodFacts(facts=save_facts(accounts, parse_period(id), body.given))


@router.post("/bills/{id}/review", dependencies=needs(Role.OPERATOR))
def review_bill(
    id: PeriodId,
    accounts: SiteAccounts,
    language: InLanguage = None,
    body: DraftRequest | None = None,
) -> Review:
    """What to question in the draft, and what it changes for each flat. Nothing is kept."""
    return review(accounts, parse_period(id), body.given if body else None, language)


@router.post("/bills/{id}", dependencies=needs(Role.ADMIN), status_code=201)
def issue_bill(
    id: PeriodId, accounts: SiteAccounts, response: Response, body: IssueRequest | None = None
) -> Bill:
    """Freezes the next revision; a correction needs a `reason`. With no change, it answers 200."""
    body = body or IssueRequest()
    bill, is_new = bills.issue(accounts, parse_period(id), body.given, body.reason)
    response.status_code = 201 if is_new else 200
    return bill


@router.get("/notices/{id}", dependencies=needs(Role.OPERATOR), **or_a_file(list[Notice]))
def get_notices(
    id: Annotated[str, Path(description="A month, such as 2026-01")],
    accounts: SiteAccounts,
    output: Output,
) -> list[Notice] | Response:
    """What each tenant used in a month."""
    found = chosen(reports.notices_for(accounts, parse_month(id)), output.flat)
    if not output.kind:
        return found
    content = pages([notice_printout(notice, output.language) for notice in found], output.kind)
    return file_answer(
        content, f"notice-{id}" + (f"-{found[0].id}" if len(found) == 1 else ""), output.kind
    )


@router.get("/reports/{id}", **or_a_file(EnergyReport))
def get_report(
    id: PeriodId,
    accounts: SiteAccounts,
    baseline: Annotated[
        str | None, Query(description="A period to measure savings against")
    ] = None,
    kind: AsFormat = None,
    language: InLanguage = None,
) -> EnergyReport | Response:
    """The building's energy, cost, CO₂ and efficiency, and what it has saved."""
    report = reports.report_for(
        accounts, parse_period(id), parse_period(baseline) if baseline else None
    )
    if not kind:
        return report
    name = f"energy-{period_id(report.start, report.end)}"
    printout = energy_printout(report, language, accounts.site().site.language)
    return file_answer(pages([printout], kind), name, kind)


class DemandQuery(Design):
    meter: str | None = None
    start: Annotated[str | None, Field(alias="from")] = None
    to: str | None = None


@router.get("/calc/hot-water")
def calc_hot_water(
    query: Annotated[DemandQuery, Query()], backend: SiteBackend, accounts: SiteAccounts
) -> DemandReport:
    """The sizing formulas beside what a meter shows, by default over the last four weeks."""
    span_s = time_range_s(backend, query.start, query.to, reports.DEMAND_DAYS * DAY_S)
    design = Design.model_validate(query.model_dump())
    return reports.demand_for(accounts, design, query.meter, *span_s)
