"""What to look at before a bill is frozen: its findings, and what a revision would change."""

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel

from boilerhouse.operations.billing import bills
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.documents.remarks import translated
from boilerhouse_models.accounting.billing.allocation_file import Period
from boilerhouse_models.accounting.billing.bill import Bill, Finding, Statement
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.periods import period_id
from boilerhouse_models.site.sections.billing_terms import Language


class Change(BaseModel):
    """`difference` is how much more is to be paid than the last revision said."""

    flat: str
    tenant: str | None
    vacant: bool
    status: Literal["changed", "same", "new", "cancelled"]
    total_before: Decimal | None
    total: Decimal
    balance_before: Decimal | None
    balance: Decimal
    difference: Decimal


class Review(BaseModel):
    """`replaces` is the revision in force. Without one, there are no `changes`."""

    total: Decimal
    currency: str
    replaces: int | None
    replaced_total: Decimal | None
    findings: list[Finding]
    changes: list[Change]


def review(
    accounts: Accounts, period: Period, facts: Facts | None, language: Language | None = None
) -> Review:
    bill = bills.draft(accounts, period, facts)
    findings = [translated(each, language) for each in bill.findings]
    return reviewed(accounts, period, bill.model_copy(update={"findings": findings}))


def reviewed(accounts: Accounts, period: Period, bill: Bill) -> Review:
    last = accounts.ledger.bill(period_id(period.start, period.end))
    return Review(
        total=bill.total,
        currency=bill.currency,
        replaces=last.revision if last else None,
        replaced_total=last.total if last else None,
        findings=sorted(bill.findings, key=lambda each: each.severity == "note"),
        changes=[_change(each) for each in bills.replacing(bill, last).statements] if last else [],
    )


def _change(new: Statement) -> Change:
    same = (new.total, new.balance) == (new.replaced_total, new.replaced_balance)
    known: Literal["same", "changed"] = "same" if same else "changed"
    return Change(
        flat=new.flat,
        tenant=new.tenant,
        vacant=new.vacant,
        status="cancelled" if new.cancelled else "new" if new.replaced_total is None else known,
        total_before=new.replaced_total,
        total=new.total,
        balance_before=new.replaced_balance,
        balance=new.balance,
        difference=new.balance - (new.replaced_balance or 0),
    )
