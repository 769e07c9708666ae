"""The plan and the writes fit what the actuator can do."""

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.site_control import Controllers
from tests.support.sites import HEAD, site_of
from tests.support.steering import START_S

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
