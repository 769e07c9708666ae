"""Radiators, heated floors, thermostatic valves and a condensing boiler.

Only arithmetic is used, so every temperature can be a float or an array of variants side by side.
Flows are in kW/K. Each step is implicit, so the return is linear in the supply.
"""

import math

from tests.support.buildings.description import STEP_H, Building, Room

_SECTIONS = 3
_VALVE_LAG_H, _VALVE_LEAK = 0.35, 0.01
_CELLAR_C = 15.0


def clip(value, low, high):
    return (abs(value - low) - abs(value - high) + low + high) / 2


def efficiency(return_c):
    """On the gross calorific value: 97 % at 25 °C, 93 % at 40 °C and 87 % above the dew point."""
    return 0.86 + 0.125 / (1 + math.e ** ((return_c - 42) / 7.5))


class Radiator:
    """Three well-mixed sections in series, each giving K·ΔT^1.3."""

    radiant_share = 0.3

    def __init__(self, building: Building, room: Room) -> None:
        rated_kw, excess_k = building.emitter_kw(room), building.design_supply_c - 20
        left = ((building.design_return_c - 20) / excess_k) ** (1 / _SECTIONS)
        self._k = rated_kw / sum((excess_k * left ** (n + 1)) ** 1.3 for n in range(_SECTIONS))
        self._kwh_k = 0.55 * rated_kw / excess_k / _SECTIONS
        self._water_c = [35.0] * _SECTIONS

    def return_line(self, room_c, flow):
        """The return at the end of the step is `offset + slope × supply`."""
        held, offset, slope, self._lines = self._kwh_k / STEP_H, 0.0, 1.0, []
        for water_c in self._water_c:
            loss = self._k * abs(water_c - room_c) ** 0.3
            total = held + flow + loss
            offset = (held * water_c + loss * room_c + flow * offset) / total
            slope = flow * slope / total
            self._lines.append((offset, slope))
        return offset, slope

    def advance(self, supply_c, taken_kw):
        """Returns the heat that reaches the room."""
        before_kwh = self.stored_kwh()
        self._water_c = [offset + slope * supply_c for offset, slope in self._lines]
        return taken_kw - (self.stored_kwh() - before_kwh) / STEP_H

    def stored_kwh(self):
        return self._kwh_k * sum(self._water_c)


class HeatedFloor:
    """Pipes in the lower half of a screed, whose surface gives 8.92·ΔT^1.1 W/m² (EN 1264)."""

    radiant_share = 0.55
    _PIPES_KW_M2_K, _SCREED_KW_M2_K = 0.025, 0.012

    def __init__(self, building: Building, room: Room) -> None:
        excess_k = (building.design_supply_c + building.design_return_c) / 2 - 20
        resistance = 1 / self._PIPES_KW_M2_K + 1 / self._SCREED_KW_M2_K + 1 / 0.0105
        self._m2 = building.emitter_kw(room) * resistance / excess_k
        self._kwh_k = self._m2 * building.screed_m / 2 * 0.56
        self._lower_c, self._upper_c = 27.0, 24.0

    def return_line(self, room_c, flow):
        self._room_c = room_c
        slope = math.e ** (-self._PIPES_KW_M2_K * self._m2 / flow)
        return (1 - slope) * self._lower_c, slope

    def advance(self, supply_c, taken_kw):
        excess_k = self._upper_c - self._room_c
        given_kw = 0.00892 * self._m2 * excess_k * abs(excess_k) ** 0.1
        rising_kw = self._SCREED_KW_M2_K * self._m2 * (self._lower_c - self._upper_c)
        self._lower_c = self._lower_c + (taken_kw - rising_kw) * (STEP_H / self._kwh_k)
        self._upper_c = self._upper_c + (rising_kw - given_kw) * (STEP_H / self._kwh_k)
        return given_kw

    def stored_kwh(self):
        return self._kwh_k * (self._lower_c + self._upper_c)


class Heating:
    """The pump always runs, and the boiler modulates down to nothing. It cannot cool the water."""

    def __init__(self, building: Building) -> None:
        kind, rooms = HeatedFloor if building.screed_m else Radiator, building.rooms
        spread_k = building.design_supply_c - building.design_return_c
        self.emitters = [kind(building, room) for room in rooms]
        self._open_flows = [building.emitter_kw(room) / spread_k for room in rooms]
        self._valves_c = [room.valve_c for room in rooms]
        self._heads_c = [20.0] * len(rooms)
        self._boiler_kw = building.boiler_kw
        # The pipes lose 3 % of the emitters' rating at the design supply.
        rated_kw = sum(map(building.emitter_kw, rooms))
        self._pipes_kw_k = 0.03 * rated_kw / (building.design_supply_c - _CELLAR_C)

    def step(self, setpoint_c, rooms_c):
        """Returns supply, return, the boiler's heat and fuel, and the heat given to each room."""
        per_k, base_kw, lines = self._pipes_kw_k, self._pipes_kw_k * _CELLAR_C, []
        flows = self._flows(rooms_c)
        for emitter, room_c, flow in zip(self.emitters, rooms_c, flows, strict=True):
            offset, slope = emitter.return_line(room_c, flow)
            line = flow * (1 - slope), flow * offset
            per_k, base_kw = per_k + line[0], base_kw + line[1]
            lines.append(line)
        heat_kw = abs(clip(per_k * setpoint_c - base_kw, 0.0, self._boiler_kw))
        supply_c = (heat_kw + base_kw) / per_k
        given_kw = [
            emitter.advance(supply_c, line[0] * supply_c - line[1])
            for emitter, line in zip(self.emitters, lines, strict=True)
        ]
        return_c = supply_c - heat_kw / (sum(flows) + self._pipes_kw_k)
        return supply_c, return_c, heat_kw, heat_kw / efficiency(return_c), given_kw

    def _flows(self, rooms_c):
        flows = list(self._open_flows)
        for index, valve_c in enumerate(self._valves_c):
            if valve_c:
                head_c = self._heads_c[index]
                head_c = head_c + (rooms_c[index] - head_c) * (STEP_H / _VALVE_LAG_H)
                self._heads_c[index] = head_c
                flows[index] *= clip((valve_c + 1 - head_c) / 2, _VALVE_LEAK, 1.0)
        return flows

    def stored_kwh(self):
        return sum(emitter.stored_kwh() for emitter in self.emitters)
