"""Judges the planner by the rooms, so that a model which tested well cannot keep them wrong."""

import math
from dataclasses import dataclass

from boilerhouse_models.basics.times import DAY_S

# The planner may store heat up to a kelvin above comfort.
_COLD_K, _WARM_K = 0.25, 1.5
_MOST_MISSED_KH, _OVER_H = 3.0, 24.0
_SUSPENDED_S = 3 * DAY_S


@dataclass(frozen=True)
class PlannerRecord:
    """Stored."""

    missed_kh: float = 0.0
    suspended_s: float | None = None

    def is_suspended(self, now_s: float) -> bool:
        return self.suspended_s is not None and 0 <= now_s - self.suspended_s < _SUSPENDED_S


def judge_planner(
    record: PlannerRecord, cold_k: float, warm_k: float, now_s: float, step_h: float
) -> PlannerRecord:
    """`cold_k` counts while more heat was to be had, and `warm_k` while heat was asked for."""
    missed_k = max(cold_k - _COLD_K, warm_k - _WARM_K, 0.0)
    missed_kh = record.missed_kh * math.exp(-step_h / _OVER_H) + missed_k * step_h
    if missed_kh > _MOST_MISSED_KH:
        return PlannerRecord(0.0, now_s)
    return PlannerRecord(missed_kh, record.suspended_s)
