"""What the site file knows of a bill, under the facts that are given for the period."""

from typing import Any

from pydantic import BaseModel

from boilerhouse_models.billing.facts import Facts
from boilerhouse_models.billing.file import Allocation, Period
from boilerhouse_models.billing.occupancy import stays
from boilerhouse_models.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.site.flats import Flat
from boilerhouse_models.site.schema import Site

_Data = dict[str, Any]
# Giving one of a pair sets aside what the site file says of the other.
_RIVALS = {"rooms": "chargeable_area_m2", "chargeable_area_m2": "rooms", "tenant": "tenants"}


def described(site: Site, period: Period, facts: Facts) -> Allocation:
    """The flats that the facts name come first, so that an error in one has its line."""
    known = _plain(site.billing, exclude={"meters_in_control"})
    known |= {"currency": site.site.currency, "period": _plain(period)}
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
    known = {name: _flat(name, flat, period) for name, flat in site.flats.items()}
    named = [str(flat.get("id")) if isinstance(flat, dict) else None for flat in given]
    flats = []
    for name, flat in zip(named, given, strict=True):
        if name in known:
            rivals = {_RIVALS.get(key) for key in flat}
            own = {key: value for key, value in known[name].items() if key not in rivals}
            if isinstance(flat.get("tenants"), list):
                flat = flat | {"tenants": _tenants(own.get("tenants", []), flat["tenants"])}
            flat = own | flat
        elif name and "id" in flat and "area_m2" not in flat:
            raise BoilerhouseError(f"The site has no flat {excerpt(name)}. {suggest(name, known)}")
        flats.append(flat)
    return flats + [flat for name, flat in known.items() if name not in named]


def _flat(name: str, flat: Flat, period: Period) -> _Data:
    data = _plain(flat, exclude={"heating", "hot_water", "tenants"}) | {"id": name}
    present = [
        _plain(stay.tenant) | {"to": stay.last.isoformat()}
        for stay in stays(flat.tenants, period.start, period.end)
        if stay.tenant
    ]
    # One who has left, or is yet to come, shows that the flat stood empty.
    return data | {"tenants": present or [_plain(tenant) for tenant in flat.tenants]}


def _tenants(known: list[_Data], given: list[Any]) -> list[Any]:
    """A tenant is known by name, so the facts need only add what was paid."""
    others, tenants = list(known), []
    for tenant in given:
        name = str(tenant.get("name")) if isinstance(tenant, dict) else None
        if same := next((other for other in others if other["name"] == name), None):
            others.remove(same)
        tenants.append(same | tenant if same else tenant)
    return tenants + others


def _merged(below: _Data, above: _Data) -> _Data:
    return below | {
        key: _merged(below[key], value)
        if isinstance(value, dict) and isinstance(below.get(key), dict)
        else value
        for key, value in above.items()
    }


def _plain(section: BaseModel, exclude: set[str] | None = None) -> _Data:
    return section.model_dump(mode="json", by_alias=True, exclude_defaults=True, exclude=exclude)
