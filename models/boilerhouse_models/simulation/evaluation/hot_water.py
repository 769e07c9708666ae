"""The three ways of metering hot water, against the heat that each simulated flat really took."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from boilerhouse_models.accounting.metering.energy_content import hot_water_kwh_per_m3
from boilerhouse_models.accounting.metering.heat_from_flow import flow_intervals
from boilerhouse_models.accounting.metering.pipe_sensor import pipe_intervals
from boilerhouse_models.basics.fluids import PURE_WATER
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.simulation.plants.flats.plant import FLATS
from boilerhouse_models.simulation.plants.flats.taps import (
    COLD_C,
    ROOM_C,
    STEP_S,
    TAPS,
    FlatTaps,
    Household,
    TapDay,
    branch_temperatures_c,
)
from boilerhouse_models.site.sections.meters import Meter

_TIMES_S = np.arange(0, DAY_S, STEP_S)
_CALORIMETER = Meter.model_validate(
    {"kind": "hot_water", "flow": "f", "supply": "s", "return": "r"}
)
_CLAMP = Meter(pipe="p")
_IMMERSED_LAG_S, _CLAMPED_LAG_S = 2.0, 12.0
# A water meter's wheel stands still below this.
_STARTING_L_S = 10 / 3600
_STEPS_IN_A_CLAMP_READING = 2


@dataclass(frozen=True)
class Trial:
    """By flat. The methods that give shares only are scaled to the true sum, as a bill does."""

    true_kwh: Floats
    found_kwh: dict[str, Floats]

    def errors_percent(self, method: str) -> Floats:
        return np.asarray(100 * (self.found_kwh[method] / self.true_kwh - 1))


class _Instruments:
    """One flat's, each with an error of its own."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._volume_factor = rng.uniform(0.98, 1.02)
        self._offsets_k = rng.uniform(-0.3, 0.3, 2)
        self._contacts = rng.uniform(0.85, 0.95, len(TAPS))

    def read(self, day: TapDay, branches_c: Floats) -> dict[str, float]:
        """`branches_c` has a column for each tap, and then one for where the flat's pipe enters."""
        flow_l_s = day.flow_l_s.sum(axis=1)
        flow_m3h = 3.6 * flow_l_s * self._volume_factor * (flow_l_s >= _STARTING_L_S)
        hot_c, cold_c = branches_c[:, -1] + self._offsets_k[0], COLD_C + self._offsets_k[1]
        inputs = (Series(_TIMES_S, v) for v in (flow_m3h, hot_c, np.full(len(hot_c), cold_c)))
        clamps_c = ROOM_C + (branches_c[:, :-1] - ROOM_C) * self._contacts
        shown_c = np.round(16 * self._rng.normal(clamps_c, 0.04))[::_STEPS_IN_A_CLAMP_READING] / 16
        pipes = (Series(_TIMES_S[::_STEPS_IN_A_CLAMP_READING], values) for values in shown_c.T)
        return {
            "calorimetric": flow_intervals(_CALORIMETER, PURE_WATER, *inputs).amounts.sum(),
            "volume": flow_m3h.sum() * STEP_S / 3600 * hot_water_kwh_per_m3(_CALORIMETER),
            "proportional": sum(pipe_intervals(_CLAMP, pipe).amounts.sum() for pipe in pipes),
            # It fades for as long as the pipe is warm, whether water runs or not.
            "indicator": (clamps_c - ROOM_C).sum(),
        }


def compare_methods(
    households: Sequence[Household], days: int, seed: int, on_progress: Callable[[float], None]
) -> Trial:
    rng, noise = random.Random(seed), np.random.default_rng(abs(seed))
    flats = [FlatTaps(n, households[n % len(households)], rng) for n in range(FLATS)]
    instruments = [_Instruments(noise) for _ in flats]
    rest_c = np.array([[*flat.rest_c, ROOM_C] for flat in flats])
    lag_s = np.array([*[_CLAMPED_LAG_S] * len(TAPS), _IMMERSED_LAG_S])
    true_kwh, found, last_c = np.zeros(FLATS), dict[str, Floats](), rest_c
    for number in range(days):
        today = [flat.day(number) for flat in flats]
        flows = [np.column_stack((day.flow_l_s, day.flow_l_s.sum(axis=1))) for day in today]
        riser_c = np.stack([day.riser_c[:, None] for day in today], axis=1)
        branches_c = branch_temperatures_c(riser_c, np.stack(flows, axis=1), rest_c, last_c, lag_s)
        last_c = branches_c[-1]
        for index, day in enumerate(today):
            kwh_per_m3 = PURE_WATER.heat_kwh_per_m3(day.riser_c, np.array(COLD_C), day.riser_c)
            true_kwh[index] += day.flow_l_s.sum(axis=1) @ kwh_per_m3 * STEP_S / 1000
            for method, value in instruments[index].read(day, branches_c[:, index]).items():
                found.setdefault(method, np.zeros(FLATS))[index] += value
        on_progress((number + 1) / days)
    for method in ("proportional", "indicator"):
        found[method] *= true_kwh.sum() / (found[method].sum() or 1)
    return Trial(true_kwh, found)
