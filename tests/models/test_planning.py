import math
from zoneinfo import ZoneInfo

import cvxpy
import numpy as np
import pytest

from boilerhouse_models.control import Snapshot
from boilerhouse_models.planning.controller import ZoneController, ZoneState
from boilerhouse_models.planning.curve import curve_supply_c
from boilerhouse_models.planning.forecast import forecast_outdoor_c, log_outdoor
from boilerhouse_models.planning.optimiser import Optimiser
from boilerhouse_models.settings import Settings
from boilerhouse_models.site.schedule import ComfortPeriod, is_comfort_time
from tests.support.sites import HEAD, at, site_of

SITE = site_of(
    HEAD,
    """
points:
  room: {unit: degC}
  spare: {unit: degC}
  outdoor: {unit: degC}
actuators:
  supply: {kind: number, topic: s, min: 20, max: 75}
zones:
  flats: {temperature: [room, spare], outdoor: outdoor, supply_setpoint: supply}
""",
)
NOON = at("2026-01-14T12:00+01:00")
WINTER = {"room": 21, "spare": 21, "outdoor": 0}
SOLVE = Optimiser(60)


def step(values, now_s=NOON, state=None, site=SITE, solve=SOLVE):
    controller = ZoneController("flats", solve)
    (request,), state = controller.step(Snapshot(site, values), state or ZoneState(), now_s)
    return request, state


def alarm_ids(state):
    return [alarm.id.removeprefix("zone.flats:") for alarm in state.alarms]


def test_the_plan_covers_a_day_within_limits_and_heats_ahead():
    request, state = step(WINTER)
    steps = state.plan.steps
    assert (state.plan.method, request.priority, state.alarms) == ("mpc", "controller", ())
    assert [s.time_s for s in steps] == [NOON + 900 * index for index in range(96)]
    assert all(20 <= s.supply_c <= 75 and s.room_c >= s.target_c - 0.05 for s in steps)
    by_hour = {(12 + index / 4) % 24: s for index, s in enumerate(steps)}
    assert by_hour[23].supply_c < 30 < 50 < by_hour[5].supply_c
    assert by_hour[5].target_c == 18


def test_colder_weather_needs_hotter_water():
    means = [
        np.mean([s.supply_c for s in step(WINTER | {"outdoor": outdoor_c})[1].plan.steps])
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
    steps = step(WINTER, at(evening))[1].plan.steps
    assert next(s.time_s for s in steps[9:] if s.target_c == 21) == at(morning)


def test_a_period_may_run_past_midnight():
    schedule = (ComfortPeriod.model_validate({"days": "sun", "from": "22:00", "to": "02:00"}),)
    times = ["11T21:59", "11T22:00", "12T01:59", "12T02:00", "11T01:00"]
    inside = [is_comfort_time(schedule, at(f"2026-01-{t}Z"), ZoneInfo("UTC")) for t in times]
    assert inside == [False, True, True, False, False]


def test_a_cold_building_is_heated_as_fast_as_may_be():
    request, state = step({"room": 12, "spare": 12, "outdoor": -10})
    assert (state.plan.method, request.value) == ("mpc", 75)


def test_warm_rooms_get_no_heat():
    assert step({"room": 24, "spare": 24, "outdoor": 12})[0].value == 20


def test_a_new_setpoint_replans_at_once_and_nothing_else_does():
    _, state = step(WINTER)
    assert step(WINTER, NOON + 5, state)[1].plan is state.plan
    warmer = Settings(setpoints={"flats.comfort_c": 23}).applied_to(SITE)
    assert step(WINTER, NOON + 5, state, warmer)[0].value == 75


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
        request, state = step(WINTER)
    assert (state.plan.method, request.priority, request.value) == ("curve", "fallback", 57.2)
    assert alarm_ids(state) == ["solver"]
    _, state = step(WINTER, NOON + 900, state)
    assert (state.plan.method, state.alarms) == ("mpc", ())


def test_one_dead_room_sensor_of_two_is_an_alarm_only():
    _, state = step({"room": 21, "outdoor": 0})
    assert (state.plan.method, alarm_ids(state)) == ("mpc", ["sensor.spare"])


def test_without_rooms_the_curve_runs():
    request, state = step({"outdoor": 0})
    assert (request.value, request.reason) == (57.2, "Heating curve: no usable room temperature")
    assert alarm_ids(state) == ["sensor.room", "sensor.spare"]


@pytest.mark.parametrize(("last_c", "later_h", "assumed_c"), [(8, 1, 8), (8, 7, 0), (-15, 7, -15)])
def test_a_lost_outdoor_sensor_errs_towards_heat(last_c, later_h, assumed_c):
    _, state = step(WINTER | {"outdoor": last_c})
    _, state = step({"room": 21}, NOON + later_h * 3600, state)
    assert (state.plan.method, state.plan.steps[0].outdoor_c) == ("curve", assumed_c)


def test_a_rationed_write_waits_for_the_first_outdoor_reading_but_not_for_ever():
    rationed = SITE.actuators["supply"].model_copy(update={"min_write_interval_s": 3600})
    site = SITE.model_copy(update={"actuators": {"supply": rationed}})
    requests, state = ZoneController("flats", SOLVE).step(Snapshot(site, {}), ZoneState(), NOON)
    assert requests == []
    assert step({"outdoor": -15}, NOON + 5, state, site)[0].value == 75
    assert step({}, NOON + 900, state, site)[0].value == 57.2


def test_frost_in_any_room_outranks_an_override():
    request, state = step(WINTER | {"spare": 6.9})
    assert (request.priority, request.value, alarm_ids(state)) == ("protection", 75, ["frost"])
    assert step(WINTER | {"spare": 8.9}, state=state)[0].priority == "protection"
    assert step(WINTER | {"spare": 9}, state=state)[0].priority == "controller"


def test_the_forecast_learns_the_daily_course():
    def outdoor_c(time_s):
        return 5 * math.sin(math.tau * time_s / 86400)

    log = {}
    for time_s in range(int(NOON) - 5 * 86400, int(NOON) + 1, 600):
        log = log_outdoor(log, outdoor_c(time_s), time_s)
    times_s = [NOON + 900 * index for index in range(96)]
    forecast_c = forecast_outdoor_c(log, outdoor_c(NOON), NOON, times_s)
    assert forecast_c == pytest.approx([outdoor_c(time_s) for time_s in times_s], abs=0.1)
    assert len(log) == 73
