"""The site's time: the computer's clock while that is believable, and else a count of our own.

The count goes on from the latest time seen, so nothing that has ended can come back.
"""

from dataclasses import dataclass, replace
from typing import Literal

from boilerhouse_models.basics.times import DAY_S, HOUR_S

FLOOR_S = 1_577_836_800.0  # 2020-01-01
TOLERANCE_S = 300.0
FAR_S = 400 * DAY_S
# Readings that are off by less than this stay where they are.
SMALL_STEP_S = HOUR_S + TOLERANCE_S
# Where the count starts on a site that has never known the time: 2000-01-02.
_UNKNOWN_S = 946_771_200.0
_AHEAD_BELIEVED_AFTER_S = 3 * DAY_S
# A shorter pause followed by a step back is more likely a boot that is a day behind.
_LONG_PAUSE_S = 36 * HOUR_S
_KEPT = 8

Fault = Literal["unset", "behind", "ahead"]


@dataclass(frozen=True)
class Jump:
    """A step forward that was followed. It may yet turn out to have been wrong."""

    from_s: float
    to_s: float
    while_running: bool


@dataclass(frozen=True)
class Correction:
    """What was dated from `start_s` to `end_s` belongs `shift_s` later."""

    start_s: float
    end_s: float
    shift_s: float


@dataclass(frozen=True)
class SiteTime:
    """A stored format: add fields only with defaults. `shown_s` is the computer's clock."""

    time_s: float
    shown_s: float
    fault: Fault | None = None
    fault_since_s: float = 0.0
    jumps: tuple[Jump, ...] = ()
    corrections: tuple[Correction, ...] = ()


def first_time(shown_s: float) -> SiteTime:
    if shown_s >= FLOOR_S:
        return SiteTime(shown_s, shown_s)
    return SiteTime(_UNKNOWN_S, shown_s, "unset", _UNKNOWN_S)


def next_time(last: SiteTime, shown_s: float, passed_s: float | None) -> SiteTime:
    """`passed_s` is by a timer that is never set, and None across a restart."""
    moved_s = shown_s - last.shown_s
    is_steady = 0 <= moved_s <= (passed_s or 0.0) + TOLERANCE_S
    if is_steady and not last.fault:
        return SiteTime(shown_s, shown_s, None, 0.0, last.jumps, last.corrections)
    counted_s = last.time_s + (moved_s if is_steady else passed_s or 0.0)
    counted = replace(last, time_s=counted_s, shown_s=shown_s)
    since_s = last.fault_since_s if last.fault else last.time_s
    if undone := _with_jump_undone(counted):
        return undone
    if fault := _fault_of(counted, since_s):
        return replace(counted, fault=fault, fault_since_s=since_s)
    return with_clock_accepted(counted, while_running=passed_s is not None)


def with_clock_accepted(counted: SiteTime, while_running: bool = True) -> SiteTime:
    """Takes the computer's clock for right."""
    shown_s, jumps, corrections = counted.shown_s, counted.jumps, counted.corrections
    shift_s = shown_s - counted.time_s
    # After a restart nobody knows whether the missing time lay before the count or after it.
    if counted.fault and (while_running or counted.time_s < FLOOR_S) and shift_s > 0:
        corrections = _adding(corrections, counted.fault_since_s, counted.time_s, shift_s)
    if not counted.fault and shift_s > TOLERANCE_S:
        jumps = (*jumps, Jump(counted.time_s, shown_s, while_running))[-_KEPT:]
    jumps = tuple(jump for jump in jumps if jump.to_s <= shown_s + TOLERANCE_S)
    return SiteTime(shown_s, shown_s, None, 0.0, jumps, corrections)


def _fault_of(counted: SiteTime, since_s: float) -> Fault | None:
    shown_s, time_s = counted.shown_s, counted.time_s
    if shown_s < FLOOR_S:
        return "unset"
    if shown_s < max(since_s - TOLERANCE_S, time_s - SMALL_STEP_S):
        return "behind"
    has_lasted = counted.fault == "ahead" and time_s - since_s >= _AHEAD_BELIEVED_AFTER_S
    return "ahead" if time_s >= FLOOR_S and shown_s - time_s > FAR_S and not has_lasted else None


def _with_jump_undone(counted: SiteTime) -> SiteTime | None:
    """If the clock is back about where it would be without one of its jumps."""
    shown_s, time_s = counted.shown_s, counted.time_s
    if shown_s >= time_s - TOLERANCE_S:
        return None
    for index, jump in reversed([*enumerate(counted.jumps)]):
        size_s = jump.to_s - jump.from_s
        is_back = -TOLERANCE_S <= shown_s - (time_s - size_s) <= TOLERANCE_S + size_s / 4
        if is_back and (jump.while_running or size_s > _LONG_PAUSE_S):
            corrections = _adding(counted.corrections, jump.to_s, time_s, -size_s)
            return SiteTime(shown_s, shown_s, None, 0.0, counted.jumps[:index], corrections)
    return None


def _adding(
    corrections: tuple[Correction, ...], start_s: float, end_s: float, shift_s: float
) -> tuple[Correction, ...]:
    """Not one that overlaps itself, since moved readings could not be told from the others."""
    if abs(shift_s) <= max(SMALL_STEP_S, end_s - start_s + 2 * TOLERANCE_S):
        return corrections
    return (*corrections, Correction(start_s, end_s, shift_s))[-_KEPT:]
