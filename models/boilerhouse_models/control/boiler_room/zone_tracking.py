"""Keeps track of each zone: its rooms, its state estimate, frost and summer."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from statistics import fmean, median_low

from boilerhouse_models.control.boiler_room.cross_checks import (
    Balance,
    follow_balance,
    raised_curve_k,
)
from boilerhouse_models.control.boiler_room.state import ZoneState
from boilerhouse_models.control.building.emitter import drive_at_supply_k
from boilerhouse_models.control.building.estimator import Observation, is_due, update_estimate
from boilerhouse_models.control.building.model import AIR, profile_terms
from boilerhouse_models.control.building.parameters import (
    Fabric,
    ZoneModel,
    described_model,
    design_emitter,
)
from boilerhouse_models.control.feedback.rooms import coarseness
from boilerhouse_models.control.feedback.valves import beyond_curve_k
from boilerhouse_models.control.forecasts.weather import HourLog, last_day_mean
from boilerhouse_models.control.planning.heating_curve import curve_request_c, target_c
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.telemetry.quality.contradictions import ONE_SENSOR_K

_FROST_HYSTERESIS_K = 2.0
_SUMMER_HYSTERESIS_K = 1.0
_CHILLED_K = 1.5
_JUMP_K = 3.0
_SUPPLY_SHORT_K = 10.0
_UNKNOWN_EMITTER_MARGIN, _UNKNOWN_FABRIC_MARGIN = 5.0, 1.5


def model_of(snapshot: Snapshot, name: str) -> ZoneModel | None:
    zone = snapshot.site.zones[name]
    return (
        snapshot.models_and_forecasts.zone_models.get(name) if zone.learn else described_model(zone)
    )


def observe_zone(
    snapshot: Snapshot, name: str, state: ZoneState, logs: Mapping[str, HourLog], now_s: float
) -> ZoneState:
    zone, values = snapshot.site.zones[name], snapshot.values
    rooms_c = {room: values[room] for room in zone.temperature if room in values}
    offsets_k, room_c = state.offsets_k, None
    if rooms_c:
        whole = len(rooms_c) == len(set(zone.temperature))
        levelled_c = [c - (0 if whole else offsets_k.get(room, 0)) for room, c in rooms_c.items()]
        mean_c, middle_c = fmean(levelled_c), median_low(levelled_c)
        # A mean that is below every target brings heat as it is.
        most_c = max(middle_c + ONE_SENSOR_K, min(zone.setback_c, zone.holiday_c) - 1)
        room_c = min(max(mean_c, middle_c - ONE_SENSOR_K), most_c)
        if whole and abs(mean_c - middle_c) <= ONE_SENSOR_K:
            offsets_k = {room: c - mean_c for room, c in rooms_c.items()}
    frost_c = zone.frost_c + _FROST_HYSTERESIS_K * state.frost
    day_c = last_day_mean(logs.get(zone.outdoor, {}), now_s)
    summer = day_c is not None and day_c > zone.summer_above_c - _SUMMER_HYSTERESIS_K * state.summer
    chilled = False
    if summer and room_c is not None:
        chilled = room_c < target_c(zone, now_s, snapshot.site.timezone) - (
            0.1 if state.chilled else _CHILLED_K
        )
    estimate = state.estimate
    if (
        zone.control == "mpc"
        and room_c is not None
        and zone.outdoor in values
        and is_due(estimate, now_s)
    ):
        # It runs on the described model too, so that it has settled when a learned one comes.
        model = model_of(snapshot, name) or described_model(zone)
        if estimate and _is_sensor_jump(zone, estimate.states[AIR], room_c):
            estimate = None  # Or the filter would put the jump down to gains, for hours.
        estimate = update_estimate(
            estimate, model, _observation(snapshot, zone, model, room_c, now_s), now_s
        )
    frost = any(c < frost_c for c in rooms_c.values())
    if snapshot.frost_supply_c is not None:
        frost = name in snapshot.frost_supply_c
    return replace(
        state,
        estimate=estimate,
        frost=frost,
        summer=summer,
        chilled=chilled,
        offsets_k=offsets_k,
        room_c=room_c,
    )


def _is_sensor_jump(zone: Zone, expected_c: float, room_c: float) -> bool:
    """An open window can chill a room at once, but nothing warms one so fast."""
    was_too_warm = expected_c > zone.comfort_c + _CHILLED_K
    return room_c > expected_c + _JUMP_K or (was_too_warm and room_c < expected_c - _JUMP_K)


def balance_of(
    snapshot: Snapshot, name: str, state: ZoneState, now_s: float, step_h: float
) -> Balance | None:
    """None unless a single sensor can take the zone's heat away."""
    zone, values, old = snapshot.site.zones[name], snapshot.values, state.balance
    if zone.control != "mpc" or zone.air_handler or snapshot.site.site.mode != "auto":
        return None
    rooms = {room for room in zone.temperature if room in values}
    if len(rooms) > 1:
        return None
    if not rooms or zone.outdoor not in values:
        return old
    if not (model := model_of(snapshot, name)):
        # With no model, only a supply that is all but off is surely too little.
        emitter = design_emitter(zone)
        emitter = replace(emitter, heat_k=_UNKNOWN_EMITTER_MARGIN * emitter.heat_k)
        model = ZoneModel(Fabric(_UNKNOWN_FABRIC_MARGIN * zone.time_constant_h), emitter)
    seen = _observation(snapshot, zone, model, values[room := rooms.pop()], now_s)
    share = step_h / model.fabric.time_constant_h
    new = follow_balance(old, room, seen.room_c, seen.room_c - seen.outdoor_c, seen.drive_k, share)
    known = state.feedback.rooms.get(room) if state.feedback else None
    is_open = known and known.has_moved and not (old and old.is_broken)
    return replace(new, coarseness=coarseness({room: known})) if known and is_open else new


def adapt_curve(
    snapshot: Snapshot, name: str, state: ZoneState, plan: Plan | None, now_s: float, step_h: float
) -> ZoneState:
    """Rooms that stay cold on the curve raise it, unless the heat asked for does not come."""
    zone, last = snapshot.site.zones[name], plan.zones.get(name) if plan else None
    if not (plan and last):
        return state
    steered = snapshot.site.site.mode == "auto" and not zone.air_handler
    if not steered or last.method != "curve" or state.room_c is None:
        return replace(state, raised_k=0.0)
    if state.feedback and zone.control == "mpc" and zone.outdoor in snapshot.values:
        lift_k = state.feedback.room_c - state.feedback.outdoor_c
        return replace(
            state, raised_k=beyond_curve_k(state.feedback.valves, lift_k)
        )  # Only for the alarm.
    raised_k = raised_curve_k(snapshot, zone, state.raised_k, state.room_c, now_s, step_h)
    step = last.steps[min(plan.step_at(now_s), len(last.steps) - 1)]
    supply_c = snapshot.values.get(zone.supply or "", step.supply_c)
    if step.wish_c and (
        step.wish_c > step.supply_c + 1 or supply_c < step.supply_c - _SUPPLY_SHORT_K
    ):
        raised_k = min(raised_k, state.raised_k)
    return replace(state, raised_k=raised_k)


def _observation(
    snapshot: Snapshot, zone: Zone, model: ZoneModel, room_c: float, now_s: float
) -> Observation:
    values, timezone = snapshot.values, snapshot.site.timezone
    terms = profile_terms([now_s], timezone, zone.holidays)
    seen = Observation(
        room_c, values[zone.outdoor], values.get(zone.irradiance or "", 0.0), terms, 0.0, True
    )
    if snapshot.commands.get(zone.pump or "") == 0:
        return seen
    # By the supply where it is known, as the plan reckons, so that a wrong curve leaves no offset.
    supply_c = values.get(zone.supply or "", snapshot.commands.get(zone.supply_setpoint or ""))
    if supply_c is None and zone.heat and zone.heat in values and model.loss_kw_per_k:
        return replace(seen, drive_k=values[zone.heat] / model.loss_kw_per_k)
    if supply_c is None:  # Then it is under a curve of its own.
        supply_c = (
            curve_request_c(zone, datetime.fromtimestamp(now_s, timezone), seen.outdoor_c) or 0.0
        )
    return replace(seen, drive_k=drive_at_supply_k(model.emitter, supply_c, room_c), metered=False)
