"""What a page needs of the site file to draw the plant. It holds no address, topic or tenant."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

from boilerhouse.api.circuits import Circuit, circuits_of
from boilerhouse.api.dependencies import SiteBackend
from boilerhouse.operations.imports.upload import MOST_UPLOAD_BYTES
from boilerhouse_models.accounting.metering.daily_records import has_hot_water
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.billing_terms import RulesName
from boilerhouse_models.site.sections.points_and_actuators import Actuator, Number

router = APIRouter(tags=["sites"])


class PointLayout(BaseModel):
    unit: str
    max_age_s: float


class ActuatorLayout(BaseModel):
    kind: Literal["switch", "number"]
    feedback: str | None
    min: float | None = None
    max: float | None = None
    step: float | None = None


class RegisterLayout(BaseModel):
    """A meter that can be read by hand, in the unit that it shows."""

    unit: str
    flat: str | None


class Layout(BaseModel):
    """`now` is the site's own clock. `meters` gives each one's label, if it has one."""

    name: str | None
    now: str
    currency: str
    circuits: list[Circuit]
    points: dict[str, PointLayout]
    actuators: dict[str, ActuatorLayout]
    meters: dict[str, str | None]
    registers: dict[str, RegisterLayout]
    flats: list[str]
    billing_rules: RulesName
    has_hot_water: bool
    most_upload_bytes: int


@router.get("/layout")
async def get_layout(backend: SiteBackend) -> Layout:
    """The equipment as circuits, each part with the points and actuators that belong to it."""
    return layout_of(backend.site, backend.local(round(backend.clock.now_s())))


def layout_of(site: Site, now: str) -> Layout:
    flat_of = {m: name for name, f in site.flats.items() for m in (*f.heating, *f.hot_water)}
    return Layout(
        name=site.building.name,
        now=now,
        currency=site.site.currency,
        circuits=circuits_of(site),
        points={
            name: PointLayout(unit=point.quantity, max_age_s=point.max_age_s)
            for name, point in site.points.items()
        },
        actuators={name: _actuator(each) for name, each in site.actuators.items()},
        meters={name: meter.label for name, meter in site.meters.items()},
        registers={
            name: RegisterLayout(unit=site.points[point].unit, flat=flat_of.get(name))
            for name, meter in site.meters.items()
            if (point := meter.register_point)
        },
        flats=list(site.flats),
        billing_rules=site.billing.rules,
        has_hot_water=has_hot_water(site),
        most_upload_bytes=MOST_UPLOAD_BYTES,
    )


def _actuator(each: Actuator) -> ActuatorLayout:
    if isinstance(each, Number):
        return ActuatorLayout(
            kind=each.kind, feedback=each.feedback, min=each.min, max=each.max, step=each.step
        )
    return ActuatorLayout(kind=each.kind, feedback=each.feedback)
