"""The heating curve with room feedback, which needs no model of the building.

    load = scale · (aim − outdoor + usual + gain · (aim − room) + trim)

It works in kelvin of load, and the curve turns that into a supply temperature, so one gain suits
radiators and floors alike. `trim` is the integral. The rest is learned from day to day: `scale` is
the share of the curve that is needed, and `usual` what sun, people and cold walls add at each hour.
Heating starts as late and stops as early as the last days allow.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.feedback.old_curve import Curve
from boilerhouse_models.control.feedback.swings import Swings, follow_swings
from boilerhouse_models.control.planning.problem import STEP_H

_GAIN, _COARSE_GAIN = 26.0, 14.0
_WEIGHT_POWER, _MOST_WEIGHT = 0.7, 3.5
_WARM_ERROR_SHARE = 0.5
_RESETS_H, _RESET_PER_CAPACITY = (2.5, 12.0), 0.12
_USUAL_PER_DAY, _USUAL_LEAD_H, _MOST_USUAL_K = 0.35, 0.75, 12.0
_SCALES, _SCALE_OVER_H = (0.25, 3.0), 60.0
_HEATING_LIFT_K = 10.0
_MOST_TRIM_K = 25.0
# A curve that is below this in a load of 30 K feeds a floor, or something as slow.
_SLOW_BELOW_C = 38.0
_STOPS_H, _STOP_SHORT_K, _STOP_H_PER_K = (0.0, 3.0), 0.3, 2.5
_WARM_UP_LOADS_K = (3.0, 24.0)
_CAPACITIES_H, _USUAL_CAPACITY_H, _SLOW_CAPACITY_H = (6.0, 200.0), 20.0, 60.0
_ARRIVED_K, _LEAST_RISE_K, _LONGEST_LATE_H = 0.3, 0.4, 2.0
_START_SHORT_K, _SMALL_WARM_UP_K = 0.45, 1.2
_LEAST_LOAD_K = 0.5


@dataclass(frozen=True)
class WarmUp:
    from_c: float
    to_c: float
    hours: float = 0.0
    late_h: float = 0.0
    arrived: bool = False


@dataclass(frozen=True)
class Regulator:
    """Stored. `capacity_h` is the load, in kelvin, that warms the rooms by 1 K an hour."""

    scale: float = 1.0
    # Of the hours behind `scale`, each by its load.
    weight_kh: float = 200.0
    trim_k: float = 0.0
    capacity_h: float | None = None
    stop_h: float = 0.25
    usual_k: tuple[float, ...] = (0.0,) * 24
    warm_up: WarmUp | None = None
    swings: Swings = field(default_factory=Swings)


@dataclass(frozen=True)
class Situation:
    """`targets_c` and `outdoor_c` are by quarter-hour, from now on."""

    curve: Curve
    hour: float
    targets_c: Sequence[float]
    outdoor_c: Sequence[float]
    room_c: float
    highest_c: float
    coarseness: float


def is_slow(curve: Curve) -> bool:
    return curve.supply_c(30, DESIGN_ROOM_C) < _SLOW_BELOW_C


def supplies_c(regulator: Regulator, now: Situation) -> list[float | None]:
    """For each step ahead, before the limits. None where no heat is needed."""
    law, supplies = _Law(regulator, now), list[float | None]()
    room_c, warming = now.room_c, regulator.warm_up is not None
    for step, outdoor_c in enumerate(now.outdoor_c):
        warming = law.is_warming(step, room_c, warming)
        load_k = min(max(law.load_k(step, room_c, warming), 0.0), 1.5 * law.most_k)
        supply_c = now.curve.supply_c(regulator.scale * load_k, law.aim_c(step, warming))
        supplies.append(round(supply_c, 1) if load_k > _LEAST_LOAD_K else None)
        # Only the first step is acted on, so a rough course of the rooms will do.
        spare_k = min(load_k, law.most_k) - max(room_c - outdoor_c + regulator.trim_k, 0.0)
        room_c += spare_k * STEP_H / max(law.capacity_h, law.gain)
    return supplies


def regulate(regulator: Regulator, now: Situation, starved: bool, step_h: float) -> Regulator:
    """`starved` says that the supply which is asked for does not come."""
    law = _Law(regulator, now)
    regulator = _follow_warm_up(regulator, law, now, starved, step_h)
    warm_up = regulator.warm_up
    if warm_up and not warm_up.arrived:
        return regulator
    error_k = law.aim_c(0, bool(warm_up)) - now.room_c
    load_k = law.load_k(0, now.room_c, bool(warm_up))
    held = not warm_up and now.targets_c[0] == now.targets_c[law.lead] == max(now.targets_c)
    swings = follow_swings(
        regulator.swings, error_k if held else None, law.gain, law.reset_h, step_h
    )
    regulator = replace(regulator, swings=swings)
    if (starved or load_k >= law.most_k) if error_k > 0 else load_k <= _LEAST_LOAD_K:
        return regulator
    # Warm rooms are mostly the sun's doing, which ends by itself.
    share = _WARM_ERROR_SHARE if error_k < 0 and regulator.trim_k < 0 else 1.0
    trim_k = regulator.trim_k + share * law.gain * error_k * step_h / law.reset_h
    if warm_up or now.targets_c[0] == max(now.targets_c):
        extra_k = min(max(law.gain * error_k + trim_k, -_MOST_USUAL_K), _MOST_USUAL_K)
        regulator = _with_usual(regulator, now.hour - _USUAL_LEAD_H, extra_k, step_h)
    return replace(regulator, trim_k=min(max(trim_k, -_MOST_TRIM_K), _MOST_TRIM_K))


def after_start(regulator: Regulator, curve: Curve, short_k: float) -> Regulator:
    """A warm-up that is too small to be timed still starts earlier next time if it ends short."""
    warm_up = regulator.warm_up
    if short_k < _START_SHORT_K or (warm_up and warm_up.to_c - warm_up.from_c > _SMALL_WARM_UP_K):
        return regulator
    capacity_h = _capacity_h(regulator, curve) * min(1 + short_k, 2.0)
    return replace(regulator, capacity_h=min(capacity_h, _CAPACITIES_H[1]))


def after_stop(regulator: Regulator, short_k: float) -> Regulator:
    """Stops earlier next time if the rooms were still warm as the setback began, or else later."""
    stop_h = regulator.stop_h + min(_STOP_H_PER_K * (_STOP_SHORT_K - short_k), 0.5) * (
        0.3 + regulator.stop_h / 2
    )
    return replace(regulator, stop_h=min(max(stop_h, _STOPS_H[0]), _STOPS_H[1]))


def _with_usual(regulator: Regulator, hour: float, extra_k: float, step_h: float) -> Regulator:
    """Spread over the hours around, and fading, so that no day's accident stays."""
    usual_k = []
    for index, old_k in enumerate(regulator.usual_k):
        near = max(1 - abs((index - hour + 12) % 24 - 12) / 2, 0) / 2
        usual_k.append(old_k + _USUAL_PER_DAY * near * step_h * (extra_k - 0.25 * old_k))
    return replace(regulator, usual_k=tuple(usual_k))


def rescale(regulator: Regulator, load_k: float, lift_k: float, step_h: float) -> Regulator:
    """Takes the curve's load that has gone in, and how far the rooms are above the outdoor air."""
    if lift_k < _HEATING_LIFT_K:
        return regulator
    weight_kh = regulator.weight_kh * (1 - step_h / _SCALE_OVER_H) + lift_k * step_h
    scale = regulator.scale + (load_k - regulator.scale * lift_k) * step_h / weight_kh
    scale = min(max(scale, _SCALES[0]), _SCALES[1])
    return replace(regulator, scale=scale, weight_kh=weight_kh)


def _follow_warm_up(
    regulator: Regulator, law: "_Law", now: Situation, starved: bool, step_h: float
) -> Regulator:
    """Times each warm-up, and learns the building's capacity from it."""
    warm_up, room_c = regulator.warm_up, now.room_c
    ahead = law.is_warming(0, room_c, warm_up is not None)
    if warm_up is None:
        # What the sun left in the trim last evening is of no use in the morning.
        begun = replace(regulator, warm_up=WarmUp(room_c, law.next_c[0]))
        return replace(begun, trim_k=max(regulator.trim_k, 0.0)) if ahead else regulator
    if warm_up.arrived or (not ahead and now.targets_c[0] < warm_up.to_c - 1):
        return regulator if ahead else replace(regulator, warm_up=None)
    hours, late_h = warm_up.hours + step_h, warm_up.late_h + step_h * (not ahead)
    # From here on the push fades, and the rest is the trim's to do.
    near_k = min(max(0.6 * law.spare_k / law.gain, _ARRIVED_K), 0.7)
    arrived = room_c >= law.aim_c(0, ahead) - near_k or late_h > _LONGEST_LATE_H
    regulator = replace(
        regulator, warm_up=replace(warm_up, hours=hours, late_h=late_h, arrived=arrived)
    )
    if not arrived or starved or warm_up.to_c - warm_up.from_c < near_k + _LEAST_RISE_K:
        return regulator
    found_h = hours * law.spare_k / max(room_c - warm_up.from_c, _LEAST_RISE_K)
    capacity_h = math.sqrt(law.capacity_h * min(found_h, 4 * law.capacity_h))
    return replace(regulator, capacity_h=min(max(capacity_h, _CAPACITIES_H[0]), _CAPACITIES_H[1]))


def _capacity_h(regulator: Regulator, curve: Curve) -> float:
    return regulator.capacity_h or (_SLOW_CAPACITY_H if is_slow(curve) else _USUAL_CAPACITY_H)


class _Law:
    """Its loads are before `scale`."""

    def __init__(self, regulator: Regulator, now: Situation) -> None:
        self._trim_k, self._now = regulator.trim_k, now
        self._usual_k = regulator.usual_k
        self.lead = round(regulator.stop_h / STEP_H)
        self.capacity_h = _capacity_h(regulator, now.curve)
        # A heavy building needs a harder push for the same effect, and bears it.
        weight = min(max(self.capacity_h / _USUAL_CAPACITY_H, 1.0) ** _WEIGHT_POWER, _MOST_WEIGHT)
        gain = _GAIN + (_COARSE_GAIN - _GAIN) * now.coarseness
        self.gain = gain * weight * regulator.swings.gain_share
        reset_h = min(max(_RESET_PER_CAPACITY * self.capacity_h, _RESETS_H[0]), _RESETS_H[1])
        self.reset_h = reset_h + _RESETS_H[0] * now.coarseness
        top_c, (least_k, most_k) = max(now.targets_c), _WARM_UP_LOADS_K
        self._most_push_k = most_k = most_k * math.sqrt(weight)
        self.most_k = now.curve.load_at_k(now.highest_c, now.room_c) / regulator.scale
        self.spare_k = min(max(self.most_k - top_c + now.outdoor_c[0], least_k), most_k)
        self._targets_c = targets_c = [*now.targets_c, *[now.targets_c[-1]] * self.lead]
        # Rooms below `_latest_c` can only just be warmed to `next_c` in time.
        self._latest_c, self.next_c = list(targets_c), list(targets_c)
        for step in reversed(range(len(targets_c) - 1)):
            latest_c = self._latest_c[step + 1] - self.spare_k / self.capacity_h * STEP_H
            if latest_c > targets_c[step] - 1 and self.next_c[step + 1] > targets_c[step]:
                self._latest_c[step], self.next_c[step] = latest_c, self.next_c[step + 1]

    def is_warming(self, step: int, room_c: float, already: bool) -> bool:
        rises = self.next_c[step] > self._targets_c[step]
        return rises and (already or room_c < self._latest_c[step])

    def aim_c(self, step: int, warming: bool) -> float:
        """Heat takes a while to leave the emitters, so it stops ahead of a setback."""
        targets_c = self._targets_c
        return self.next_c[step] if warming else min(targets_c[step], targets_c[step + self.lead])

    def load_k(self, step: int, room_c: float, warming: bool) -> float:
        aim_c = self.aim_c(step, warming)
        push_k = self.gain * (aim_c - room_c)
        if aim_c > self._targets_c[step]:
            push_k = min(push_k, self._most_push_k)
        hour, share = divmod(self._now.hour + step * STEP_H, 1)
        before_k, after_k = (self._usual_k[(int(hour) + later) % 24] for later in (0, 1))
        usual_k = before_k + share * (after_k - before_k)
        return aim_c - self._now.outdoor_c[step] + usual_k + push_k + self._trim_k
