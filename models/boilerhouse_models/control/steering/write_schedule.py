"""Fits a day of wanted values with as few steps as the budget of writes allows.

Each write has a price, in K²·h of missed supply. Dynamic programming finds the steps that make
the squared miss plus the prices least, for a ladder of prices at once. The cheapest price whose
writes fit the budget wins. So writes go to a setback or a warm-up first, and a miss that is small
or brief never moves the device.
"""

from dataclasses import dataclass

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import STEP_H

_PRICES = 2.0 ** np.arange(16)
# The rest of the budget is for what no plan foresees.
_PLANNED_SHARE = 0.7
# A write costs this many prices more just after another, whose effect has yet to show.
_HASTE, _SETTLING_H = 4.0, 1.5


@dataclass(frozen=True)
class Writing:
    """`held` is the value in the device. `affordable` counts the writes allowed by each step."""

    held: float | None
    step: float
    kelvins_per_unit: float
    least_price: float
    shortest_steps: int
    since_write_h: float
    affordable: Floats | None


def schedule_writes(wanted: Floats, writing: Writing) -> list[tuple[int, float]]:
    """The step and the value of each write."""
    count, weight = len(wanted), STEP_H * writing.kelvins_per_unit**2
    sums, squares = (np.append(0.0, np.cumsum(series)) for series in (wanted, wanted**2))
    # Row i, column j: one value from step i up to step j.
    lengths = np.arange(count + 1) - np.arange(count + 1)[:, None]
    totals = sums - sums[:, None]
    levels = np.round(totals / lengths.clip(min=1) / writing.step) * writing.step
    misses = weight * (squares - squares[:, None] - 2 * levels * totals + lengths * levels**2)
    misses[:, :count][lengths[:, :count] < writing.shortest_steps] = np.inf
    prices = writing.least_price * _PRICES
    best, following = np.zeros((len(prices), count + 1)), np.zeros((len(prices), count), int)
    for start in reversed(range(count)):
        costs = misses[start, start + 1 :] + best[:, start + 1 :]
        following[:, start] = start + 1 + costs.argmin(axis=1)
        best[:, start] = prices + costs.min(axis=1)
    firsts = np.zeros(len(prices), int)
    if writing.held is not None:
        kept = weight * np.append(0.0, np.cumsum((wanted - writing.held) ** 2))
        after_h = writing.since_write_h + STEP_H * np.arange(count + 1)
        haste = _HASTE * (1 - after_h / _SETTLING_H).clip(min=0)
        firsts = (kept + best + prices[:, None] * haste).argmin(axis=1)
    for start, nexts in zip(firsts.tolist(), following.tolist(), strict=True):
        writes = []
        while start < count:
            writes.append((start, round(float(levels[start, nexts[start]]), 9)))
            start = nexts[start]
        if _fit(writes, writing.affordable):
            break
    return writes


def _fit(writes: list[tuple[int, float]], affordable: Floats | None) -> bool:
    return affordable is None or all(
        before < _PLANNED_SHARE * affordable[start] for before, (start, _) in enumerate(writes)
    )
