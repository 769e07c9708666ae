"""Installed controllers that follow none of the product's equations, and a site that steers one."""

import math
import random
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.site_control import Controllers
from tests.support.sites import HEAD, at, site_of

START_S, STEP_S = at("2026-01-12T09:00+01:00"), 300
RANGES = {
    "outdoor": "min: -30, max: 30, step: 0.5",
    "curve_shift": "min: -15, max: 15, step: 0.5",
    "room_setpoint": "min: 12, max: 28, safe: 20",
}


def steered_text(by, actuator="", zone="control: curve", limits=None):
    return f"""
points:
  outdoor: {{unit: degC, topic: t/outdoor}}
  room: {{unit: degC, topic: t/room}}
  supply: {{unit: degC, topic: t/supply}}
  shown: {{unit: degC, topic: t/shown}}
actuators:
  knob: {{kind: number, topic: set/knob, {limits or RANGES[by]}, {actuator}}}
zones:
  flats:
    {{temperature: [room], outdoor: outdoor, supply: supply,
     steer: {{by: {by}, actuator: knob}}, {zone}}}
"""


def steered_site(by, actuator="", zone="control: curve", limits=None):
    return site_of(HEAD, steered_text(by, actuator, zone, limits))


@dataclass
class Installed:
    """A cubic curve on a partly damped outdoor temperature, with water that cools slowly."""

    slope: float = 1.1
    level_k: float = 0.0
    kelvins_per_shift: float = 1.0
    damped_share: float = 0.5
    damping_h: float = 10.0
    lag_h: float = 0.15
    night_k: float = 0.0
    lowest_c: float = 0.0
    highest_c: float = 90.0
    cut_off_c: float = 99.0
    ripple_k: float = 0.0
    source_on: bool = True
    damped_c: float | None = None
    water_c: float = 45.0

    def supply_c(self, outdoor_c, hour, written):
        told_c, step_h = written.get("outdoor", outdoor_c), STEP_S / 3600
        self.damped_c = told_c if self.damped_c is None else self.damped_c
        self.damped_c += (told_c - self.damped_c) * step_h / self.damping_h
        seen_c = told_c + self.damped_share * (self.damped_c - told_c)
        room_c = written.get("room_setpoint", 20.0) - self.night_k * (not 6.5 <= hour < 21)
        below_k = max(room_c - seen_c, 0.0)
        rise_k = self.slope * below_k * (1.43 - 0.021 * below_k + 0.00025 * below_k**2)
        shift_k = self.kelvins_per_shift * written.get("curve_shift", 0.0)
        goal_c = min(max(room_c + self.level_k + rise_k + shift_k, self.lowest_c), self.highest_c)
        if seen_c > self.cut_off_c or not self.source_on:
            goal_c = 20.0
        lag_h = self.lag_h * (1 if goal_c > self.water_c else 2)
        self.water_c += (max(goal_c, 20.0) - self.water_c) * (1 - math.exp(-step_h / lag_h))
        return self.water_c


class Sample(NamedTuple):
    time_s: float
    wanted_c: float | None
    supply_c: float
    value: float | None
    written: bool


class SteeredPlant:
    """The rooms stay at 21 °C, so that only the supply is judged. `readings` replace the truth."""

    def __init__(self, site, installed, mean_outdoor_c=0.0):
        self.site, self.installed, self.mean_outdoor_c = site, installed, mean_outdoor_c
        self.controllers = Controllers(site, BoilerRoomController(site, optimising(None)))
        self.now_s, self.written, self.alarms = START_S, {}, set()
        self._noise = random.Random(1).gauss

    @property
    def steering(self):
        return self.controllers.state.steering["flats"]

    @property
    def outdoor_c(self):
        days = (self.now_s - START_S) / 86400
        return self.mean_outdoor_c + 4 * math.sin(math.tau * days) + 3 * math.sin(1.3 * days)

    def run(self, hours, **readings):
        return [self._step(readings) for _ in range(round(hours * 3600 / STEP_S))]

    def _step(self, readings):
        local = datetime.fromtimestamp(self.now_s, self.site.timezone)
        state = self.controllers.state.steering.get("flats")
        hour = local.hour + local.minute / 60
        supply_c = self.installed.supply_c(self.outdoor_c, hour, self.written)
        self.now_s += STEP_S
        ripple_k = self.installed.ripple_k * (2 * (self.now_s % 1300) / 1300 - 1)
        values = {"outdoor": self.outdoor_c, "room": 21.0, "supply": supply_c + ripple_k}
        values = {name: round(c + self._noise(0, 0.1), 1) for name, c in values.items()} | readings
        values = {name: c for name, c in values.items() if c is not None}
        commands = self.controllers.step(values, self.now_s)
        by = self.site.zones["flats"].steer.by
        if commands:
            self.written[by] = float(commands[-1].payload)
        self.alarms |= {alarm.id for alarm in self.controllers.alarms}
        wanted_c = state and state.wanted_c
        return Sample(self.now_s, wanted_c, supply_c, self.written.get(by), bool(commands))


def miss_k(samples):
    return fmean(abs(sample.supply_c - sample.wanted_c) for sample in samples)


def writes(samples):
    return sum(sample.written for sample in samples)


def most_writes_a_day(samples):
    times_s = [sample.time_s for sample in samples if sample.written]
    return max(sum(start_s <= t < start_s + 86400 for t in times_s) for start_s in times_s)
