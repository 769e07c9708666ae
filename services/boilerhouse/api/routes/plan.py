"""The plan for the next 24 hours, and why the plant does what it does."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel

from boilerhouse.api.alarm_list import headline, outcome_alarms
from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import SiteBackend, parsed_time_s
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.planning.plan import Plan, step_times_s
from boilerhouse_models.control.steering.state import SteeringState

router = APIRouter(tags=["controllers"])


class PlanStepView(BaseModel):
    time: str
    supply_c: float
    target_c: float
    outdoor_c: float
    room_c: float | None
    heat_kw: float | None


class WriteView(BaseModel):
    time: str
    value: float


class SteeringView(BaseModel):
    """`value` is null while the controller has its own. `writes` are those that are foreseen."""

    reason: str
    wanted_c: float | None
    value: float | None
    supply_k_per_unit: float | None
    writes: list[WriteView]


class ZonePlanView(BaseModel):
    method: Literal["mpc", "curve"]
    reason: str
    made: str
    steps: list[PlanStepView]
    steering: SteeringView | None


class PartView(BaseModel):
    """A boiler, a chiller or a tank. Only the present plan has `reason`, `on` and `run_h`."""

    reason: str | None
    on: bool | None
    run_h: float | None
    steps: list[dict[str, str | bool | float]]


class CostView(BaseModel):
    """What the 24 hours are expected to take; null where the site file does not say enough."""

    fuel_kwh: float | None
    electricity_kwh: float | None
    cost: Decimal | None
    currency: str


class PlanView(BaseModel):
    mode: Literal["shadow", "auto"]
    made: str | None = None
    reason: str | None = None
    expected: CostView | None = None
    weather: str | None = None
    zones: dict[str, ZonePlanView] = {}
    boilers: dict[str, PartView] = {}
    hot_water: dict[str, PartView] = {}
    chillers: dict[str, PartView] = {}
    cooling: list[dict[str, str | bool | float]] = []


@router.get("/plan")
async def get_plan(
    backend: SiteBackend,
    at: Annotated[str | None, Query(description="A past time, for the plan then in force.")] = None,
) -> PlanView:
    """The next 24 hours, in quarter-hours."""
    at_s = None if at is None else parsed_time_s(backend, "at", at)
    state = (await backend.boiler_room_report(at_s)).state
    if state.plan:
        view = _view(backend, state, state.plan)
        if at_s is None:
            _add_outcome(backend, view)
        return view
    if at_s is not None:
        raise HTTPException(404, f"No plan is stored for {backend.local(at_s)}.")
    return PlanView(mode=backend.site.site.mode)


def _add_outcome(backend: Backend, view: PlanView) -> None:
    """A boiler that is only asked to fire must not pass for one that heats."""
    view.reason = headline(backend, view.reason or "")
    if any(alarm.id.endswith(":supply_cold") for alarm in outcome_alarms(backend, True)):
        for boiler in (each for each in view.boilers.values() if each.on):
            boiler.reason = f"A supply stays too cold. Intended: {boiler.reason}"


def _steering(backend: Backend, state: SteeringState | None) -> SteeringView | None:
    if state is None:
        return None
    return SteeringView(
        reason=state.reason,
        wanted_c=state.wanted_c,
        value=state.value,
        supply_k_per_unit=round(state.learned.response.gain, 2) if state.learned else None,
        writes=[
            WriteView(time=backend.local(round(w.time_s)), value=w.value) for w in state.writes
        ],
    )


def _view(backend: Backend, state: BoilerRoomState, plan: Plan) -> PlanView:
    made = backend.local(int(plan.made_s))
    times = list(map(backend.local, step_times_s(plan.made_s)))

    def steps(**series: Sequence[float]) -> list[dict[str, str | bool | float]]:
        return [
            {"time": time} | {k: v[index] for k, v in series.items() if len(v)}
            for index, time in enumerate(times)
        ]

    def part(name: str, **series: Sequence[float]) -> PartView:
        machine, tank = state.machines.get(name), state.tanks.get(name)
        return PartView(
            reason=state.reasons.get(name),
            on=machine.on if machine else bool(tank.charging_since_s) if tank else None,
            run_h=round(machine.run_h, 1) if machine else None,
            steps=steps(**series),
        )

    cooling = plan.cooling
    return PlanView(
        mode=backend.site.site.mode,
        made=made,
        reason=state.reason or plan.reason,
        expected=CostView(
            fuel_kwh=plan.fuel_kwh,
            electricity_kwh=plan.electricity_kwh,
            cost=plan.cost,
            currency=backend.site.site.currency,
        ),
        weather=plan.weather_source,
        zones={
            name: ZonePlanView(
                method=zone.method,
                reason=state.reasons.get(name, zone.reason),
                made=made,
                steps=[PlanStepView(time=backend.local(s.time_s), **vars(s)) for s in zone.steps],
                steering=_steering(backend, state.steering.get(name)),
            )
            for name, zone in plan.zones.items()
        },
        boilers={name: part(name, **vars(boiler)) for name, boiler in plan.boilers.items()},
        hot_water={name: part(name, **vars(tank)) for name, tank in plan.tanks.items()},
        chillers={n: part(n, output_kw=kw) for n, kw in cooling.chillers_kw.items()}
        if cooling
        else {},
        cooling=steps(
            load_kw=cooling.load_kw, making_ice=cooling.making_ice, ice_percent=cooling.ice_percent
        )
        if cooling
        else [],
    )
