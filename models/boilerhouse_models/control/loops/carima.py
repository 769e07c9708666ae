"""The CARIMA model of one output:  A(q⁻¹)·y(k) = Σ B(q⁻¹)·u(k − nk) + T(q⁻¹)·ξ(k)/Δ.

Running the model in increments gives the same G and f as the Diophantine recursion. With T = 1 it
is the textbook predictor; T = 1 − t·q⁻¹ keeps a sensor's noise from being taken for a trend.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import mul
from typing import Self

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.loop_model import LoopModel


@dataclass(frozen=True)
class Carima:
    """`a` starts with 1. Each of `b` starts at q⁻¹, with leading zeros for the dead time."""

    a: tuple[float, ...]
    b: Mapping[str, tuple[float, ...]]
    noise_filter: float = 0.0

    @classmethod
    def sampled(cls, model: LoopModel, step_s: float, noise_filter: float = 0.0) -> Self:
        first, second = (math.exp(-step_s / lag_s) for lag_s in (model.lag_s, model.second_lag_s))
        whole, part = divmod(model.dead_s / step_s, 1)
        shape = np.array([0.0] * int(whole) + [1 - part, part]) * (1 - first) * (1 - second)
        if model.lead_s:
            zero = math.exp(-step_s / model.lead_s)
            shape = np.convolve(shape, [1, -zero]) / (1 - zero)
        b = {name: tuple((gain * shape).tolist()) for name, gain in model.gains.items()}
        return cls((1.0, -first - second, first * second), b, noise_filter)

    def step_response(self, signal: str, steps: int) -> Floats:
        return self._through_poles(np.convolve(self.b[signal], np.ones(steps))[:steps])

    def free_response(
        self,
        output: float,
        output_changes: Sequence[float],
        input_changes: Mapping[str, Sequence[float]],
        innovation: float,
        steps: int,
    ) -> Floats:
        """The output if no input moves again. Changes are newest first.

        An input's newest change is the one made a step ago.
        """
        pushes = np.zeros(steps)
        pushes[0] = -self.noise_filter * innovation
        histories = [(self.b[name][1:], input_changes.get(name, ())) for name in self.b]
        for weights, changes in [*histories, (tuple(-a for a in self.a[1:]), output_changes)]:
            for age, change in enumerate(changes[: len(weights)]):
                if change:
                    rest = weights[age : age + steps]
                    pushes[: len(rest)] += np.multiply(rest, change)
        return np.asarray(output + np.cumsum(self._through_poles(pushes)))

    def _through_poles(self, pushes: Floats) -> Floats:
        """1 / A. Too short to be worth the second that importing scipy.signal costs."""
        poles = self.a[:0:-1]
        outputs = [0.0] * len(poles)
        for step, push in enumerate(pushes.tolist()):
            outputs.append(push - sum(map(mul, poles, outputs[step:])))
        return np.array(outputs[len(poles) :])

    def next_innovation(
        self,
        output_changes: Sequence[float],
        input_changes: Mapping[str, Sequence[float]],
        innovation: float,
    ) -> float:
        """ξ(k), from the changes up to the output's present one."""
        explained = sum(
            weight * change
            for name, weights in self.b.items()
            for weight, change in zip(weights, input_changes.get(name, ()), strict=False)
        )
        happened = sum(a * change for a, change in zip(self.a, output_changes, strict=False))
        return happened - explained + self.noise_filter * innovation
