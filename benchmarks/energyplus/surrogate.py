"""A fast stand-in for EnergyPlus, on which thousands of curves can be tried side by side.

It only says how a run differs from a true one nearby, so it needs no model of weather or people.
"""

import numpy as np
from scipy.signal import lfilter

from benchmarks.energyplus.heating import BOILER_KW, EFFICIENCIES
from benchmarks.energyplus.plant import Sample, simulate
from benchmarks.energyplus.score import SCORED, TARGETS_C
from benchmarks.energyplus.weather import TRIAL
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import STEP_H, STEP_S
from boilerhouse_models.simulation.closed_loop import CYCLE_S
from boilerhouse_models.simulation.evaluation.heating_curves import Rule

HIGHEST_C = 75.0
_CYCLES_A_STEP = round(STEP_S / CYCLE_S)
# Rooms and return answer to the heat as a sum of lags with these time constants.
_LAGS_H = np.array([0.01, 0.2, 0.5, 1.2, 3, 8, 24, 80, 250])
_KEPT = np.exp(-STEP_H / _LAGS_H)


def by_step(values: Floats) -> Floats:
    return np.asarray(values.reshape(-1, _CYCLES_A_STEP).mean(axis=1))


def step_at(now_s: float) -> int:
    return int((now_s - TRIAL.start_s) // STEP_S)


class Surrogate:
    def __init__(self) -> None:
        """Fitted on two runs with random supplies, whose difference is the heating's doing."""
        one, other = _shaken(1), _shaken(2)
        self._response = np.linalg.lstsq(
            _lagged_kw(one) - _lagged_kw(other), _answers_c(one) - _answers_c(other)
        )[0].T
        supply_c, heat_kw = by_step(one.supply_c)[1:], by_step(one.heat_kw)
        causes = np.column_stack([supply_c, _answers_c(one)[:-1], heat_kw[:-1]])
        firing = by_step(one.heat_kw > 0)[1:] == 1
        self._firing = np.linalg.lstsq(causes[firing], heat_kw[1:][firing])[0]
        self.anchor(one)

    def anchor(self, run: Sample) -> None:
        """With this run's heat, it then gives exactly this run's temperatures."""
        self._unheated_c = (_answers_c(run) - _lagged_kw(run) @ self._response.T)[:, :, None]

    def scores(self, rule: Rule, count: int) -> tuple[Floats, Floats]:
        """Each candidate's gas in kWh, and its discomfort in K·h."""
        steps, kept = len(self._unheated_c), _KEPT[:, None]
        answers_c, heats_kw = np.empty((steps, 2, count)), np.empty((steps, count))
        lagged_kw, heat_kw = np.zeros((len(_KEPT), count)), np.zeros(count)
        now_c = np.repeat(self._unheated_c[0], count, axis=1)
        per_supply, per_answer, per_heat = self._firing[0], self._firing[1:3], self._firing[3]
        for step in range(steps):
            supply_c = np.minimum(rule.supply_c(step, now_c[0]), HIGHEST_C)
            wanted_kw = per_supply * supply_c + per_answer @ now_c + per_heat * heat_kw
            heats_kw[step] = heat_kw = np.minimum(np.maximum(wanted_kw, 0), BOILER_KW)
            lagged_kw = kept * lagged_kw + (1 - kept) * heat_kw
            answers_c[step] = now_c = self._unheated_c[step] + self._response @ lagged_kw
        scored = by_step(SCORED) == 1
        efficiency = np.interp(answers_c[scored, 1], [*EFFICIENCIES], [*EFFICIENCIES.values()])
        cold_k = (by_step(TARGETS_C)[scored, None] - answers_c[scored, 0]).clip(min=0)
        return STEP_H * (heats_kw[scored] / efficiency).sum(axis=0), STEP_H * cold_k.sum(axis=0)


def _shaken(seed: int) -> Sample:
    random, steps = np.random.default_rng(seed), step_at(TRIAL.end_s) + 1
    supplies_c = 35 + sum(
        np.repeat(random.uniform(-size_k, size_k, steps), held)[:steps]
        for held, size_k in ((2, 3), (16, 9), (200, 4))
    )
    return simulate(TRIAL, lambda now_s, _: float(supplies_c[step_at(now_s)]))


def _lagged_kw(run: Sample) -> Floats:
    heat_kw = by_step(run.heat_kw)
    return np.column_stack([lfilter([1 - kept], [1, -kept], heat_kw) for kept in _KEPT])


def _answers_c(run: Sample) -> Floats:
    return np.column_stack([by_step(run.room_c), by_step(run.return_c)])
