"""The whole office plant in closed loop."""

from dataclasses import replace

import numpy as np

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.evaluation.heating_curves import by_rule
from boilerhouse_models.simulation.plants.office.devices import OfficeDevices
from boilerhouse_models.simulation.plants.office.own_control import under_own_control
from boilerhouse_models.simulation.plants.weather import weather_at
from tests.support.boiler_room import new_solver
from tests.support.sites import DESCRIBED_OFFICE, at, site_of

SITE = site_of(DESCRIBED_OFFICE)
HOUR = 3600


def closed_loop(site, start, outdoor_c):
    def weather(time_s, seed):
        return replace(weather_at(time_s, seed), outdoor_c=outdoor_c)

    simulation = OfficeDevices(at(start), site.timezone, 1, weather)
    return ClosedLoop(
        site, simulation, BoilerRoomController(site, optimising(new_solver())), logged=True
    )


def test_a_winter_morning_with_a_lockout_under_the_loops():
    loop = closed_loop(SITE, "2026-01-13T03:00+01:00", -2)
    office, cold_returns = loop.simulation.office, 0
    while office.time_s < at("2026-01-13T11:00+01:00"):
        office.boilers["boiler_1"].locked_out = office.time_s > at("2026-01-13T09:00+01:00")
        loop.cycle()
        for name, boiler in office.boilers.items():
            assert not boiler.burning or boiler.is_pumping(office.controls[name])
            assert boiler.water_c < 100
            cold_returns += name != "boiler_1" and boiler.burning and boiler.inlet_c < 50
    assert cold_returns * loop.cycle_s < 600  # Only while a cold boiler warms itself.
    assert [alarm.id for alarm in loop.state.alarms] == ["boiler.boiler_1:lockout"]
    assert not any(state.disobeying for state in loop.actuator_states.values())
    for name, circuit in office.circuits.items():
        assert abs(circuit.room.air_c - SITE.zones[name].comfort_c) < 0.6
        assert loop.readings(SITE.zones[name].supply).values.max() < SITE.zones[name].max_supply_c
    assert loop.readings("tank_top").values.min() > 48


def test_a_boiler_whose_pump_fails_is_stopped_and_replaced():
    loop = closed_loop(under_own_control(SITE), "2026-01-13T09:00+01:00", 10)
    boilers = loop.simulation.office.boilers
    boilers["boiler_1"].pump_broken = True
    loop.run_until(loop.simulation.time_s + HOUR / 2)
    assert (
        boilers["boiler_1"].starts,
        boilers["boiler_2"].starts + boilers["boiler_3"].starts > 0,
    ) == (0, True)
    assert [alarm.id for alarm in loop.state.alarms] == ["boiler.boiler_1:no_start"]


def test_a_load_below_the_burners_minimum_gives_slow_cycles_and_steady_rooms():
    loop = closed_loop(under_own_control(SITE), "2026-04-14T07:00+02:00", 13)
    loop.run_until(loop.simulation.time_s + 11 * HOUR)
    edges = np.flatnonzero(np.diff(loop.commands("b1_enable").values))
    assert np.diff(edges).min(initial=2) * loop.cycle_s >= 600
    assert loop.simulation.starts <= 12
    assert loop.readings("rad_room").values[-72:].min() > 20.6


def test_the_tank_is_disinfected_on_sunday_night():
    loop = closed_loop(under_own_control(SITE), "2026-07-12T01:00+02:00", 20)
    loop.run_until(loop.simulation.time_s + 4 * HOUR)
    assert (loop.readings("tank_bottom").values >= 65).sum() * loop.cycle_s >= 1800
    assert loop.state.tanks["tank"].disinfected_s > at("2026-07-12T02:30+02:00")


def test_ice_is_made_in_the_cheap_night_and_that_costs_less():
    def second_day(planned):
        loop = closed_loop(under_own_control(SITE), "2026-07-13T00:00+02:00", 25)
        planning, loop.controller = loop.controller, BoilerRoomController(loop.site, by_rule())
        loop.run_until(at("2026-07-13T22:00+02:00") if planned else 0)
        loop.controller = planning if planned else loop.controller
        loop.run_until(at("2026-07-13T22:00+02:00"))
        cooling, cost, ice_hours = loop.simulation.office.cooling, 0, set()
        for step in range(20 * 12):
            before_kwh, hour = cooling.electricity_kwh, (22 + step // 12) % 24
            loop.cycle()
            cost += (cooling.electricity_kwh - before_kwh) * (0.28 if 6 <= hour < 22 else 0.12)
            ice_hours |= {hour} if loop.actuator_states["ice_mode"].decision.value else set()
            assert cooling.supply_c < 10
        return cost, ice_hours

    (planned_cost, ice_hours), (plain_cost, _) = second_day(True), second_day(False)
    assert {23, 2, 5} <= ice_hours <= {22, 23, 0, 1, 2, 3, 4, 5}
    assert planned_cost < 0.92 * plain_cost
