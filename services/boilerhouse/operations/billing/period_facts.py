"""A period's facts: those saved or last issued, with what is given now laid over them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse_models.accounting.billing.allocation_file import Period
from boilerhouse_models.accounting.billing.fact_changes import merged, without
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.from_site import described
from boilerhouse_models.accounting.billing.periods import period_id


class PeriodFacts(BaseModel):
    facts: dict[str, Any]


def known_facts(accounts: Accounts, period: Period) -> dict[str, Any]:
    name = period_id(period.start, period.end)
    saved = accounts.ledger.saved_facts(name)
    return accounts.ledger.facts(name) if saved is None else saved


def facts_in_force(accounts: Accounts, period: Period, given: Facts | None) -> Facts:
    if given and given.replaces:
        return given
    known = known_facts(accounts, period)
    for path in given.removed if given else ():
        known = without(known, path)
    return replace(given, data=merged(known, given.data)) if given else Facts(known)


def save_facts(accounts: Accounts, period: Period, given: Facts) -> dict[str, Any]:
    """They hold for each draft from now on, and are frozen with the next issue."""
    facts = facts_in_force(accounts, period, given)
    described(accounts.billable_site(), period, facts)
    removed = [path if isinstance(path, str) else ".".join(path) for path in given.removed]
    said = "Facts" + _listed(" given", list(given.data)) + _listed(" removed", removed)
    name = period_id(period.start, period.end)
    accounts.ledger.save_facts(facts.data, accounts.audit_entry("bill", name, said))
    return facts.data


def _listed(what: str, keys: Sequence[str]) -> str:
    return f"{what}: {', '.join(keys)[:200]}." if keys else ""
