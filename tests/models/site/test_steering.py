"""Steering and budgets in the site file."""

import pytest

from boilerhouse_models.diagnostics.site_file import parse_site_file
from boilerhouse_models.site.yaml_file.document import DocumentError
from tests.support.sites import HEAD, site_of
from tests.support.steering import steered_site, steered_text

ROOM = steered_text("room_setpoint")


@pytest.mark.parametrize(
    ("keys", "budget", "repeat_s"),
    [
        ("", 24, None),
        ("max_writes_per_day: 8", 8, None),
        ("max_writes_per_day: null", None, None),
        ("dead_man_s: 120", None, 30),
        ("repeat_s: 600", None, 600),
    ],
)
def test_an_actuator_that_steers_is_written_sparingly_by_default(keys, budget, repeat_s):
    actuator = steered_site("curve_shift", keys).actuators["knob"]
    assert (actuator.max_writes_per_day, actuator.repeat_s) == (budget, repeat_s)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (ROOM.replace("by: room_setpoint", "by: slope"), "zones.flats.steer.by", "curve_shift"),
        (ROOM.replace("actuator: knob", "actuator: nob"), "steer.actuator", "no actuator 'nob'"),
        (ROOM.replace(" supply: supply,", ""), "zones.flats", "needs 'supply'"),
        (steered_text("outdoor", zone="supply_setpoint: knob"), "zones.flats", "only one"),
        (ROOM.replace("max: 28", "max: 280"), "actuators.knob.max", "a room temperature"),
        (steered_text("curve_shift", limits="min: 1, max: 9"), "actuators.knob", "lacks 0"),
        (steered_text("outdoor", "feedback: outdoor"), "knob.feedback", "of its own"),
        (steered_text("outdoor", "stop: off_now"), "knob.stop", "stops by itself"),
        (steered_text("outdoor", "max_writes_per_day: 2"), "knob.max_writes_per_day", "4"),
        (
            steered_text("outdoor", "max_writes_per_day: 24, dead_man_s: 90"),
            "knob.max_writes_per_day",
            "repeats alone take 2880",
        ),
    ],
)
def test_bad_settings_are_refused_with_their_place(text, place, cause):
    with pytest.raises(DocumentError) as refusal:
        site_of(HEAD, text)
    assert place in str(refusal.value)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (ROOM, "the last room setpoint stays in the device: anything from 12 °C (least heat)"),
        (ROOM.replace(", safe: 20", ""), "taken to be 21 °C"),
        (steered_text("outdoor"), "from 30 °C (least heat) to -30 °C (most)"),
        (steered_text("outdoor", "dead_man_s: 90"), "drops its value after 90 s"),
    ],
)
def test_check_says_what_stays_in_the_device(text, said):
    _, warnings = parse_site_file((HEAD + text).encode(), {})
    assert any(said in warning.describe("site.yaml") for warning in warnings)
