"""The `differential` and `three_sensor` schemes, as one small state machine."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from boilerhouse_models.control import REQUEST_LIFETIME_S, Alarm, Priority, Request, Snapshot
from boilerhouse_models.site.controllers import SolarLoop
from boilerhouse_models.solar.limits import (
    collector_overheated,
    overheated_reason,
    tank_full,
    tank_full_reason,
)

# However wide the hysteresis, the loop stops before it could cool the tank.
_LEAST_LEAD_K = 0.5
# A working pump pulls the collector towards the tank; a lead this large and long means no flow.
_NO_FLOW_LEAD_K = 40.0
_NO_FLOW_AFTER_S = 1200.0


class Mode(StrEnum):
    IDLE = "idle"
    WARMING = "warming"
    CHARGING = "charging"
    TANK_FULL = "tank_full"
    OVERHEATED = "overheated"
    SENSOR_LOST = "sensor_lost"


_PUMPING = (Mode.WARMING, Mode.CHARGING)


@dataclass(frozen=True)
class SolarState:
    mode: Mode = Mode.IDLE
    reason: str = "Waiting for the first readings"
    since_s: float | None = None
    collector_leads: bool = False
    node_leads: bool = False
    tank_full: bool = False
    overheated: bool = False
    large_lead_since_s: float | None = None
    alarms: tuple[Alarm, ...] = ()


class SolarController:
    def __init__(self, loop_id: str) -> None:
        self._id = loop_id

    def step(
        self, snapshot: Snapshot, state: SolarState, now_s: float
    ) -> tuple[list[Request], SolarState]:
        loop, values = snapshot.site.solar[self._id], snapshot.values
        compared = replace(
            state,
            collector_leads=_leads(loop, values, loop.collector, state.collector_leads),
            node_leads=_leads(loop, values, loop.node, state.node_leads),
            tank_full=tank_full(loop, values, state.tank_full),
            overheated=collector_overheated(loop, values, state.overheated),
        )
        mode, reason = _choose(loop, values, compared)
        large_lead_since_s = None
        commanded_on = snapshot.site.site.mode == "auto" and snapshot.commands.get(loop.pump, 1)
        if (
            commanded_on
            and mode in _PUMPING
            and values[loop.collector] - values[loop.tank] > _NO_FLOW_LEAD_K
        ):
            large_lead_since_s = state.large_lead_since_s or now_s
        no_flow = large_lead_since_s is not None and now_s - large_lead_since_s >= _NO_FLOW_AFTER_S
        state = replace(
            compared,
            mode=mode,
            reason=reason,
            since_s=state.since_s if mode is state.mode and state.since_s else now_s,
            large_lead_since_s=large_lead_since_s,
            alarms=self._alarms(mode, reason, no_flow),
        )
        return self._requests(loop, state, now_s), state

    def _alarms(self, mode: Mode, reason: str, no_flow: bool) -> tuple[Alarm, ...]:
        if mode in (Mode.SENSOR_LOST, Mode.OVERHEATED):
            return (
                Alarm(f"solar.{self._id}:{mode}", f"Solar loop '{self._id}' stands. {reason}."),
            )
        if no_flow:
            message = (
                f"Solar loop '{self._id}': the collector stays over {_NO_FLOW_LEAD_K:g} K above "
                "the tank although the pump should run. Check the pump, and vent the loop."
            )
            return (Alarm(f"solar.{self._id}:no_flow", message),)
        return ()

    def _requests(self, loop: SolarLoop, state: SolarState, now_s: float) -> list[Request]:
        pump_priority = Priority.FALLBACK if state.mode is Mode.SENSOR_LOST else Priority.CONTROLLER
        if state.overheated or state.tank_full:
            pump_priority = Priority.PROTECTION
        outputs = (
            (loop.pump, state.mode in _PUMPING, pump_priority),
            (loop.bypass_valve, state.mode is Mode.WARMING, Priority.CONTROLLER),
            (loop.tank_valve, state.mode is Mode.CHARGING, Priority.CONTROLLER),
        )
        source, expires_s = f"solar:{self._id}", now_s + REQUEST_LIFETIME_S
        return [
            Request(actuator, float(on), priority, source, state.reason, expires_s)
            for actuator, on, priority in outputs
            if actuator
        ]


def _leads(loop: SolarLoop, values: Mapping[str, float], sensor: str | None, already: bool) -> bool:
    if sensor is None or sensor not in values or loop.tank not in values:
        return False
    lead_k = round(values[sensor] - values[loop.tank], 6)
    if already:
        return lead_k > max(loop.on_difference_k - loop.hysteresis_k, _LEAST_LEAD_K)
    return lead_k >= loop.on_difference_k


def _choose(loop: SolarLoop, values: Mapping[str, float], state: SolarState) -> tuple[Mode, str]:
    if state.overheated and loop.collector in values:
        return Mode.OVERHEATED, overheated_reason(loop)
    if lost := [sensor for sensor in loop.sensors if sensor not in values]:
        return Mode.SENSOR_LOST, "No usable reading from " + ", ".join(f"'{s}'" for s in lost)
    if state.tank_full:
        return Mode.TANK_FULL, tank_full_reason(loop)
    if state.node_leads:
        return Mode.CHARGING, "The fluid at the node is warmer than the tank"
    if not state.collector_leads:
        return Mode.IDLE, f"The collector is not {loop.on_difference_k:g} K above the tank"
    if loop.scheme == "three_sensor":
        return Mode.WARMING, "The collector is warm, but the pipes would still cool the tank"
    return Mode.CHARGING, "The collector is warmer than the tank"
