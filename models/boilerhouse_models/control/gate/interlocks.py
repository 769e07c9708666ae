"""The boiler room's protections. They override the planner and people."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.gate.arbitration import (
    BLIND_OPENING,
    at_share,
    outranks,
    within_range,
)
from boilerhouse_models.control.gate.frost_detection import FrostState, water_c
from boilerhouse_models.control.gate.grid_limits import grid_limit_kw
from boilerhouse_models.control.gate.state import ActuatorState, Decision
from boilerhouse_models.control.requests import Priority
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler import Boiler
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.sections.machine import Machine
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.site.steered import Steered, steered_zones

_COOLED_K = 5.0
# The return valve is shut this far below the minimum, and free from the minimum up.
_RETURN_BAND_K = 8.0


def has_flow(machine: Machine, values: Mapping[str, float]) -> bool | None:
    """None if nothing says."""
    return values[machine.flow] > 0 if machine.flow and machine.flow in values else None


@dataclass
class Interlocks:
    """Changes `decisions` and `states` in place."""

    site: Site
    values: Mapping[str, float]
    decisions: dict[str, Decision]
    states: dict[str, ActuatorState]
    now_s: float
    frost: FrostState
    stopping: bool = False

    def apply(self) -> None:
        for source in self.site.heat_sources.values():
            self._limit_source(source)
            if isinstance(source, HeatPump):
                self._obey_grid(source)
            self._prove_flow(source)
            if isinstance(source, Boiler):
                self._protect_burner(source)
        for chiller in self.site.chillers.values():
            self._prove_flow(chiller)
        for name, zone in self.site.zones.items():
            self._limit_zone(zone, name in self.frost.supply_c or name in self.frost.coils)
        for steered in steered_zones(self.site).values():
            self._limit_steered(steered)
        for tank in self.site.hot_water.values():
            self._limit_tank(tank)
        if unpumped := [tank for tank in self.site.hot_water.values() if not tank.pump]:
            self._limit_unpumped(unpumped)

    def _limit_source(self, source: HeatSource) -> None:
        limit_c, subject = source.limit_c, f"The {source.noun}"
        self._at_most(source.setpoint, limit_c, f"{subject}'s limit is {limit_c:g} °C")
        actuators = source.enable, *source.output_actuators, source.setpoint
        if self._too_hot(next(filter(None, actuators), None), (source.temperature,), limit_c):
            for actuator in actuators:
                self._force_lowest(actuator, f"{subject} has reached {limit_c:g} °C")
        elif not source.setpoint and source.temperature not in self.values:
            if self.values.get(self.site.boiler_room.header or "", 0.0) >= limit_c:
                self._force_lowest(source.enable, f"The header has reached {limit_c:g} °C")
            for actuator in source.output_actuators:
                unknown = f"{subject}'s temperature is not known"
                self._at_most(actuator, self._share(actuator, 0), unknown, self._is_enabled(source))

    def _obey_grid(self, unit: HeatPump) -> None:
        """A gate that stops leaves no block behind, since nobody would lift it."""
        limit_kw = grid_limit_kw(unit, self.values, self.now_s, self.site.timezone)
        if limit_kw == 0 and not self.stopping:
            reason = "The grid operator blocks it"
            self._force_lowest(unit.enable or unit.setpoint, reason)
            self._force(unit.sg_ready_1, 1, reason)
            self._force(unit.sg_ready_2, 0, reason)
        elif limit_kw < math.inf and not self.stopping:
            reason = f"The grid operator allows {limit_kw:g} kW"
            self._at_most(unit.power_cap, limit_kw, reason, if_unasked=True)
        if unit.sg_ready_1 and self.decisions[unit.sg_ready_1].value and not unit.sg_ready_force:
            self._at_most(unit.sg_ready_2, 0, "Both SG Ready contacts must not be closed")

    def _protect_burner(self, boiler: Boiler) -> None:
        if boiler.enable and self.decisions[boiler.enable].value == 0:
            self._at_most(boiler.second_stage, 0, "Its burner is off")
        else:
            self._warm_return(boiler)

    def _is_enabled(self, source: HeatSource) -> bool:
        """By our command, so that nothing else may be controlling it."""
        return bool(source.enable and self.decisions[source.enable].value and not self.stopping)

    def _prove_flow(self, machine: Machine) -> None:
        """No burner or compressor without its pump; and the pump runs on after it."""
        if not machine.enable:
            return
        enable, pump = self.decisions[machine.enable], self.decisions.get(machine.pump or "")
        if (
            pump
            and enable.value
            and not pump.value
            and (pump.value is None or outranks(enable, pump))
        ):
            self._force(machine.pump, 1, f"'{machine.enable}' needs it")
        if enable.value != 0 and (lack := self._lack_of_flow(machine, enable)):
            self._force(machine.enable, 0, lack)
        if not machine.pump:
            return
        state, on = self.states[machine.pump], self.decisions[machine.enable].value != 0
        if on or self.values.get(machine.running or ""):
            # A pump that was last needed "now" would change the state in every cycle.
            state = replace(state, needed=True, needed_until_s=None)
        elif state.needed:
            state = replace(state, needed=False, needed_until_s=self.now_s)
        self.states[machine.pump] = state
        cooling = (
            state.needed or elapsed_s(state.needed_until_s, self.now_s) < machine.pump_run_on_s
        )
        if cooling and self.decisions[machine.pump].value == 0:
            self._force(machine.pump, 1, f"It runs on after '{machine.enable}'")

    def _lack_of_flow(self, machine: Machine, enable: Decision) -> str | None:
        pump = self.decisions[machine.pump].value if machine.pump else None
        if pump == 0:
            return "Its pump is off"
        if enable.value is None:  # Left to its own control, which has its own flow switch.
            return None
        # In shadow mode no pump obeys, and after a stop nobody is left to see the flow come.
        if self.site.site.mode == "shadow" or (
            self.stopping and pump and not machine.needs_proven_flow
        ):
            return None
        flowing = has_flow(machine, self.values)
        feedback = self.site.actuators[machine.pump].feedback if machine.pump else None
        if flowing is False or self.values.get(feedback or "") == 0:
            return "There is no flow"
        # A dead flow switch must not leave a building cold while the boiler's pump runs.
        if flowing is None and machine.flow and (machine.needs_proven_flow or not pump):
            return "Its flow is not known"
        return None

    def _warm_return(self, boiler: Boiler) -> None:
        lowest_c = boiler.lowest_return_c
        if lowest_c is None:
            return
        reason = f"The boiler's return must reach {lowest_c:g} °C"
        return_c = self.values.get(boiler.return_point or "")
        if return_c is None:
            opening, reason = BLIND_OPENING, "The boiler's return is not known"
        else:
            opening = min(max(1 + (return_c - lowest_c) / _RETURN_BAND_K, 0.0), 1.0)
        self._at_most(
            boiler.return_valve,
            self._share(boiler.return_valve, opening),
            reason,
            opening < 1 and self._is_enabled(boiler),
        )
        setpoint = self.decisions[boiler.setpoint].value if boiler.setpoint else None
        # Where no switch can stop it, the lowest setpoint is how it is told to rest.
        resting = not boiler.enable and setpoint == self._share(boiler.setpoint, 0)
        too_hot = self.states[boiler.setpoint].overheated if boiler.setpoint else False
        if setpoint is not None and setpoint < boiler.lowest_c and not (resting or too_hot):
            self._force(
                boiler.setpoint, boiler.lowest_c, f"The boiler's return must reach {lowest_c:g} °C"
            )

    def _limit_zone(self, zone: Zone, freezing: bool) -> None:
        if zone.max_supply_c is None or zone.steer:
            return
        limit = f"{zone.max_supply_c:g} °C"
        self._at_most(zone.supply_setpoint, zone.max_supply_c, f"The supply's limit is {limit}")
        # A mixing circuit keeps its pump, which is what cools it down.
        actuator = zone.valve or zone.supply_setpoint or zone.pump
        if self._too_hot(actuator, (zone.supply,), zone.max_supply_c):
            self._force_lowest(actuator, f"The supply has reached {limit}")
        elif zone.valve and zone.supply not in self.values:
            most, safe = (
                self._share(zone.valve, BLIND_OPENING),
                self.site.actuators[zone.valve].safe,
            )
            if safe is not None:
                most = max(safe, most) if freezing else safe
            self._at_most(zone.valve, most, "The supply temperature is not known")

    def _limit_steered(self, steered: Steered) -> None:
        limit_c = steered.zone.max_supply_c
        if limit_c and self._too_hot(steered.name, (steered.zone.supply,), limit_c):
            self._force(steered.name, steered.coolest, f"The supply has reached {limit_c:g} °C")

    def _limit_tank(self, tank: HotWater) -> None:
        if self._too_hot(tank.pump, tank.temperature, tank.limit_c):
            self._force_lowest(tank.pump, f"The tank has reached {tank.limit_c:g} °C")
        elif tank.pump and self.decisions[tank.pump].priority is Priority.MANUAL:
            unknown = not any(point in self.values for point in tank.temperature)
            if unknown and (water_c(self.site, self.values) or 0.0) >= tank.limit_c:
                self._force_lowest(tank.pump, "The tank has no reading, and the header is too hot")

    def _limit_unpumped(self, tanks: list[HotWater]) -> None:
        """With no pump to stop, the source is kept too cool to heat a tank further."""
        sources = self.site.heat_sources.values()
        setpoints = [source.setpoint for source in sources]
        if not self.site.commands_heat_sources:
            setpoints = [zone.supply_setpoint for zone in self.site.zones.values()]
        switched = [source for source in sources if source.enable and not source.setpoint]
        latch_actuator = next(
            filter(None, [*setpoints, *(source.enable for source in switched)]), None
        )
        if latch_actuator is None:
            return
        state = self.states[latch_actuator]
        hot = [t for t in tanks if self._is_hot(t.temperature, t.limit_c, state.tank_full)]
        if bool(hot) != state.tank_full:
            self.states[latch_actuator] = replace(state, tank_full=bool(hot))
        for tank in hot:
            most_c = max(tank.max_c, tank.limit_c - 2 * _COOLED_K)
            reason = f"The tank has reached {tank.limit_c:g} °C"
            for setpoint in setpoints:
                self._at_most(setpoint, most_c, reason, if_unasked=not self.stopping)
            for source in switched:
                own_c = self.values.get(source.temperature or "", water_c(self.site, self.values))
                on = self.states[source.enable or ""].held_value
                if (own_c or 0.0) >= most_c - (0 if on else _COOLED_K):
                    for actuator in (source.enable, *source.output_actuators):
                        self._force_lowest(actuator, reason)

    def _is_hot(self, points: tuple[str | None, ...], limit_c: float, already: bool) -> bool:
        """It holds until every sensor shows that it has cooled, so a failure cannot lift it."""
        known_c = [self.values[point] for point in points if point and point in self.values]
        cooled = len(known_c) == len(points) and max(known_c) < limit_c - _COOLED_K
        return any(value_c >= limit_c for value_c in known_c) or (already and not cooled)

    def _too_hot(
        self, actuator: str | None, points: tuple[str | None, ...], limit_c: float
    ) -> bool:
        if actuator is None:
            return False
        state = self.states[actuator]
        hot = self._is_hot(points, limit_c, state.overheated)
        if hot != state.overheated:
            self.states[actuator] = replace(state, overheated=hot)
        return hot

    def _share(self, name: str | None, share: float) -> float:
        return at_share(self.site.actuators.get(name or ""), share)

    def _at_most(
        self, name: str | None, most: float, reason: str, if_unasked: bool = False
    ) -> None:
        value = self.decisions[name].value if name else None
        if name and (if_unasked if value is None else value > most):
            actuator = self.site.actuators[name]
            # Rounding to the step must not carry it back over the limit.
            if isinstance(actuator, Number) and within_range(actuator, most) > most:
                most -= actuator.step
            self._force(name, most, reason)

    def _force_lowest(self, name: str | None, reason: str) -> None:
        self._force(name, self._share(name, 0), reason)

    def _force(self, name: str | None, value: float, reason: str) -> None:
        if name:
            old, value = self.decisions[name], within_range(self.site.actuators[name], value)
            if old.value != value:
                self.decisions[name] = Decision(
                    value, old.requested, Priority.PROTECTION, "gate", reason
                )
