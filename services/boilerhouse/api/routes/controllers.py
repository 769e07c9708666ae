"""What the controllers are doing, and why."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

from boilerhouse.api.dependencies import SiteBackend
from boilerhouse_models.solar.controller import Mode

router = APIRouter(tags=["controllers"])


class PlanStepView(BaseModel):
    time: str
    supply_c: float
    target_c: float
    outdoor_c: float
    room_c: float | None
    heat_kw: float | None


class ZonePlanView(BaseModel):
    method: Literal["mpc", "curve"]
    reason: str
    made: str
    steps: list[PlanStepView]


class PlanView(BaseModel):
    mode: Literal["shadow", "auto"]
    zones: dict[str, ZonePlanView]


class SolarView(BaseModel):
    id: str
    state: Mode
    reason: str
    since: str | None


@router.get("/plan")
async def get_plan(backend: SiteBackend) -> PlanView:
    """Each zone's next 24 hours, in quarter-hours."""
    zones = {
        name: ZonePlanView(
            method=plan.method,
            reason=plan.reason,
            made=backend.local(round(plan.made_s)),
            steps=[PlanStepView(time=backend.local(s.time_s), **vars(s)) for s in plan.steps],
        )
        for name, plan in backend.live_status_of("boiler").plans.items()
    }
    return PlanView(mode=backend.site.site.mode, zones=zones)


@router.get("/solar")
async def list_solar_loops(backend: SiteBackend) -> list[SolarView]:
    return [
        SolarView(id=name, state=s.mode, reason=s.reason, since=backend.local_or_none(s.since_s))
        for name, s in backend.live_status_of("solar").solar.items()
    ]
