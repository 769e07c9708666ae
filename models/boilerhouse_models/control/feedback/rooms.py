"""What each room asks of the supply, and which rooms more supply does not help.

A room that stays flat below its goal while the supply is as generous as it gets is limited by
something else, most often its thermostatic valve. A few such rooms stop counting. If most are so,
the zone is behind valves: it aims just under their limits, and the old curve caps its supply.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean, median, median_low

from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.telemetry.quality.contradictions import ONE_SENSOR_K

# The most by which the coldest room may raise the mean.
_MOST_PULL_K = 2.0
_FAR_BELOW_K, _FAR_HYSTERESIS_K, _USUAL_OVER_H = 3.0, 0.5, 8.0
# By default a room is brought to the target if that warms the others by no more than this,
_CHEAP_PULL_K = 1.0
# and otherwise to where the old curve had it, though never further below the target than this.
_MOST_SHORT_K, _OVER_OLD_K = 1.5, 0.15
_COARSE_STEP_K, _FINE_STEP_K = 0.5, 0.1
# Smoothing hides the steps of a sensor, but must not delay a real change.
_LEAST_SMOOTHING_H, _SLACK_STEPS, _LEAST_SLACK_K = 0.3, 0.5, 0.1
_FLAT_K, _STALL_H, _SLOW_OVER_H = 0.2, 2.5, 1.0
# Just under its limit a valve is nearly shut, and each tenth costs several kelvin of supply.
_UNDER_LIMIT_K, _UNDER_OLD_K = 0.55, 0.15
# A limit is tried again, since residents turn their valves. One that is in doubt is tried sooner.
_LIMIT_HOLDS_S, _DOUBTED_HOLDS_S = 14 * DAY_S, 7 * DAY_S
_NEAR_COMFORT_K = 0.5


@dataclass(frozen=True)
class Room:
    """Stored. `step_k` is the smallest change that its sensor has shown."""

    read_c: float
    smooth_c: float
    # Smoothed for longer, since valves swing on a generous supply.
    slow_c: float
    step_k: float = _COARSE_STEP_K
    has_moved: bool = False
    # How far it usually is below the middle of the others, and whether that is too far.
    below_k: float = 0.0
    far_below: bool = False
    flat_c: float = 0.0
    flat_h: float = 0.0
    # The most that the supply gets it to, and when that was found.
    limit_c: float | None = None
    limited_s: float = 0.0
    holds_s: float = 0.0


Rooms = Mapping[str, Room]


def follow_rooms(
    rooms: Rooms, readings_c: Mapping[str, float], now_s: float, step_h: float
) -> dict[str, Room]:
    """Smooths each reading, the more the coarser its sensor is."""
    followed = {}
    for name, read_c in readings_c.items():
        room = rooms.get(name) or Room(read_c, read_c, read_c)
        moved_k = abs(read_c - room.read_c)
        step_k = max(min(room.step_k, moved_k), _FINE_STEP_K) if moved_k > 1e-6 else room.step_k
        smooth_c = (
            _towards(room.smooth_c, read_c, step_h, max(step_k, _LEAST_SMOOTHING_H))
            if step_h
            else read_c
        )
        slack_k = max(_SLACK_STEPS * step_k, _LEAST_SLACK_K)
        smooth_c = min(max(smooth_c, read_c - slack_k), read_c + slack_k)
        others_c = [c for other, c in readings_c.items() if other != name]
        gap_k = median(others_c) - read_c if others_c else 0.0
        below_k = _towards(room.below_k, gap_k, step_h, _USUAL_OVER_H)
        far_below = min(below_k, gap_k + 1) > _FAR_BELOW_K - _FAR_HYSTERESIS_K * room.far_below
        limit_c = room.limit_c if 0 <= now_s - room.limited_s < room.holds_s else None
        followed[name] = replace(
            room,
            read_c=read_c,
            smooth_c=smooth_c,
            slow_c=_towards(room.slow_c, read_c, step_h, _SLOW_OVER_H) if step_h else read_c,
            step_k=step_k,
            has_moved=room.has_moved or moved_k > 1e-6,
            below_k=below_k,
            far_below=far_below,
            limit_c=limit_c,
        )
    return followed


@dataclass(frozen=True)
class Generous:
    """A supply that should take any room past `goal_c`. `sure` if the old curve proves that."""

    goal_c: float
    comfort_c: float
    sure: bool
    slow: bool
    # The other rooms have risen, so a coarse sensor's single step is no progress.
    others_overheated: bool = False


def find_limits(
    rooms: Rooms, generous: Generous | None, now_s: float, step_h: float
) -> dict[str, Room]:
    """Counts how long each room has stayed flat below the goal."""
    found = {}
    for name, room in rooms.items():
        steps = 0.8 if generous and generous.others_overheated else 0.2
        moved = abs(room.slow_c - room.flat_c) > _FLAT_K + steps * room.step_k
        if moved or room.far_below:
            room = replace(room, flat_c=room.slow_c, flat_h=0.0)
        elif not generous or room.slow_c > generous.goal_c:
            flat_h = max(room.flat_h - step_h, 0.0)
            room = replace(room, flat_c=room.flat_c if flat_h else room.slow_c, flat_h=flat_h)
        elif room.flat_h < _STALL_H * (1 + generous.slow) * (0.8 + 2 * room.step_k):
            room = replace(room, flat_h=room.flat_h + step_h)
        elif room.limit_c is None:
            room = _limited(room, generous.sure, now_s)
        found[name] = room
    if generous and is_behind_valves(found) and not is_behind_valves(rooms):
        # Those that are still creeping up have valves too, and would keep the chase going.
        for name, room in found.items():
            if room.limit_c is None and room.slow_c < generous.goal_c + _NEAR_COMFORT_K:
                found[name] = _limited(room, generous.sure, now_s)
    elif generous and not is_behind_valves(found):
        # One room that is flat at its target is only the one that sets the supply.
        for name, room in found.items():
            if (room.limit_c or 0.0) > generous.comfort_c - _FLAT_K:
                found[name] = replace(room, limit_c=None, holds_s=0.0)
    return found


def raise_limits(rooms: Rooms, comfort_c: float) -> dict[str, Room]:
    """A room that is warmer than its limit, with no sun to thank, has had its valve turned up."""

    def raised(room: Room) -> Room:
        if room.limit_c is None or room.slow_c <= room.limit_c:
            return room
        is_free = room.slow_c > comfort_c + _NEAR_COMFORT_K
        return replace(room, limit_c=None if is_free else round(room.slow_c, 2))

    return {name: raised(room) for name, room in rooms.items()}


def is_behind_valves(rooms: Rooms) -> bool:
    return 2 * sum(room.limit_c is not None for room in rooms.values()) > len(rooms)


def not_helped(rooms: Rooms) -> dict[str, str]:
    """The rooms that more supply does not help, each with the evidence."""
    found = {}
    for name, room in rooms.items():
        if room.far_below:
            found[name] = f"it stays {room.below_k:.0f} K colder than the other rooms"
        elif room.limit_c is not None:
            found[name] = f"it stayed at {room.limit_c:.1f} °C on a generous supply"
    return found


def mean_above_target_k(
    zone: Zone, rooms: Rooms, old_rooms_c: Mapping[str, float], mean_c: float
) -> float:
    """How far above the target `mean_c` must be for the rooms that count to be at their goals."""
    valves, unhelped = is_behind_valves(rooms), not_helped(rooms)
    middle_c = median(room.smooth_c for room in rooms.values())
    counted = {
        name: room
        for name, room in rooms.items()
        if (name not in unhelped or (valves and not room.far_below))
        and room.smooth_c > middle_c - _FAR_BELOW_K - 1
    } or rooms
    # Each room as if its goal were the target.
    level_c = {
        name: room.smooth_c + _forgone_k(zone, room, old_rooms_c.get(name, 0.0))
        for name, room in counted.items()
    }
    average_c = min(fmean(level_c.values()), median_low(level_c.values()) + ONE_SENSOR_K)
    pulls_k = []
    for name, room_c in level_c.items():
        pull_k = average_c - room_c
        if zone.coldest_weight is not None:
            pull_k *= zone.coldest_weight
        elif name in old_rooms_c and not valves:
            short_k = min(max(zone.comfort_c - old_rooms_c[name] - _OVER_OLD_K, 0), _MOST_SHORT_K)
            pull_k = max(pull_k - short_k, min(pull_k, _CHEAP_PULL_K))
        pulls_k.append(pull_k)
    # Its limit may only be that of the pull, so a limited room keeps what comes cheap.
    for name, room in rooms.items():
        if name not in counted and room.limit_c is not None and not room.far_below:
            pull_k = average_c - room.smooth_c - _forgone_k(zone, room, 0.0)
            weight = 1.0 if zone.coldest_weight is None else zone.coldest_weight
            pulls_k.append(weight * min(pull_k, _CHEAP_PULL_K))
    above_k = mean_c - average_c + min(max(pulls_k), _MOST_PULL_K)
    # Of two sensors that disagree, either may be the wrong one.
    return max(above_k, 0.0) if len(rooms) == 2 and not valves else above_k


def short_of_limits_k(rooms: Rooms, comfort_c: float) -> float:
    """How far the worst room is below its limit, or below the target if it has none."""
    counted = [room for room in rooms.values() if not room.far_below] or rooms.values()
    return max((room.limit_c or comfort_c) - room.smooth_c for room in counted)


def coarseness(rooms: Rooms) -> float:
    """From 0 for sensors that show tenths of a kelvin, to 1 for those that show halves."""
    step_k = fmean(room.step_k for room in rooms.values())
    return (step_k - _FINE_STEP_K) / (_COARSE_STEP_K - _FINE_STEP_K)


def shown_coarseness(rooms: Rooms) -> float:
    """As `coarseness`, but 0 until a reading has changed."""
    return coarseness(rooms) if any(room.has_moved for room in rooms.values()) else 0.0


def _limited(room: Room, sure: bool, now_s: float) -> Room:
    holds_s = _LIMIT_HOLDS_S if sure or room.holds_s else _DOUBTED_HOLDS_S
    return replace(room, limit_c=round(room.slow_c, 2), limited_s=now_s, holds_s=holds_s)


def _forgone_k(zone: Zone, room: Room, old_c: float) -> float:
    if room.limit_c is None:
        return 0.0
    goal_c = max(room.limit_c - _UNDER_LIMIT_K, min(old_c - _UNDER_OLD_K, room.limit_c))
    return max(zone.comfort_c - goal_c, 0.0)


def _towards(value: float, goal: float, step_h: float, over_h: float) -> float:
    return goal + (value - goal) * math.exp(-step_h / over_h)
