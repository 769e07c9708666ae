"""What the solar loops are doing and why, and what they have yielded."""

from functools import partial

from fastapi import APIRouter
from pydantic import BaseModel

from boilerhouse.api.dependencies import From, SiteBackend, Step, To, time_range_s
from boilerhouse.infrastructure.measurements import COMMAND
from boilerhouse.infrastructure.runtime.threads import in_daemon_thread
from boilerhouse_models.accounting.solar.yield_report import YieldReport, yield_report
from boilerhouse_models.basics.times import parse_step, period_edges
from boilerhouse_models.control.solar.state import Mode
from boilerhouse_models.site.solar_paths import Path

router = APIRouter(tags=["controllers"])


class SolarView(BaseModel):
    id: str
    state: Mode
    reason: str
    since: str | None
    pumping: bool
    path: Path | None


@router.get("/solar")
async def list_solar_loops(backend: SiteBackend) -> list[SolarView]:
    """`pumping` is what the gate lets through."""
    gate, views = backend.status_of("gate"), []
    for name, state in backend.live_status_of("solar").solar.items():
        pump = gate.actuators.get(backend.site.solar[name].pump or "") if gate else None
        pumping, reason = bool(pump.decision.value) if pump else state.pumping, state.reason
        if pump and pumping != state.pumping and not pump.decision.source.startswith("solar:"):
            reason += f". But the pump is {'on' if pumping else 'off'}: {pump.decision.reason}"
        since = backend.local_or_none(state.since_s)
        views.append(
            SolarView(
                id=name,
                state=state.mode,
                reason=reason,
                since=since,
                pumping=pumping,
                path=state.path,
            )
        )
    return views


@router.get("/solar/{id}/yield")
async def get_yield(
    id: str, backend: SiteBackend, start: From = None, to: To = None, step: Step = None
) -> YieldReport:
    """By default of the last 24 hours, cut into local days."""
    site, store = backend.site, backend.store
    edges_s = period_edges(
        *time_range_s(backend, start, to), parse_step(step or "day"), site.timezone
    )
    commands = partial(store.readings, measurement=COMMAND)
    return await in_daemon_thread(yield_report, site, id, store, commands, edges_s)
