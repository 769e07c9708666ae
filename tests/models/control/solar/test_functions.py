"""Timers, valve sequences and protections, as they leave the gate. The tank is at 40 °C."""

import pytest

from boilerhouse_models.control.requests import Priority, Request
from tests.support.sites import at
from tests.support.solar import Loop

DAY_S = 86400


def by_hand(actuator, value=1):
    return Request(actuator, value, Priority.MANUAL, "test", "By hand", 1e12)


def test_a_valve_travels_before_the_pump_starts_and_before_the_other_shuts():
    loop = Loop("three_sensor", "valve_travel_s: 30", collector=60)
    assert loop.step().on == {"bypass_valve"}
    assert "waits for the valve" in loop.state.reason
    assert loop.step(29).on == {"bypass_valve"}
    assert loop.step(3).on == {"bypass_valve", "pump"}
    assert loop.step(node=55).on == {"bypass_valve", "tank_valve", "pump"}
    assert loop.step(29).on == {"bypass_valve", "tank_valve", "pump"}
    assert loop.step(3).on == {"tank_valve", "pump"}


def test_the_pump_stands_while_cold_fluid_could_still_reach_the_tank():
    loop = Loop("three_sensor", "valve_travel_s: 30", collector=60, node=55).step().step()
    assert loop.step(node=35).on == {"bypass_valve"}
    assert loop.step(32).on == {"bypass_valve", "pump"}


def test_a_minimum_run_ends_early_where_it_would_cool_the_tank():
    loop = Loop("differential", "min_run_s: 300").step(collector=50)
    assert [loop.step(s, collector=42).state.mode for s in (1, 298, 1)] == [
        *["running_on"] * 2,
        "idle",
    ]
    assert loop.step(collector=50).step(1, collector=40.5).on == set()


def test_with_a_bypass_the_minimum_run_goes_past_the_tank():
    loop = Loop("three_sensor", "min_run_s: 300").step(collector=50, node=50)
    assert loop.step(collector=30, node=30).on == {"pump", "bypass_valve"}


def test_a_relays_minimum_on_time_gives_way_to_the_tank():
    loop = Loop("differential", pump="min_on_s: 600").step(collector=50)
    assert loop.step(collector=42).on == {"pump"}
    assert loop.step(collector=39).on == set()


def test_warming_in_vain_is_broken_by_a_rest():
    loop = Loop("three_sensor").step(collector=50)
    modes = [loop.step(later_s).state.mode for later_s in (1799, 1, 599, 1)]
    assert modes == ["warming", "resting", "resting", "warming"]


def test_the_store_borrows_weak_sun_for_15_minutes_then_pauses_for_2():
    loop = Loop("two_tanks", "store_priority: true").step(collector=35)
    assert loop.on == {"pump", "store_valve"}
    assert ["pump" in loop.step(later_s).on for later_s in (899, 1, 119, 1)] == [1, 0, 0, 1]
    assert loop.step(collector=46).on == {"pump"}
    assert Loop("two_tanks").step(collector=35).on == set()


def test_frost_circulation_runs_from_4_to_5_degrees():
    loop = Loop("three_sensor", "frost_protection: true")
    assert [bool(loop.step(collector=c).on) for c in (4.1, 4, 4.9, 5)] == [0, 1, 1, 0]
    assert loop.step(collector=0).on == {"pump", "tank_valve"}
    assert (loop.step(tank=5, node=3).on, loop.alarms) == (set(), ["frost"])
    assert Loop("three_sensor").step(collector=-10).on == set()


def test_the_gate_keeps_frost_off_without_the_controller_or_the_collectors_sensor():
    loop = Loop("three_sensor", "frost_protection: true, outdoor: outdoor")
    assert loop.gate_alone(by_hand("pump", 0), collector=None, outdoor=-5).on == {
        "pump",
        "tank_valve",
    }
    assert loop.gate_alone(outdoor=6).on == set()


def test_a_full_tank_cools_the_collector_until_its_own_limit():
    loop = Loop("differential", "collector_cooling: true", tank=60)
    assert [bool(loop.step(collector=c).on) for c in (109.9, 110, 105, 104.9)] == [0, 1, 1, 0]
    assert [bool(loop.step(collector=115, tank=c).on) for c in (89.9, 90, 88, 87.9)] == [1, 0, 0, 1]
    assert (loop.step(collector=130).state.mode, loop.on) == ("overheated", set())


def test_a_drain_back_loop_fills_at_full_speed_and_drains_before_it_starts_again():
    loop = Loop("differential", "drain_back: {fill_s: 300, drain_s: 180}, speed: speed").step()
    assert (loop.step(600, collector=47).state.mode, loop.value("speed")) == ("filling", 100)
    assert (loop.step(299, collector=42).state.mode, loop.value("speed")) == ("filling", 100)
    assert loop.step(1).on == set()
    assert [loop.step(s, collector=60).state.mode for s in (179, 1)] == ["draining", "filling"]
    assert [bool(loop.step(600, collector=c).on) for c in (94.9, 95, 85, 84.9)] == [1, 0, 0, 1]


def test_tubes_are_kicked_by_day_and_past_the_tank():
    loop = Loop("three_sensor", "kick: {}").step()
    kicked = {"pump", "bypass_valve"}
    assert [loop.step(s).on for s in (1799, 1, 29, 1)] == [set(), kicked, kicked, set()]
    assert loop.step(10 * 3600).on == set()


@pytest.mark.parametrize(("keys", "kicks"), [("", False), ("below_tank_k: 20", True)])
def test_with_no_bypass_a_cold_kick_needs_leave(keys, kicks):
    assert bool(Loop("differential", f"kick: {{{keys}}}").step().step(1800).on) == kicks


@pytest.mark.parametrize(
    ("day", "tank_c", "cools"),
    [("09", 60, False), ("10", 60, True), ("10", 37, False), ("19", 60, True), ("20", 60, False)],
)
def test_holiday_nights_cool_the_tank_but_for_the_last(day, tank_c, cools):
    keys = "holiday_cooling: true, holidays: [{from: 2026-07-10, to: 2026-07-20}]"
    loop = Loop("differential", keys, at(f"2026-07-{day}T23:00+02:00")).step(tank=tank_c)
    assert (loop.state.mode == "cooling_tank", bool(loop.on)) == (cools, cools)
    assert loop.step(tank=35).on == set()


def test_a_pump_that_has_stood_for_a_week_turns_at_midday():
    loop = Loop("three_sensor").step()
    assert loop.step(7 * DAY_S).on == set()
    assert [bool(loop.step(s).on) for s in (2 * 3600, 9, 1, 600)] == [1, 1, 0, 0]
    never = Loop("three_sensor", "exercise_after_days: 0").step()
    assert never.step(400 * DAY_S + 2 * 3600).on == set()


def test_a_hand_cannot_run_the_pump_before_a_valve_is_open():
    loop = Loop("two_level", "valve_travel_s: 90, store_max_c: 30")
    reasons = [loop.gate_alone(by_hand("pump"), later_s=90).decision("pump").reason for _ in "12"]
    assert reasons == ["No valve is open yet", "All valves are shut"]
    both = by_hand("pump"), by_hand("store_valve")
    assert ["pump" in loop.gate_alone(*both).on for _ in range(3)] == [0, 0, 1]
    assert loop.gate_alone(*both, store=30).decision("pump").reason == "The store has reached 30 °C"


def test_when_the_controller_dies_its_requests_lapse_and_the_pump_stops():
    loop = Loop("three_sensor", pump="safe: false", collector=70, node=68)
    requests = loop.controllers.requests(loop.values, loop.now_s)
    assert "pump" in loop.gate_alone(*requests, later_s=1).on
    assert "pump" not in loop.gate_alone(*requests, later_s=600).on


def test_frost_circulation_without_the_collectors_sensor_is_an_alarm_and_spares_a_full_tank():
    loop = Loop("differential", "frost_protection: true").step(collector=3)
    assert (loop.step(collector=None).on, loop.alarms) == ({"pump"}, ["sensor_lost"])
    assert loop.step(tank=60).on == set()
    assert loop.step(900).alarms == ["sensor_lost", "frost"]


def test_a_sensor_that_failed_while_hot_does_not_keep_the_pump_off_in_a_frosty_night():
    loop = Loop("differential", "frost_protection: true, outdoor: outdoor").step(collector=135)
    assert loop.step(collector=None, outdoor=-10).on == set()
    assert loop.step(13 * 3600).on == {"pump"}


def test_a_drain_back_loop_that_the_gate_has_stopped_is_filled_again():
    loop = Loop("differential", "drain_back: true, speed: speed", collector=47).step()
    assert loop.step(400).step().value("speed") == 30
    assert (loop.gate_alone().step().state.mode, loop.value("speed")) == ("filling", 100)


def test_the_pump_starts_only_when_the_valve_has_reported_and_travelled():
    loop = Loop("three_sensor", "valve_travel_s: 90", valve="feedback: opened", opened=0)
    assert ["pump" in loop.step(collector=60).on for _ in range(4)] == [False] * 4
    assert ["pump" in loop.step(opened=1).on for _ in range(2)] == [False, True]


def test_a_three_way_valve_gets_all_of_its_way_back_to_the_bypass():
    loop = Loop("three_way", "valve_travel_s: 120", collector=60, node=55).step().step(130)
    assert [bool(loop.step(s, node=25).on) for s in (1, 1, 115, 10)] == [0, 0, 0, 1]


@pytest.mark.parametrize("kind", ["three_sensor", "three_way"])
def test_a_valve_that_is_held_open_does_not_let_cold_fluid_into_the_tank(kind):
    loop = Loop(kind, valve="min_on_s: 600", collector=60, node=55).step()
    assert "pump" not in loop.step(node=20).on


def test_tubes_are_kicked_while_the_store_has_room():
    assert "pump" in Loop("two_level", "kick: {}", tank=61).step().step(1800).on


def test_a_clock_that_is_set_back_is_no_long_rest():
    assert Loop("differential").step(3 * 3600).step(-120).on == set()
