"""Connects each zone's room feedback to the readings, the plan and the alarms."""

from dataclasses import replace

from boilerhouse_models.control.boiler_room.state import ZoneState
from boilerhouse_models.control.boiler_room.zones import supply_limits_c
from boilerhouse_models.control.feedback.circuit import Circuit, Seen
from boilerhouse_models.control.feedback.zone_feedback import Feedback, follow_feedback
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Snapshot


def circuit_of(snapshot: Snapshot, name: str) -> Circuit:
    site, old = snapshot.site, snapshot.models_and_forecasts.old_curves.get(name)
    zone = site.zones[name]
    return Circuit(zone, site.timezone, old, supply_limits_c(site, zone)[1])


def has_feedback(snapshot: Snapshot, name: str, state: ZoneState) -> bool:
    zone = snapshot.site.zones[name]
    wanted = zone.control == "mpc" and not zone.air_handler
    return wanted and state.room_c is not None and zone.outdoor in snapshot.values


def update_feedback(
    snapshot: Snapshot, name: str, state: ZoneState, plan: Plan | None, now_s: float
) -> ZoneState:
    if not has_feedback(snapshot, name, state):
        return state
    site, values, last = snapshot.site, snapshot.values, plan.zones.get(name) if plan else None
    zone, asked_c, method = site.zones[name], None, None
    moves = zone.sets_supply or zone.pump or site.commands_heat_sources
    if plan and last and moves and site.site.mode == "auto" and not state.frost:
        step = last.steps[min(plan.step_at(now_s), len(last.steps) - 1)]
        asked_c = None if step.wish_c is None else step.supply_c
        method = None if state.summer and not state.chilled else last.method
    assert state.room_c is not None
    seen = Seen(
        now_s,
        {room: values[room] for room in zone.temperature if room in values},
        state.room_c,
        values[zone.outdoor],
        asked_c,
        values.get(zone.supply or "", snapshot.commands.get(zone.supply_setpoint or "")),
        method,
    )
    old = state.feedback or Feedback()
    return replace(state, feedback=follow_feedback(old, circuit_of(snapshot, name), seen))
