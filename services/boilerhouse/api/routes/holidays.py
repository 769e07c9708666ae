"""The holidays of zones, and of solar loops that cool their tank on them."""

from fastapi import APIRouter
from pydantic import BaseModel

from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import Caller, SiteBackend
from boilerhouse.infrastructure.bus.messages import AuditEntry
from boilerhouse_models.basics.errors import BoilerhouseError, find
from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.sections.schedule import Holidays
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.sections.zones import Zone

router = APIRouter(tags=["settings"])


class HolidaysChange(Section):
    periods: Holidays


class HolidaysView(BaseModel):
    id: str
    periods: Holidays


@router.get("/holidays")
async def list_holidays(backend: SiteBackend) -> list[HolidaysView]:
    return [await get_holidays(name, backend) for name in _with_holidays(backend)]


@router.get("/holidays/{id}")
async def get_holidays(id: str, backend: SiteBackend) -> HolidaysView:
    """The days on which a zone is only kept at its `holiday_c`; `to` is included."""
    if id in backend.site.solar and id not in _with_holidays(backend):
        raise BoilerhouseError(f"Solar loop '{id}' has holidays only with 'holiday_cooling: true'.")
    return HolidaysView(id=id, periods=find("zone", id, _with_holidays(backend)).holidays)


@router.put("/holidays/{id}")
async def put_holidays(
    id: str, body: HolidaysChange, backend: SiteBackend, by: Caller
) -> HolidaysView:
    """Replaces all of the zone's holidays."""
    described = "; ".join(f"{period.start} to {period.end}" for period in body.periods)
    return await _change(backend, id, body.periods, by, f"Holidays: {described or 'none'}")


@router.delete("/holidays/{id}")
async def reset_holidays(id: str, backend: SiteBackend, by: Caller) -> HolidaysView:
    """Returns to the holidays in the site file."""
    return await _change(backend, id, None, by, "Back to the site file")


def _with_holidays(backend: Backend) -> dict[str, Zone | SolarLoop]:
    loops = {name: loop for name, loop in backend.site.solar.items() if loop.holiday_cooling}
    return loops | backend.site.zones


async def _change(
    backend: Backend, zone: str, days: Holidays | None, by: str, reason: str
) -> HolidaysView:
    await get_holidays(zone, backend)
    entry = AuditEntry(
        time_s=backend.clock.now_s(), kind="holiday", target=zone, source=by, reason=reason
    )
    await backend.change_setting(entry, days)
    return await get_holidays(zone, backend)
