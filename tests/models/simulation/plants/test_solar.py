"""The controllers in closed loop with the simulated solar plant, healthy and with faults."""

from statistics import median

import pytest

from boilerhouse_models.simulation.evaluation.climate import simulated_year, stretch
from boilerhouse_models.simulation.evaluation.solar import (
    Run,
    SolarSimulation,
    run_house,
    with_scheme,
)
from boilerhouse_models.simulation.plants.solar.devices import SolarDevices
from boilerhouse_models.simulation.plants.solar.plant import Faults
from boilerhouse_models.site.sections.schedule import Holiday
from tests.support.sites import site_of
from tests.support.solar import EXAMPLE

SITE = site_of(EXAMPLE)
NO_BOILER = site_of(EXAMPLE.partition("# The boiler has")[0])
JUNE = stretch(simulated_year(4), 14, 160)


def swapped(one, other):
    return lambda values: values | {one: values[other], other: values[one]}


def run(site, days, faults=None, misread=dict, daily_l=400):
    """Returns the bench, the alarms that showed and the readings while charging."""
    start_s = JUNE.first_midnight_s
    bench = SolarSimulation(site, SolarDevices(start_s, site.timezone, 4, JUNE.at))
    bench.house.tank.daily_l = daily_l
    bench.house.faults, bench.misread = faults or Faults(), misread
    alarms, charging = set(), []
    while bench.house.time_s < start_s + days * 86400:
        values = bench.step()
        alarms |= {alarm.id.partition(":")[2] for alarm in bench.controllers.alarms}
        if bench.controllers.solar_states["roof"].mode == "charging":
            charging.append(values)
    return bench, alarms, charging


def test_a_healthy_plant_serves_tank_and_pool_with_no_alarm():
    bench, alarms, _ = run(NO_BOILER, 10)
    counts = bench.house.counts
    assert (alarms, counts.dead_headed_s) == (set(), 0)
    assert min(counts.to_tank_kwh, counts.to_store_kwh) > 5
    assert counts.from_tank_kwh < 0.002 * counts.to_tank_kwh


@pytest.mark.parametrize(
    ("scheme", "faults", "misread", "alarm"),
    [
        ("differential", Faults(air=1), dict, "no_flow"),
        ("three_sensor", Faults(air=1), dict, "no_flow"),
        ("differential", Faults(night_flow=0.2), dict, "night_circulation"),
        ("differential", None, swapped("collector", "tank_bottom"), "swapped_sensors"),
        ("three_sensor", None, swapped("node", "return"), "swapped_sensors"),
        ("three_sensor", Faults(leak=0.85), dict, "bypass_leak"),
        ("three_sensor", Faults(dirt=0.4), dict, "low_yield"),
    ],
)
def test_a_fault_in_the_plant_is_named(scheme, faults, misread, alarm):
    meter = "solar" if scheme == "three_sensor" else None
    _, alarms, _ = run(with_scheme(NO_BOILER, scheme, meter=meter), 4, faults, misread, daily_l=200)
    consequences = {"no_flow": {"overheated"}, "bypass_leak": {"low_yield"}}.get(alarm, set())
    assert alarms - consequences == {alarm}


def test_a_field_too_large_for_its_tank_stagnates():
    _, alarms, _ = run(with_scheme(NO_BOILER, "differential", tank_max_c=50), 14, daily_l=0)
    assert alarms == {"overheated", "stagnation"}


def test_speed_control_holds_the_lead_and_saves_starts():
    fixed, _, _ = run(with_scheme(NO_BOILER, "differential"), 3)
    varied, _, charging = run(with_scheme(NO_BOILER, "differential", speed="speed"), 3)
    leads_k = [v["collector"] - v["tank_bottom"] for v in charging if 30 < v["speed_state"] < 100]
    assert median(leads_k) == pytest.approx(10, abs=1.5)
    assert varied.house.counts.pump_starts < 0.7 * fixed.house.counts.pump_starts


def test_a_bypass_keeps_the_cold_pipes_from_the_tank():
    plain_kwh, bypassed_kwh = (
        run(with_scheme(NO_BOILER, scheme), 4)[0].house.counts.from_tank_kwh
        for scheme in ("differential", "three_sensor")
    )
    assert bypassed_kwh < 0.2 * plain_kwh


def test_holiday_cooling_makes_room_in_the_tank():
    always = Holiday.model_validate({"from": "2000-01-01", "to": "2100-01-01"})
    left_c, cooled_c = (
        run(with_scheme(NO_BOILER, "differential", **keys), 4, daily_l=0)[0].house.tank.lower_c
        for keys in ({}, {"holiday_cooling": True, "holidays": (always,)})
    )
    assert cooled_c < left_c - 15


def test_waiting_for_the_sun_saves_fuel_and_keeps_hot_water_and_hygiene():
    plain, aware = (
        run_house(Run(SITE, JUNE, 4, 10, "differential", way))
        for way in ("thermostat", "solar_aware")
    )
    assert aware["fuel_kwh"] < plain["fuel_kwh"]
    assert aware["cold_draws"] <= plain["cold_draws"]
    assert aware["days_between_disinfections"] < 7.3
