"""A bounded step test: each actuator is stepped and held in turn, with the loop closed between.

A hold ends as soon as the temperature leaves its band or nears a limit.
"""

from dataclasses import replace

from boilerhouse_models.control.loops.layout import Loop
from boilerhouse_models.control.loops.state import LoopState

DURATION_S = 3600.0
STEP_PERCENT = 12.0
BAND_K = 4.0
HOLD_S = 120.0
_ROOM_USED = 0.7
_LIMIT_MARGIN_K = 1.5
# Each loop has a period of its own, so that a fit can tell their effects apart.
_PERIODS_S = (300.0, 420.0, 340.0, 460.0, 380.0, 260.0, 500.0)
_HELD_SHARE = 0.6


def phase(position: int, tested_s: float) -> int | None:
    """The number of the step that the loop at this position is in; None if it is in none."""
    if tested_s >= DURATION_S:
        return None
    number, share = divmod(tested_s / _PERIODS_S[position % len(_PERIODS_S)], 1)
    return int(number) if number >= 1 and share < _HELD_SHARE else None


def held(
    loop: Loop, seen: LoopState, number: int, ceiling: float, k_per_percent: float
) -> LoopState | None:
    """The loop under this step; None once it has left its bounds, which ends the step."""
    inside = loop.lowest_c + _LIMIT_MARGIN_K < seen.value_c < loop.highest_c - _LIMIT_MARGIN_K
    if not (inside and abs(seen.value_c - seen.setpoint_c) < BAND_K):
        return None
    if number != seen.test_step:
        percent = _stepped_percent(loop, seen, number, ceiling, k_per_percent)
        return replace(seen, percent=percent, test_step=number, holding=True)
    return replace(seen, percent=min(seen.percent, ceiling)) if seen.holding else None


def _stepped_percent(
    loop: Loop, seen: LoopState, number: int, ceiling: float, k_per_percent: float
) -> float:
    """Up and down by turns, or whichever way there is room. Near a limit it is smaller."""
    room_k = min(BAND_K, seen.value_c - loop.lowest_c, loop.highest_c - seen.value_c)
    size = min(STEP_PERCENT, _ROOM_USED * room_k / max(k_per_percent, 1e-3))
    step = size if number % 2 else -size
    return min(
        max(seen.percent + (step if 0 <= seen.percent + step <= ceiling else -step), 0.0), ceiling
    )
