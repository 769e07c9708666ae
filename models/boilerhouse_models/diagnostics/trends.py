"""Averages, and how far a figure has moved from what it was under like conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.diagnostics.check import Memo, Moment

_SURE_BY = 6


def smoothed(memo: Memo, key: str, value: float, hours: float, over_h: float) -> float:
    """A plain mean until there are `over_h` hours, and then one in which old hours fade."""
    mean, weight_h = memo.get(key, (0.0, 0.0))
    weight_h = min(weight_h + hours, over_h)
    mean += (value - mean) * min(hours / weight_h, 1) if weight_h else value - mean
    memo[key] = mean, weight_h
    return float(mean)


def hours_in(memo: Memo, key: str) -> float:
    return float(memo.get(key, (0.0, 0.0))[1])


def lasted_s(memo: Memo, key: str, holds: bool, moment: Moment) -> float:
    """For how long it has held without a break: 0 at first, and −1 if it does not."""
    before_s = memo.get(key, -1.0)
    memo[key] = (before_s + moment.step_s if before_s >= 0 else 0.0) if holds else -1.0
    return float(memo[key])


def window(
    memo: Memo, figures: Mapping[str, float], hours: float, length_h: float
) -> dict[str, float] | None:
    """The means, with their `hours`, each time that a window is full."""
    sums = memo.setdefault("window", {})
    for key, value in {**figures, "hours": 1.0}.items():
        sums[key] = sums.get(key, 0.0) + value * hours
    if sums["hours"] < length_h - 1e-9:
        return None
    del memo["window"]
    return {key: total / sums["hours"] for key, total in sums.items()} | {"hours": sums["hours"]}


def band(value: float | None, width: float) -> int:
    return 0 if value is None else math.floor(value / width)


@dataclass(frozen=True)
class Baseline:
    """Each band of conditions learns its own usual value first, so nothing is extrapolated."""

    learn_h: float
    over_h: float
    limit: float

    def excess(
        self, memo: Memo, bands: tuple[int, ...], value: float, hours: float
    ) -> float | None:
        """The recent mean above the usual values; None while this band has none."""
        key, usual = str(bands), memo.setdefault("usual", {})
        squares, known_h = f"{key} squared", hours_in(usual, key)
        variance = usual[squares][0] - usual[key][0] ** 2 if known_h else 0.0
        # Noisy meters need longer, or the error of what is usual would pass for a fault.
        if known_h < max(self.learn_h, max(hours, 1) * variance * (_SURE_BY / self.limit) ** 2):
            # A fault that is setting in must not be learned as usual.
            if memo.get("excess", (0.0,))[0] < self.limit / 2:
                smoothed(usual, key, value, hours, math.inf)
                smoothed(usual, squares, value**2, hours, math.inf)
            return None
        memo["latest"] = value - usual[key][0]
        excess = smoothed(memo, "excess", memo["latest"], hours, self.over_h)
        return excess if hours_in(memo, "excess") >= self.over_h / 2 else None

    def is_passed(self, excess: float, raised: bool) -> bool:
        return excess > self.limit * (0.6 if raised else 1)
