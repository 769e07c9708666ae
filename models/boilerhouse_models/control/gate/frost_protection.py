"""Raises every actuator that frost protection needs. The interlocks come after it, and win."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.control.gate.arbitration import BLIND_OPENING, at_share, within_range
from boilerhouse_models.control.gate.frost_detection import COIL_SUPPLY_C, WATER_C, FrostState
from boilerhouse_models.control.gate.grid_limits import grid_limit_kw
from boilerhouse_models.control.gate.state import ActuatorState, Decision
from boilerhouse_models.control.requests import LOOP_SOURCE, Priority
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler import Boiler
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.site.steered import steered_zones

_MIXING_LEAD_K = 3.0
# A burner or its second stage starts this far below the target. They stop above it and at it.
_START_K, _STOP_K = 5.0, 3.0
# A protection's writes are not rationed, so it follows the weather in wide steps.
_OUTDOOR_STEP_K = 3.0
_FIRING_BAND_K = 10.0
_VALVE_BAND_K, _VALVE_SHUT_K = 20.0, 5.0
# As a loop's, the moves of a valve or a flame stay out of the audit trail.
_LOOP = f"{LOOP_SOURCE}frost"


@dataclass
class FrostProtection:
    """Changes `decisions` in place, and only towards more heat."""

    site: Site
    values: Mapping[str, float]
    frost: FrostState
    decisions: dict[str, Decision]
    states: Mapping[str, ActuatorState]
    # A stopping gate leaves nothing running that only it would hold to a temperature.
    stopping: bool = False
    now_s: float = 0.0

    def apply(self) -> None:
        site, frost = self.site, self.frost
        calls: list[tuple[float, str]] = []
        for name, zone in site.zones.items():
            if name in frost.supply_c:
                reason = f"Frost protection: a room of '{name}' fell below {zone.frost_c:g} °C"
                self._supply(zone, frost.supply_c[name], reason)
                self._steer(name, name not in frost.eased, reason)
                lead_k = _MIXING_LEAD_K if zone.sets_supply else 0.0
                calls.append((frost.supply_c[name] + lead_k, reason))
            elif name in frost.coils:
                reason = f"Frost protection: the coil of '{name}' is in freezing air"
                self._supply(zone, COIL_SUPPLY_C, reason)
                self._steer(name, False, reason)
                calls += [(WATER_C, reason)] if frost.coils_need_heat else []
        if frost.cold_water:
            reason = "Frost protection: the heating water is near freezing"
            calls.append((WATER_C, reason))
            # With no boiler to command, a zone's setpoint is the boiler's own.
            for name, zone in () if site.commands_heat_sources else site.zones.items():
                self._steer(name, False, reason)
                self._at_least(zone.supply_setpoint, WATER_C, reason)
        if calls:
            sources = [source for source in site.heat_sources.values() if source.is_commanded]
            ranked = sorted(sources, key=lambda each: self._start_rank(each, max(calls)[0]))
            for source in ranked[: frost.boiler_count]:
                self._start(source, *max(calls))

    def _supply(self, zone: Zone, supply_c: float, reason: str) -> None:
        self._at_least(zone.supply_setpoint, supply_c, reason)
        self._at_least(zone.pump, 1, reason)
        if not zone.valve or self.stopping or self._has_loop(zone.valve, Priority.PROTECTION):
            return
        opening = BLIND_OPENING
        if (now_c := self.values.get(zone.supply or "")) is not None:
            opening = (supply_c + _VALVE_SHUT_K - now_c) / _VALVE_BAND_K
        self._modulate(zone.valve, opening, reason)

    def _steer(self, zone: str, fully: bool, reason: str) -> None:
        """To the most heat, or else to no less than the controller gives by itself."""
        if (steered := steered_zones(self.site).get(zone)) is None:
            return
        value = steered.warmest if fully else steered.own(self.values)
        if steered.by == "outdoor" and not fully:
            value -= value % _OUTDOOR_STEP_K
            last = self._state(steered.name).decision
            raised = last.value if last.priority is Priority.PROTECTION else None
            if raised is not None and 0 < value - raised <= _OUTDOOR_STEP_K:
                value = raised
        old, value = self.decisions[steered.name], within_range(steered.actuator, value)
        if old.value is None or steered.sign * (value - old.value) > 0:
            self.decisions[steered.name] = Decision(
                value, old.requested, Priority.PROTECTION, "gate", reason
            )

    def _start_rank(self, source: HeatSource, wanted_c: float) -> tuple[bool, ...]:
        """Healthy first, then those that run anyway. One stopped by hand may be under repair."""
        actuator = source.enable or source.setpoint or ""
        barred = too_cool = False
        if isinstance(source, HeatPump):
            limit_kw = grid_limit_kw(source, self.values, self.now_s, self.site.timezone)
            barred = limit_kw < math.inf or source.is_too_cold(self.values.get(source.source))
            too_cool = wanted_c > source.max_supply_c
            if source.sg_ready_1:  # It cannot be made to run, only be let.
                return barred or bool(self.values.get(source.lockout or "")), True, True
        own = [source.enable, source.pump, source.setpoint]
        own += [source.firing, source.return_valve] if isinstance(source, Boiler) else []
        decisions = [self.decisions[name] for name in own if name]
        runs = source.pump or actuator
        lowest = at_share(self.site.actuators[runs], 0)
        wanted = (self.decisions[runs].value or 0) > lowest
        return (
            bool(self.values.get(source.lockout or ""))
            or self._state(actuator).overheated
            or barred,
            too_cool,
            not wanted,
            any(decision.priority is Priority.MANUAL for decision in decisions),
            (self._state(runs).held_value or 0) <= lowest,
        )

    def _start(self, source: HeatSource, wanted_c: float, reason: str) -> None:
        if isinstance(source, HeatPump):
            self._modulate(source.power_cap, 1, reason)
            if source.sg_ready_1 and (old := self.decisions[source.sg_ready_1]).value:
                self.decisions[source.sg_ready_1] = Decision(
                    0, old.requested, Priority.PROTECTION, "gate", reason
                )
        if self.stopping and not source.setpoint:
            return
        target_c = source.reachable_c(wanted_c)
        header_c = self.values.get(self.site.boiler_room.header or "", 0.0)
        lack_k = target_c - self.values.get(source.temperature or "", header_c)
        self._at_least(source.pump, 1, reason)
        self._at_least(source.setpoint, target_c, reason)
        # With a setpoint, its own controller holds the temperature.
        if source.setpoint or lack_k > (-_STOP_K if self._is_raised(source.enable) else _START_K):
            self._at_least(source.enable, 1, reason)
        if isinstance(source, Boiler):
            self._fire(source, lack_k, reason)

    def _fire(self, boiler: Boiler, lack_k: float, reason: str) -> None:
        if boiler.return_valve and not (self._has_loop(boiler.return_valve) or self.stopping):
            self._modulate(boiler.return_valve, 1, reason)
        if boiler.setpoint:
            self._modulate(boiler.firing, 1, reason)
        elif not self._has_loop(boiler.firing):
            self._modulate(boiler.firing, lack_k / _FIRING_BAND_K, reason)
        if lack_k > (0 if self._is_raised(boiler.second_stage) else _START_K):
            self._at_least(boiler.second_stage, 1, reason)

    def _state(self, name: str | None) -> ActuatorState:
        return self.states.get(name or "") or ActuatorState()

    def _is_raised(self, switch: str | None) -> bool:
        decision = self._state(switch).decision
        return bool(decision.value) and decision.priority is Priority.PROTECTION

    def _has_loop(self, name: str | None, priority: Priority = Priority.CONTROLLER) -> bool:
        """Whether a loop of the boiler service has it, which holds a temperature better."""
        decision = self.decisions.get(name or "") or Decision()
        return decision.source.startswith(LOOP_SOURCE) and decision.priority is priority

    def _modulate(self, name: str | None, share: float, reason: str) -> None:
        if name:
            # In twentieths, so that a reading's noise does not move it.
            share = round(20 * min(max(share, 0.0), 1.0)) / 20
            self._at_least(name, at_share(self.site.actuators[name], share), reason, _LOOP)

    def _at_least(self, name: str | None, least: float, reason: str, source: str = "gate") -> None:
        if name:
            old, least = self.decisions[name], within_range(self.site.actuators[name], least)
            if old.value is None or old.value < least:
                self.decisions[name] = Decision(
                    least, old.requested, Priority.PROTECTION, source, reason
                )
