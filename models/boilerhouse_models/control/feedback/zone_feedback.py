"""One zone's room feedback from cycle to cycle."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo
from statistics import fmean
from typing import Literal

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.feedback.old_curve import Curve, OldCurve, design_curve
from boilerhouse_models.control.feedback.planner_record import PlannerRecord, judge_planner
from boilerhouse_models.control.feedback.regulator import (
    Regulator,
    Situation,
    after_stop,
    is_slow,
    regulate,
    rescale,
    supplies_c,
)
from boilerhouse_models.control.feedback.rooms import (
    MOST_PULL_K,
    Generous,
    Room,
    coarseness,
    find_limits,
    follow_rooms,
    is_behind_valves,
    mean_above_target_k,
    raise_limits,
    short_of_limits_k,
)
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.site.sections.zones import Zone

_EVERY_S, _LONGEST_PAUSE_S = 240.0, 1800.0
_AHEAD_STEPS = 56
# A sensor that shows halves reads 21 from 20.75 up, so the aim is a little higher.
_COARSE_MARGIN_K = 0.08
_STARVED_K, _LEAST_LIFT_K = 8.0, 5.0
_DEAD_BAND_SHARE = 0.07
_OUTDOOR_OVER_H = 0.5
# A generous supply, as a multiple of the curve's load: at its limit, short of it, and for long.
_AT_LIMIT_RATIO, _GENEROUS_RATIO, _LASTING_RATIO, _LASTING_OVER_H = 1.25, 2.2, 1.35, 12.0
# Behind valves, rooms this far under their limits raise the cap, by this share for each kelvin.
_CAP_YIELDS_K, _CAP_YIELD_PER_K = 1.1, 1.5
_CAP_SHARE = 0.97


@dataclass(frozen=True)
class Feedback:
    """Stored. `above_k` is how far above the target the mean of the rooms is to be."""

    time_s: float = 0.0
    rooms: dict[str, Room] = field(default_factory=dict)
    silent: dict[str, Room] = field(default_factory=dict)
    regulator: Regulator = field(default_factory=Regulator)
    room_c: float = 0.0
    outdoor_c: float = 0.0
    above_k: float = 0.0
    asked_c: float | None = None
    planner: PlannerRecord = field(default_factory=PlannerRecord)
    # The load that the supply has lately given, as a multiple of the curve's.
    lasting_ratio: float = 1.0


@dataclass(frozen=True)
class Circuit:
    """What feedback knows of a zone besides its rooms."""

    zone: Zone
    timezone: tzinfo
    old: OldCurve | None
    highest_c: float

    @property
    def curve(self) -> Curve:
        return (self.old and self.old.curve) or design_curve(self.zone, self.highest_c)


@dataclass(frozen=True)
class Seen:
    """`asked_c` is None while no heat is asked for, and `method` while nothing is controlled."""

    rooms_c: Mapping[str, float]
    mean_c: float
    outdoor_c: float
    asked_c: float | None
    supply_c: float | None
    method: Literal["mpc", "curve"] | None


def follow_feedback(old: Feedback, circuit: Circuit, seen: Seen, now_s: float) -> Feedback:
    step_s, zone = now_s - old.time_s, circuit.zone
    if 0 <= step_s < _EVERY_S and seen.rooms_c.keys() == old.rooms.keys():
        return old
    step_h = step_s / HOUR_S if 0 <= step_s <= _LONGEST_PAUSE_S else 0.0
    known = {
        name: room for name, room in (old.silent | old.rooms).items() if name in zone.temperature
    }
    rooms = follow_rooms(known, seen.rooms_c, now_s, step_h)
    silent = {name: room for name, room in known.items() if name not in rooms}
    room_c = seen.mean_c + fmean(room.smooth_c - room.read_c for room in rooms.values())
    kept = math.exp(-step_h / _OUTDOOR_OVER_H) if step_h else 0.0
    outdoor_c = seen.outdoor_c + (old.outdoor_c - seen.outdoor_c) * kept
    new = replace(old, time_s=now_s, rooms=rooms, room_c=room_c, outdoor_c=outdoor_c)
    new = replace(new, silent=silent, asked_c=seen.asked_c)
    in_charge = seen.method == "curve"
    times_s = [now_s + step * STEP_S for step in range(_AHEAD_STEPS if in_charge else 1)]
    targets_c = [target_c(zone, time_s, circuit.timezone) for time_s in times_s]
    new = _with_limits(new, circuit, seen, targets_c[0], step_h)
    rise_k = targets_c[0] - target_c(zone, old.time_s, circuit.timezone) if step_h else 0.0
    if rise_k < 0 and in_charge:
        short_k = targets_c[0] - rise_k + old.above_k - room_c
        # A coarse sensor tells of it late.
        new = replace(new, regulator=after_stop(new.regulator, short_k + 0.25 * coarseness(rooms)))
    elif rise_k > 0:
        new = replace(new, rooms=raise_limits(new.rooms, zone.comfort_c))
    above_k = mean_above_target_k(
        zone, new.rooms, circuit.old.rooms_c if circuit.old else {}, room_c
    )
    if any(room.has_moved for room in rooms.values()) and not is_behind_valves(new.rooms):
        above_k += _COARSE_MARGIN_K * coarseness(rooms)
    new = replace(new, above_k=above_k)
    if seen.method and step_h:
        given_c = min(seen.supply_c or math.inf, seen.asked_c or room_c)
        load_k = circuit.curve.load_at_k(given_c, room_c)
        new = replace(new, regulator=rescale(new.regulator, load_k, room_c - outdoor_c, step_h))
    starved = (seen.asked_c or 0.0) - (seen.supply_c or math.inf) > _STARVED_K
    if seen.method == "mpc":
        helpless = starved or (seen.asked_c or 0.0) >= circuit.highest_c - 1
        cold_k = 0.0 if helpless else targets_c[0] + above_k - room_c
        warm_k = room_c - zone.comfort_c - above_k if seen.asked_c else 0.0
        new = replace(new, planner=judge_planner(new.planner, cold_k, warm_k, now_s, step_h))
    if in_charge:
        now = _situation(new, circuit, targets_c, [outdoor_c])
        return replace(new, regulator=regulate(new.regulator, now, starved, step_h))
    return replace(new, regulator=replace(new.regulator, trim_k=0.0, warm_up=None))


def feedback_supplies_c(
    feedback: Feedback, circuit: Circuit, targets_c: Sequence[float], outdoor_c: Sequence[float]
) -> list[float | None]:
    now = _situation(feedback, circuit, targets_c, [feedback.outdoor_c, *outdoor_c[1:]])
    wanted_c = supplies_c(feedback.regulator, now)
    if (first_c := wanted_c[0]) and (held_c := feedback.asked_c):
        is_near = abs(first_c - held_c) < _DEAD_BAND_SHARE * (held_c - DESIGN_ROOM_C)
        wanted_c[0] = held_c if is_near else first_c
    if not is_behind_valves(feedback.rooms):
        return wanted_c
    caps_c = (round(_cap_c(feedback, circuit, targets_c[0], c), 1) for c in now.outdoor_c)
    return [each and min(each, cap_c) for each, cap_c in zip(wanted_c, caps_c, strict=True)]


def beyond_curve_k(feedback: Feedback) -> float:
    """How far the load has lately been above the curve's, if that is far enough to tell of."""
    lift_k = max(feedback.room_c - feedback.outdoor_c, _LEAST_LIFT_K)
    is_odd = feedback.lasting_ratio > _GENEROUS_RATIO
    return (feedback.lasting_ratio - 1) * lift_k if is_odd else 0.0


def aims_c(feedback: Feedback, zone: Zone, targets_c: Sequence[float]) -> list[float]:
    """For the mean of the rooms. Valves that forbid the comfort target allow a lower one."""
    lowered_k = min(feedback.above_k, 0.0) if is_behind_valves(feedback.rooms) else 0.0
    most_c = zone.comfort_c + feedback.above_k
    return [min(each + feedback.above_k - lowered_k, most_c) for each in targets_c]


def _situation(
    feedback: Feedback, circuit: Circuit, targets_c: Sequence[float], outdoor_c: Sequence[float]
) -> Situation:
    highest_c, local = circuit.highest_c, datetime.fromtimestamp(feedback.time_s, circuit.timezone)
    if is_behind_valves(feedback.rooms):
        highest_c = min(highest_c, _cap_c(feedback, circuit, targets_c[0], outdoor_c[0]))
    return Situation(
        circuit.curve,
        local.hour + local.minute / 60,
        aims_c(feedback, circuit.zone, targets_c),
        outdoor_c,
        feedback.room_c,
        highest_c,
        coarseness(feedback.rooms),
    )


def _cap_c(feedback: Feedback, circuit: Circuit, now_target_c: float, outdoor_c: float) -> float:
    comfort_c, room_c = circuit.zone.comfort_c, feedback.room_c
    short_k = short_of_limits_k(feedback.rooms, comfort_c) - (comfort_c - now_target_c)
    share = _CAP_SHARE + _CAP_YIELD_PER_K * max(short_k - _CAP_YIELDS_K, 0.0)
    level_c = max(room_c, comfort_c + feedback.above_k)
    return circuit.curve.supply_c(share * (level_c - outdoor_c), level_c)


def _with_limits(
    feedback: Feedback, circuit: Circuit, seen: Seen, now_target_c: float, step_h: float
) -> Feedback:
    zone, room_c, ratio, at_limit = circuit.zone, feedback.room_c, 0.0, False
    if seen.asked_c is not None:
        supply_c = min(seen.supply_c or seen.asked_c, seen.asked_c)
        ratio = circuit.curve.load_at_k(supply_c, room_c) / max(
            room_c - feedback.outdoor_c, _LEAST_LIFT_K
        )
        at_limit = seen.asked_c >= circuit.highest_c - 1
    lasting = ratio + (feedback.lasting_ratio - ratio) * math.exp(-step_h / _LASTING_OVER_H)
    goal_c = zone.comfort_c - 0.1
    generous = ratio >= (_AT_LIMIT_RATIO if at_limit else _GENEROUS_RATIO)
    # Only a curve that is known to have heated this building says what is more than enough.
    if circuit.old and circuit.old.curve and min(lasting, ratio) >= _LASTING_RATIO:
        generous, goal_c = True, zone.comfort_c + 0.2
    generous |= ratio > 0 and min(feedback.above_k, room_c - zone.comfort_c + 0.3) >= MOST_PULL_K
    generous &= now_target_c == zone.comfort_c and room_c > zone.comfort_c - 4
    sure = bool(circuit.old and circuit.old.curve) and max(ratio - 0.4, lasting) >= _LASTING_RATIO
    offer = Generous(goal_c, sure, is_slow(circuit.curve)) if generous else None
    rooms = find_limits(feedback.rooms, offer, feedback.time_s, step_h)
    regulator = feedback.regulator
    if is_behind_valves(rooms) and not is_behind_valves(feedback.rooms):
        regulator = Regulator()  # What it has learned was the chase.
    return replace(feedback, rooms=rooms, lasting_ratio=lasting, regulator=regulator)
