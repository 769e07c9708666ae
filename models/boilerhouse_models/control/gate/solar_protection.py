"""The solar rules that the gate enforces itself, whatever is asked and whoever is alive."""

from dataclasses import dataclass, replace
from datetime import datetime

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.gate.arbitration import at_share
from boilerhouse_models.control.gate.state import ActuatorState, Decision
from boilerhouse_models.control.requests import Priority
from boilerhouse_models.control.solar import limits
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.solar_paths import Path, open_paths, positions, sensor_of


@dataclass
class SolarProtection:
    """Changes `decisions` and `states` in place."""

    site: Site
    loop: SolarLoop
    values: limits.Values
    decisions: dict[str, Decision]
    states: dict[str, ActuatorState]
    now_s: float

    def apply(self) -> None:
        loop, values, pump = self.loop, self.values, self.loop.pump
        if not pump:
            return
        state, hour = self.states[pump], datetime.fromtimestamp(self.now_s, self.site.timezone).hour
        self.states[pump] = state = replace(
            state,
            overheated=limits.collector_overheated(loop, values, state.overheated, hour),
            tank_full=limits.tank_full(loop, values, state.tank_full),
            store_full=limits.store_full(loop, values, state.store_full),
            frosty=limits.is_frosty(loop, values, state.frosty),
        )
        thawing = state.frosty and limits.may_thaw(loop, values, state.overheated, state.tank_full)
        if thawing:
            wanted = dict.fromkeys(loop.valves, False) | positions(loop, Path.TANK) | {pump: True}
            for actuator, on in wanted.items():
                self._force(actuator, on, limits.FROST_REASON)
            self._keep_speed()
        for valve in filter(self._delays_start, loop.valves):
            self.states[valve] = replace(self.states[valve], changed_s=self.now_s)
        if self.decisions[pump].value and (reason := self._stop_reason(state, pump, thawing)):
            self._force(pump, False, reason)

    def _keep_speed(self) -> None:
        """A pump that is on but at no speed thaws nothing."""
        speed = self.loop.speed
        if speed and self.decisions[speed].priority in (Priority.MANUAL, Priority.FALLBACK):
            full, old = at_share(self.site.actuators[speed], 1), self.decisions[speed]
            self.decisions[speed] = Decision(
                full, old.requested, Priority.PROTECTION, "gate", limits.FROST_REASON
            )

    def _stop_reason(self, state: ActuatorState, pump: str, thawing: bool) -> str | None:
        loop, maybe_open = self.loop, open_paths(self.loop, self._may_be_at)
        if state.overheated:
            return limits.overheated_reason(loop)
        exempt = thawing or limits.may_pass_a_full_tank(loop, self.values)
        elsewhere = loop.store and maybe_open and Path.TANK not in maybe_open
        if state.tank_full and not (exempt or elsewhere):
            return limits.tank_full_reason(loop)
        if state.store_full and Path.STORE in maybe_open and not thawing:
            return f"The store has reached {loop.store_max_c:g} °C"
        if loop.has_solenoids and not open_paths(loop, self._is_surely_at):
            return "No valve is open yet" if maybe_open else "All valves are shut"
        source = loop.node or loop.collector
        cools = any(
            not limits.is_warmer(self.values, source, sensor_of(loop, path))
            for path in maybe_open - {Path.BYPASS}
        )
        held = [name for name in (pump, *loop.valves) if self._is_held_on(name)]
        if held and cools and not thawing:
            return f"With '{held[0]}' held on, the pump would cool the tank"
        return None

    def _is_held_on(self, switch: str) -> bool:
        """By its minimum time, or because it is stuck."""
        decision, state = self.decisions[switch], self.states[switch]
        if decision.value:
            return bool(decision.limited_by and not decision.requested)
        return bool(state.disobeying and state.reported)

    def _delays_start(self, valve: str) -> bool:
        """A running pump does not wait for a report, or each change of path would stop it."""
        reported = self.values.get(self.site.actuators[valve].feedback or "")
        starting = (
            self.site.site.mode == "auto" and not self.states[self.loop.pump or ""].sent_value
        )
        return starting and reported == 0 and bool(self.decisions[valve].value)

    def _is_surely_at(self, valve: str, on: bool) -> bool:
        state, value = self.states[valve], self.decisions[valve].value
        moved_s = state.changed_s if value == state.held_value else self.now_s
        arrived = elapsed_s(moved_s, self.now_s) >= self.loop.valve_travel_s
        stuck = state.disobeying and state.reported is not None and bool(state.reported) != on
        return bool(value) == on and arrived and not (stuck or self._delays_start(valve))

    def _may_be_at(self, valve: str, on: bool) -> bool:
        return not self._is_surely_at(valve, not on)

    def _force(self, actuator: str, on: bool, reason: str) -> None:
        decision = self.decisions[actuator]
        if decision.value != float(on):
            self.decisions[actuator] = Decision(
                float(on), decision.requested, Priority.PROTECTION, "gate", reason
            )
