"""Alarms, their history, and the checks behind them."""

from typing import Annotated

from fastapi import APIRouter, Path, Query
from pydantic import BaseModel, Field

from boilerhouse.api.alarm_list import AlarmView, ShelfView, alarm_list, shelf_list, view_of
from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import Caller, From, SiteBackend, To, time_range_s
from boilerhouse.infrastructure.bus.client import UnreachableError
from boilerhouse.infrastructure.bus.messages import (
    ActionResult,
    AlarmAction,
    AlarmHistory,
    AuditQuery,
)
from boilerhouse_models.basics.errors import NotFoundError, find
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.diagnostics.alarm_ids import pattern_error
from boilerhouse_models.diagnostics.alarms.states import EventType
from boilerhouse_models.diagnostics.monitor import Listed, listed_checks
from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.sections.billing_terms import Text

router = APIRouter(tags=["alarms"])
AlarmId = Annotated[str, Path(max_length=250, description="Such as boiler.b1:short_cycling")]


class Note(Section):
    note: Text | None = None


class Shelving(Section):
    duration_s: float = Field(DAY_S, gt=0, le=366 * DAY_S)
    reason: Text = ""


class EventView(BaseModel):
    time: str
    event: EventType
    id: str
    by: str | None
    note: str | None
    alarm: AlarmView | None


@router.get("/alarms")
async def list_alarms(
    backend: SiteBackend,
    all: Annotated[bool, Query(description="Also the shelved, and those another covers.")] = False,
) -> list[AlarmView]:
    """What is wrong now, the gravest first."""
    return alarm_list(backend, all)


@router.get("/alarms/history")
async def list_alarm_history(
    backend: SiteBackend,
    start: From = None,
    to: To = None,
    id: Annotated[str | None, Query(max_length=250)] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 200,
) -> list[EventView]:
    """Newest first, by default of the last 30 days."""
    start_s, end_s = time_range_s(backend, start, to, 30 * DAY_S)
    query = AuditQuery(start_s=start_s, end_s=end_s, target=id, limit=limit)
    _require_service(backend)
    return [
        EventView(
            time=backend.local(round(each.time_s)),
            event=each.event,
            id=each.id,
            by=each.by,
            note=each.note,
            alarm=each.alarm and view_of(backend, each.alarm),
        )
        for each in (await backend.call("diagnostics", "history", query, AlarmHistory)).events
    ]


@router.get("/alarms/shelved")
async def list_shelved(backend: SiteBackend) -> list[ShelfView]:
    _require_service(backend)
    return list(shelf_list(backend).values())


@router.get("/alarms/{id}")
async def get_alarm(id: AlarmId, backend: SiteBackend) -> AlarmView:
    return find("alarm", id, {view.id: view for view in alarm_list(backend, hidden_too=True)})


@router.post("/alarms/{id}/acknowledge")
async def acknowledge(
    id: AlarmId, backend: SiteBackend, by: Caller, body: Note | None = None
) -> AlarmView:
    """It stays listed until its cause is gone, and nobody is reminded of it."""
    await _order(backend, AlarmAction(action="acknowledge", id=id, by=by, note=body and body.note))
    return await get_alarm(id, backend)


@router.put("/alarms/{id}/shelf")
async def shelve(
    id: AlarmId, backend: SiteBackend, by: Caller, body: Shelving | None = None
) -> ShelfView:
    """Hides it, and tells nobody of it, for a time. The id may be a pattern: boiler.b1:*"""
    if error := pattern_error(backend.site, id):
        raise NotFoundError(error[0].upper() + error[1:])
    body = body or Shelving()
    until_s = backend.clock.now_s() + body.duration_s
    await _order(
        backend, AlarmAction(action="shelve", id=id, by=by, note=body.reason, until_s=until_s)
    )
    return find("shelved alarm", id, shelf_list(backend))


@router.delete("/alarms/{id}/shelf", status_code=204)
async def unshelve(id: AlarmId, backend: SiteBackend, by: Caller) -> None:
    await _order(backend, AlarmAction(action="unshelve", id=id, by=by))


@router.get("/diagnostics")
async def list_diagnostics(backend: SiteBackend) -> list[Listed]:
    """Which checks are active, and which keys of the site file the others lack."""
    return listed_checks(backend.site)


@router.delete("/diagnostics/{id}/baseline", status_code=204)
async def relearn(id: AlarmId, backend: SiteBackend, by: Caller) -> None:
    """Lets a check learn anew what is usual, as after new equipment. Its alarm ends."""
    await _order(backend, AlarmAction(action="relearn", id=id, by=by))


def _require_service(backend: Backend) -> None:
    if not backend.status_of("diagnostics"):
        raise UnreachableError(backend.bus.problem or "The diagnostics service is not running.")


async def _order(backend: Backend, order: AlarmAction) -> None:
    _require_service(backend)
    result = await backend.call("diagnostics", "order", order, ActionResult)
    backend.statuses.hear("diagnostics", result.status)
    if result.missing:
        raise NotFoundError(result.missing)
