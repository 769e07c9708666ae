import numpy as np
import pytest

from boilerhouse_models.control.boiler_room.disinfection import next_disinfection_s
from boilerhouse_models.control.boiler_room.state import TankState
from boilerhouse_models.site.settings import conflict
from tests.support.boiler_room import NOON, Room
from tests.support.sites import HEAD, at, site_of

SUNDAY_NIGHT = at("2026-01-18T02:00+01:00")


def started(keys="priority: true", rest="", now_s=NOON, **values):
    site = site_of(
        HEAD,
        f"""
points:
  top: {{unit: degC}}
  bottom: {{unit: degC}}
  outdoor: {{unit: degC}}
actuators:
  charge: {{kind: switch, topic: c}}
  pump: {{kind: switch, topic: p}}
  supply: {{kind: number, topic: s, min: 20, max: 75}}
zones:
  flats: {{outdoor: outdoor, supply_setpoint: supply, pump: pump, control: curve}}
hot_water:
  tank: {{temperature: [top, bottom], volume_l: 1000, coil_kw: 30, pump: charge, {keys}}}
{rest}
""",
    )
    return Room(site, now_s, **{"top": 55, "bottom": 55, "outdoor": 0} | values).step()


def at_c(room, tank_c, later_s=60):
    return room.step(later_s, top=tank_c, bottom=tank_c)


def due_s(site, state):
    return next_disinfection_s(site.hot_water["tank"], state, site.timezone)


def test_the_tank_is_reheated_between_its_two_temperatures():
    room = started()
    assert [at_c(room, c).asked["charge"] for c in (50, 49.9, 59.9, 60, 55)] == [0, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("priority", "supplies_c"), [("true", [20, 20, 57.2]), ("false", [57.2] * 3)]
)
def test_a_tank_that_runs_out_has_priority_for_an_hour_at_most(priority, supplies_c):
    room = started(f"priority: {priority}")
    assert [at_c(room, 40, later_s).asked["supply"] for later_s in (1, 3599, 1)] == supplies_c


def test_the_tank_is_filled_just_before_the_cheap_hours_end():
    rest = """
boilers: {net: {type: district, max_kw: 200, price: net}}
prices: {net: {per_kwh: 0.3, periods: [{from: "01:00", to: "05:00", per_kwh: 0.1}]}}
"""
    plan = started(rest=rest).plan.tanks["tank"]
    assert plan.tank_c[67] >= 58
    assert plan.start_c[67] == 58
    assert min(plan.tank_c) > 49


def test_demand_is_learned_by_hour_and_day_type():
    room, tank_c = started("disinfection: null", now_s=at("2026-01-16T00:00+01:00")), 500.0
    for step in range(2 * 288):  # A Friday and a Saturday, with a tank that never needs heat.
        draw_kw = {7: 12, 34: 8}.get(step // 12, 1)
        tank_c -= draw_kw / 12 / 1.15
        room.now_s, room.values = room.now_s + 300, room.values | {"top": tank_c, "bottom": tank_c}
        room.step()
    learned_kw = room.state.tanks["tank"].demand.mean_kw
    assert [learned_kw[slot] for slot in (7, 10, 31, 34)] == pytest.approx([12, 1, 1, 8])
    assert np.argmax(room.plan.tanks["tank"].demand_kw) == 40  # Sunday at ten.


def test_disinfection_holds_every_sensor_hot_for_its_time_once_a_week():
    room = started(now_s=SUNDAY_NIGHT - 3600)
    assert max(room.plan.tanks["tank"].tank_c[4:12]) == 65
    assert at_c(room, 58, 3599).asked["charge"] == 0
    assert at_c(room, 58, 1).requests["charge"].reason == "Disinfecting at 65 °C"
    room.step(600, top=70, bottom=64).step(1800)
    assert at_c(at_c(room, 66), 66, 1799).asked["charge"] == 1
    assert at_c(room, 66, 1).asked["charge"] == 0
    state = room.state.tanks["tank"]
    assert due_s(room.site, state) == SUNDAY_NIGHT + 7 * 86400


def test_a_failed_disinfection_raises_an_alarm_and_is_tried_the_next_night():
    room = at_c(started(now_s=SUNDAY_NIGHT - 60), 62)
    assert (at_c(room, 62, 6 * 3600).asked["charge"], room.alarms) == (
        0,
        ["hot_water.tank:disinfection"],
    )
    assert at_c(room, 62, 18 * 3600).asked["charge"] == 1
    assert at_c(at_c(room, 66), 66, 1800).alarms == []


@pytest.mark.parametrize(
    ("last", "due"),
    [
        ("2026-03-22T03:00+01:00", "2026-03-29T03:00+02:00"),
        ("2026-10-18T03:00+02:00", "2026-10-25T02:00+02:00"),
    ],
)
def test_a_clock_change_neither_skips_nor_repeats_a_disinfection(last, due):
    site = started().site
    assert due_s(site, TankState(disinfected_s=at(last))) == at(due)
    assert due_s(site, TankState(disinfected_s=at(due) + 1800)) > at(due) + 6 * 86400


def test_without_its_sensors_the_tank_is_heated_in_pulses_and_an_alarm_is_raised():
    room = started().step(top=None, bottom=None)
    assert (sum(room.step(60).asked["charge"] for _ in range(60)), len(room.alarms)) == (10, 2)


def test_a_tank_that_stays_cold_raises_an_alarm():
    assert at_c(at_c(started(), 45), 45, 3 * 3600 + 1).alarms == ["hot_water.tank:cold"]


@pytest.mark.parametrize(
    ("key", "value", "refused"), [("min_c", 60, True), ("max_c", 50, True), ("max_c", 51, False)]
)
def test_the_tanks_setpoints_may_not_cross(key, value, refused):
    assert bool(conflict(started().site, f"tank.{key}", value)) == refused
