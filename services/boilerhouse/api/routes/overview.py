"""What the front page answers: whether everyone is warm, and what has been used."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

from boilerhouse.api.alarm_list import AlarmView, alarm_list
from boilerhouse.api.dependencies import SiteAccounts, SiteBackend
from boilerhouse.api.routes.telemetry import list_points
from boilerhouse_models.accounting.energy.recent_use import RecentUse, recent_use
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.diagnostics.alarms.catalogue import is_outcome

router = APIRouter(tags=["overview"])
Verdict = Literal["alarm", "cool", "unknown", "unwatched", "no_rooms", "warm"]
_TOLERANCE_K = 1.0
# The controllers' own word that heat does not arrive.
_WANT_OF_HEAT = (":too_little_heat", ":frost", ":cold")


class RoomView(BaseModel):
    """`room_c` is null without a current reading."""

    id: str
    zone: str
    room_c: float | None
    target_c: float
    is_cool: bool


class Warmth(BaseModel):
    """`alarms` are the critical and those on the outcome, even if acknowledged or shelved."""

    verdict: Verdict
    alarms: list[AlarmView]
    rooms: list[RoomView]


@router.get("/overview/warmth")
async def get_warmth(backend: SiteBackend) -> Warmth:
    """Each room against its present target. It is `warm` only if nothing says otherwise."""
    site, now_s = backend.site, backend.clock.now_s()
    current = {p.id: p.value for p in await list_points(backend) if p.quality == "good"}
    rooms = []
    for name, zone in site.zones.items():
        wanted_c = target_c(zone, now_s, site.timezone)
        for point in zone.temperature:
            room_c = current.get(point)
            is_cool = room_c is not None and room_c < wanted_c - _TOLERANCE_K
            rooms.append(
                RoomView(id=point, zone=name, room_c=room_c, target_c=wanted_c, is_cool=is_cool)
            )
    alarms = [
        alarm
        for alarm in alarm_list(backend, hidden_too=True)
        if is_outcome(alarm.id) or alarm.id.endswith(_WANT_OF_HEAT) or alarm.severity == "critical"
    ]
    has_blind_zone = any(not zone.temperature for zone in site.zones.values())
    findings: dict[Verdict, bool] = {
        "alarm": bool(alarms),
        "no_rooms": not rooms,
        "cool": any(room.is_cool for room in rooms),
        "unknown": has_blind_zone or any(room.room_c is None for room in rooms),
        "unwatched": backend.status_of("diagnostics") is None,
        "warm": True,
    }
    verdict = next(name for name, holds in findings.items() if holds)
    return Warmth(verdict=verdict, alarms=alarms, rooms=rooms)


@router.get("/overview/use")
def get_use(backend: SiteBackend, accounts: SiteAccounts) -> RecentUse:
    """Today's and this month's energy and cost, against the past in the same weather."""
    return recent_use(accounts.site(), backend.clock.now_s(), accounts.records, backend.store)
