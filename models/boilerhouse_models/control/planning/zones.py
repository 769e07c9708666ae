"""A zone's part of the plan, from the optimiser or from the heating curve."""

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.emitter import (
    drive_at_supply_k,
    return_at_supply_c,
    supply_for_drive_c,
)
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.planning.heating_curve import curve_request_c
from boilerhouse_models.control.planning.inputs import PlanInputs, ZoneInputs
from boilerhouse_models.control.planning.plan import PlanStep, ZonePlan
from boilerhouse_models.control.planning.problem import STEP_H, STEPS, Dynamics, ZoneProblem

# Less heat than this is solver noise, and would only cycle a burner.
_NEGLIGIBLE_K = 0.3
# Within this of the limit, the supply goes to the limit itself.
_FULL_LOAD = 0.995
_NOTICEABLE_K = 0.3
_SHORTAGE_K = 1.5
_COLD_PER_K = 30.0
# Each step of a coarse sensor looks like a sudden change, which is not worth chasing.
_COARSE_MOVE_PER_K2, _RADIATORS_EXCESS_K = 0.04, 50.0
# Hotter water loses more in the pipes, whatever the boiler.
_PIPE_LOSS_PER_K = 0.0005


def curve_plan(inputs: PlanInputs, name: str, why_curve: str | None) -> ZonePlan:
    ahead = inputs.zones[name]
    steps = []
    for index, outdoor_c in enumerate(ahead.outdoor_c.tolist()):
        room_c = ahead.targets_c[index]
        if ahead.resting:
            requested_c = None
        elif why_curve and ahead.feedback_c:
            requested_c = ahead.feedback_c[index]
        else:
            requested_c = curve_request_c(ahead.zone, inputs.moments[index], outdoor_c)
        heat_kw = round(curve_load_kw(ahead, requested_c, room_c), 1) if ahead.kw_known else None
        supply_c, time_s = ahead.limited_c(requested_c), inputs.times_s[index]
        steps.append(
            PlanStep(time_s, supply_c, room_c, round(outdoor_c, 2), None, heat_kw, requested_c)
        )
    if ahead.resting:
        reason = (
            f"Summer mode: the last day averaged over {ahead.zone.summer_above_c:g} °C outdoors"
        )
        return ZonePlan("curve", reason, tuple(steps))
    reason = f"Heating curve{' with room feedback' * bool(ahead.feedback_c)}: {why_curve}"
    return ZonePlan("curve", reason, tuple(steps), ahead.zone.control == "mpc")


def curve_load_kw(ahead: ZoneInputs, requested_c: float | None, room_c: float) -> float:
    if requested_c is None:
        return 0.0
    return ahead.kw_per_k * drive_at_supply_k(
        ahead.emitter, min(requested_c, ahead.max_supply_c), room_c
    )


def zone_problem(
    ahead: ZoneInputs, dynamics: Dynamics, efficiency_loss_per_k: float
) -> ZoneProblem:
    zone, targets_c = ahead.zone, np.array(ahead.targets_c) + ahead.above_k
    design_k = drive_at_supply_k(ahead.emitter, zone.design_supply_c, DESIGN_ROOM_C)
    return_rise = (return_at_supply_c(zone, zone.design_supply_c) - DESIGN_ROOM_C) / design_k
    # It must outweigh the heat that a kelvin takes, or cold rooms would wait for cheap hours.
    cold_per_k = _COLD_PER_K + dynamics.air_capacity_h / STEP_H
    # A floor's supply moves little, whatever its heat does.
    steep = min((zone.design_supply_c - DESIGN_ROOM_C) / _RADIATORS_EXCESS_K, 1.0)
    return ZoneProblem(
        dynamics,
        # The end of a step is also the start of the next, and has to suit both.
        lowest_c=np.maximum(targets_c[:-1], targets_c[1:]),
        comfort_c=zone.comfort_c + ahead.above_k,
        max_drive_k=_max_drive_k(ahead),
        kw_per_k=ahead.kw_per_k,
        loss_per_k=return_rise * (_PIPE_LOSS_PER_K + efficiency_loss_per_k),
        supply_per_k=(zone.design_supply_c - DESIGN_ROOM_C) / design_k,
        cold_per_k=cold_per_k,
        cold_per_k2=cold_per_k,
        move_per_k2=ZoneProblem.move_per_k2 + _COARSE_MOVE_PER_K2 * ahead.coarseness * steep**2,
    )


def optimised_plan(
    inputs: PlanInputs,
    name: str,
    room_now_c: float,
    heat_k: Floats,
    drive_k: Floats,
    room_c: Floats,
) -> ZonePlan:
    ahead = inputs.zones[name]
    full_k = _FULL_LOAD * _max_drive_k(ahead)
    heats_k, drives_k, rooms_c = heat_k.tolist(), drive_k.tolist(), [room_now_c, *room_c.tolist()]
    steps = []
    for index in range(STEPS):
        requested_c = None
        if drives_k[index] > full_k and heats_k[index] > _NEGLIGIBLE_K:
            requested_c = ahead.max_supply_c
        elif heats_k[index] > _NEGLIGIBLE_K:
            meanwhile_c = (rooms_c[index] + rooms_c[index + 1]) / 2
            requested_c = round(supply_for_drive_c(ahead.emitter, drives_k[index], meanwhile_c), 1)
        steps.append(
            PlanStep(
                inputs.times_s[index],
                ahead.limited_c(requested_c),
                ahead.targets_c[index],
                round(float(ahead.outdoor_c[index]), 2),
                round(rooms_c[index + 1], 2),
                round(heats_k[index] * ahead.kw_per_k, 1) if ahead.kw_known else None,
                requested_c,
            )
        )
    reason, shortage = _reason(inputs, steps, room_now_c, ahead.above_k), None
    # Later than a cold building takes to recover.
    misses_k = [step.target_c - end_c for step, end_c in zip(steps, rooms_c[1:], strict=True)]
    worst = max(range(STEPS // 2, STEPS), key=lambda index: misses_k[index])
    if misses_k[worst] > _SHORTAGE_K:
        when = inputs.moments[worst + 1]
        shortage = f"the heat on offer is not enough: {rooms_c[worst + 1]:.0f} °C at {when:%H:%M}"
        reason = f"{reason}; {shortage}"
    return ZonePlan("mpc", reason, tuple(steps), shortage=shortage)


def _max_drive_k(ahead: ZoneInputs) -> float:
    """Reckoned for warm rooms, so that a plan never counts on more than it will get."""
    return drive_at_supply_k(ahead.emitter, ahead.max_supply_c, ahead.zone.comfort_c)


def _reason(inputs: PlanInputs, steps: list[PlanStep], room_c: float, above_k: float) -> str:
    now = steps[0]
    cold = room_c < now.target_c - _NOTICEABLE_K
    if now.wish_c is None:
        state = "Waiting for heat" if cold else "No heat needed"
        return f"{state}: rooms at {room_c:.1f} °C, target {now.target_c:g} °C"
    if cold:
        return f"Warming the rooms from {room_c:.1f} °C to {now.target_c:g} °C"
    if room_c <= now.target_c + max(above_k, 0.0) + _NOTICEABLE_K:
        return f"Holding {now.target_c:g} °C"
    for step, moment in zip(steps, inputs.moments, strict=False):
        if step.target_c > max(now.target_c, room_c - _NOTICEABLE_K):
            return f"Heating ahead for {step.target_c:g} °C at {moment:%H:%M}"
    return f"Storing heat in the building, now at {room_c:.1f} °C, as it would cost more later"
