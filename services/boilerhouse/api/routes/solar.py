"""What the solar loops are doing, and why."""

from fastapi import APIRouter
from pydantic import BaseModel

from boilerhouse.api.dependencies import SiteBackend
from boilerhouse_models.solar.controller import Mode

router = APIRouter(tags=["controllers"])


class SolarView(BaseModel):
    id: str
    state: Mode
    reason: str
    since: str | None


@router.get("/solar")
async def list_solar_loops(backend: SiteBackend) -> list[SolarView]:
    return [
        SolarView(id=name, state=s.mode, reason=s.reason, since=backend.local_or_none(s.since_s))
        for name, s in backend.live_status_of("solar").solar.items()
    ]
