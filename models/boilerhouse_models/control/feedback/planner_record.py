"""Judges the planner by the rooms, so that a model which tested well cannot keep them wrong."""

import math
from dataclasses import dataclass, replace

from boilerhouse_models.basics.times import DAY_S

# The planner may store heat up to a kelvin above comfort.
_COLD_K, _WARM_K = 0.25, 1.5
_MOST_MISSED_KH, _OVER_H = 3.0, 24.0
_SUSPENDED_S = 3 * DAY_S
# Sun, people and prices turn the rooms round too, but more slowly, or only above the target.
_DIP_K, _OVERSHOOT_K = 0.15, 0.05
_QUICK_H, _HUNTING_TURNS = 2.0, 4


@dataclass(frozen=True)
class PlannerRecord:
    """Stored. `side` is the sign of the last large error, which has lasted `side_h`."""

    missed_kh: float = 0.0
    suspended_s: float | None = None
    side: int = 0
    side_h: float = 0.0
    quick_turns: int = 0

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
    return replace(record, missed_kh=missed_kh)


def judge_hunting(
    record: PlannerRecord, error_k: float, now_s: float, step_h: float
) -> PlannerRecord:
    """A model that is wrong about the first hour swings the rooms round a target that it meets."""
    side = 1 if error_k > _DIP_K else -1 if error_k < -_OVERSHOOT_K else record.side
    if side == record.side:
        return replace(record, side_h=record.side_h + step_h)
    turns = record.quick_turns + 1 if record.side and record.side_h < _QUICK_H else 0
    if turns >= _HUNTING_TURNS:
        return PlannerRecord(0.0, now_s)
    return replace(record, side=side, side_h=0.0, quick_turns=turns)
