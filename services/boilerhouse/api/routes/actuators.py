"""Actuators, manual overrides and the audit trail."""

import asyncio
from dataclasses import asdict
from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel, BeforeValidator, Field, StrictBool, StrictFloat

from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import Caller, CallerToken, From, SiteBackend, To, time_range_s
from boilerhouse.infrastructure.bus.messages import (
    AuditPage,
    AuditQuery,
    FrostEnd,
    Override,
    Status,
)
from boilerhouse.operations.access.tokens import Role
from boilerhouse_models.basics.errors import find
from boilerhouse_models.basics.times import DAY_S, HOUR_S, LATEST_S
from boilerhouse_models.control.gate.state import ActuatorState
from boilerhouse_models.control.requests import Priority
from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch

router = APIRouter(tags=["actuators"])


def _no_text(value: object) -> object:
    if not isinstance(value, int | float):
        raise ValueError("give true, false or a number, without quotes")
    return value


class OverrideChange(Section):
    value: Annotated[StrictBool | StrictFloat, BeforeValidator(_no_text)]
    duration_s: float = Field(HOUR_S, ge=1, le=7 * DAY_S)
    reason: str = Field("Manual override", max_length=200)


class OverrideView(BaseModel):
    value: float
    source: str
    reason: str
    expires: str


class WritesView(BaseModel):
    """The budget over the last 24 hours. Protections' writes are not counted."""

    limit: int
    used: int = Field(description="With a whole day's repeats")
    next_free: str | None = Field(description="When the oldest write stops counting")


class ActuatorView(BaseModel):
    id: str
    kind: Literal["switch", "number"]
    mode: Literal["shadow", "auto"]
    value: float | None
    requested: float | None
    priority: Priority
    source: str
    reason: str
    limited_by: str | None
    reported: float | None
    readback: Literal["none", "waiting", "confirmed", "failed"]
    override: OverrideView | None
    writes: WritesView | None


class FrostEnded(BaseModel):
    ignored: list[str] = Field(description="The room sensors that still read cold")


class AuditView(BaseModel):
    time: str
    kind: str
    target: str
    source: str
    reason: str
    value: float | None
    requested: float | None
    priority: Priority | None
    limited_by: str | None
    mode: Literal["shadow", "auto"] | None


@router.get("/actuators")
async def list_actuators(backend: SiteBackend) -> list[ActuatorView]:
    """The value in force for each actuator, and who asked for it. Switches are 0 or 1."""
    gate = backend.live_status_of("gate")
    return [_view(backend, name, gate) for name in backend.site.actuators]


@router.put("/actuators/{id}/override")
async def put_override(
    id: str, body: OverrideChange, backend: SiteBackend, by: Caller
) -> ActuatorView:
    """Outranks the controllers until it expires. Protections and limits still apply."""
    actuator = find("actuator", id, backend.site.actuators)
    if isinstance(actuator, Number):
        if isinstance(body.value, bool) or not actuator.min <= body.value <= actuator.max:
            raise HTTPException(422, f"'{id}' takes {actuator.min:g} to {actuator.max:g}.")
    elif body.value not in (0, 1):
        raise HTTPException(422, f"'{id}' is a switch and takes true, false, 1 or 0.")
    expires_s = backend.clock.now_s() + body.duration_s
    override = Override(
        actuator=id, value=float(body.value), expires_s=expires_s, source=by, reason=body.reason
    )
    return await _send(backend, override)


@router.delete("/actuators/{id}/override")
async def delete_override(id: str, backend: SiteBackend, by: Caller) -> ActuatorView:
    find("actuator", id, backend.site.actuators)
    return await _send(
        backend, Override(actuator=id, value=None, source=by, reason="Override ended")
    )


@router.delete("/zones/{id}/frost")
async def end_zone_frost(id: str, backend: SiteBackend, by: Caller) -> FrostEnded:
    """Ends frost protection. A sensor that still reads cold is ignored for up to a day."""
    zone = find("zone", id, backend.site.zones)
    frost = backend.live_status_of("gate").frost
    if not (frost and (id in frost.supply_c or id in frost.coils)):
        raise HTTPException(409, f"Zone '{id}' is not under frost protection.")
    held = frost.supply_c
    frost = (await _end_frost(backend, FrostEnd(zone=id, source=by))).frost or frost
    if id in frost.coils and id not in held:
        raise HTTPException(409, "The air still reads near freezing, so the protection goes on.")
    return FrostEnded(ignored=[room for room in zone.temperature if room in frost.ignored_s])


@router.delete("/boiler-room/frost")
async def end_water_frost(backend: SiteBackend, by: Caller) -> FrostEnded:
    """Ends the frost protection of the heating water, where its sensor has fallen silent."""
    frost = backend.live_status_of("gate").frost
    if not (frost and frost.cold_water):
        raise HTTPException(409, "The heating water is not under frost protection.")
    frost = (await _end_frost(backend, FrostEnd(zone=None, source=by))).frost
    if frost and frost.cold_water:
        raise HTTPException(409, "The water still reads near freezing, so the protection goes on.")
    return FrostEnded(ignored=[])


@router.get("/audit")
async def list_audit(
    backend: SiteBackend,
    token_record: CallerToken,
    start: From = None,
    to: To = None,
    target: Annotated[str | None, Query(description="The id of what was changed")] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    by_people: Annotated[bool, Query(description="Leaves out controllers and devices")] = False,
) -> list[AuditView]:
    """Who asked for what and why, newest first."""
    start_s, end_s = time_range_s(backend, start, to, default_span_s=LATEST_S)
    query = AuditQuery(
        start_s=start_s, end_s=end_s, target=target, limit=limit, by_people=by_people
    )
    entries = await asyncio.to_thread(backend.settings_database.audit, query)
    if token_record.role.covers(Role.OPERATOR):  # These name tenants.
        entries += await asyncio.to_thread(backend.ledger.audit, query)
    if "gate" in backend.statuses.services:
        entries += (await backend.call("gate", "audit", query, AuditPage)).entries
    entries.sort(key=lambda entry: -entry.time_s)
    return [AuditView(time=backend.local(e.time_s), **e.model_dump()) for e in entries[:limit]]


async def _end_frost(backend: Backend, order: FrostEnd) -> Status:
    gate = await backend.call("gate", "end_frost", order, Status)
    backend.statuses.hear("gate", gate)
    return gate


async def _send(backend: Backend, override: Override) -> ActuatorView:
    gate = await backend.call("gate", "override", override, Status)
    backend.statuses.hear("gate", gate)
    return _view(backend, override.actuator, gate)


def _view(backend: Backend, name: str, gate: Status) -> ActuatorView:
    actuator, state = backend.site.actuators[name], gate.actuators.get(name) or ActuatorState()
    override = gate.overrides.get(name)
    return ActuatorView(
        id=name,
        kind=actuator.kind,
        mode=backend.site.site.mode,
        **vars(state.decision),
        reported=state.reported,
        readback=_readback(state) if actuator.feedback else "none",
        override=OverrideView(expires=backend.local(round(override.expires_s)), **asdict(override))
        if override
        else None,
        writes=_writes(backend, actuator, state),
    )


def _writes(backend: Backend, actuator: Switch | Number, state: ActuatorState) -> WritesView | None:
    if not actuator.max_writes_per_day:
        return None
    return WritesView(
        limit=actuator.max_writes_per_day,
        used=len(state.writes_s) + actuator.repeats_per_day,
        next_free=backend.local(round(state.writes_s[0] + DAY_S)) if state.writes_s else None,
    )


def _readback(state: ActuatorState) -> Literal["none", "waiting", "confirmed", "failed"]:
    if state.sent_value is None:
        return "none"
    if state.disobeying:
        return "failed"
    return "confirmed" if state.unconfirmed_since_s is None else "waiting"
