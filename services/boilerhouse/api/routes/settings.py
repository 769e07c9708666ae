"""Setpoints, schedules and the mode."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import AllSites, Caller, SiteBackend
from boilerhouse.api.setting_changes import RESET, change_mode, change_setpoint
from boilerhouse.infrastructure.bus.messages import AuditEntry
from boilerhouse_models.basics.errors import find
from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.schema import Mode
from boilerhouse_models.site.sections.schedule import WEEK, Schedule
from boilerhouse_models.site.settings import Setpoint, setpoints_of

router = APIRouter(tags=["settings"])


class SetpointChange(BaseModel):
    value: float = Field(strict=True, allow_inf_nan=False)


class ModeChange(Section):
    mode: Mode


class ModeView(BaseModel):
    mode: Mode
    site_file: Mode


class ScheduleChange(Section):
    periods: Schedule


class ScheduleView(BaseModel):
    id: str
    periods: Schedule


@router.get("/setpoints")
async def list_setpoints(backend: SiteBackend) -> list[Setpoint]:
    return list(setpoints_of(backend.site).values())


@router.get("/setpoints/{id}")
async def get_setpoint(id: str, backend: SiteBackend) -> Setpoint:
    return find("setpoint", id, setpoints_of(backend.site))


@router.put("/setpoints/{id}")
async def put_setpoint(id: str, body: SetpointChange, backend: SiteBackend, by: Caller) -> Setpoint:
    """Stored before the answer, and in force until it is changed or deleted."""
    await change_setpoint(backend, id, body.value, by)
    return await get_setpoint(id, backend)


@router.delete("/setpoints/{id}")
async def reset_setpoint(id: str, backend: SiteBackend, by: Caller) -> Setpoint:
    """Returns to the value in the site file."""
    await change_setpoint(backend, id, None, by)
    return await get_setpoint(id, backend)


@router.get("/schedules")
async def list_schedules(backend: SiteBackend) -> list[ScheduleView]:
    return [await get_schedule(name, backend) for name in backend.site.zones]


@router.get("/schedules/{id}")
async def get_schedule(id: str, backend: SiteBackend) -> ScheduleView:
    """A zone's comfort periods, in the site's local time."""
    return ScheduleView(id=id, periods=find("zone", id, backend.site.zones).schedule)


@router.put("/schedules/{id}")
async def put_schedule(
    id: str, body: ScheduleChange, backend: SiteBackend, by: Caller
) -> ScheduleView:
    """Replaces all of the zone's comfort periods."""
    described = "; ".join(
        f"{'daily' if set(p.days) == set(WEEK) else ','.join(p.days)} {p.start}-{p.end}"
        for p in body.periods
    )
    return await _change_schedule(backend, id, body.periods, by, f"Comfort {described or 'never'}")


@router.delete("/schedules/{id}")
async def reset_schedule(id: str, backend: SiteBackend, by: Caller) -> ScheduleView:
    """Returns to the schedule in the site file."""
    return await _change_schedule(backend, id, None, by, RESET)


@router.get("/mode")
async def get_mode(backend: SiteBackend) -> ModeView:
    return ModeView(mode=backend.site.site.mode, site_file=backend.site_file.site.mode)


@router.put("/mode")
async def put_mode(body: ModeChange, backend: SiteBackend, sites: AllSites, by: Caller) -> ModeView:
    """`auto` sends commands. On leaving it, the gate sends the safe values and then nothing."""
    if body.mode == "auto":
        sites.check_may_command(backend)
    await change_mode(backend, body.mode, by)
    return await get_mode(backend)


@router.delete("/mode")
async def reset_mode(backend: SiteBackend, sites: AllSites, by: Caller) -> ModeView:
    """Returns to the mode in the site file."""
    if backend.site_file.site.mode == "auto":
        sites.check_may_command(backend)
    await change_mode(backend, None, by)
    return await get_mode(backend)


async def _change_schedule(
    backend: Backend, zone: str, periods: Schedule | None, by: str, reason: str
) -> ScheduleView:
    find("zone", zone, backend.site.zones)
    now_s = backend.clock.now_s()
    entry = AuditEntry(time_s=now_s, kind="schedule", target=zone, source=by, reason=reason)
    await backend.change_setting(entry, periods)
    return await get_schedule(zone, backend)
