"""One zone that takes a supply setpoint."""

from zoneinfo import ZoneInfo

import cvxpy
import numpy as np
import pytest

from boilerhouse_models.control.building.parameters import described_model
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.heating_curve import curve_supply_c
from boilerhouse_models.site.sections.schedule import ComfortPeriod, is_within
from boilerhouse_models.site.settings import Settings
from tests.support.boiler_room import NOON, Room
from tests.support.sites import HEAD, at, site_of

WINTER = {"room": 21, "spare": 21, "outdoor": 0}


def site_with(zone_keys="learn: false", actuator_keys="min: 20"):
    return site_of(
        HEAD,
        f"""
points:
  room: {{unit: degC}}
  spare: {{unit: degC}}
  outdoor: {{unit: degC}}
actuators:
  supply: {{kind: number, topic: s, max: 75, {actuator_keys}}}
  pump: {{kind: switch, topic: p}}
zones:
  flats: {{temperature: [room, spare], outdoor: outdoor, supply_setpoint: supply, {zone_keys}}}
""",
    )


SITE = site_with()


def stepped(values=WINTER, now_s=NOON, site=SITE):
    return Room(site, now_s, **values).step()


def flats(room):
    return room.plan.zones["flats"]


def test_the_plan_covers_a_day_within_limits_and_heats_ahead():
    room = stepped()
    steps = flats(room).steps
    assert (flats(room).method, room.requests["supply"].priority, room.alarms) == (
        "mpc",
        "controller",
        [],
    )
    assert [s.time_s for s in steps] == [NOON + 900 * index for index in range(96)]
    assert all(20 <= s.supply_c <= 75 and s.room_c >= s.target_c - 0.05 for s in steps)
    by_hour = {(12 + index / 4) % 24: s for index, s in enumerate(steps)}
    assert by_hour[23].supply_c < 30 < 50 < by_hour[5].supply_c
    assert by_hour[5].target_c == 18


def test_the_curve_runs_and_says_why_until_there_is_a_model():
    room = Room(site_with("learn: true"), **WINTER)
    room.models_and_forecasts = ModelsAndForecasts(
        why_no_model={"flats": "there are 2.0 days of complete history"}
    )
    request = room.step().requests["supply"]
    assert (flats(room).method, request.priority, request.value, room.alarms) == (
        "curve",
        "fallback",
        57.2,
        [],
    )
    assert request.reason.endswith("yet, as there are 2.0 days of complete history")
    room.models_and_forecasts = ModelsAndForecasts(
        1, {"flats": described_model(room.site.zones["flats"])}
    )
    assert flats(room.step(1)).method == "mpc"


def test_colder_weather_needs_hotter_water():
    means = [
        np.mean([s.supply_c for s in flats(stepped(WINTER | {"outdoor": outdoor_c})).steps])
        for outdoor_c in (-10, 0, 10)
    ]
    assert means[0] > means[1] + 5 > means[2] + 10


@pytest.mark.parametrize(
    ("evening", "morning"),
    [
        ("2026-03-28T20:00+01:00", "2026-03-29T06:00+02:00"),
        ("2026-10-24T20:00+02:00", "2026-10-25T06:00+01:00"),
    ],
)
def test_comfort_starts_at_six_local_across_a_clock_change(evening, morning):
    steps = flats(stepped(now_s=at(evening))).steps
    assert next(s.time_s for s in steps[9:] if s.target_c == 21) == at(morning)


def test_a_period_may_run_past_midnight():
    schedule = (ComfortPeriod.model_validate({"days": "sun", "from": "22:00", "to": "02:00"}),)
    times = ["11T21:59", "11T22:00", "12T01:59", "12T02:00", "11T01:00"]
    inside = [is_within(schedule, at(f"2026-01-{t}Z"), ZoneInfo("UTC")) for t in times]
    assert inside == [False, True, True, False, False]


def test_a_holiday_lowers_the_target_and_the_rooms_are_warm_again_after_it():
    site = site_with("learn: false, holidays: [{from: 2026-01-12, to: 2026-01-14}]")
    steps = flats(stepped({"room": 16, "spare": 16, "outdoor": 5}, site=site)).steps
    assert [s.target_c for s in (steps[0], steps[47], steps[48], steps[72])] == [15, 15, 18, 21]
    assert steps[71].room_c > 20.8


def test_summer_mode_rests_the_heating_unless_the_rooms_go_cold():
    room = Room(site_with("learn: false, pump: pump"), room=21, spare=21, outdoor=22)
    for _ in range(24):
        room.step(3600)
    assert room.step(900, outdoor=10, room=20, spare=20).asked == {"supply": 20, "pump": 0}
    assert flats(room).reason.startswith("Summer mode")
    assert room.step(900, room=19, spare=19).asked["pump"] == 1


def test_a_cold_building_is_heated_as_fast_as_may_be():
    room = stepped({"room": 12, "spare": 12, "outdoor": -10})
    assert (flats(room).method, room.asked["supply"]) == ("mpc", 75)


def test_warm_rooms_get_no_heat():
    assert stepped({"room": 24, "spare": 24, "outdoor": 12}).asked["supply"] == 20


def test_a_supply_that_cannot_go_low_enough_runs_for_a_share_of_the_time():
    room = Room(site_with("control: curve, pump: pump", "min: 50"), **WINTER | {"outdoor": 14})
    pumped = [room.step(60).asked["pump"] for _ in range(60)]
    # The rooms need 7 K of heat, and water at 50 °C gives 15.8 K.
    assert np.mean(pumped) == pytest.approx(7 / 15.8, abs=0.02)
    assert np.abs(np.diff(pumped)).sum() <= 2


def test_a_new_setpoint_replans_at_once_and_nothing_else_does():
    room = stepped()
    before = room.plan
    assert room.step(5).plan is before
    room.site = Settings(setpoints={"flats.comfort_c": 23}).applied_to(SITE)
    assert room.step(5).asked["supply"] == 75


def test_the_curve_passes_through_its_design_point():
    zone = SITE.zones["flats"]
    assert (curve_supply_c(zone, 20, -12), curve_supply_c(zone, 20, 25)) == (70, 20)


@pytest.mark.parametrize("fault", ["raises", cvxpy.OPTIMAL_INACCURATE, cvxpy.USER_LIMIT])
def test_a_failed_or_inaccurate_solve_gives_the_curve_and_an_alarm(monkeypatch, fault):
    real_solve = cvxpy.Problem.solve

    def faulty_solve(problem, **options):
        if fault == "raises":
            raise cvxpy.SolverError("no luck")
        real_solve(problem, **options)
        problem._status = fault

    with monkeypatch.context() as patched:
        patched.setattr(cvxpy.Problem, "solve", faulty_solve)
        room = stepped()
    request = room.requests["supply"]
    assert (flats(room).method, request.priority, request.value) == ("curve", "fallback", 57.2)
    assert room.alarms == ["zone.flats:solver"]
    assert (flats(room.step(900)).method, room.alarms) == ("mpc", [])


def test_one_dead_room_sensor_of_two_is_an_alarm_and_no_jump():
    room = stepped(WINTER | {"room": 20, "spare": 22}).step(900, spare=None)
    assert (flats(room).method, room.alarms) == ("mpc", ["zone.flats:sensor.spare"])
    assert room.state.zones["flats"].room_c == 21


def test_without_rooms_the_curve_runs():
    room = stepped({"outdoor": 0})
    request = room.requests["supply"]
    assert (request.value, request.reason) == (57.2, "Heating curve: no usable room temperature")
    assert room.alarms == ["zone.flats:sensor.room", "zone.flats:sensor.spare"]


@pytest.mark.parametrize(("last_c", "later_h", "assumed_c"), [(8, 1, 8), (8, 7, 0), (-15, 7, -15)])
def test_a_lost_outdoor_sensor_errs_towards_heat(last_c, later_h, assumed_c):
    room = stepped(WINTER | {"outdoor": last_c}).step(later_h * 3600, outdoor=None)
    assert (flats(room).method, flats(room).steps[0].outdoor_c) == ("curve", assumed_c)


def test_a_rationed_write_waits_for_the_first_outdoor_reading_but_not_for_ever():
    site = site_with(actuator_keys="min: 20, min_write_interval_s: 3600")
    assert stepped({}, site=site).asked == {}
    assert stepped({}, site=site).step(5, outdoor=-15).asked == {"supply": 75}
    assert stepped({}, site=site).step(900).asked == {"supply": 57.2}


def test_frost_in_any_room_outranks_an_override():
    room = stepped(WINTER | {"spare": 6.9})
    assert room.requests["supply"].priority == "protection"
    assert (room.asked["supply"], room.alarms) == (75, ["zone.flats:frost"])
    assert room.step(spare=8.9).requests["supply"].priority == "protection"
    assert room.step(spare=9).requests["supply"].priority == "controller"
