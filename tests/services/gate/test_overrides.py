"""Overrides and minimum times, whatever the clock does."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse.gate.overrides import Overrides
from boilerhouse.infrastructure.bus.messages import Override
from boilerhouse_models.control.gate.cycle import gate_step, with_times
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from tests.support.sites import HEAD, site_of

NOW = 1.8e9


def for_an_hour(now_s=NOW):
    overrides = Overrides({}, [].append)
    order = Override(actuator="pump", value=1, expires_s=now_s + 3600, source="x", reason="y")
    overrides.take(order, now_s)
    return overrides


@given(
    st.lists(st.tuples(st.integers(0, 1500), st.sampled_from([0, 100, 86400, 1e9]), st.booleans()))
)
def test_no_steps_stretch_an_override_or_bring_it_back(course):
    overrides, now_s, passed_s, ended = for_an_hour(), NOW, 0, False
    for later_s, size_s, forward in course:
        step_s = size_s if forward else -size_s
        was_wrong, now_s, passed_s = now_s < 1e9, now_s + later_s + step_s, passed_s + later_s
        overrides.follow_step(step_s, was_wrong, now_s)
        overrides.expire(now_s)
        assert not (overrides.running and (ended or passed_s >= 3600))
        ended = not overrides.running


def test_an_override_that_a_jump_cuts_short_is_reported():
    overrides = for_an_hour()
    overrides.follow_step(86400, False, NOW + 86400)
    overrides.follow_step(-86400, False, NOW)
    assert (overrides.running, len(overrides.alarms)) == ({}, 1)


def test_an_override_given_on_an_unset_clock_keeps_its_length_when_that_is_set():
    overrides = for_an_hour(100)
    overrides.follow_step(NOW - 100, True, NOW)
    assert overrides.running["pump"].expires_s == NOW + 3600


@pytest.mark.parametrize(
    ("actuators", "last_s", "lost_s", "now_s", "left_s", "told"),
    [
        (["pump"], NOW, 0, NOW + 600, 3000, False),
        (["pump"], NOW, 1000, NOW + 600, 2000, False),
        (["pump"], NOW, None, NOW + 600, None, True),
        (["pump"], NOW, 0, NOW - 86400, None, True),
        (["pump"], NOW + 3600, 0, 100, None, False),
        (["renamed"], NOW, 0, NOW + 600, None, True),
    ],
)
def test_what_is_left_of_an_override_after_a_start(actuators, last_s, lost_s, now_s, left_s, told):
    overrides = for_an_hour()
    overrides.resume(actuators, last_s, lost_s, now_s)
    running = overrides.running.get("pump")
    assert (running and running.expires_s - now_s) == left_s
    assert [alarm.id for alarm in overrides.alarms] == ["actuator.pump:override_dropped"] * told


@pytest.mark.parametrize("step_s", [-1.7e9, -100, 86400])
def test_a_minimum_time_keeps_its_length_across_a_step(step_s):
    site = site_of(HEAD, "actuators: {pump: {kind: switch, topic: p, min_on_s: 300}}")
    snapshot, on = Snapshot(site, {}), Request("pump", 1, Priority.MANUAL, "", "", NOW + 1)
    states = with_times(gate_step(snapshot, [on], {}, NOW)[1], lambda time_s: time_s + step_s)
    after = [gate_step(snapshot, [], states, NOW + step_s + s)[1]["pump"] for s in (299, 300)]
    assert [state.decision.value for state in after] == [1, 0]
