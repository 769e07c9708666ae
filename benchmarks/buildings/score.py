"""What a run comes to. Everything is judged on true air temperatures, not on the sensors."""

from dataclasses import dataclass

import numpy as np

from tests.support.buildings.description import (
    COMFORT_FROM_H,
    FURNITURE_FACTOR,
    STEP_H,
    STEP_S,
    STEPS_A_DAY,
    Building,
    capacity_j_m2_k,
    inside_insulation,
    resistance_m2_k_w,
)
from tests.support.buildings.plant import Sample

_J_PER_KWH, _FILM_M2_K_W = 3.6e6, 0.25
LEAD_IN_STEPS = 3 * STEPS_A_DAY
"""A trace begins with this much of the history, which tells how warm the walls are at the start."""


def as_trace(samples: list[Sample]) -> Sample:
    """With an array over time in each field."""
    return Sample(*map(np.array, zip(*samples, strict=True)))


def part(trace: Sample, start: int, end: int | None = None) -> Sample:
    return Sample(*(values[start:end] for values in trace))


def targets_c(building: Building, times_s: np.ndarray) -> np.ndarray:
    """By step and room. Residents who turn their valve below the target ask for no more."""
    asked_c = [room.valve_c or np.inf for room in building.rooms]
    return np.minimum.outer([building.target_c(t - STEP_S / 2) for t in times_s], asked_c)


def fabric_kwh(building: Building, rooms_c: np.ndarray):
    """The heat in air, walls and slabs at the end of a series of room temperatures.

    Each surface, as far as its insulation, is taken to follow its room with one time constant.
    """
    ages_s, total_j = STEP_S * np.arange(len(rooms_c))[::-1], 0.0
    for index, room in enumerate(building.rooms):
        weights_j_k = FURNITURE_FACTOR * room.air_j_k * (ages_s == 0)
        for layers, m2 in building.envelope(room) + building.inner_surfaces(room):
            warm = inside_insulation(layers)
            lag_s = capacity_j_m2_k(warm) * (_FILM_M2_K_W + resistance_m2_k_w(warm) / 3)
            weights = np.exp(-ages_s / lag_s)
            weights_j_k = weights_j_k + m2 * capacity_j_m2_k(warm) * weights / weights.sum()
        total_j = total_j + weights_j_k @ rooms_c[:, index]
    return total_j / _J_PER_KWH


@dataclass(frozen=True)
class Score:
    fuel_kwh: float
    """Less what it took to leave the building warmer than it was found, or plus what that saved."""
    burned_kwh: float
    discomfort_kh_d: float
    """How far and how long each room is below its target, as a mean over the rooms."""
    discomfort_of_mean_kh_d: float
    deepest_fall_k: float
    """Of any room. The day's target holds from the schedule's first minute."""
    deepest_fall_after_first_hour_k: float
    coldest_room_c: float
    """The lowest of the rooms' means over the hours of comfort."""
    mean_supply_c: float
    at_max_supply_share: float
    travel_k_d: float
    """Of the supply setpoint, whoever computes it."""


def score(building: Building, trace: Sample, days: int) -> Score:
    end = LEAD_IN_STEPS + days * STEPS_A_DAY
    run = part(trace, LEAD_IN_STEPS, end)
    before_kwh, after_kwh = (
        fabric_kwh(building, trace.rooms_c[:step]) + trace.emitters_kwh[step - 1]
        for step in (LEAD_IN_STEPS, end)
    )
    burned_kwh = run.fuel_kw.sum() * STEP_H
    fuel_per_heat = run.fuel_kw.sum() / max(run.heat_kw.sum(), 1e-9)
    wanted_c = targets_c(building, run.time_s)
    cold_k = wanted_c - run.rooms_c
    comfort = wanted_c[:, 0] > wanted_c[:, 0].min()
    first_hour = building.climate.hour(run.time_s - STEP_S / 2) // 1 == COMFORT_FROM_H
    figures = (
        burned_kwh - (after_kwh - before_kwh) * fuel_per_heat,
        burned_kwh,
        24 * cold_k.clip(min=0).mean(),
        24 * cold_k.mean(axis=1).clip(min=0).mean(),
        max(cold_k.max(), 0),
        max(cold_k[~first_hour].max(), 0),
        run.rooms_c[comfort].mean(axis=0).min(),
        run.supply_c.mean(),
        (run.setpoint_c > building.max_supply_c - 0.3).mean(),
        abs(np.diff(run.setpoint_c)).sum() / days,
    )
    return Score(*map(float, figures))
