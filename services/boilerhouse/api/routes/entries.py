"""What the manager enters: meter readings, prices and tenants."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from boilerhouse.api.dependencies import SiteAccounts, SiteBackend, needs, parsed_time_s
from boilerhouse.infrastructure.runtime.threads import in_daemon_thread
from boilerhouse.operations.access.tokens import Role
from boilerhouse.operations.billing import entries
from boilerhouse.operations.billing.entries import ManualReading
from boilerhouse_models.basics.errors import find
from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.sections.billing_terms import Tenancy
from boilerhouse_models.site.sections.flats import Rate

router = APIRouter(tags=["billing"])
Since = Annotated[date | None, Query(alias="from", description="The day on which it starts")]


class NewReading(Section):
    """`value` is as the meter shows it. `force` enters one that does not fit the others."""

    value: float = Field(strict=True)
    time: str | None = None
    force: bool = False


class TariffView(BaseModel):
    id: str
    rates: tuple[Rate, ...]


class FlatView(BaseModel):
    id: str
    area_m2: Decimal
    tenants: tuple[Tenancy, ...]


@router.get("/meters/{id}/readings")
async def list_manual_readings(id: str, accounts: SiteAccounts) -> list[ManualReading]:
    """Those that were entered by hand."""
    return await in_daemon_thread(entries.manual_readings, accounts, id)


@router.post("/meters/{id}/readings")
async def enter_reading(
    id: str, body: NewReading, backend: SiteBackend, accounts: SiteAccounts
) -> list[ManualReading]:
    """By default as of now. One at the same time is replaced."""
    time_s = parsed_time_s(backend, "time", body.time) if body.time else backend.clock.now_s() // 1
    await in_daemon_thread(entries.enter_reading, accounts, id, time_s, body.value, body.force)
    await backend.announce_late_data(time_s)
    return await list_manual_readings(id, accounts)


@router.delete("/meters/{id}/readings")
async def withdraw_reading(
    id: str, time: str, backend: SiteBackend, accounts: SiteAccounts
) -> list[ManualReading]:
    time_s = parsed_time_s(backend, "time", time)
    await in_daemon_thread(entries.withdraw_reading, accounts, id, time_s)
    await backend.announce_late_data(time_s)
    return await list_manual_readings(id, accounts)


@router.get("/tariffs")
def list_tariffs(accounts: SiteAccounts) -> list[TariffView]:
    return [TariffView(id=name, rates=rates) for name, rates in accounts.site().tariffs.items()]


@router.get("/tariffs/{id}")
def get_tariff(id: str, accounts: SiteAccounts) -> TariffView:
    return TariffView(id=id, rates=find("tariff", id, accounts.site().tariffs))


@router.post("/tariffs/{id}", dependencies=needs(Role.ADMIN))
def enter_rate(id: str, body: Rate, accounts: SiteAccounts) -> TariffView:
    """A price from a day on. One of the same day is replaced; issued bills keep theirs."""
    entries.enter_rate(accounts, id, body)
    return get_tariff(id, accounts)


@router.delete("/tariffs/{id}", dependencies=needs(Role.ADMIN))
def remove_rate(id: str, accounts: SiteAccounts, since: Since = None) -> TariffView:
    entries.remove_entry(accounts, "tariff", id, since)
    return get_tariff(id, accounts)


@router.get("/flats", dependencies=needs(Role.OPERATOR))
def list_flats(accounts: SiteAccounts) -> list[FlatView]:
    flats = accounts.site().flats
    return [FlatView(id=name, area_m2=f.area_m2, tenants=f.tenants) for name, f in flats.items()]


@router.get("/flats/{id}", dependencies=needs(Role.OPERATOR))
def get_flat(id: str, accounts: SiteAccounts) -> FlatView:
    flat = find("flat", id, accounts.site().flats)
    return FlatView(id=id, area_m2=flat.area_m2, tenants=flat.tenants)


@router.post("/flats/{id}/tenants", dependencies=needs(Role.ADMIN))
def enter_tenancy(id: str, body: Tenancy, accounts: SiteAccounts) -> FlatView:
    """One with the same `from` is replaced."""
    entries.enter_tenancy(accounts, id, body)
    return get_flat(id, accounts)


@router.delete("/flats/{id}/tenants", dependencies=needs(Role.ADMIN))
def remove_tenancy(id: str, accounts: SiteAccounts, since: Since = None) -> FlatView:
    entries.remove_entry(accounts, "tenant", id, since)
    return get_flat(id, accounts)
