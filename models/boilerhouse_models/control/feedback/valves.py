"""Tells a generous supply from a needed one, and caps the supply of a zone behind valves."""

import math
from dataclasses import dataclass, replace
from statistics import fmean, median

from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.feedback.circuit import Circuit, Seen
from boilerhouse_models.control.feedback.regulator import is_slow
from boilerhouse_models.control.feedback.rooms import (
    Generous,
    Room,
    Rooms,
    find_limits,
    is_behind_valves,
    short_of_limits_k,
)

# Ratios are of the load that the supply gives, to the load that the curve would give.
_AT_LIMIT_RATIO, _UNPROVEN_AT_LIMIT_RATIO, _GENEROUS_RATIO = 1.25, 1.5, 2.2
# Warming the walls above where the old curve had them takes more for a while.
_LASTING_RATIO, _LASTING_RATIO_PER_K, _LASTING_OVER_H = 1.3, 0.45, 12.0
_HEATED_RATIO, _SURE_RATIO, _LEAST_LIFT_K, _FAR_TOO_COLD_K = 0.6, 1.75, 5.0, 4.0
# Rooms this far under their limits raise the cap, by this share for each kelvin.
_CAP_SHARE, _CAP_YIELDS_K, _CAP_YIELD_PER_K = 0.99, 1.0, 2.5
_OVERHEATED_K, _OVER_OLD_K = 1.5, 0.5
_REFUTED_AFTER_H, _REFUTED_FOR_S = 2.0, 30 * DAY_S


@dataclass(frozen=True)
class Evidence:
    """Stored. `against_h` counts the hours in which rooms fell far under their limits."""

    lasting_ratio: float = 1.0
    against_h: float = 0.0
    refuted_s: float = 0.0


def weigh_evidence(
    old: Evidence, rooms: Rooms, circuit: Circuit, seen: Seen, by_day: bool, step_h: float
) -> tuple[Evidence, dict[str, Room]]:
    """Finds the rooms' limits, and drops them if the building turns out to need the heat."""
    ratio, now_s = 0.0, seen.time_s
    if seen.asked_c is not None:
        load_k = circuit.curve.load_at_k(seen.given_c, seen.mean_c)
        ratio = load_k / max(seen.mean_c - seen.outdoor_c, _LEAST_LIFT_K)
    lasting = ratio + (old.lasting_ratio - ratio) * math.exp(-step_h / _LASTING_OVER_H)
    needed = by_day and is_behind_valves(rooms) and ratio >= _AT_LIMIT_RATIO
    needed = needed and short_of_limits_k(rooms, circuit.zone.comfort_c) > _CAP_YIELDS_K
    new = Evidence(lasting, (old.against_h + step_h) * needed, old.refuted_s)
    if new.against_h > _REFUTED_AFTER_H:
        freed = {name: replace(room, limit_c=None, holds_s=0.0) for name, room in rooms.items()}
        return Evidence(lasting, 0.0, now_s), freed
    looking = by_day and not 0 <= now_s - new.refuted_s < _REFUTED_FOR_S
    generous = _generous(rooms, circuit, seen, ratio, lasting) if looking else None
    return new, find_limits(rooms, generous, now_s, step_h)


def cap_c(
    rooms: Rooms, circuit: Circuit, target_c: float, room_c: float, outdoor_c: float
) -> float:
    """The curve's supply for rooms at `room_c`."""
    comfort_c = circuit.zone.comfort_c
    short_k = short_of_limits_k(rooms, comfort_c) - (comfort_c - target_c)
    share = _CAP_SHARE + _CAP_YIELD_PER_K * max(short_k - _CAP_YIELDS_K, 0.0)
    return circuit.curve.supply_c(share * (room_c - outdoor_c), room_c)


def beyond_curve_k(evidence: Evidence, lift_k: float) -> float:
    """How far the load has lately been above the curve's, if that is far enough to tell of."""
    is_odd = evidence.lasting_ratio > _GENEROUS_RATIO
    return (evidence.lasting_ratio - 1) * max(lift_k, _LEAST_LIFT_K) if is_odd else 0.0


def _generous(
    rooms: Rooms, circuit: Circuit, seen: Seen, ratio: float, lasting: float
) -> Generous | None:
    comfort_c, old, slow = circuit.zone.comfort_c, circuit.old, is_slow(circuit.curve)
    if seen.asked_c is None or seen.mean_c < comfort_c - _FAR_TOO_COLD_K:
        return None
    least_ratio = _UNPROVEN_AT_LIMIT_RATIO
    # Only a curve that is known to have heated this building says what is more than enough.
    if proven := bool(old and old.curve):
        assert old
        risen_k = fmean(r.smooth_c - old.rooms_c.get(n, r.smooth_c) for n, r in rooms.items())
        if min(lasting, ratio) >= _LASTING_RATIO + _LASTING_RATIO_PER_K * max(risen_k, 0.0):
            return Generous(comfort_c + 0.2, comfort_c, True, slow)
        least_ratio = _AT_LIMIT_RATIO
    at_limit = seen.asked_c >= circuit.highest_c - 1 and ratio >= least_ratio
    old_c = median(old.rooms_c.values()) if old and old.rooms_c else comfort_c
    overheated_c = max(comfort_c + _OVERHEATED_K, old_c + _OVER_OLD_K)
    if ratio >= _HEATED_RATIO and median(room.smooth_c for room in rooms.values()) > overheated_c:
        return Generous(comfort_c - 0.3, comfort_c, False, slow, others_overheated=True)
    if at_limit or ratio >= _GENEROUS_RATIO:
        return Generous(comfort_c + 0.15, comfort_c, proven and ratio >= _SURE_RATIO, slow)
    return None
