"""The block's hot taps, five seconds at a time, and the pipes that lead to them."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, HOUR_S

STEP_S = 5.0
COLD_C, ROOM_C = 9.0, 21.0
TAPS = ("kitchen", "basin", "bath", "washer")
# Where each kind of draw happens, and its share of hot water if it is not mixed to `_MIXED_C`.
USES: Mapping[str, tuple[tuple[str, ...], float | None]] = {
    "FAUC": (("kitchen", "basin"), None),
    "SHWR": (("bath",), None),
    "BATH": (("bath",), None),
    "DWSH": (("kitchen",), 1.0),
    "CWSH": (("washer",), 0.22),
}
_MIXED_C = 40.5
_FLATS_ON_A_FLOOR = 3
_COOLING_S = 1200.0
# The water and the wall between the riser and a sensor hold as much heat as this much water.
_BRANCH_L = 0.25


class Draw(NamedTuple):
    use: str
    start_h: float
    duration_min: float
    flow_l_min: float


Household = Sequence[Sequence[Draw]]
"""Its kinds of day, each with its draws."""


@dataclass(frozen=True)
class TapDay:
    """By step, and the flows by tap too."""

    riser_c: Floats
    flow_l_s: Floats


def invented_households(seed: int) -> list[Household]:
    """Of one to six persons, for want of measured draws."""
    rng = random.Random(seed)

    def day(persons: int) -> list[Draw]:
        def when_h() -> float:
            return min(max(rng.gauss(*rng.choice([(7.5, 1), (13, 3), (19, 2)])), 0), 23.5)

        taps = (
            Draw("FAUC", when_h(), rng.expovariate(2), rng.uniform(1, 6))
            for _ in range(15 * persons)
        )
        showers = (
            Draw("SHWR", when_h(), rng.uniform(4, 12), rng.uniform(6, 10)) for _ in range(persons)
        )
        return [*taps, *showers, Draw("DWSH", when_h(), 2, 4), Draw("CWSH", when_h(), 4, 9)]

    return [[day(persons) for _ in range(7)] for persons in range(1, 7)]


class FlatTaps:
    def __init__(self, number: int, household: Household, rng: random.Random) -> None:
        self._household, self._rng = household, rng
        self._riser_c = 57.0 - 2.0 * (number // _FLATS_ON_A_FLOOR)
        self._throttles = [rng.uniform(0.75, 1.25) for _ in TAPS]
        self._first_day = rng.randrange(len(household))
        # One branch in six slopes upwards, and is warmed by the riser with its tap shut.
        self.rest_c = [ROOM_C + (rng.uniform(6, 14) if rng.random() < 1 / 6 else 0) for _ in TAPS]

    def day(self, number: int) -> TapDay:
        hours = np.arange(0, DAY_S, STEP_S) / HOUR_S
        # The tank cools under the evening's draws, and the circulation rests at night.
        riser_c = self._riser_c - 4 * np.exp(-(((hours - 20) / 2) ** 2))
        riser_c -= 7 * np.exp(-(((hours - 3) / 2) ** 2))
        edges_s = np.arange(0, DAY_S + 1, STEP_S)
        flow_l_s = np.zeros((len(hours), len(TAPS)))
        for draw in self._household[(self._first_day + number) % len(self._household)]:
            places, hot_share = USES[draw.use]
            tap, start_s = TAPS.index(self._rng.choice(places)), draw.start_h * HOUR_S
            open_s = np.diff(edges_s.clip(start_s, start_s + 60 * draw.duration_min))
            share = hot_share or ((_MIXED_C - COLD_C) / (riser_c - COLD_C)).clip(max=1)
            flow_l_s[:, tap] += (
                self._throttles[tap] * share * draw.flow_l_min / 60 * open_s / STEP_S
            )
        return TapDay(riser_c, flow_l_s)


def branch_temperatures_c(
    riser_c: Floats, flow_l_s: Floats, rest_c: Floats, first_c: Floats, lag_s: Floats
) -> Floats:
    """At each step's end, for many branches at once, as a sensor with that lag follows it."""
    drawn = flow_l_s > 0
    tau_s = np.where(drawn, _BRANCH_L / np.where(drawn, flow_l_s, 1) + lag_s, _COOLING_S)
    kept = np.exp(-STEP_S / tau_s)
    result = np.where(drawn, riser_c, rest_c) * (1 - kept)
    now_c = first_c
    for step_kept, step_c in zip(kept, result, strict=True):
        step_c += step_kept * now_c
        now_c = step_c
    return np.asarray(result)
