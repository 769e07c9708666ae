"""Drafting and issuing bills. An issued one is frozen, and a correction is its next revision."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from boilerhouse.books.desk import Desk
from boilerhouse.books.ledger import Issue
from boilerhouse_models.billing.bill import Bill, Statement
from boilerhouse_models.billing.facts import Facts
from boilerhouse_models.billing.file import Period
from boilerhouse_models.billing.from_building import bill_from_readings
from boilerhouse_models.billing.periods import period_id
from boilerhouse_models.errors import BoilerhouseError, NotFoundError
from boilerhouse_models.site.fields import UNPRINTABLE

_LONGEST_REASON = 500
# All that a reissue changes even if nothing else has.
_OF_THE_ISSUE: dict[str, Any] = {
    **dict.fromkeys(("revision", "issued", "reason", "warnings"), True),
    "statements": {"__all__": {"replaced_total", "replaced_balance"}},
}


def draft(desk: Desk, period: Period, facts: Facts | None) -> Bill:
    """Without facts, those of the period's last revision hold."""
    return bill_from_readings(
        desk.billable_site(), period, _or_earlier(desk, period, facts), desk.records
    )


def issue(desk: Desk, period: Period, facts: Facts | None, reason: str | None) -> tuple[Bill, bool]:
    """The bill in force, and whether it is new. Issuing the same again changes nothing."""
    name, facts = period_id(period.start, period.end), _or_earlier(desk, period, facts)
    reason = " ".join((reason or "").split()) or None
    if reason and (len(reason) > _LONGEST_REASON or UNPRINTABLE.search(reason)):
        raise BoilerhouseError(
            f"The reason must be plain text of up to {_LONGEST_REASON} characters."
        )
    if period.end >= desk.today:
        raise BoilerhouseError(f"The period runs until {period.end}, so it cannot be issued yet.")
    bill, last = draft(desk, period, facts), desk.ledger.bill(name)
    if last and _content(last) == _content(bill):
        return last, False
    overlapping = [
        i.id for i in desk.ledger.issues() if i.start <= period.end and period.start <= i.end
    ]
    if overlapping and not reason:
        cause = (
            f"differs from revision {last.revision}"
            if last
            else f"overlaps that for {overlapping[0]}"
        )
        raise BoilerhouseError(f"This bill {cause}, which is issued. Give the tenants a reason.")
    revision = (last.revision or 0) + 1 if last else 1
    bill = _replacing(bill, last) if last else bill
    bill = bill.model_copy(update={"revision": revision, "issued": desk.today, "reason": reason})
    summary = Issue(
        id=name,
        revision=revision,
        start=period.start,
        end=period.end,
        issued=desk.today,
        reason=reason,
        total=bill.total,
        currency=bill.currency,
        statements=len(bill.statements),
    )
    said = f"Revision {revision}, {bill.total} {bill.currency}" + (f": {reason}" if reason else "")
    desk.ledger.add(summary, facts.data, bill, desk.audit_entry("bill", name, said))
    return bill, True


def issued(desk: Desk, period: Period, revision: int | None) -> Bill:
    name = period_id(period.start, period.end)
    if bill := desk.ledger.bill(name, revision):
        return bill
    if revision and (last := desk.ledger.bill(name)):
        raise NotFoundError(f"The bill for {name} has revisions 1 to {last.revision} only.")
    names = dict.fromkeys(each.id for each in desk.ledger.issues())
    others = f" There are: {', '.join(names)}." if names else ""
    raise NotFoundError(f"No bill has been issued for {name}.{others}")


def _or_earlier(desk: Desk, period: Period, facts: Facts | None) -> Facts:
    return facts or Facts(desk.ledger.facts(period_id(period.start, period.end)))


def _content(bill: Bill) -> object:
    return bill.model_dump(exclude=_OF_THE_ISSUE)


def _replacing(bill: Bill, last: Bill) -> Bill:
    """Tells each tenant what the last revision said."""
    before = dict(_by_party(last))
    statements = [
        each.model_copy(update={"replaced_total": old.total, "replaced_balance": old.balance})
        if (old := before.pop(whose, None))
        else each
        for whose, each in _by_party(bill)
    ]
    void = [
        f"Statement {each.id} of revision {last.revision}, "
        f"for {each.tenant or 'the owner'!r}, has no successor."
        for each in before.values()
    ]
    return bill.model_copy(update={"statements": statements, "warnings": [*bill.warnings, *void]})


def _by_party(bill: Bill) -> Iterator[tuple[object, Statement]]:
    seen = Counter[tuple[str, str | None]]()
    for statement in bill.statements:
        party = statement.flat, statement.tenant
        seen[party] += 1
        yield (party, seen[party]), statement
