"""A zone's plan for the next 24 hours, made by the optimiser or from the heating curve."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Literal

from boilerhouse_models.building.emitter import design_heat_k, heat_at_supply_k, supply_for_heat_c
from boilerhouse_models.building.estimator import Estimate
from boilerhouse_models.building.model import AIR, EMITTED
from boilerhouse_models.planning.curve import curve_supply_c, target_c
from boilerhouse_models.planning.problem import STEP_S, STEPS, Problem, Solve
from boilerhouse_models.site.controllers import Zone

# Less heat than this share of the design load is solver noise, and would only cycle a burner.
_NEGLIGIBLE_LOAD = 0.01
# Within this of the limit, the supply goes to the limit itself.
_FULL_LOAD = 0.995
_NOTICEABLE_K = 0.3


@dataclass(frozen=True)
class PlanStep:
    """`room_c` is expected at the end of the step; the rest holds from `time_s`."""

    time_s: float
    supply_c: float
    target_c: float
    outdoor_c: float
    room_c: float | None = None
    heat_kw: float | None = None


@dataclass(frozen=True)
class Plan:
    made_s: float
    method: Literal["mpc", "curve"]
    reason: str
    steps: tuple[PlanStep, ...]


@dataclass(frozen=True)
class Outlook:
    """What any plan starts from."""

    zone: Zone
    timezone: tzinfo
    now_s: float
    outdoor_c: list[float]
    min_supply_c: float
    max_supply_c: float

    def limited_c(self, supply_c: float) -> float:
        return round(min(max(supply_c, self.min_supply_c), self.max_supply_c), 1)


def step_times_s(now_s: float) -> list[float]:
    """Quarter-hours of elapsed time, so that a clock change moves the schedule and not the grid."""
    return [(now_s // STEP_S + step) * STEP_S for step in range(STEPS)]


def curve_plan(outlook: Outlook, reason: str) -> Plan:
    steps = []
    for time_s, outdoor_c in zip(step_times_s(outlook.now_s), outlook.outdoor_c, strict=True):
        room_c = target_c(outlook.zone, max(time_s, outlook.now_s), outlook.timezone)
        supply_c = outlook.limited_c(curve_supply_c(outlook.zone, room_c, outdoor_c))
        steps.append(PlanStep(time_s, supply_c, room_c, round(outdoor_c, 2)))
    return Plan(outlook.now_s, "curve", reason, tuple(steps))


def optimised_plan(
    outlook: Outlook, estimate: Estimate, loss_kw_per_k: float | None, solve: Solve
) -> Plan:
    """Raises `PlanningError`."""
    zone, times_s = outlook.zone, step_times_s(outlook.now_s)
    targets_c = [target_c(zone, t, outlook.timezone) for t in [*times_s, times_s[-1] + STEP_S]]
    room_now_c = estimate.states[AIR]
    max_heat_k = heat_at_supply_k(zone, outlook.max_supply_c, room_now_c)
    solution = solve(
        Problem(
            states=estimate.states,
            outdoor_with_gains_c=[
                outdoor_c + estimate.expected_gains_k(step * STEP_S)
                for step, outdoor_c in enumerate(outlook.outdoor_c)
            ],
            # The end of a step is also the start of the next, and has to suit both.
            target_c=list(map(max, targets_c, targets_c[1:])),
            design_heat_k=design_heat_k(zone),
            max_heat_k=max_heat_k,
            previous_heat_k=estimate.states[EMITTED],
        )
    )
    steps = []
    for index, (heat_k, room_c) in enumerate(zip(solution.heat_k, solution.room_c, strict=True)):
        supply_c = supply_for_heat_c(zone, heat_k, room_c)
        if heat_k < _NEGLIGIBLE_LOAD * design_heat_k(zone):
            supply_c = outlook.min_supply_c
        elif heat_k > _FULL_LOAD * max_heat_k:
            supply_c = outlook.max_supply_c
        steps.append(
            PlanStep(
                times_s[index],
                outlook.limited_c(supply_c),
                targets_c[index],
                round(outlook.outdoor_c[index], 2),
                round(room_c, 2),
                None if loss_kw_per_k is None else round(heat_k * loss_kw_per_k, 1),
            )
        )
    return Plan(outlook.now_s, "mpc", _reason(outlook, steps, room_now_c), tuple(steps))


def _reason(outlook: Outlook, steps: list[PlanStep], room_c: float) -> str:
    now = steps[0]
    if now.supply_c <= outlook.min_supply_c:
        return f"No heat needed: rooms at {room_c:.1f} °C, target {now.target_c:g} °C"
    if room_c < now.target_c - _NOTICEABLE_K:
        return f"Warming the rooms from {room_c:.1f} °C to {now.target_c:g} °C"
    rise = next((step for step in steps if step.target_c > now.target_c), None)
    if rise and room_c > now.target_c + _NOTICEABLE_K:
        due = datetime.fromtimestamp(rise.time_s, outlook.timezone)
        return f"Heating ahead for {rise.target_c:g} °C at {due:%H:%M}"
    return f"Holding {now.target_c:g} °C"
