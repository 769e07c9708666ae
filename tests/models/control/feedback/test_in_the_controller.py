"""When feedback is in charge, and what one sensor can do to it."""

from dataclasses import replace

import pytest

from boilerhouse_models.control.building.parameters import described_model
from boilerhouse_models.control.feedback.circuit import Circuit, Seen
from boilerhouse_models.control.feedback.planner_record import PlannerRecord, judge_planner
from boilerhouse_models.control.feedback.swings import Swings, follow_swings
from boilerhouse_models.control.feedback.zone_feedback import Feedback, follow_feedback
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from tests.support.boiler_room import Room
from tests.support.sites import HEAD, site_of


def room(keys="", rooms="a", **values):
    site = site_of(
        HEAD,
        "points: {a: {unit: degC}, b: {unit: degC}, c: {unit: degC}, outdoor: {unit: degC}}\n",
        "actuators: {supply: {kind: number, topic: s, min: 20, max: 75}}\n",
        f"zones: {{z: {{temperature: [{rooms}], outdoor: outdoor, supply_setpoint: supply,",
        f" schedule: [{{from: '00:00', to: '24:00'}}], {keys}}}}}\n",
    )
    return Room(site.in_mode("auto"), outdoor=0, **values)


def test_the_rooms_move_the_curve_unless_the_plain_curve_is_chosen():
    cold, right, warm = (room(a=c).step().asked["supply"] for c in (20.5, 21, 21.5))
    assert cold > right == 57.2 > warm
    assert room("control: curve", a=20.5).step().asked["supply"] == 57.2


@pytest.mark.parametrize(
    ("spread", "hours", "method"),
    [(0.4, 100, "mpc"), (0.6, 100, "curve"), (0.4, 30, "curve"), (None, 30, "mpc")],
)
def test_a_model_plans_only_if_the_effect_of_heat_is_known(spread, hours, method):
    zone = room(f"time_constant_h: {hours}", a=21)
    model = replace(described_model(zone.site.zones["z"]), heat_gain_spread=spread)
    zone.models_and_forecasts = ModelsAndForecasts(zone_models={"z": model})
    plan = zone.step().plan.zones["z"]
    assert (plan.method, "not safe to plan with" in plan.reason) == (method, method == "curve")


def test_a_sensor_that_is_stuck_warm_cannot_keep_the_heat_off():
    zone = room(a=23).step()
    assert zone.asked["supply"] == 20
    for _ in range(32):
        zone.step(900)
    assert (zone.asked["supply"], zone.alarms) == (57.2, ["zone.z:sensor.a"])


@pytest.mark.parametrize(("weight", "above_k"), [(0, 0), (0.5, 0.5), (1, 1), ("null", 1)])
def test_the_coldest_room_counts_by_its_weight(weight, above_k):
    zone = room(f"coldest_weight: {weight}", "a, b, c", a=20, b=21.5, c=21.5).step()
    assert zone.state.zones["z"].feedback.above_k == pytest.approx(above_k)


def test_a_room_far_below_the_others_is_named_and_does_not_overheat_them():
    zone = room("", "a, b, c", a=15, b=21, c=21).step()
    for _ in range(32):
        zone.step(900)
    assert zone.alarms == ["zone.z:not_helped.a"]
    assert 50 < zone.asked["supply"] <= 57.2


@pytest.mark.parametrize(
    ("cold_k", "warm_k", "out"), [(0.3, 1, False), (1, 0, True), (0, 2.5, True)]
)
def test_a_planner_that_misses_the_target_pauses_for_three_days(cold_k, warm_k, out):
    record = PlannerRecord()
    for hour in range(8):
        record = judge_planner(record, cold_k, warm_k, 3600 * hour, 1)
    assert (record.is_suspended(2 * 86400), record.is_suspended(4 * 86400)) == (out, False)


@pytest.mark.parametrize(
    ("hourly_c", "out"),
    [
        pytest.param((21.2, 20.7), True, id="hunting"),
        pytest.param((21.5, 21.0, 20.5, 21.0), False, id="a coarse sensor's steps"),
        pytest.param((21.3,) * 4 + (20.7,) * 4, False, id="sun and people"),
        pytest.param((21.2, 21.2, 21.2, 20.7), False, id="a window is opened now and then"),
        pytest.param((20.9, 21.8), False, id="heat is stored in cheap hours"),
    ],
)
def test_a_planner_that_hunts_pauses(hourly_c, out):
    site = room().site
    circuit, feedback = Circuit(site.zones["z"], site.timezone, None, 75), Feedback()
    read_c = hourly_c[0]
    for step in range(12 * 12):
        wanted_c, now_s = hourly_c[step // 12 % len(hourly_c)], 1799830800 + 300 * step
        most_k = 0.5 if 20.5 in hourly_c else 0.1
        read_c = round(min(max(wanted_c, read_c - most_k), read_c + most_k), 1)
        seen = Seen(now_s, {"a": read_c}, read_c, 0, 50, 50, "mpc")
        feedback = follow_feedback(feedback, circuit, seen)
    assert feedback.planner.is_suspended(now_s) == out


@pytest.mark.parametrize(("half_period_h", "is_cut"), [(1, True), (6, False)])
def test_quick_swings_take_the_gain_back(half_period_h, is_cut):
    swings = Swings()
    for step in range(96):
        swings = follow_swings(swings, 0.4 * (-1) ** (step // (4 * half_period_h)), 26, 2.5, 0.25)
    assert (swings.gain_share < 0.5) == is_cut
