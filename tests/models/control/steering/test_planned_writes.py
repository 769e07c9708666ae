"""The plan and the writes fit what the actuator can do."""

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.site_control import Controllers
from tests.support.boiler_room import Room
from tests.support.sites import HEAD, at, site_of
from tests.support.steering import START_S, steered_site

SETPOINT = """
points: {outdoor: {unit: degC, topic: t/outdoor}}
actuators: {knob: {kind: number, topic: set/knob, min: 20, max: 80, max_writes_per_day: 6}}
zones: {flats: {outdoor: outdoor, supply_setpoint: knob, control: curve, setback_c: 14}}
"""


def test_a_supply_setpoint_spends_its_writes_on_the_schedule():
    site, written = site_of(HEAD, SETPOINT), []
    controllers = Controllers(site, BoilerRoomController(site, optimising(None)))
    for quarter in range(96):
        values = {"outdoor": 0.3 * (quarter % 3)}
        if controllers.step(values, START_S + 900 * quarter):
            written.append((9 + quarter / 4) % 24)
    assert written[-2:] == [22, 6]
    assert len(written) <= 4


def test_the_plan_counts_on_no_more_than_the_steering_reaches():
    def hottest_c(limits):
        site = steered_site("curve_shift", zone="learn: false, setback_c: 15", limits=limits)
        room = Room(site, at("2026-01-14T20:00+01:00"), outdoor=0.0, room=21.0, supply=50.0)
        for _ in range(12):
            room.step(300)
        return max(step.supply_c for step in room.plan.zones["flats"].steps)

    assert hottest_c("min: -2, max: 2") < 56 < hottest_c("min: -15, max: 15")
