"""No single sensor turns the heat off or overheats. The full sweep is in benchmarks/."""

import random
from dataclasses import replace

import pytest

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.forecasts.feeds import WeatherForecast
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading
from tests.support.boiler_room import NOON, new_solver
from tests.support.sensor_faults import EXAMPLES, Fault, every_fault, run
from tests.support.sites import HEAD, site_of

POINTS = "points:\n" + "".join(
    f"  {name}: {{unit: degC, topic: {name}}}\n"
    for name in ("a", "b", "c", "outdoor", "top", "bottom", "header")
)
ZONE = """
actuators: {flow: {kind: number, topic: flow/set, min: 20, max: 75}}
zones:
  z: {temperature: [a, b, c], outdoor: outdoor, supply_setpoint: flow, control: %s, learn: false}
"""
TANK = """
actuators: {pump: {kind: switch, topic: pump/set}}
boiler_room: {header: header}
hot_water: {taps: {temperature: %s, volume_l: 300, coil_kw: 20, pump: pump, disinfection: null}}
"""


class Site:
    """Controllers, gate and diagnostics on readings given by hand."""

    def __init__(self, text, **values):
        self.site, self.values, self.now_s = site_of(HEAD, POINTS, text), values, NOON
        controller = BoilerRoomController(self.site, optimising(new_solver()))
        self.controllers, self.latest = Controllers(self.site, controller), Latest(self.site)
        self.monitor, self.raised, self.methods = Monitor(self.site, Records()), set(), set()

    def run(self, minutes, every_min=5, **changes):
        self.values |= changes
        for minute in range(0, minutes, 5):
            now_s, latest = self.now_s, self.latest
            if minute % every_min == 0:
                latest.update([Reading(p, now_s, float(v)) for p, v in self.values.items()], now_s)
            self.controllers.step(values := latest.fresh(now_s), now_s)
            moment = Moment(now_s, 300, values, latest.heard_s(), latest.invalid(now_s))
            events = self.monitor.step(moment, self.controllers.alarms, NOON)
            self.raised |= {event.id for event in events if event.event == "raised"}
            self.methods |= {zone.method for zone in self.controllers.state.plan.zones.values()}
            self.now_s += 300
        return self

    def sent(self, actuator):
        return self.controllers.actuator_states[actuator].sent_value


@pytest.mark.parametrize("before_min", [0, 30])
@pytest.mark.parametrize("control", ["curve", "mpc"])
@pytest.mark.parametrize(
    ("rooms_c", "point", "wrong_c"),
    [(12, "outdoor", 23), (14, "c", 42), (14, "outdoor", 70), (14, "a", 120), (14, "a", -40)],
)
def test_cold_rooms_are_heated_and_the_wrong_sensor_is_named(
    rooms_c, point, wrong_c, control, before_min
):
    site = Site(ZONE % control, a=rooms_c, b=rooms_c, c=rooms_c, outdoor=-8).run(before_min)
    assert site.run(5, **{point: wrong_c}).sent("flow") > 50
    assert f"point.{point}:implausible" in site.run(15).raised
    assert "zone.z:frost" not in site.raised


def test_an_hourly_sensor_raises_nothing_and_stays_with_the_planner():
    site = Site(ZONE % "mpc", a=21, b=21, c=21, outdoor=-8).run(240, every_min=60)
    assert (site.raised, site.methods) == (set(), {"mpc"})


@pytest.mark.parametrize(("told_c", "read_c", "lost"), [(-8, 12, True), (20, -8, False)])
def test_the_forecast_outvotes_only_a_sensor_that_reads_warmer(told_c, read_c, lost):
    site = Site(ZONE % "curve", a=21, b=21, c=21, outdoor=read_c)
    told = ((NOON - 3600, told_c), (NOON + 86400, told_c))
    site.controllers.models_and_forecasts = ModelsAndForecasts(
        weather=WeatherForecast("pushed", NOON, told, ())
    )
    assert site.run(15).sent("flow") > 60
    assert ("zone.z:sensor.outdoor" in site.raised) == lost


@pytest.mark.parametrize("wrong_c", [10, 27])
def test_a_wrong_reading_leaves_no_trace_in_the_estimate(wrong_c):
    site = Site(ZONE % "mpc", a=21, b=21, c=21, outdoor=-8).run(30)
    site.run(30, a=wrong_c, b=wrong_c, c=wrong_c).run(5, a=21, b=21, c=21)
    air_c, mass_c, _, *gains_k = site.controllers.state.zones["z"].estimate.states
    assert [air_c, mass_c, *gains_k] == pytest.approx([21, 21] + [0] * 6, abs=0.5)


def test_a_lone_tank_sensor_stuck_low_does_not_let_in_water_above_the_limit():
    site = Site(TANK % "top", top=30, header=88)
    assert site.run(10).sent("pump") == 1
    site.run(10)
    assert {site.run(5).sent("pump") for _ in range(24)} == {0}
    assert "hot_water.taps:cold" in site.raised
    assert site.run(5, top=40).sent("pump") == 1


def test_one_tank_sensor_that_reads_low_cannot_drive_the_other_to_the_limit():
    site = Site(TANK % "[top, bottom]", top=55, bottom=10, header=88)
    assert (site.run(5).sent("pump"), site.run(70, top=69).sent("pump")) == (1, 0)
    assert "hot_water.taps:sensors_disagree" in site.raised


def test_the_only_boiler_is_still_asked_for_heat_when_its_lockout_signal_sticks():
    text = """  locked: {unit: bool, topic: locked}
actuators: {flow: {kind: number, topic: flow/set, min: 20, max: 75}}
zones: {z: {temperature: a, outdoor: outdoor, control: curve}}
boilers: {gas: {type: condensing, max_kw: 50, setpoint: flow, lockout: locked}}
"""
    site = Site(text, a=20, outdoor=-8, locked=1).run(15)
    assert site.sent("flow") > 60
    assert "boiler.gas:lockout" in site.raised


@pytest.mark.long
def test_the_planner_goes_on_heating_when_the_only_boilers_lockout_signal_sticks():
    assert run(Fault("block-of-flats", "mpc", "lockout", "stuck_high"), 10).harm_h is None


def _name(fault):
    return f"{fault.example}-{fault.control}-{fault.point}-{fault.kind}-{fault.after_h:g}"


def _sample(count, seed):
    faults = [fault for fault in every_fault() if not fault.is_solar]
    return [replace(fault, seed=seed) for fault in random.Random(seed).sample(faults, count)]


HARDEST = [
    Fault("house-with-solar", "mpc", "room", "stuck_high"),
    Fault("house-with-solar", "mpc", "room", "offset_high"),
    Fault("house-with-solar", "curve", "tank", "stuck"),
    Fault("district-heat-substation", "curve", "outdoor", "offset_high"),
    Fault("district-heat-substation", "curve", "outdoor", "stuck_high"),
    Fault("block-of-flats", "mpc", "room_1", "offset_high"),
]


@pytest.mark.parametrize(
    "fault",
    [*_sample(3, 1), *(pytest.param(f, marks=pytest.mark.long) for f in HARDEST + _sample(8, 2))],
    ids=_name,
)
def test_one_faulty_sensor_does_no_harm_or_someone_is_told(fault):
    outcome = run(fault)
    assert outcome.is_safe or (fault.is_hidden and outcome.cold_k < fault.size + 1), outcome
    assert outcome.tank_c < 90


@pytest.mark.long
@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("summer", [False, True])
def test_sound_sensors_raise_nothing(name, summer):
    outcome = run(Fault(name, "mpc"), summer=summer)
    assert (outcome.alarms_h, outcome.harm_h) == ({}, None)
