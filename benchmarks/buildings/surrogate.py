"""A fast stand-in for the fabric, on which hundreds of thermostats are tried side by side.

It only says how a run differs from a true one nearby, so it needs no model of weather or people.
It serves the search alone: every figure that is reported comes from a true run.
"""

import copy

import numpy as np
from scipy.signal import lfilter

from benchmarks.buildings.score import LEAD_IN_STEPS, fabric_kwh, part, targets_c
from benchmarks.buildings.thermostat import Thermostat
from tests.support.buildings.description import STEP_H
from tests.support.buildings.plant import Plant, Sample

# Each room answers to each emitter as a sum of lags with these time constants.
_KEPT = np.exp(-STEP_H / np.array([0.03, 0.15, 0.5, 1.5, 5, 15, 45, 130]))


class Surrogate:
    def __init__(self, plant: Plant, anchor: Sample) -> None:
        """Fitted on how the rooms change when random heat is added to that of a true run."""
        self._plant, run = plant, part(anchor, LEAD_IN_STEPS)
        random, (steps, rooms) = np.random.default_rng(0), run.given_kw.shape
        causes, effects = [], []
        # One run for each emitter: shaken together, their slow effects cannot be told apart.
        for emitter in range(rooms):
            shake = sum(np.repeat(random.normal(size=steps), held)[:steps] for held in (6, 48, 400))
            added_kw = np.zeros((steps, rooms))
            added_kw[:, emitter] = 0.1 * run.given_kw.mean() * (shake - 2)
            with plant.fabric.branch() as fabric:
                rooms_c = [fabric.step(kw) for kw in (run.given_kw + added_kw).tolist()]
            causes.append(_lagged_kw(added_kw))
            effects.append(rooms_c - run.rooms_c)
        self._response = np.linalg.lstsq(np.vstack(causes), np.vstack(effects))[0].T
        self._targets_c = targets_c(plant.building, run.time_s)[:, :, None]
        self.anchor(anchor)

    def anchor(self, trace: Sample) -> None:
        """With this run's heat, it then gives exactly this run's temperatures."""
        run = part(trace, LEAD_IN_STEPS)
        self._unheated_c = (run.rooms_c - _lagged_kw(run.given_kw) @ self._response.T)[:, :, None]
        self._before = part(trace, LEAD_IN_STEPS - 1, -1)

    def scores(self, tuning: dict[str, np.ndarray], count: int) -> tuple[np.ndarray, np.ndarray]:
        """Each candidate's fuel in kWh, up to a constant, and its discomfort in K·h a day."""
        building, heating = self._plant.building, copy.deepcopy(self._plant.heating)
        thermostat, rooms = Thermostat(building, tuning), len(building.rooms)
        rooms_c = np.empty((len(self._unheated_c), rooms, count))
        sums_kw, kept = np.zeros((len(_KEPT), rooms, count)), _KEPT[:, None, None]
        response, flat_kw = self._response * np.repeat(1 - _KEPT, rooms), sums_kw.reshape(-1, count)
        now_c, heats_kw, fuels_kw = self._before.rooms_c[0][:, None] + np.zeros(count), 0.0, 0.0
        outside = zip(self._before.time_s.tolist(), self._before.outdoor_c.tolist(), strict=True)
        for step, (time_s, outdoor_c) in enumerate(outside):
            each_c = list(now_c)
            setpoint_c = thermostat.setpoint_c(time_s, outdoor_c, each_c)
            _, _, heat_kw, fuel_kw, given_kw = heating.step(setpoint_c, each_c)
            heats_kw, fuels_kw = heats_kw + heat_kw, fuels_kw + fuel_kw
            sums_kw *= kept
            sums_kw += np.array(np.broadcast_arrays(*given_kw))
            rooms_c[step] = now_c = self._unheated_c[step] + response @ flat_kw
        stored_kwh = fabric_kwh(building, rooms_c) + heating.stored_kwh()
        start_kwh = fabric_kwh(building, self._before.rooms_c[:1]) + self._before.emitters_kwh[0]
        fuel_kwh = fuels_kw * (STEP_H - (stored_kwh - start_kwh) / heats_kw.clip(min=1))
        return fuel_kwh, 24 * (self._targets_c - rooms_c).clip(min=0).mean(axis=(0, 1))


def _lagged_kw(given_kw: np.ndarray) -> np.ndarray:
    return np.hstack([lfilter([1 - kept], [1, -kept], given_kw, axis=0) for kept in _KEPT])
