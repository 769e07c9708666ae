"""What has been learned: the zones' models and the loops'."""

from typing import Literal

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel

from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import Caller, SiteBackend
from boilerhouse.infrastructure.bus.messages import (
    AuditEntry,
    BoilerRoomReport,
    Nothing,
    StepTestRequest,
)
from boilerhouse_models.basics.errors import find
from boilerhouse_models.control.building.fit_result import summary_of
from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops import step_test
from boilerhouse_models.control.loops.handover import decided, explained
from boilerhouse_models.control.loops.layout import loops_of
from boilerhouse_models.control.loops.state import Handover, Method

router = APIRouter(tags=["controllers"])


class AttemptView(BaseModel):
    time: str
    kept: bool
    reason: str | None


class ZoneModelView(BaseModel):
    id: str
    model: Literal["learned", "described", "none"]
    fitted: str | None
    figures: dict[str, dict[str, float | None]] | None
    last_fit: AttemptView | None


class LoopView(BaseModel):
    """`value_c`, `setpoint_c` and `output_percent` are null while the loop rests."""

    id: str
    group: str
    point: str
    actuator: str
    value_c: float | None
    setpoint_c: float | None
    output_percent: float | None
    model: Literal["fitted", "generic"]
    figures: LoopModel
    error_k: float | None
    last_fit: AttemptView | None
    step_test_until: str | None
    controller: Method
    reason: str
    # The mean distance from the setpoint in each controller's last turn.
    pi_error_k: float | None
    gpc_error_k: float | None


@router.get("/models")
async def list_models(backend: SiteBackend) -> list[ZoneModelView]:
    """Each zone's model, its error beside naive predictions, and what came of the last fit."""
    report, views = await backend.boiler_room_report(), []
    for name, zone in backend.site.zones.items():
        learned = report.zone_models.get(name) if zone.learn else None
        views.append(
            ZoneModelView(
                id=name,
                model="learned" if learned else "none" if zone.learn else "described",
                fitted=backend.local(int(learned.fitted_s)) if learned else None,
                figures=summary_of(zone, learned) if learned else None,
                last_fit=_last_fit(backend, report, name),
            )
        )
    return views


@router.post("/models/refit", status_code=202)
async def refit_models(backend: SiteBackend) -> list[ZoneModelView]:
    """Starts the daily refit now. `last_fit` shows its outcome, some seconds later."""
    if backend.site.zones:
        await backend.call("boiler", "refit", Nothing(), Nothing)
    return await list_models(backend)


@router.get("/loops")
async def list_loops(backend: SiteBackend) -> list[LoopView]:
    """Each loop's temperature, output and model, and whether PI or GPC is in charge, and why."""
    report, views = await backend.boiler_room_report(), []
    for name, loop in loops_of(backend.site).items():
        group, fitted = report.state.groups.get(loop.group), report.loop_models.get(name)
        state = group.loops.get(name) if group else None
        tested_s = report.step_tests_s.get(loop.group)
        # A loop at rest has not yet seen a model that was fitted meanwhile.
        handover = (group.handovers if group else {}).get(name, Handover())
        handover = decided(handover, fitted.model if fitted else None)
        views.append(
            LoopView(
                id=name,
                group=loop.group,
                point=loop.point,
                actuator=loop.actuator,
                value_c=state.value_c if state else None,
                setpoint_c=state.setpoint_c if state else None,
                output_percent=round(state.percent, 1) if state else None,
                model="fitted" if fitted else "generic",
                figures=fitted.model if fitted else loop.generic,
                error_k=fitted.error_k if fitted else None,
                last_fit=_last_fit(backend, report, name),
                step_test_until=backend.local(int(tested_s + step_test.DURATION_S))
                if tested_s
                else None,
                controller=handover.controller,
                reason=explained(handover),
                pi_error_k=handover.pi_error_k and round(handover.pi_error_k, 3),
                gpc_error_k=handover.gpc_error_k and round(handover.gpc_error_k, 3),
            )
        )
    return views


@router.post("/loops/{group}/step-test", status_code=202)
async def start_step_test(group: str, backend: SiteBackend, by: Caller) -> list[LoopView]:
    """Steps the group's running loops for an hour, within bounds, and then fits their models."""
    running = [
        view for view in _in_group(group, await list_loops(backend)) if view.value_c is not None
    ]
    if backend.site.site.mode != "auto":
        raise HTTPException(422, "A step test moves equipment, so it needs 'mode: auto'.")
    if not running:
        raise HTTPException(422, f"No loop of '{group}' is running. Test them while they work.")
    return await _order(backend, StepTestRequest(group=group, run=True), by)


@router.delete("/loops/{group}/step-test")
async def stop_step_test(group: str, backend: SiteBackend, by: Caller) -> list[LoopView]:
    _in_group(group, await list_loops(backend))
    return await _order(backend, StepTestRequest(group=group, run=False), by)


def _in_group(group: str, views: list[LoopView]) -> list[LoopView]:
    return find(
        "group of loops", group, {v.group: [w for w in views if w.group == v.group] for v in views}
    )


async def _order(backend: Backend, order: StepTestRequest, by: str) -> list[LoopView]:
    await backend.call("boiler", "step-test", order, Nothing)
    reason, now_s = "Started" if order.run else "Stopped", backend.clock.now_s()
    await backend.note(
        AuditEntry(time_s=now_s, kind="step_test", target=order.group, source=by, reason=reason)
    )
    return _in_group(order.group, await list_loops(backend))


def _last_fit(backend: Backend, report: BoilerRoomReport, name: str) -> AttemptView | None:
    if attempt := report.attempts.get(name):
        time = backend.local(int(attempt.time_s))
        return AttemptView(time=time, kept=not attempt.objection, reason=attempt.objection)
    return None
