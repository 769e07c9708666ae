"""What a run of the trial comes to."""

from dataclasses import dataclass

import numpy as np

from benchmarks.energyplus.building import ZONE
from benchmarks.energyplus.plant import Sample
from benchmarks.energyplus.product import SITE
from benchmarks.energyplus.weather import TRIAL
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.simulation.closed_loop import CYCLE_S

_MIDDLES_S = np.arange(TRIAL.start_s + CYCLE_S / 2, TRIAL.end_s, CYCLE_S)
SCORED = TRIAL.settled_s < _MIDDLES_S
TARGETS_C = np.array([target_c(SITE.zones[ZONE], t, SITE.timezone) for t in _MIDDLES_S])
CYCLE_H = CYCLE_S / HOUR_S


@dataclass(frozen=True)
class Score:
    """Discomfort is how far and long the true air temperature lies below its target."""

    gas_kwh: float
    discomfort_kh: float
    worst_cold_k: float
    mean_room_c: float
    efficiency: float


def score(run: Sample) -> Score:
    cold_k = (TARGETS_C - run.room_c)[SCORED].clip(min=0)
    return Score(
        float(run.gas_kw[SCORED].sum() * CYCLE_H),
        float(cold_k.sum() * CYCLE_H),
        float(cold_k.max()),
        float(run.room_c[SCORED].mean()),
        float(run.heat_kw[SCORED].sum() / run.gas_kw[SCORED].sum()),
    )
