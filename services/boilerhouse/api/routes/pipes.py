"""Pipe losses, and the calculators."""

from typing import Annotated

from fastapi import APIRouter, Query

from boilerhouse.api.dependencies import From, SiteBackend, To, time_range_s
from boilerhouse.infrastructure.runtime.threads import in_daemon_thread
from boilerhouse_models.accounting.pipes.calculator import Duty, PipeLoss, pipe_loss
from boilerhouse_models.accounting.pipes.insulation import (
    Insulation,
    InsulationCriteria,
    InsulationTask,
    Investment,
    Payback,
    insulation,
    payback,
)
from boilerhouse_models.accounting.pipes.report import (
    YEAR_S,
    SegmentLoss,
    segment_losses,
    site_task,
)
from boilerhouse_models.site.yaml_file.error_messages import checked

router = APIRouter(tags=["pipes"])


@router.get("/pipes")
async def list_pipes(backend: SiteBackend, start: From = None, to: To = None) -> list[SegmentLoss]:
    """Each segment's expected loss now, and by default over the last 24 hours."""
    span_s = time_range_s(backend, start, to)
    return await in_daemon_thread(segment_losses, backend.site, backend.store, *span_s)


@router.get("/pipes/{id}/insulation")
def pipe_insulation(
    id: str, criteria: Annotated[InsulationCriteria, Query()], backend: SiteBackend
) -> Insulation:
    """As `/calc/insulation`, with the segment's own temperatures and hours of the last year."""
    end_s, given = backend.clock.now_s(), criteria.model_dump(exclude_unset=True)
    task = site_task(backend.site, id, backend.store, end_s - YEAR_S, end_s)
    return insulation(
        checked(InsulationTask, task | {k: v for k, v in given.items() if v is not None})
    )


@router.get("/calc/pipe-loss")
def calc_pipe_loss(duty: Annotated[Duty, Query()], backend: SiteBackend) -> PipeLoss:
    """The loss and the surface temperature, and what else the inputs allow."""
    return pipe_loss(duty)


@router.get("/calc/insulation")
def calc_insulation(task: Annotated[InsulationTask, Query()], backend: SiteBackend) -> Insulation:
    """The thickness for a limit, the economic one, and its payback."""
    return insulation(task)


@router.get("/calc/payback")
def calc_payback(given: Annotated[Investment, Query()], backend: SiteBackend) -> Payback:
    return payback(given)
