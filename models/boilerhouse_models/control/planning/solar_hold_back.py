"""Holding the boiler back for the sun: a reheat gives only what carries the tank until it comes."""

import numpy as np

from boilerhouse_models.accounting.solar.collectors import expected_kw
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import STEP_H, STEPS
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.solar import SolarLoop

KWH_PER_L_K = 0.00115
_MAINS_C = 10.0
# Of the curve's heat, after the pipes and with room for a forecast that is wrong.
_COUNTED_ON = 0.85
# Of the fluid over the water around its coil.
_COIL_LEAD_K = 10.0
# The sun is waited for only if it should come within this long.
_MOST_WAIT_STEPS = 24


def solar_gain_kw(
    tank: HotWater,
    loop: SolarLoop,
    lower_c: float,
    sun_w_m2: Floats,
    outdoor_c: Floats,
    demand_kw: Floats,
) -> Floats:
    """What reaches the boiler's part of the tank, once the water below it is as warm."""
    assert loop.collectors
    kwh_per_k, gains_kw = tank.solar_volume_l * KWH_PER_L_K, np.zeros(STEPS)
    ceiling_c = min(tank.min_c, loop.tank_target_c if loop.store else loop.tank_max_c)
    for step, (sun, cold, drawn_kw) in enumerate(
        zip(sun_w_m2.tolist(), outdoor_c.tolist(), demand_kw.tolist(), strict=True)
    ):
        caught_kw = _COUNTED_ON * max(
            expected_kw(loop.collectors, sun, lower_c + _COIL_LEAD_K - cold), 0.0
        )
        warm_share = min(max((lower_c - _MAINS_C) / (tank.min_c - _MAINS_C), 0.0), 1.0)
        room_kw = (ceiling_c - lower_c) * kwh_per_k / STEP_H + warm_share * drawn_kw
        kept_kw = min(caught_kw, max(room_kw, 0.0))
        gains_kw[step] = (caught_kw - kept_kw) * (ceiling_c >= tank.min_c)
        if kwh_per_k:
            lower_c = max(
                lower_c + (kept_kw - warm_share * drawn_kw) * STEP_H / kwh_per_k, _MAINS_C
            )
    return gains_kw


def held_back_c(
    tank: HotWater, low_c: float, demand_kw: Floats, gain_kw: Floats
) -> tuple[Floats, Floats]:
    """For each step, the highest temperatures at which a reheat need start and stop."""
    falls_k = (demand_kw - gain_kw) * STEP_H / (tank.volume_l * KWH_PER_L_K)
    start_c, stop_c = np.full(STEPS, np.inf), np.full(STEPS, np.inf)
    needed_k, sunny_step = 0.0, None
    for step in reversed(range(STEPS)):
        # How far the tank falls, at the worst, before the sun lifts it again.
        needed_k = max(needed_k + float(falls_k[step]), 0.0)
        if falls_k[step] < 0:
            needed_k, sunny_step = 0.0, step
        if sunny_step is not None:
            stop_c[step] = low_c - tank.hold_back_k + needed_k
            start_c[step] = stop_c[step] if sunny_step - step <= _MOST_WAIT_STEPS else np.inf
    return start_c, stop_c
