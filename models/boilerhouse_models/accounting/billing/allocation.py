"""From one period's facts to its bill."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from boilerhouse_models.accounting.billing.allocation_file import Allocation, AllocationError
from boilerhouse_models.accounting.billing.bill import Bill, Finding, FlatTotal, Service, Statement
from boilerhouse_models.accounting.billing.carbon_costs import with_carbon_parts
from boilerhouse_models.accounting.billing.chargeable_area import chargeable_area_m2
from boilerhouse_models.accounting.billing.cost_categories import Metered, Shared, share_services
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.findings import remark
from boilerhouse_models.accounting.billing.money import total
from boilerhouse_models.accounting.billing.rules import CZECH, LANGUAGES, rules_of
from boilerhouse_models.accounting.billing.statements import flat_statements
from boilerhouse_models.accounting.billing.warnings import absent_tenants, site_warnings

# The fallbacks that tenants are told of, too.
_ON_STATEMENTS = frozenset({
    "standard_split", "split_by_formula", "split_by_flats", "split_without_heat", "no_consumption",
    "heat_pump_assumed", "meter_left_out", "meter_estimated", "fuel_not_read", "price_fallback",
    "price_coarse", "return_unknown",
})  # fmt: skip


def allocate_facts(facts: Facts) -> Bill:
    """From an allocation file alone."""
    allocation = facts.allocation()
    with facts.located(allocation):
        return allocate(allocation, warnings=list(absent_tenants(allocation)))


def allocate(
    allocation: Allocation,
    metered: Metered | None = None,
    warnings: Sequence[Finding] = (),
    remarks: Sequence[Finding] = (),
    today: date | None = None,
    burns_gas: bool = False,
) -> Bill:
    """Raises `AllocationError`. The statements' totals add up to the costs exactly."""
    _check_ids(allocation)
    rules, said = rules_of(allocation), list(warnings)
    split, services, carbon = share_services(allocation, rules, metered or {}, said)
    language = allocation.language or LANGUAGES.get(allocation.rules, "en")
    by_flat = [
        list(flat_statements(allocation, rules, index, services, language))
        for index in range(len(allocation.flats))
    ]
    period, flats = allocation.period, allocation.flats
    ids = plain_ids((each[0].flat, len(each)) for each in by_flat)
    statements = [s.model_copy(update={"id": next(ids)}) for each in by_flat for s in each]
    said += site_warnings(allocation, split, services, today or allocation.issued, burns_gas)
    return Bill(
        rules=allocation.rules,
        edition=rules.edition,
        issued=allocation.issued,
        currency=allocation.currency or ("CZK" if allocation.rules == CZECH else "EUR"),
        language=language,
        building=allocation.building,
        issuer=allocation.issuer,
        notes=list(allocation.notes),
        start=period.start if period else None,
        end=period.end if period else None,
        area_m2=total(flat.area_m2 for flat in flats),
        chargeable_area_m2=total(chargeable_area_m2(flat, allocation.heating) for flat in flats),
        total=total(service.cost.cost for service in services),
        split=split,
        costs=[service.cost for service in services],
        flats=[_flat_total(statements) for statements in by_flat],
        statements=with_carbon_parts(statements, carbon, split) if carbon else statements,
        co2=carbon,
        warnings=[each.text for each in said],
        findings=said,
        remarks=[
            *remarks,
            *_raised(allocation, services),
            *(each for each in said if each.id in _ON_STATEMENTS),
        ],
    )


def _raised(allocation: Allocation, services: Sequence[Shared]) -> Iterator[Finding]:
    """The estimates that gave way to what a meter had recorded before it failed."""
    for service in services:
        for flat in allocation.flats if service.measure else ():
            least = service.measure and flat.recorded.reading(service.measure)
            reading = service.readings[flat.id]
            if least and reading.origin in ("history", "average") and reading.units == least:
                yield remark("at_least_recorded", flat=flat.id, service=reading.service)


def _check_ids(allocation: Allocation) -> None:
    seen: set[str] = set()
    for index, flat in enumerate(allocation.flats):
        if flat.id in seen:
            raise AllocationError(("flats", index, "id"), "another flat has this id. Rename one.")
        seen.add(flat.id)


def _flat_total(statements: Sequence[Statement]) -> FlatTotal:
    services: tuple[Service, ...] = ("heating", "hot_water", "water")
    amounts = {name: total(each.amount_for(name) for each in statements) for name in services}
    return FlatTotal(id=statements[0].flat, total=total(amounts.values()), **amounts)


def plain_ids(flats: Iterable[tuple[str, int]]) -> Iterator[str]:
    """As many for each flat as it asks for, fit for file names and unique even without case."""
    stems = [(_plain(flat), count) for flat, count in flats]
    # A flat's own id is kept for it, and never names another flat's second tenant.
    reserved, taken = {stem.casefold() for stem, _ in stems}, set[str]()
    for stem, count in stems:
        for number in range(1, count + 1):
            name = wanted = f"{stem}-{number}" if count > 1 else stem
            others = (f"{wanted}_{suffix}" for suffix in itertools.count(2))
            while name.casefold() in taken or (name != stem and name.casefold() in reserved):
                name = next(others)
            taken.add(name.casefold())
            yield name


def _plain(flat: str) -> str:
    letters = unicodedata.normalize("NFKD", flat).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9_]+", "-", letters).strip("-")[:64] or "flat"
