"""Points, their history, and consumption."""

import asyncio
from contextlib import suppress
from itertools import islice
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel

from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import From, SiteBackend, Step, To, time_range_s
from boilerhouse.infrastructure.bus.client import UnreachableError
from boilerhouse.infrastructure.bus.messages import Nothing, PointStates, Rejections
from boilerhouse.infrastructure.measurements import RAW_READING
from boilerhouse.infrastructure.runtime.threads import in_daemon_thread
from boilerhouse.infrastructure.store.daily import quick_consumption
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse.infrastructure.store.thinned import history_of, pages_of
from boilerhouse_models.accounting.metering.consumption import ConsumptionReport
from boilerhouse_models.accounting.metering.tree import MeterNode, meter_tree
from boilerhouse_models.basics.errors import find
from boilerhouse_models.basics.series import means_of
from boilerhouse_models.basics.times import parse_step, period_edges
from boilerhouse_models.site.meter_kinds import meter_kind, meter_unit
from boilerhouse_models.telemetry.quality.latest import Latest, PointState, Quality
from boilerhouse_models.telemetry.readings import Reading, Reason

router = APIRouter(tags=["telemetry"])
_MOST_READINGS = 100_000
_STORE_TIMEOUT_S = 2.0


class PointView(BaseModel):
    id: str
    value: float | None
    unit: str
    time: str | None
    quality: Quality
    detail: str | None


class ReadingView(BaseModel):
    time: str
    value: float


class RejectionView(BaseModel):
    point: str
    time: str | None
    reason: Reason
    detail: str


class MeterView(BaseModel):
    id: str
    unit: str
    kind: str
    parent: str | None


@router.get("/points")
async def list_points(backend: SiteBackend) -> list[PointView]:
    """Each point's newest value, in its canonical unit."""
    return [_view(backend, name, state) for name, state in (await _states(backend)).items()]


@router.get("/points/{id}")
async def get_point(id: str, backend: SiteBackend) -> PointView:
    return _view(backend, id, find("point", id, await _states(backend)))


@router.get("/points/{id}/readings")
async def list_readings(
    id: str,
    backend: SiteBackend,
    start: From = None,
    to: To = None,
    step: Step = None,
    raw: Annotated[bool, Query(description="As the device gave them, uncorrected.")] = False,
) -> list[ReadingView]:
    """Stored readings, by default of the last day. With a step, the mean of each step."""
    point = find("point", id, backend.site.points)
    start_s, end_s = time_range_s(backend, start, to)
    store, zone = backend.store, backend.site.timezone

    def read() -> list[ReadingView]:
        if raw and point.is_corrected:
            pages = pages_of(store, id, start_s, end_s, RAW_READING)
        else:
            pages = history_of(store, id, start_s, end_s)
        if step:
            pairs = means_of(pages, period_edges(start_s, end_s, parse_step(step), zone)).pairs()
        else:
            pairs = list(islice((p for page in pages for p in page.pairs()), _MOST_READINGS + 1))
            if len(pairs) > _MOST_READINGS:
                raise HTTPException(422, f"That is over {_MOST_READINGS:,} readings. Give a step.")
        return [ReadingView(time=backend.local(t), value=value) for t, value in pairs]

    return await in_daemon_thread(read)


@router.get("/rejected")
async def list_rejected(backend: SiteBackend) -> list[RejectionView]:
    """Values that were set aside, newest first, each with its reason."""
    answer = await backend.call("ingest", "rejections", Nothing(), Rejections)
    return [
        RejectionView(
            point=r.point, time=backend.local_or_none(r.time_s), reason=r.reason, detail=r.detail
        )
        for r in answer.rejections
    ]


@router.get("/meters")
async def list_meters(backend: SiteBackend) -> list[MeterView]:
    site = backend.site
    return [
        MeterView(id=name, unit=meter_unit(site, m), kind=meter_kind(site, m), parent=m.parent)
        for name, m in site.meters.items()
    ]


@router.get("/meter-tree")
async def get_meter_tree(
    backend: SiteBackend, start: From = None, to: To = None
) -> list[MeterNode]:
    """Each meter's consumption under its parent, by default of the last day."""
    return await in_daemon_thread(
        meter_tree, backend.site, backend.store, *time_range_s(backend, start, to)
    )


@router.get("/meters/{id}/consumption")
async def get_consumption(
    id: str,
    backend: SiteBackend,
    start: From = None,
    to: To = None,
    step: Step = None,
    by: Annotated[str | None, Query(description="Another name for `step`")] = None,
) -> ConsumptionReport:
    """By default of the last day, as one period."""
    find("meter", id, backend.site.meters)
    span_s, cut = (
        time_range_s(backend, start, to),
        parse_step(given) if (given := step or by) else None,
    )
    return await in_daemon_thread(quick_consumption, backend.site, id, backend.store, span_s, cut)


async def _states(backend: Backend) -> dict[str, PointState]:
    """What ingest has seen; the store fills in for points that are silent since its start."""
    live: dict[str, PointState] = {}
    with suppress(UnreachableError):
        live = (await backend.call("ingest", "points", Nothing(), PointStates)).points
    site, now_s = backend.site, backend.clock.now_s()
    stored = Latest(site)
    live = {name: state for name, state in live.items() if state.quality is not Quality.MISSING}
    if not site.points.keys() <= live.keys():
        with suppress(StoreError, TimeoutError):
            newest = await asyncio.wait_for(
                in_daemon_thread(backend.store.latest), _STORE_TIMEOUT_S
            )
            stored.update((Reading(name, *newest[name]) for name in newest), now_s)
    known = stored.states(site.points, now_s)
    return {name: live.get(name) or known[name] for name in site.points}


def _view(backend: Backend, name: str, state: PointState) -> PointView:
    return PointView(
        id=name,
        value=state.value,
        unit=backend.site.points[name].quantity,
        time=backend.local_or_none(state.time_s),
        quality=state.quality,
        detail=state.detail,
    )
