"""The baselines: a heating curve with setback and preheat, with or without room feedback."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.boiler_room.controller import Planner
from boilerhouse_models.control.boiler_room.plan_inputs import design_kw_per_k
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.boiler_room.zones import supply_limits_c
from boilerhouse_models.control.building.emitter import drive_at_supply_k
from boilerhouse_models.control.building.parameters import design_emitter
from boilerhouse_models.control.planning.heating_curve import curve_request_c, local_target_c
from boilerhouse_models.control.planning.plan import Plan, PlanStep, ZonePlan
from boilerhouse_models.control.planning.problem import STEP_H, STEP_S
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.zones import Zone

CURVE_RANGES = {
    "span": (0.5, 1.4),  # Of the design supply's excess.
    "bend": (0.55, 1.1),
    "gains_k": (-4.0, 10.0),
    "setback_k": (0.0, 45.0),
    "preheat_h": (0.0, 10.0),
    "preheat_h_per_k": (0.0, 0.4),
    "preheat_after_rest_h": (0.0, 20.0),
    "boost_k": (0.0, 30.0),
    "early_stop_h": (0.0, 4.0),
    "damping": (0.0, 1.0),
}
FEEDBACK_RANGES = CURVE_RANGES | {"room_gain": (0.0, 80.0), "room_offset_k": (-0.5, 1.0)}
_DAMPING_H = 24.0
_MILD_C = 12.0

Tuning = Mapping[str, Any]
"""A number for each of the ranges' names, or an array of candidates."""
SupplyRule = Callable[[str, BoilerRoomState, float], float | None]


@dataclass(frozen=True)
class Calendar:
    """What a rule looks at: a column with a row for each step."""

    zone: Zone
    outdoor_c: Floats
    damped_c: Floats
    target_c: Floats
    comfort_in_h: Floats
    comfort_left_h: Floats
    after_rest: Floats


def calendar_of(zone: Zone, targets_c: list[float], outdoor_c: list[float]) -> Calendar:
    damped_c = outdoor_c[:1]
    for now_c in outdoor_c[1:]:
        damped_c.append(damped_c[-1] + (now_c - damped_c[-1]) * STEP_H / _DAMPING_H)
    steps, comfort = np.arange(len(targets_c)), np.array(targets_c) == zone.comfort_c

    def until_h(found: Floats) -> Floats:
        following = np.minimum.accumulate(np.where(found, steps, 2 * len(steps))[::-1])[::-1]
        return np.asarray((following - steps) * STEP_H)

    since_h = (steps - np.maximum.accumulate(steps * comfort)) * STEP_H
    series = (
        outdoor_c,
        damped_c,
        targets_c,
        until_h(comfort),
        until_h(~comfort),
        since_h + until_h(comfort) > 24,
    )
    return Calendar(zone, *(np.array(values, dtype=float)[:, None] for values in series))


class Rule:
    """One or many tunings over a calendar. `lift_k` warms the rooms by about that much."""

    def __init__(self, tuning: Tuning, days: Calendar, lift_k: float = 0.0) -> None:
        zone, design = days.zone, design_emitter(days.zone)
        lead_h = tuning["preheat_h"] + tuning["preheat_h_per_k"] * (_MILD_C - days.outdoor_c).clip(
            min=0
        )
        lead_h += tuning["preheat_after_rest_h"] * days.after_rest
        preheating = (days.comfort_in_h > 0) & (days.comfort_in_h <= lead_h)
        warm = preheating | (days.comfort_left_h > tuning["early_stop_h"])
        felt_c = days.outdoor_c + tuning["damping"] * (days.damped_c - days.outdoor_c)
        load_k = zone.comfort_c + lift_k - tuning["gains_k"] - felt_c
        load_k += preheating * tuning["boost_k"] - ~warm * tuning["setback_k"]
        aim_c = (
            np.where(warm, zone.comfort_c, zone.setback_c)
            + lift_k
            + tuning.get("room_offset_k", 0.0)
        )
        self._room_gain = tuning.get("room_gain", 0.0) / design.heat_k
        # In setback the rooms' thermostat only keeps them above their lower target.
        self._least = np.where(warm, 0.0, load_k.clip(min=0)) / design.heat_k
        self._at_no_room = warm * load_k / design.heat_k + self._room_gain * aim_c
        self._span_k, self._bend = tuning["span"] * design.excess_k, tuning["bend"]

    def supply_c(self, step: int, room_c: Any) -> Any:
        """At 20 °C, no heat."""
        load = np.maximum(self._at_no_room[step] - self._room_gain * room_c, self._least[step])
        return 20 + self._span_k * load**self._bend


def by_rule(supply_rule: SupplyRule | None = None, steered: tuple[str, ...] = ()) -> Planner:
    """Plans one step. Zones that are not `steered` by the rule follow their design curve.

    Boilers then run in order of cost, and tanks on their thermostat.
    """

    def plan(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> Plan:
        site, zones = snapshot.site, {}
        local = datetime.fromtimestamp(now_s, site.timezone)
        for name, zone in site.zones.items():
            outdoor_c, room_c = snapshot.values[zone.outdoor], local_target_c(zone, local)
            requested_c = (
                None if state.zones[name].summer else curve_request_c(zone, local, outdoor_c)
            )
            if supply_rule and name in steered:
                requested_c = supply_rule(name, state, now_s)
            lowest_c, highest_c = supply_limits_c(site, zone)
            supply_c = round(min(max(requested_c or 0.0, lowest_c), highest_c), 1)
            heat_kw = design_kw_per_k(site, zone) * drive_at_supply_k(
                design_emitter(zone), supply_c, 20
            )
            step = PlanStep(
                now_s // STEP_S * STEP_S, supply_c, room_c, outdoor_c, None, heat_kw, requested_c
            )
            zones[name] = ZonePlan("curve", "Heating curve", (step,))
        return Plan(now_s, zones)

    return plan
