"""What the site file knows of a bill, under the facts that are given for the period."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import BaseModel

from boilerhouse_models.accounting.billing.allocation_file import Allocation, Period
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.accounting.billing.occupancy import (
    Occupancy,
    advance_due,
    occupancies,
    runs,
    whole_run,
)
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.billing_terms import Tenancy
from boilerhouse_models.site.sections.flats import Flat

_Data = dict[str, Any]
# Giving one of a pair sets aside what the site file says of the other.
_RIVALS = {"rooms": "chargeable_area_m2", "chargeable_area_m2": "rooms"}


def described(site: Site, period: Period, facts: Facts) -> Allocation:
    """The flats that the facts name come first, so that an error in one has its line."""
    known = _plain(site.billing, exclude={"meters_in_control"})
    known |= {"period": _plain(period)} | site.site.model_dump(
        include={"currency"}, exclude_unset=True
    )
    known |= {"building": site.building.name} if site.building.name else {}
    data = _merged(known, facts.data)
    if not site.flats and "flats" not in data:
        raise BoilerhouseError("There are no flats to bill. Add 'flats' to the site file.")
    if site.flats and isinstance(given := data.get("flats") or [], list):
        data["flats"] = _flats(site, period, given)
    allocation = facts.validated(data)
    if allocation.period != period:
        raise BoilerhouseError(
            f"The facts are for another period than {period.start} to {period.end}. "
            "Correct their 'period', or leave it out."
        )
    return allocation


def in_site_order(site: Site, allocation: Allocation) -> list[str]:
    return [*site.flats, *(flat.id for flat in allocation.flats if flat.id not in site.flats)]


def _flats(site: Site, period: Period, given: list[Any]) -> list[Any]:
    named = [str(flat.get("id")) if isinstance(flat, dict) else None for flat in given]
    flats = []
    for name, flat in zip(named, given, strict=True):
        if name and name in site.flats:
            flat = _flat(name, site.flats[name], period, flat)
        elif name and "id" in flat and "area_m2" not in flat:
            fix = suggest(name, site.flats)
            raise BoilerhouseError(f"The site has no flat {excerpt(name)}. {fix}")
        flats.append(flat)
    return flats + [_flat(n, flat, period, {}) for n, flat in site.flats.items() if n not in named]


def _flat(name: str, flat: Flat, period: Period, given: _Data) -> _Data:
    set_aside = {"heating", "hot_water", "tenants", *(_RIVALS.get(key, "") for key in given)}
    data = _plain(flat, exclude=set_aside) | {"id": name} | given
    if not flat.tenants:
        return data
    tenants = given.get("tenants") or []
    if "tenant" in given and not tenants:
        tenants = [{"name": data.pop("tenant")}]
    if isinstance(tenants, list):
        data["tenants"] = _with_facts(name, list(_tenants(flat.tenants, period)), tenants)
    return data


def _tenants(tenancies: Sequence[Tenancy], period: Period) -> Iterator[tuple[_Data, bool]]:
    """Each, and whether they were there. One whose terms changed still gets one statement."""
    present = occupancies(tenancies, period.start, period.end)
    for run in runs(tenancies):
        own = [occupancy for occupancy in present if occupancy.tenant in run]
        yield _plain(whole_run(run)) | (_over_all(own) if own and len(run) > 1 else {}), bool(own)


def _over_all(own: Sequence[Occupancy[Tenancy]]) -> _Data:
    found = {"advance": total(map(advance_due, own))}
    counts = [occupancy.tenant.persons if occupancy.tenant else None for occupancy in own]
    if None not in counts:
        person_days = total(
            n * occupancy.days for n, occupancy in zip(counts, own, strict=True) if n
        )
        found["persons"] = rounded(person_days / sum(occupancy.days for occupancy in own))
    return found


def _with_facts(flat: str, known: list[tuple[_Data, bool]], given: list[Any]) -> list[Any]:
    """A tenant is known by name, so the facts need only add what was paid."""
    others, tenants = list(known), []
    for tenant in given:
        if isinstance(tenant, dict) and "name" in tenant:
            name = str(tenant["name"])
            same = [other for other in others if other[0]["name"] == name]
            same = [other for other in same if other[1]] or same[-1:]
            if len(same) > 1:
                same = [other for other in same if other[0].get("from") == tenant.get("from")]
            if not same and "from" not in tenant:
                names = [other["name"] for other, _ in known]
                fix = "They were there twice." if name in names else suggest(name, names)
                raise BoilerhouseError(
                    f"Which tenant of flat '{flat}' is {excerpt(name)}? {fix} Or give 'from'."
                )
            for other in same:
                others.remove(other)
                due = {"advance": None} if "advance_per_month" in tenant else {}
                tenant = other[0] | due | tenant
        tenants.append(tenant)
    return tenants + [other for other, _ in others]


def _merged(below: _Data, above: _Data) -> _Data:
    return below | {
        key: _merged(below[key], value)
        if isinstance(value, dict) and isinstance(below.get(key), dict)
        else value
        for key, value in above.items()
    }


def _plain(section: BaseModel, exclude: set[str] | None = None) -> _Data:
    return section.model_dump(mode="json", by_alias=True, exclude_defaults=True, exclude=exclude)
