"""What the boiler service has learned of a heat pump outlasts the service."""

import asyncio

import pytest

from boilerhouse.boiler.service import ROOM, BoilerService
from boilerhouse.infrastructure.context import Context
from boilerhouse_models.control.boiler_room.heat_pump_meters import capacity_factor, cop_factor
from tests.support.heat_pumps import hybrid_room, hybrid_site


def test_the_meters_corrections_survive_a_restart(tmp_path):
    site = hybrid_site({"heat": "made", "electricity": "taken"})
    unit, room = site.heat_pumps["air"], hybrid_room(site, made=0, taken=0)
    for step in range(1, 17):
        room.step(900, made=10 * step, taken=4 * step, water=room.asked["air_c"] - 3.5)

    def factors():
        return [each(unit, room.state.heat_pumps["air"]) for each in (cop_factor, capacity_factor)]

    async def restarted(state):
        first = BoilerService(Context(site, tmp_path))
        first.states[ROOM] = state
        await first.close()
        second = BoilerService(Context(site, tmp_path))
        await second.close()
        return second.states[ROOM]

    learned = factors()
    assert max(learned) < 0.9
    room.state = asyncio.run(restarted(room.state))
    # What the meters counted during the stop is not taken for one cycle's.
    room.step(7200, made=260, taken=70)
    assert factors() == pytest.approx(learned, abs=0.002)
