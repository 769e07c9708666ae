"""Drafting and issuing bills. An issued one is frozen, and a correction is its next revision."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.billing.ledger import Issue
from boilerhouse.operations.billing.period_facts import facts_in_force
from boilerhouse_models.accounting.billing.allocation_file import Period
from boilerhouse_models.accounting.billing.bill import Bill, Statement
from boilerhouse_models.accounting.billing.fact_changes import missing_from
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.findings import finding
from boilerhouse_models.accounting.billing.from_building import bill_from_readings
from boilerhouse_models.accounting.billing.periods import period_id
from boilerhouse_models.accounting.metering.interval_use import register_warning
from boilerhouse_models.basics.errors import BoilerhouseError, NotFoundError
from boilerhouse_models.basics.times import midnight_s
from boilerhouse_models.site.fields import UNPRINTABLE

_LONGEST_REASON = 500
_MOST_NAMED = 12
# All that a reissue changes even if nothing else has.
_OF_THE_ISSUE: dict[str, Any] = {
    **dict.fromkeys(("revision", "issued", "reason", "warnings", "findings", "remarks"), True),
    "statements": {"__all__": {"replaced_total", "replaced_balance"}},
}


def draft(accounts: Accounts, period: Period, facts: Facts | None) -> Bill:
    """The facts are laid over those that were saved, or else over the last revision's."""
    name, in_force = period_id(period.start, period.end), facts_in_force(accounts, period, facts)
    site = accounts.billable_site()
    bill = bill_from_readings(site, period, in_force, accounts.records, accounts.today)
    end_s = midnight_s(period.end + timedelta(days=1), site.timezone)
    found = [
        finding("register_is_use", meter=meter).model_copy(update={"text": text})
        for meter in site.meters
        if (text := register_warning(site, meter, accounts.store, end_s))
    ]
    if lost := missing_from(in_force.data, accounts.ledger.facts(name)):
        found.append(finding("facts_dropped", key=_some(lost)))
    if facts and facts.data and (kept := missing_from(facts.data, in_force.data)):
        found.append(finding("facts_kept", key=_some(kept)))
    for last in [each for each in accounts.ledger.issues() if each.id == name][-1:]:
        if last.total != bill.total:
            totals = {"before": last.total, "now": bill.total}
            found.append(finding("total_changed", revision=last.revision, **totals))
    warnings = [*bill.warnings, *(each.text for each in found)]
    return bill.model_copy(update={"warnings": warnings, "findings": [*bill.findings, *found]})


def _some(keys: list[str]) -> str:
    return ", ".join(keys[:_MOST_NAMED]) + (", …" if len(keys) > _MOST_NAMED else "")


def issue(
    accounts: Accounts, period: Period, facts: Facts | None, reason: str | None
) -> tuple[Bill, bool]:
    """The bill in force, and whether it is new. Issuing the same again changes nothing."""
    name, in_force = period_id(period.start, period.end), facts_in_force(accounts, period, facts)
    reason = " ".join((reason or "").split()) or None
    if reason and (len(reason) > _LONGEST_REASON or UNPRINTABLE.search(reason)):
        raise BoilerhouseError(
            f"The reason must be plain text of up to {_LONGEST_REASON} characters."
        )
    if period.end >= accounts.today:
        raise BoilerhouseError(f"The period runs until {period.end}, so it cannot be issued yet.")
    bill, last = draft(accounts, period, facts), accounts.ledger.bill(name)
    if last and _content(last) == _content(bill):
        return last, False
    overlapping = [
        i.id for i in accounts.ledger.issues() if i.start <= period.end and period.start <= i.end
    ]
    if overlapping and not reason:
        cause = (
            f"differs from revision {last.revision}"
            if last
            else f"overlaps that for {overlapping[0]}"
        )
        raise BoilerhouseError(f"This bill {cause}, which is issued. Give a reason (--reason).")
    revision = (last.revision or 0) + 1 if last else 1
    bill = replacing(bill, last) if last else bill
    bill = bill.model_copy(
        update={"revision": revision, "issued": accounts.today, "reason": reason}
    )
    summary = Issue(
        id=name,
        revision=revision,
        start=period.start,
        end=period.end,
        issued=accounts.today,
        reason=reason,
        total=bill.total,
        currency=bill.currency,
        statements=len(bill.statements),
    )
    said = f"Revision {revision}, {bill.total} {bill.currency}" + (f": {reason}" if reason else "")
    accounts.ledger.add(summary, in_force.data, bill, accounts.audit_entry("bill", name, said))
    return bill, True


def issued(accounts: Accounts, period: Period, revision: int | None) -> Bill:
    name = period_id(period.start, period.end)
    if bill := accounts.ledger.bill(name, revision):
        return bill
    if revision and (last := accounts.ledger.bill(name)):
        raise NotFoundError(f"The bill for {name} has revisions 1 to {last.revision} only.")
    names = dict.fromkeys(each.id for each in accounts.ledger.issues())
    others = f" There are: {', '.join(names)}." if names else ""
    raise NotFoundError(f"No bill has been issued for {name}.{others}")


def _content(bill: Bill) -> object:
    live = [statement for statement in bill.statements if not statement.cancelled]
    return bill.model_copy(update={"statements": live}).model_dump(exclude=_OF_THE_ISSUE)


def replacing(bill: Bill, last: Bill) -> Bill:
    """Tells each tenant what the last revision said, and cancels those that are gone."""
    before = dict(_by_party(last))
    statements = [_after(each, before.pop(whose, None)) for whose, each in _by_party(bill)]
    nothing = dict.fromkeys(("total", "advance", "balance"), Decimal("0.00"))
    empty: dict[str, list[object]] = {
        key: [] for key in ("lines", "devices", "readings", "deductions", "comparisons")
    }
    for old in before.values():
        void = old.model_copy(
            update={"id": f"{old.id}.void", "cancelled": True, **nothing, **empty}
        )
        statements.append(_after(void, old))
    return bill.model_copy(update={"statements": statements})


def _after(new: Statement, old: Statement | None) -> Statement:
    return (
        new.model_copy(update={"replaced_total": old.total, "replaced_balance": old.balance})
        if old
        else new
    )


def _by_party(bill: Bill) -> Iterator[tuple[object, Statement]]:
    seen = Counter[tuple[str, str | None]]()
    for statement in (each for each in bill.statements if not each.cancelled):
        party = statement.flat, statement.tenant
        seen[party] += 1
        yield (party, seen[party]), statement
