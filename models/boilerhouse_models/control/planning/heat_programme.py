"""The economic MPC problem for the zones and their sources, as a quadratic programme.

    minimise  Σ cost·output + loss·heat² + header loss + b·miss + c·miss² + d·(heat − emitted)²
    with      each zone's model,  0 ≤ heat,  drive ≤ max,  lowest − miss ≤ room
              Σ output = fixed + Σ heat,  low ≤ output ≤ high,  Σ output ≤ cap

The square of the heat stands for the efficiency that a warmer return costs. Comfort is soft and
the equipment's limits are hard, so a cold building is never infeasible.
"""

from typing import Any

import cvxpy as cp
import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.peak_programme import add_peaks, peak_values
from boilerhouse_models.control.planning.problem import (
    STEP_H,
    STEPS,
    Dynamics,
    HeatProblem,
    HeatSolution,
)
from boilerhouse_models.control.planning.programme import Programme, value_of

# Little can be done about the next minutes, and trying would only follow the sensors' noise.
_FIRST_COLD_PER_K = (4.0, 10.0, 25.0)
# A burst of heat costs a heat pump its COP, or calls in a boiler.
_PATIENT_COLD_PER_K = (1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 14.0, 22.0)
# Cheap hours may warm the rooms this far above comfort. Beyond, a kelvin counts as this much cold.
_PREHEAT_K = 1.0
_WARM_AS_COLD = 0.1
_DUMP_COST = 0.5
# For each kilowatt-hour and step: of surplus in the buffer, and beyond its limits.
_BUFFER_LOSS_COST, _BUFFER_MISS_COST = 0.006, 4.0
# Solved but not shown: near its end any plan lets the building cool, as nothing comes after.
_RUN_OUT_STEPS = 8
_HORIZON = STEPS + _RUN_OUT_STEPS


class HeatProgramme(Programme):
    def __init__(self, shape: HeatProblem) -> None:
        super().__init__()
        self._heat: list[Any] = []
        self._drive: list[Any] = []
        self._room: list[Any] = []
        self._emitted: list[Any] = []
        self._constraints: list[Any] = []
        self._output = output = cp.Variable((len(shape.sources), _HORIZON))
        # A burner that is held on with nowhere to put its heat stops on its own thermostat.
        dumped = cp.Variable(_HORIZON, nonneg=True)
        cost = cp.sum(cp.multiply(self.given("cost", *output.shape), output))
        cost += _DUMP_COST * cp.sum(dumped)
        cost += add_peaks(self, shape.sources, output, self._constraints)
        load = self.given("fixed", _HORIZON)
        for index, zone in enumerate(shape.zones):
            cost += self._add_zone(index, zone.dynamics)
            load += self.given(f"kw{index}") * self._heat[index]
            if zone.supply_cost:
                cost += self._add_supply_cost(index, zone.dynamics)
        if shape.buffer:
            charge, buffer_cost = self._add_buffer()
            load, cost = load + charge, cost + buffer_cost
        if shape.header_loss_kw_per_k and shape.zones:
            header = cp.Variable(_HORIZON)
            cost += self.given("header_loss") * cp.sum(header)
            self._constraints += [header >= self.given("least_header", _HORIZON)]
            self._constraints += [
                header >= self.given(f"rise{index}") * drive
                for index, drive in enumerate(self._drive)
            ]
        self._constraints += [
            cp.sum(output, axis=0) == load + dumped,
            load <= self.given("cap", _HORIZON),
            output >= self.given("low", *output.shape),
            output <= self.given("high", *output.shape),
        ]
        self.problem = cp.Problem(cp.Minimize(cost), self._constraints)

    def __call__(
        self, problem: HeatProblem, low_kw: Floats, high_kw: Floats, deadline_s: float
    ) -> HeatSolution:
        # In units of the whole building's loss, so that the numbers are alike for any size.
        unit_kw = sum(zone.kw_per_k for zone in problem.zones) or 1.0
        cap_kw = np.minimum(problem.cap_kw, high_kw.sum(axis=0))
        values: dict[str, Any] = {
            "cost": _run_out(np.array([source.cost_per_kwh for source in problem.sources])),
            # Zones get what the fixed load leaves, and never less than nothing.
            "fixed": _run_out(np.minimum(problem.fixed_kw, cap_kw)) / unit_kw,
            "cap": _run_out(cap_kw) / unit_kw + 1e-4,
            "low": _run_out(low_kw) / unit_kw,
            "high": _run_out(high_kw) / unit_kw + 1e-4,
            "header_loss": problem.header_loss_kw_per_k / unit_kw,
            "least_header": _run_out(problem.least_header_excess_k),
        }
        for index, zone in enumerate(problem.zones):
            model, share = zone.dynamics, zone.kw_per_k / unit_kw
            # An emitter that is already past the limit can only cool.
            cooling_k = model.start[-1] * model.transition[-1, -1] ** np.arange(_HORIZON)
            named = {
                "kw": share,
                "start": model.start,
                "forcing": _run_out(model.forcing.T),
                "lowest": _run_out(zone.lowest_c),
                "highest": zone.comfort_c + _PREHEAT_K,
                "max": np.maximum(zone.max_drive_k, cooling_k + 1e-3),
                "loss": share * zone.loss_per_k,
                "move": share * zone.move_per_k2,
                "cold": share * np.minimum(zone.cold_per_k, _ramp(zone.supply_cost is not None)),
                "very_cold": share * zone.cold_per_k2,
                "rise": zone.supply_per_k,
            }
            if supply := zone.supply_cost:
                named |= {
                    "lift2_": share * _run_out(supply.per_k2),
                    "lift": share * _run_out(supply.per_k),
                    "reach": _run_out(supply.reach_k),
                    "beyond": share * _run_out(supply.beyond_per_k) + 1e-4,
                }
            values |= {f"{name}{index}": value for name, value in named.items()}
        if buffer := problem.buffer:
            values |= {
                "buffer_level": [buffer.level_kwh / unit_kw],
                "buffer_cost": _run_out(buffer.holding_cost),
                "buffer_size": _run_out(buffer.capacity_kwh) / unit_kw + 1e-4,
                "buffer_needed": _run_out(buffer.needed_kwh) / unit_kw,
            }
            for index, per_k in enumerate(buffer.needed_per_k):
                values[f"buffer_per_k{index}"] = _run_out(per_k) / unit_kw
        self.solve(values | peak_values(problem.sources, unit_kw), deadline_s)
        heat_k, drive_k, room_c = (
            np.array([value_of(row)[:STEPS] for row in rows]).reshape(-1, STEPS)
            for rows in (self._heat, self._drive, self._room)
        )
        output_kw = (value_of(self._output)[:, :STEPS] * unit_kw).clip(0, high_kw)
        firing = (output_kw > 0.002 * high_kw + 1e-3 * unit_kw).astype(float)
        buffer_kwh = None
        if problem.buffer:
            level, surplus = (value_of(each)[:STEPS] * unit_kw for each in self._buffer)
            buffer_kwh = level * (surplus > 0.05 * problem.buffer.capacity_kwh + 0.01 * level)
        return HeatSolution(
            heat_k.clip(min=0), drive_k.clip(min=0), room_c, output_kw * firing, firing, buffer_kwh
        )

    def _add_buffer(self) -> tuple[Any, Any]:
        """The heat that goes into it, and its cost. A rising supply must first warm the buffer."""
        surplus, lack, excess = (cp.Variable(_HORIZON, nonneg=True) for _ in range(3))
        level, needed = cp.Variable(_HORIZON), self.given("buffer_needed", _HORIZON)
        for index, drive in enumerate(self._drive):
            needed += cp.multiply(self.given(f"buffer_per_k{index}", _HORIZON), drive)
        self._buffer = level, surplus
        self._constraints += [
            level == needed + surplus - lack,
            surplus <= self.given("buffer_size", _HORIZON) + excess,
        ]
        before = cp.hstack([self.given("buffer_level", 1), level[:-1]])
        cost = (self.given("buffer_cost", _HORIZON) + _BUFFER_LOSS_COST) @ surplus
        return (level - before) / STEP_H, cost + _BUFFER_MISS_COST * cp.sum(lack + excess)

    def _add_supply_cost(self, index: int, model: Dynamics) -> Any:
        """Over time, heat times drive sums to these squares, as the emitter only delays it."""
        heat, beyond = self._heat[index], cp.Variable(_HORIZON, nonneg=True)
        self._constraints += [beyond >= self._drive[index] - self.given(f"reach{index}", _HORIZON)]
        per_k2, share = self.given(f"lift2_{index}", _HORIZON, nonneg=True), model.prompt_share
        return (
            share * (per_k2 @ cp.square(heat))
            + (1 - share) * (per_k2 @ cp.square(self._emitted[index]))
            + self.given(f"lift{index}", _HORIZON) @ heat
            + self.given(f"beyond{index}", _HORIZON) @ beyond
        )

    def _add_zone(self, index: int, model: Dynamics) -> Any:
        order = len(model.start)
        heat, miss_k = (cp.Variable(_HORIZON, nonneg=True) for _ in range(2))
        states = cp.Variable((order, _HORIZON + 1))
        room, emitted = states[0, 1:], (states[-1, :-1] + states[-1, 1:]) / 2
        drive = model.prompt_share * heat + (1 - model.prompt_share) * emitted
        forcing = self.given(f"forcing{index}", order, _HORIZON)
        self._constraints += [
            states[:, 0] == self.given(f"start{index}", order),
            drive <= self.given(f"max{index}", _HORIZON),
            miss_k >= self.given(f"lowest{index}", _HORIZON) - room,
            miss_k >= _WARM_AS_COLD * (room - self.given(f"highest{index}")),
        ] + [
            states[row, 1:]
            == model.transition[row] @ states[:, :-1] + model.heat_input[row] * heat + forcing[row]
            for row in range(order)
        ]
        self._heat.append(heat)
        self._drive.append(drive)
        self._room.append(room)
        self._emitted.append(states[-1, 1:])
        comfort = self.given(f"cold{index}", _HORIZON) @ miss_k
        comfort += self.given(f"very_cold{index}", nonneg=True) * cp.sum_squares(miss_k)
        move_penalty = cp.sum_squares(heat - states[-1, :-1])
        efficiency = self.given(f"loss{index}", nonneg=True) * cp.sum_squares(heat)
        return efficiency + comfort + self.given(f"move{index}", nonneg=True) * move_penalty


def _ramp(patient: bool) -> Floats:
    first = _PATIENT_COLD_PER_K if patient else _FIRST_COLD_PER_K
    return np.append(first, np.full(_HORIZON - len(first), np.inf))


def _run_out(values: Floats) -> Floats:
    return np.concatenate([values, np.repeat(values[..., -1:], _RUN_OUT_STEPS, axis=-1)], axis=-1)
