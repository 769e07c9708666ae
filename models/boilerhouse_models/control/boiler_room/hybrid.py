"""The cascade's view of a plant with heat pumps: who can give what now, at what cost, and why."""

import math
from dataclasses import replace

from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room import machines
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.heat_pump_meters import capacity_factor, cop_factor
from boilerhouse_models.control.boiler_room.state import BoilerRoomState, HeatPumpState, Staging
from boilerhouse_models.control.forecasts.prices import prices_at
from boilerhouse_models.control.gate.grid_limits import grid_limit_kw
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.control.source_outputs import (
    NEARLY_K,
    Condition,
    outputs,
    own_output,
    reach_c,
)
from boilerhouse_models.site.sections.heat_source import OperatingPoint

SHORT_K, _ENOUGH_K, _SILENT_K = 4.0, 2.0, 8.0
# Help that is needed again within an hour stays longer each time, as a source may have failed.
_FIRST_HOLD_S, _LONGEST_HOLD_S = 0.5 * HOUR_S, 8 * HOUR_S


def condition_of(snapshot: Snapshot, state: BoilerRoomState, name: str, now_s: float) -> Condition:
    site = snapshot.site
    usable = not machines.fault_reason(snapshot, site.heat_sources[name], state.machines[name])
    if (unit := site.heat_pumps.get(name)) is None:
        return Condition(usable)
    metered = state.heat_pumps.get(name) or HeatPumpState()
    return Condition(
        usable,
        snapshot.values.get(unit.source),
        grid_limit_kw(unit, snapshot.values, now_s, site.timezone),
        cop_factor(unit, metered),
        capacity_factor(unit, metered),
    )


class Offers:
    def __init__(self, cycle: Cycle, state: BoilerRoomState, return_c: float) -> None:
        snapshot, site = cycle.snapshot, cycle.snapshot.site
        self._cycle, self._state, self._site = cycle, state, site
        self.call_c = max(cycle.calls_c.values(), default=return_c)
        self._conditions = {
            name: condition_of(snapshot, state, name, cycle.now_s) for name in site.heat_sources
        }
        self.outputs = outputs(site, self._conditions, self.call_c, return_c)
        self.costs: dict[str, float] = {}
        # What each gives at the hottest water that it can make itself.
        self.own_kw: dict[str, float] = {}
        for name, source in site.heat_sources.items():
            price, condition = 1.0, self._conditions[name]
            if source.price:
                pushed = snapshot.models_and_forecasts.prices.get(source.price, ())
                tariff = site.prices[source.price]
                price = float(prices_at(tariff, pushed, site.timezone, [cycle.now_s])[0])
            self.costs[name] = price / self.outputs[name].efficiency
            supply_c = min(self.call_c, reach_c(site, source))
            at = OperatingPoint(supply_c, return_c, condition.source_c)
            self.own_kw[name] = own_output(source, condition, at).most_kw

    def obstacle(self, name: str) -> str | None:
        """Why a heat pump with no fault must not run."""
        unit, condition = self._site.heat_pumps.get(name), self._conditions[name]
        if unit is None or not condition.usable or self.own_kw[name]:
            return None
        if condition.limit_kw == 0:
            return "Blocked by the grid operator"
        if unit.is_too_cold(condition.source_c):
            return f"Off, as its source is below {unit.min_source_c:g} °C"
        return f"Off, as it cannot be held under the grid's limit of {condition.limit_kw:g} kW"

    def idle_reason(self, name: str, running: list[str]) -> str | None:
        if (obstacle := self.obstacle(name)) or not (running and self._conditions[name].usable):
            return obstacle
        if not self.outputs[name].most_kw:
            most_c = reach_c(self._site, self._site.heat_sources[name])
            return f"Off, as {self.call_c:.0f} °C is needed and it makes {most_c:g} °C at most"
        if self.costs[name] > self.costs[running[0]]:
            return f"Not needed, as the heat of '{running[0]}' is cheaper now"
        return None

    def running_reason(self, name: str, running: list[str]) -> str:
        """Why this source now."""
        site, source = self._site, self._site.heat_sources[name]
        others = sorted((n for n in self.costs if n != name), key=lambda n: self.costs[n])
        cop = self.outputs[name].efficiency
        if not others:
            return f"Heating to {source.reachable_c(self.call_c):.0f} °C at a COP of {cop:.1f}"
        other = others[0]
        if self.costs[name] <= self.costs[other]:
            if not source.price:
                return f"It takes the least energy now, at a COP of {cop:.1f}"
            return (
                f"The cheapest heat now: {self.costs[name]:.3f} {site.site.currency} a kWh, "
                f"against {self.costs[other]:.3f} from '{other}'"
            )
        if other in running:
            return f"Adding what '{other}' cannot give"
        if not self.own_kw[other]:
            return f"Standing in for '{other}', which cannot run now"
        if not self.outputs[other].most_kw:
            return f"Running, as '{other}' cannot make the {self.call_c:.0f} °C that is needed"
        return f"Running as planned, which costs less over the day than starting '{other}' now"

    def water(self) -> tuple[float, float] | None:
        """How far the water is below what is asked, at the worst place, and its temperature."""
        site, values, calls_c = self._site, self._cycle.snapshot.values, self._cycle.calls_c
        able = [source for name, source in site.heat_sources.items() if self.outputs[name].most_kw]
        wanted_c = min(self.call_c, max((reach_c(site, each) for each in able), default=0.0))
        # A source that rests may stay hot for hours, and says nothing of the header.
        running_c = [
            values[source.temperature or ""]
            for name, source in site.heat_sources.items()
            if self._state.machines[name].on and source.temperature in values
        ]
        header_c = values.get(site.boiler_room.header or "", max(running_c, default=None))
        places = [] if header_c is None else [(wanted_c - header_c, header_c)]
        for name, zone in site.zones.items():
            target = self._cycle.targets.get(f"{name}.supply")
            supply_c = values.get(zone.supply or "")
            if name in calls_c and target and supply_c is not None and not zone.steer:
                places.append((min(target.setpoint_c, wanted_c) - supply_c, supply_c))
        return max(places, default=None)

    def is_short(self) -> bool:
        """True also where nothing measures the water."""
        return (water := self.water()) is None or water[0] > NEARLY_K

    def gives_no_heat(self, name: str) -> bool:
        """Whether a heat pump that is asked to run shows that it does not."""
        unit, values = self._site.heat_pumps[name], self._cycle.snapshot.values
        if not self._state.machines[name].on or values.get(unit.defrosting or ""):
            return False
        lack_k = unit.reachable_c(self.call_c) - values.get(unit.temperature or "", math.nan)
        if unit.running in values:
            return not values[unit.running or ""] and lack_k > SHORT_K
        return lack_k > _SILENT_K

    def restaged(self, staging: Staging, spare: int) -> Staging:
        now_s = self._cycle.now_s
        if (water := self.water()) is None:
            return replace(staging, short_since=None)
        lack_k, water_c = water
        silent = [name for name in self._site.heat_pumps if self.gives_no_heat(name)]
        held = silent or elapsed_s(staging.changed_s, now_s) < staging.hold_s
        enough = lack_k < _ENOUGH_K and not (staging.extra and held)
        new = machines.restage(staging, lack_k > SHORT_K, enough, water_c, spare, now_s)
        hold_s, changed_s = staging.hold_s, staging.changed_s
        if new.extra > staging.extra:
            again = elapsed_s(changed_s, now_s) < HOUR_S
            hold_s = min(max(4 * hold_s, _FIRST_HOLD_S), _LONGEST_HOLD_S) if again else 0.0
        if new.extra != staging.extra:
            changed_s = now_s
        return replace(new, hold_s=hold_s, changed_s=changed_s)
