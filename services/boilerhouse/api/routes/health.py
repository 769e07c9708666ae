"""Health and Prometheus metrics."""

from collections.abc import Iterator
from typing import Literal

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from pydantic import BaseModel

from boilerhouse.api.alarm_list import alarm_list, outcome_alarms
from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import AllSites, SiteBackend
from boilerhouse.api.sites import Sites
from boilerhouse_models.basics.alarm import Alarm

public = APIRouter(tags=["health"])
router = APIRouter(tags=["health"])


class Health(BaseModel):
    status: Literal["ok", "degraded", "down"]


class SiteHealth(Health):
    services: dict[str, Literal["up", "down"]]
    alarms: list[Alarm]


@public.get("/healthz", responses={503: {"model": Health}})
async def healthz(sites: AllSites, response: Response) -> Health:
    """`down` (503) without the broker; `degraded` while a service has trouble, or rooms or
    water are too cold or too hot.
    """
    verdicts = {_verdict(backend) for backend in sites.backends.values()}
    if verdicts <= {"down"}:
        response.status_code = 503
        return Health(status="down")
    return Health(status="ok" if verdicts == {"ok"} and not sites.files.problems else "degraded")


@public.get("/metrics", response_class=Response)
async def metrics(sites: AllSites) -> Response:
    """The services' own counters. No reading is in here, so it needs no token."""
    registry = CollectorRegistry()
    registry.register(_StatusCollector(sites))
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


@router.get("/health")
async def get_health(backend: SiteBackend) -> SiteHealth:
    return SiteHealth(
        status=_verdict(backend),
        services={
            name: "up" if backend.status_of(name) else "down" for name in backend.statuses.services
        },
        alarms=[
            *(Alarm(alarm.id, alarm.message) for alarm in outcome_alarms(backend)),
            *backend.statuses.alarms(),
        ],
    )


def _verdict(backend: Backend) -> Literal["ok", "degraded", "down"]:
    """Of the services, and of what they are for. A silent sensor alone is no fault of either."""
    if not backend.bus.connected:
        return "down"
    owners = (alarm.id.partition(":")[0] for alarm in backend.statuses.alarms())
    troubled = any(o in backend.statuses.services or o.startswith("notifications.") for o in owners)
    return "degraded" if troubled or outcome_alarms(backend) else "ok"


class _StatusCollector(Collector):
    def __init__(self, sites: Sites) -> None:
        self._sites = sites

    def collect(self) -> Iterator[Metric]:
        up = GaugeMetricFamily("boilerhouse_service_up", "Is it up", labels=["site", "service"])
        alarms = GaugeMetricFamily("boilerhouse_alarms", "Active alarms", labels=["site"])
        families: dict[str, CounterMetricFamily | GaugeMetricFamily] = {}
        for site, backend in self._sites.backends.items():
            alarms.add_metric([site], len(alarm_list(backend)))
            for service in backend.statuses.services:
                status = backend.status_of(service)
                up.add_metric([site, service], bool(status))
                if status is None:
                    continue
                for key, value in (status.counters | status.gauges).items():
                    name, text = f"boilerhouse_{service}_{key}", f"{service}: {key}"
                    kind = CounterMetricFamily if key in status.counters else GaugeMetricFamily
                    family = families.setdefault(name, kind(name, text, labels=["site"]))
                    family.add_metric([site], value)
        failing = len(self._sites.files.problems)
        yield GaugeMetricFamily("boilerhouse_site_problems", "Site files that fail", failing)
        yield from (up, alarms, *families.values())
