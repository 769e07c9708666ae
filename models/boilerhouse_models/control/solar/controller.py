"""A solar loop's controller: protections first, then its scheme, then timers and valves."""

from dataclasses import replace
from datetime import tzinfo

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.requests import (
    LOOP_SOURCE,
    REQUEST_LIFETIME_S,
    Priority,
    Request,
    Snapshot,
)
from boilerhouse_models.control.solar.faults import detect_faults
from boilerhouse_models.control.solar.limits import Values
from boilerhouse_models.control.solar.protections import (
    collector_cooling,
    holiday_cooling,
    lost_reason,
    protective_action,
)
from boilerhouse_models.control.solar.schemes import by_scheme, compare
from boilerhouse_models.control.solar.speed import next_speed
from boilerhouse_models.control.solar.state import Action, Comparisons, Mode, SolarState
from boilerhouse_models.control.solar.timers import Timers, gains
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.solar_paths import Path, positions

# The gate counts a valve's travel from when it has sent the command, which is a moment later.
_SENDING_S = 2.0


def loop_points(site: Site, loop: SolarLoop) -> list[str]:
    """All that the controller reads."""
    metered = site.meters[loop.meter].points if loop.meter else ()
    feedback = site.actuators[loop.pump].feedback if loop.pump else None
    return [*loop.sensors, *metered, *filter(None, (loop.outdoor, loop.irradiance, feedback))]


class SolarController:
    def __init__(self, loop_id: str) -> None:
        self._id = loop_id

    def step(
        self, snapshot: Snapshot, state: SolarState, now_s: float
    ) -> tuple[list[Request], SolarState]:
        loop, values, zone = snapshot.site.solar[self._id], snapshot.values, snapshot.site.timezone
        state = _corrected_state(snapshot, loop, state, now_s)
        found = compare(loop, values, state.compared, now_s, zone)
        action = _action(loop, values, found, state, now_s, zone)
        new = _sequenced(loop, values, found, action, state, now_s)
        if loop.speed:
            new = replace(new, speed=next_speed(loop, values, new, now_s))
        watch, alarms = detect_faults(snapshot, self._id, state, new, now_s)
        stands = (
            " stands" if loop.pump and action.mode in (Mode.SENSOR_LOST, Mode.OVERHEATED) else ""
        )
        fault_reasons = {
            Mode.OVERHEATED: action.reason if action.mode is Mode.OVERHEATED else "",
            Mode.SENSOR_LOST: lost_reason(loop, values),
        }
        for mode, reason in fault_reasons.items():
            if reason:
                message = f"Solar loop '{self._id}'{stands}. {reason}."
                alarms = (Alarm(f"solar.{self._id}:{mode}", message), *alarms)
        new = replace(new, watch=watch, alarms=alarms)
        return self._requests(snapshot.site, loop, new, now_s), new

    def _requests(
        self, site: Site, loop: SolarLoop, state: SolarState, now_s: float
    ) -> list[Request]:
        priority = Priority.PROTECTION if state.mode is Mode.FROST else Priority.CONTROLLER
        pump_priority = Priority.FALLBACK if state.mode is Mode.SENSOR_LOST else priority
        at_a_limit = state.compared.overheated or (state.compared.tank_full and not loop.store)
        if not state.pumping and (at_a_limit or state.mode is Mode.TANK_FULL):
            pump_priority = Priority.PROTECTION
        valves = dict.fromkeys(loop.valves, False)
        for path in filter(None, (state.former_path, state.path)):
            valves |= positions(loop, path)
        outputs = [(loop.pump, state.pumping, pump_priority)] if loop.pump else []
        outputs += [(valve, on, priority) for valve, on in valves.items()]
        source, expires_s = f"solar:{self._id}", now_s + REQUEST_LIFETIME_S
        requests = [
            Request(a, float(on), p, source, state.reason, expires_s) for a, on, p in outputs
        ]
        if loop.speed and isinstance(actuator := site.actuators[loop.speed], Number):
            reason = (
                f"Aiming at a lead of {loop.aim_difference_k:g} K"
                if state.speed.set_s
                else state.reason
            )
            value = max(state.speed.share * actuator.max, actuator.min)
            source = f"{LOOP_SOURCE}{self._id}.speed"
            requests.append(
                Request(loop.speed, value, Priority.CONTROLLER, source, reason, expires_s)
            )
        return requests


def _corrected_state(
    snapshot: Snapshot, loop: SolarLoop, state: SolarState, now_s: float
) -> SolarState:
    """A clock that was set back is no long rest; a drain-back loop that was stopped is empty."""
    if (state.pump_since_s or 0) > now_s:
        state = replace(state, pump_since_s=now_s)
    stopped = snapshot.site.site.mode == "auto" and not snapshot.commands.get(loop.pump or "")
    if loop.drain_back and state.pumping and stopped:
        return replace(state, mode=Mode.FILLING, pump_since_s=now_s)
    return state


def _action(
    loop: SolarLoop,
    values: Values,
    found: Comparisons,
    last: SolarState,
    now_s: float,
    zone: tzinfo,
) -> Action:
    if protection := protective_action(loop, values, found):
        return protection
    action = by_scheme(loop, found)
    if action.mode is not Mode.CHARGING:
        cooling = (
            collector_cooling(loop, values, found, last.mode)
            if action.mode is Mode.TANK_FULL
            else None
        )
        action = cooling or holiday_cooling(loop, values, last.mode, now_s, zone) or action
    return Timers(loop, values, found, last, now_s, zone).applied_to(action)


def _sequenced(
    loop: SolarLoop,
    values: Values,
    found: Comparisons,
    action: Action,
    last: SolarState,
    now_s: float,
) -> SolarState:
    """A valve opens and travels before the pump starts, or before the one in use shuts."""
    former, path_since_s = last.former_path, last.path_since_s
    if action.path is not last.path:
        former, path_since_s = (former or last.path) if last.pumping else None, now_s
    travel_s = loop.valve_travel_s + _SENDING_S if loop.valves and loop.valve_travel_s else 0
    travelling = (
        bool(action.path)
        and former is not action.path
        and elapsed_s(path_since_s, now_s) < travel_s
    )
    if not (travelling and (former is Path.BYPASS or gains(loop, values, found, former))):
        former = None
    if action.path and not travelling:
        path_since_s = None
    pumping = bool(action.path) and (not travelling or former is not None)
    return replace(
        last,
        mode=action.mode,
        reason=action.reason
        + ("; the pump waits for the valve" if action.path and not pumping else ""),
        since_s=last.since_s if action.mode is last.mode and last.since_s else now_s,
        compared=found,
        path=action.path,
        path_since_s=path_since_s,
        former_path=former,
        pumping=pumping,
        pump_since_s=last.pump_since_s if pumping == last.pumping and last.pump_since_s else now_s,
        borrowed_since_s=(last.borrowed_since_s or now_s) if action.borrowed else None,
    )
