"""One zone's room feedback from cycle to cycle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from statistics import fmean

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.feedback.circuit import Circuit, Seen
from boilerhouse_models.control.feedback.planner_record import (
    PlannerRecord,
    judge_hunting,
    judge_planner,
)
from boilerhouse_models.control.feedback.regulator import (
    Regulator,
    Situation,
    after_start,
    after_stop,
    regulate,
    rescale,
    supplies_c,
)
from boilerhouse_models.control.feedback.rooms import (
    Room,
    coarseness,
    follow_rooms,
    is_behind_valves,
    mean_above_target_k,
    raise_limits,
    shown_coarseness,
)
from boilerhouse_models.control.feedback.valves import Evidence, cap_c, weigh_evidence
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S

_EVERY_S, _LONGEST_PAUSE_S = 240.0, 1800.0
_AHEAD_STEPS = 56
# A sensor that shows halves reads 21 from 20.75 up, and tells of a fall late.
_COARSE_MARGIN_K, _COARSE_LATE_K = 0.08, 0.25
# A steered controller answers late, and only to a few writes, so it counts as a coarser sensor.
_STEERED_MARGIN_K, _STEERED_COARSENESS = 0.08, 0.6
_DEAD_BAND_SHARE = 0.09
_SHOWS_SWINGS_BELOW = 0.5
_OUTDOOR_OVER_H, _PLANNED_ABOVE_OVER_H = 0.5, 2.0


@dataclass(frozen=True)
class Feedback:
    """Stored. `above_k` is how far above the target the mean of the rooms is to be."""

    time_s: float = 0.0
    rooms: dict[str, Room] = field(default_factory=dict)
    silent: dict[str, Room] = field(default_factory=dict)
    room_c: float = 0.0
    outdoor_c: float = 0.0
    asked_c: float | None = None
    above_k: float = 0.0
    regulator: Regulator = field(default_factory=Regulator)
    valves: Evidence = field(default_factory=Evidence)
    planner: PlannerRecord = field(default_factory=PlannerRecord)


def follow_feedback(old: Feedback, circuit: Circuit, seen: Seen) -> Feedback:
    zone, now_s, step_s = circuit.zone, seen.time_s, seen.time_s - old.time_s
    if 0 <= step_s < _EVERY_S and seen.rooms_c.keys() == old.rooms.keys():
        return old
    step_h = step_s / HOUR_S if 0 <= step_s <= _LONGEST_PAUSE_S else 0.0
    now_c = target_c(zone, now_s, circuit.timezone)
    rise_k = now_c - target_c(zone, old.time_s, circuit.timezone) if step_h else 0.0
    new = _smoothed(old, circuit, seen, step_h)
    seen = replace(seen, mean_c=new.room_c, outdoor_c=new.outdoor_c)
    new = _with_goals(new, circuit, seen, now_c == zone.comfort_c, rise_k > 0, step_h)
    regulator = new.regulator
    if seen.method and step_h:
        load_k = circuit.curve.load_at_k(seen.given_c, new.room_c)
        regulator = rescale(regulator, load_k, new.room_c - new.outdoor_c, step_h)
    if seen.method == "mpc":
        helpless = seen.is_starved or (seen.asked_c or 0.0) >= circuit.highest_c - 1
        cold_k = 0.0 if helpless else now_c + new.above_k - new.room_c
        warm_k = new.room_c - zone.comfort_c - new.above_k if seen.asked_c else 0.0
        record = judge_planner(new.planner, cold_k, warm_k, now_s, step_h)
        # Without a heat meter, the emitters' lag is poorly known. Coarse steps look like swings.
        if not zone.heat and coarseness(new.rooms) < _SHOWS_SWINGS_BELOW:
            record = judge_hunting(record, now_c + new.above_k - new.room_c, now_s, step_h)
        new = replace(new, planner=record)
    if seen.method != "curve":
        return replace(new, regulator=replace(regulator, trim_k=0.0, warm_up=None))
    if rise_k > 0 and not seen.is_starved:
        regulator = after_start(regulator, circuit.curve, now_c + new.above_k - new.room_c)
    elif rise_k < 0:
        short_k = now_c - rise_k + old.above_k - new.room_c
        regulator = after_stop(regulator, short_k + _COARSE_LATE_K * coarseness(new.rooms))
    times_s = (now_s + step * STEP_S for step in range(_AHEAD_STEPS))
    targets_c = [target_c(zone, time_s, circuit.timezone) for time_s in times_s]
    now = _situation(new, circuit, targets_c, [new.outdoor_c])
    return replace(new, regulator=regulate(regulator, now, seen.is_starved, step_h))


def feedback_supplies_c(
    feedback: Feedback, circuit: Circuit, targets_c: Sequence[float], outdoor_c: Sequence[float]
) -> list[float | None]:
    """For each step ahead. None where no heat is needed."""
    now = _situation(feedback, circuit, targets_c, [feedback.outdoor_c, *outdoor_c[1:]])
    wanted_c = supplies_c(feedback.regulator, now)
    if (first_c := wanted_c[0]) and (held_c := feedback.asked_c):
        is_near = abs(first_c - held_c) < _DEAD_BAND_SHARE * (held_c - DESIGN_ROOM_C)
        wanted_c[0] = held_c if is_near and first_c < circuit.highest_c else first_c
    if not is_behind_valves(feedback.rooms):
        return wanted_c
    caps_c = (round(_cap_c(feedback, circuit, targets_c[0], c), 1) for c in now.outdoor_c)
    return [each and min(each, most_c) for each, most_c in zip(wanted_c, caps_c, strict=True)]


def _smoothed(old: Feedback, circuit: Circuit, seen: Seen, step_h: float) -> Feedback:
    known = {
        n: room for n, room in (old.silent | old.rooms).items() if n in circuit.zone.temperature
    }
    rooms = follow_rooms(known, seen.rooms_c, seen.time_s, step_h)
    kept = math.exp(-step_h / _OUTDOOR_OVER_H) if step_h else 0.0
    return replace(
        old,
        time_s=seen.time_s,
        rooms=rooms,
        silent={name: room for name, room in known.items() if name not in rooms},
        room_c=seen.mean_c + fmean(room.smooth_c - room.read_c for room in rooms.values()),
        outdoor_c=seen.outdoor_c + (old.outdoor_c - seen.outdoor_c) * kept,
        asked_c=seen.asked_c,
    )


def _with_goals(
    old: Feedback, circuit: Circuit, seen: Seen, by_day: bool, day_begins: bool, step_h: float
) -> Feedback:
    zone, regulator = circuit.zone, old.regulator
    valves, rooms = weigh_evidence(old.valves, old.rooms, circuit, seen, by_day, step_h)
    rooms = raise_limits(rooms, zone.comfort_c) if day_begins else rooms
    old_rooms_c = circuit.old.rooms_c if circuit.old else {}
    above_k = mean_above_target_k(zone, rooms, old_rooms_c, old.room_c)
    if not is_behind_valves(rooms):
        above_k += _COARSE_MARGIN_K * shown_coarseness(rooms)
        above_k += _STEERED_MARGIN_K * bool(zone.steer)
    elif not is_behind_valves(old.rooms):
        regulator = Regulator()  # What it has learned was the chase.
    if seen.method == "mpc" and step_h:
        # The planner answers a step in its target at once, and with much heat.
        kept = math.exp(-step_h / (_PLANNED_ABOVE_OVER_H * (coarseness(rooms) + 1e-3)))
        above_k += (old.above_k - above_k) * kept
    return replace(old, rooms=rooms, valves=valves, above_k=above_k, regulator=regulator)


def _situation(
    feedback: Feedback, circuit: Circuit, targets_c: Sequence[float], outdoor_c: Sequence[float]
) -> Situation:
    highest_c, above_k, lowered_k = circuit.highest_c, feedback.above_k, 0.0
    if is_behind_valves(feedback.rooms):
        highest_c = min(highest_c, _cap_c(feedback, circuit, targets_c[0], outdoor_c[0]))
        lowered_k = min(above_k, 0.0)  # Valves that forbid the comfort target allow a lower one.
    aims_c = [min(c - lowered_k, circuit.zone.comfort_c) + above_k for c in targets_c]
    local = datetime.fromtimestamp(feedback.time_s, circuit.timezone)
    hour, coarse = local.hour + local.minute / 60, coarseness(feedback.rooms)
    coarse = max(coarse, _STEERED_COARSENESS * bool(circuit.zone.steer))
    return Situation(circuit.curve, hour, aims_c, outdoor_c, feedback.room_c, highest_c, coarse)


def _cap_c(feedback: Feedback, circuit: Circuit, now_target_c: float, outdoor_c: float) -> float:
    room_c = max(feedback.room_c, circuit.zone.comfort_c + feedback.above_k)
    return cap_c(feedback.rooms, circuit, now_target_c, room_c, outdoor_c)
