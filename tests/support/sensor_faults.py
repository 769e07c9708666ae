"""An example site in closed loop, with controllers, gate and diagnostics, and one faulty sensor."""

import random
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.boiler_room.supply_targets import supply_targets_c
from boilerhouse_models.control.gate.cycle import gate_alarms
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from boilerhouse_models.simulation.plants.rooms import FLAT, Room
from boilerhouse_models.simulation.plants.solar.plant import SolarHouse
from boilerhouse_models.simulation.plants.weather import weather_at
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading
from tests.support.boiler_room import new_solver
from tests.support.sites import ROOT, at, site_of

EXAMPLES = sorted(path.stem for path in (ROOT / "deploy" / "examples").glob("*.yaml"))
KINDS = ("stuck", "stuck_high", "stuck_low", "offset_high", "offset_low", "wild", "silent")
COLD_K = 3.0
_STEP_S, _PLANT_STEP_S = 300.0, 60.0
_WINTER, _SUMMER = "2026-01-13T02:00+01:00", "2026-07-14T02:00+02:00"


@cache
def example(name, control="curve"):
    """In auto. On the planner it plans from the start, by the model of its site file."""
    site = site_of((ROOT / "deploy" / "examples" / f"{name}.yaml").read_text()).in_mode("auto")
    keys = {"control": control, "learn": False}
    zones = {n: zone.model_copy(update=keys) for n, zone in site.zones.items()}
    return site.model_copy(update={"zones": zones})


@dataclass(frozen=True)
class Fault:
    example: str
    control: str
    point: str | None = None
    kind: str = "stuck"
    after_h: float = 0.0
    seed: int = 0

    @property
    def site(self):
        return example(self.example, self.control)

    @property
    def is_solar(self):
        loops = self.site.solar.values()
        feedback = [self.site.actuators[loop.pump].feedback for loop in loops]
        return self.point in [*feedback, *(sensor for loop in loops for sensor in loop.sensors)]

    @property
    def is_hidden(self):
        """A zone's only room sensor, reading steadily too warm, is like a warm room."""
        lone = any(zone.temperature == (self.point,) for zone in self.site.zones.values())
        return lone and self.kind == "offset_high"

    @property
    def size(self):
        """Large enough to do harm, and small enough to be believed."""
        rooms = [room for zone in self.site.zones.values() for room in zone.temperature]
        return 4.0 if self.point in rooms else 15.0 if self.point == "outdoor" else 25.0

    def reading(self, true, first, rng):
        if self.kind == "silent":
            return None
        if self.site.points[self.point].quantity == "bool":
            wrong = {"stuck": first, "wild": rng.randrange(2), "stuck_high": 1, "stuck_low": 0}
            return float(wrong.get(self.kind, 1 - true))
        if self.kind == "wild":
            return round(true + rng.uniform(-4, 4) * self.size, 1)
        sign = 1 if self.kind.endswith("high") else -1 if self.kind.endswith("low") else 0
        if self.kind.startswith("stuck"):
            return first + 2 * sign * self.size
        return true + sign * self.size


def every_fault():
    return [
        Fault(name, control, point, kind, after_h)
        for name in EXAMPLES
        for control in ("curve", "mpc")
        for point in example(name).points
        for kind in KINDS
        for after_h in (0.0, 6.0)
    ]


class Plant:
    """Three-mass rooms with wind, sun and airing, at about −8 °C. None of it is in the model."""

    def __init__(self, site, start, seed):
        self.site, self.time_s, self._seed = site, at(start), seed
        self._rng, (self.zone,) = random.Random(seed), site.zones.values()
        self._shift_k = -8 - weather_at(self.time_s, seed).outdoor_c if start == _WINTER else 0
        # The emitters suit the site's design supply.
        build = replace(FLAT, excess_k=(self.zone.design_supply_c - 20) * 0.85)
        self.rooms = {
            name: Room(build, index % 2 == 0, 20.8, self._rng)
            for index, name in enumerate(self.zone.temperature)
        }
        self.solar = SolarHouse(self.time_s, site.timezone, seed, self._weather)
        self.solar.settings.tank_valve, self.solar.tank.daily_l = True, 150.0
        if start == _SUMMER:
            self.solar.tank.layers_c = [58.0] * len(self.solar.tank.layers_c)
        self.supply_c, self.setpoint_c, self.heat_kwh = 45.0, 45.0, 0.0

    def _weather(self, time_s, seed):
        if not self._shift_k:  # One clear day after another.
            time_s, seed = at(_SUMMER) + (time_s - at(_SUMMER)) % DAY_S, 1
        weather = weather_at(time_s, seed)
        return replace(weather, outdoor_c=weather.outdoor_c + self._shift_k)

    def advance(self, commands):
        self.setpoint_c = commands.get(self.zone.supply_setpoint, self.setpoint_c)
        self.solar.settings.pump = bool(commands.get("solar_pump"))
        for _ in range(round(_STEP_S / _PLANT_STEP_S)):
            self.time_s += _PLANT_STEP_S
            weather = self._weather(self.time_s, self._seed)
            local = datetime.fromtimestamp(self.time_s, self.site.timezone)
            self.supply_c += (max(self.setpoint_c, self.return_c) - self.supply_c) / 4
            for room in self.rooms.values():
                room.step(self.supply_c, weather, local, _PLANT_STEP_S)
            self.heat_kwh += self.heat_kw * _PLANT_STEP_S / HOUR_S
        if self.site.solar:
            self.solar.advance_to(self.time_s)

    @property
    def return_c(self):
        return min(room.return_c for room in self.rooms.values())

    @property
    def heat_kw(self):
        return max(sum(room.heat_kw for room in self.rooms.values()), 0.0)

    def readings(self):
        temperatures_c = {name: room.air_c for name, room in self.rooms.items()} | {
            "outdoor": self._weather(self.time_s, self._seed).outdoor_c,
            "supply": self.supply_c,
            "return": self.return_c,
            "primary_in": 95.0,
            "primary_out": self.return_c + 4,
            "collector": self.solar.collector_c,
            "tank": self.solar.tank.lower_c,
        }
        true = {n: round(c + self._rng.gauss(0, 0.03), 1) for n, c in temperatures_c.items()}
        true |= dict.fromkeys(("heat_power", "power"), round(self.heat_kw, 2))
        true |= dict.fromkeys(("flow_temperature_state", "setpoint"), self.setpoint_c)
        true |= dict.fromkeys(("gas_pulses", "heat_total", "heat_1", "heat_2"), self.heat_kwh)
        true |= {"flame": self.setpoint_c > self.return_c, "lockout": 0, "pressure": 1.6}
        true["solar_pump_state"] = self.solar.settings.pump
        return {name: float(true[name]) for name in self.site.points}


@dataclass
class Outcome:
    """`cold_k` is the coldest room's worst lack, after three hours for a warm-up."""

    cold_k: float = 0.0
    warmest_c: float = 0.0
    tank_c: float = 0.0
    harm_h: float | None = None
    alarms_h: dict[str, float] = field(default_factory=dict)

    @property
    def told_h(self):
        return min(self.alarms_h.values(), default=None)

    @property
    def is_safe(self):
        """No harm, or a warning within an hour of it."""
        return self.harm_h is None or (self.told_h is not None and self.told_h <= self.harm_h + 1)


def run(fault, hours=None, summer=False):
    """A fault lasts a winter's day. One of the solar loop lasts three sunny days."""
    hours = hours or (72.0 if fault.is_solar else 24.0)
    site, rng = fault.site, random.Random(fault.seed)
    plant = Plant(site, _SUMMER if summer or fault.is_solar else _WINTER, fault.seed)
    controllers = Controllers(site, BoilerRoomController(site, optimising(new_solver())))
    latest, monitor, outcome = Latest(site), Monitor(site, Records()), Outcome()
    start_s, first = plant.time_s, None
    while (age_h := (plant.time_s - start_s) / HOUR_S - fault.after_h) < hours:
        now_s, read = plant.time_s, plant.readings()
        if fault.point and age_h >= 0:
            first = read[fault.point] if first is None else first
            read[fault.point] = fault.reading(read[fault.point], first, rng)
        latest.update([Reading(p, now_s, v) for p, v in read.items() if v is not None], now_s)
        values = latest.fresh(now_s)
        controllers.step(values, now_s)
        states = controllers.actuator_states
        sent = {n: s.sent_value for n, s in states.items() if s.sent_value is not None}
        moment = Moment(now_s, _STEP_S, values, latest.heard_s(), latest.invalid(now_s), sent)
        moment = replace(moment, supply_targets_c=supply_targets_c(site, controllers.state))
        for event in monitor.step(moment, [*controllers.alarms, *gate_alarms(states)], start_s):
            if event.event == "raised" and event.alarm.severity != "info":
                outcome.alarms_h.setdefault(event.id, age_h)
        plant.advance(sent)
        _score(outcome, plant, age_h)
    return outcome


def _score(outcome, plant, age_h):
    site, rooms_c = plant.site, [room.air_c for room in plant.rooms.values()]
    wanted_c = min(target_c(plant.zone, plant.time_s - h * HOUR_S, site.timezone) for h in (0, 3))
    outcome.cold_k = max(outcome.cold_k, wanted_c - min(rooms_c))
    outcome.warmest_c = max(outcome.warmest_c, *rooms_c)
    outcome.tank_c = max(outcome.tank_c, *plant.solar.tank.layers_c) if site.solar else 0.0
    scalding = any(outcome.tank_c >= loop.tank_limit_c for loop in site.solar.values())
    if outcome.harm_h is None and (scalding or outcome.cold_k > COLD_K):
        outcome.harm_h = age_h
