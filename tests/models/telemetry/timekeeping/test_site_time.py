import random

import pytest

from boilerhouse_models.control.boiler_room.disinfection import step_disinfection
from boilerhouse_models.control.boiler_room.state import TankState
from boilerhouse_models.telemetry.timekeeping.device_clocks import DeviceClocks
from boilerhouse_models.telemetry.timekeeping.site_time import (
    FLOOR_S,
    Correction,
    first_time,
    next_time,
)
from tests.models.control.boiler_room.test_hot_water import started
from tests.support.sites import at

NOW, HOUR, DAY = at("2026-01-14T07:00+01:00"), 3600, 86_400
YEAR = 365 * DAY


def run_for(state, duration_s):
    for _ in range(duration_s // 60):
        state = next_time(state, state.shown_s + 60, 60)
    return state


@pytest.mark.parametrize("passed_s", [0, None])
@pytest.mark.parametrize(
    ("shown_s", "fault"), [(20, "unset"), (NOW - DAY, "behind"), (NOW + 10 * YEAR, "ahead")]
)
def test_time_goes_on_from_the_latest_seen_until_the_clock_is_right(shown_s, fault, passed_s):
    wrong = run_for(next_time(first_time(NOW), shown_s, passed_s), 2 * DAY)
    assert (wrong.time_s, wrong.fault) == (NOW + 2 * DAY, fault)
    right = next_time(wrong, NOW + 5 * DAY, 0)
    assert (right.time_s, right.fault) == (NOW + 5 * DAY, None)
    assert right.corrections == (Correction(NOW, NOW + 2 * DAY, 3 * DAY),)


def test_a_clock_that_was_a_little_fast_is_believed_once_it_has_caught_up():
    wrong = next_time(first_time(NOW), NOW - 1200, 0)
    assert (wrong.fault, run_for(wrong, 1200).fault) == ("behind", None)


def test_after_years_in_a_drawer_the_clock_is_believed_in_the_end():
    state = run_for(next_time(first_time(NOW), NOW + 2 * YEAR, None), 3 * DAY)
    assert (state.time_s, state.fault) == (NOW + 2 * YEAR + 3 * DAY, None)


@pytest.mark.parametrize(("size_s", "passed_s"), [(DAY, 0), (YEAR, 0), (30 * DAY, None)])
def test_a_jump_forward_is_followed_and_can_be_undone(size_s, passed_s):
    ahead = run_for(next_time(first_time(NOW), NOW + size_s, passed_s), HOUR)
    assert (ahead.time_s, ahead.fault) == (NOW + size_s + HOUR, None)
    back = next_time(ahead, NOW + HOUR, passed_s)
    assert (back.time_s, back.fault) == (NOW + HOUR, None)
    assert back.corrections == (Correction(NOW + size_s, NOW + size_s + HOUR, -size_s),)


@pytest.mark.parametrize("pause_days", [1, 2, 30])
def test_a_boot_a_day_behind_does_not_undo_a_real_pause(pause_days):
    resumed = next_time(first_time(NOW), NOW + pause_days * DAY, None)
    assert next_time(resumed, resumed.time_s - DAY, None).fault == "behind"


@pytest.mark.parametrize("seed", range(20))
def test_clocks_that_are_unset_or_behind_never_turn_time_back(seed):
    chance, true_s, state = random.Random(seed), NOW, first_time(NOW)
    for _ in range(50):
        true_s += chance.choice([0, 600, 5 * HOUR])
        shown_s = chance.choice([true_s, 15.0, FLOOR_S + 1, state.time_s - DAY])
        before, state = state, run_for(next_time(state, shown_s, None), 600)
        true_s += 600
        assert before.time_s < state.time_s <= true_s
        assert state.fault or state.time_s == true_s


def lead_after(leads_s, pace=1, devices=None):
    devices = devices or DeviceClocks()
    for second in range(0, 60, 10):
        for number, lead_s in enumerate(leads_s):
            devices.hear(str(number), NOW + lead_s + pace * second, NOW + second + number)
    return devices.lead_s


def test_devices_that_agree_on_another_time_show_that_ours_is_wrong():
    assert lead_after([DAY]) == DAY
    assert lead_after([-2 * HOUR, -2 * HOUR]) == pytest.approx(-2 * HOUR, abs=2)


def test_one_device_is_enough_if_it_agreed_before_our_clock_jumped():
    devices = DeviceClocks()
    lead_after([0], devices=devices)
    devices.forget()
    assert lead_after([-2 * HOUR], devices=devices) == -2 * HOUR


def test_one_devices_zone_a_backlog_or_a_frozen_date_say_nothing_of_our_clock():
    assert lead_after([2 * HOUR]) is lead_after([DAY, 0]) is lead_after([-NOW]) is None
    assert lead_after([-DAY], pace=60) is lead_after([-DAY], pace=0) is None
    devices = DeviceClocks()
    assert lead_after([0], devices=devices) is lead_after([DAY], devices=devices) is None


@pytest.mark.parametrize(
    "state",
    [
        TankState(disinfected_s=60.0),
        TankState(disinfected_s=NOW - 9 * DAY, failed_s=NOW - 2 * DAY),
        TankState(disinfected_s=NOW - 9 * DAY, failed_s=NOW + YEAR),
    ],
)
def test_an_overdue_disinfection_starts_at_its_hour_on_the_next_night(state):
    site, now_s = started().site, NOW
    while not state.disinfecting_since_s and now_s < NOW + 2 * DAY:
        state = step_disinfection(site.hot_water["tank"], state, [55], site.timezone, now_s)
        now_s += 300
    assert state.disinfecting_since_s == at("2026-01-15T02:00+01:00")
