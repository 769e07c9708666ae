"""Drafting a site file from what was heard."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.telemetry.discovery.draft import draft_of
from boilerhouse_models.telemetry.discovery.survey import Survey
from tests.support.devices import SAMPLES, SAMPLES_SITE
from tests.support.sites import HEAD, at, site_of

NOW = at("2026-12-01T00:00Z")
HEARD = [(sample["topic"], sample["payload"], sample["retain"]) for sample in SAMPLES]
METER = HEARD[25]


def drafted(messages, text=HEAD, **environment):
    site = site_of(text, **environment)
    survey = Survey(site)
    for topic, payload, *retained in messages:
        payload = payload if isinstance(payload, str) else json.dumps(payload)
        survey.hear(topic, payload.encode(errors="replace"), bool(retained and retained[0]))
    return draft_of(survey, site, NOW).added_to(text)


def announce(name, platform="sensor", **config):
    return f"homeassistant/{platform}/node/{name}/config", config, True


def test_every_kind_of_device_is_recognised_and_nothing_is_set_to_move():
    text = drafted(HEARD)
    site = site_of(text)
    assert {device.profile for device in site.devices.values()} == set(
        re.findall(r"profile: (\w+)", SAMPLES_SITE)
    )
    assert {name: meter.kind for name, meter in site.meters.items()} == {
        "main_heat": "heat",
        "flat04_heat": "heat",
        "flat04_hot": "hot_water",
        "flat04_bedroom": "allocator",
        "makeup_water": "water",
        "shelly1pm_7b20e4c1d95a": "electricity",
    }
    assert site.devices["makeup_water"].serial == "00917342"
    assert not [name for name in site.points if "target" in name or "forward_energy" in name]
    assert "/target_m3 [00917342]: it is a stored value" in text
    assert (site.actuators, "dhw_return" in text) == ({}, False)
    assert "# vbus_7112_temp_sensor2: {" in text


def test_the_commands_that_it_offers_work_once_uncommented():
    text = drafted(HEARD)
    before, heading, offered = text.partition("actuators:")
    lines = [line.replace("# ", "", 1) for line in offered.splitlines() if ": {" in line]
    site = site_of(before, heading, "\n", "\n".join(lines))
    assert len(site.actuators) == 5
    assert site.actuators["solar_valve_relay_1_set"].topic == "cmnd/solar_valve/POWER1"


def test_a_second_run_adds_nothing():
    text = drafted(HEARD)
    assert drafted(HEARD, text) == text


@pytest.mark.parametrize(
    "given_text",
    [
        "points:\n    mine: {unit: degC, topic: a}   # Note.\n\n"
        "# Next.\nzones:\n    z: {outdoor: mine}",
        "points:\n  mine:\n    unit: degC\n    topic: a\n    invalid:\n    - 1\n...\n",
        "points: {mine: {unit: degC, topic: '${TOPIC}'}}  # Note.\nmeters:\n  # None yet.\n",
        "devices: ~\npoints:\n  other: &one {unit: degC, column: c}\n  mine: *one\n",
        '{"points": {"mine": {"unit": "degC", "topic": "a"}}, "meters": null}',
        "---\n  points:\n    mine: {unit: degC, topic: a}\n",
    ],
)
def test_what_the_file_holds_is_kept_letter_for_letter(given_text):
    text = drafted([METER], given_text, TOPIC="a")
    letters = iter(text)
    assert all(
        notification in letters for notification in given_text.replace("~", "").replace("null", "")
    )
    site = site_of(text, TOPIC="a")
    assert site.points["mine"] == site_of(given_text, TOPIC="a").points["mine"]
    assert site.meters["main_heat"].register_point == "main_heat_total_energy_consumption"


def test_a_point_that_is_there_under_another_name_is_not_added():
    known = "devices:\n  x: {profile: ebusd, name: bai}\n"
    known += "points:\n  supply: {device: x, reading: flow}\n"
    site = site_of(drafted([("ebusd/bai/Status01", "57;44")], HEAD + known))
    assert (list(site.devices), list(site.points)) == (["x"], ["supply", "x_return"])


def test_home_assistants_messages_give_points_and_no_template_is_run():
    common = {"~": "room", "stat_t": "~/state", "unit_of_meas": "°C", "avty_t": "~/up"}
    bundle = {"p": "sensor", "val_tpl": "{{ value_json.c }}", "unit_of_meas": "kW"}
    text = drafted(
        [
            announce("a", val_tpl="{{ value_json['a b'].t | float(0) }}", exp_aft=600, **common),
            announce("b", val_tpl="{{ value_json.t * value_json.k }}", **common),
            announce("door", "binary_sensor", state_topic="door", payload_on="ajar", pl_off="shut"),
            ("homeassistant/device/node/config", {"stat_t": "all", "cmps": {"c": bundle}}),
            announce("top", stat_t="esp/sensor/top/state", unit_of_meas="°F"),
            ("esp/sensor/top/state", "140"),
        ]
    )
    points = site_of(text).points
    assert {name: (p.unit, p.topic, p.path) for name, p in points.items()} == {
        "esp_top": ("degF", "esp/sensor/top/state", None),
        "node_a": ("degC", "room/state", "/a b/t"),
        "node_door": ("bool", "door", None),
        "node_c": ("kW", "all", "/c"),
    }
    assert (points["node_a"].max_age_s, points["node_door"].states["ajar"]) == (600, True)
    assert "cannot be followed" in text


def test_unknown_devices_get_a_unit_only_where_their_names_give_one():
    text = drafted([("home/boiler", {"flow_temp": 50, "total_kwh": 7, "x": 1, "ts": 1768368900})])
    points = site_of(text).points
    assert {n: (p.unit, p.time_path) for n, p in points.items()} == {
        "home_boiler_flow_temp": ("degC", "/ts"),
        "home_boiler_total_kwh": ("kWh", "/ts"),
    }
    assert "give its unit" in text


def test_a_device_that_only_shows_that_it_exists_is_mentioned():
    assert "Tasmota 'cellar' sent no reading" in drafted([("tele/cellar/LWT", "Online", True)])


def test_a_devices_text_is_never_yaml_or_a_variable():
    names = ["a\nmode: auto", "${SECRET}", 'x", y: "z', "Koupelna č. 2", "a #b", "null"]
    messages = [(f"zigbee2mqtt/{name}", {"temperature": 20}) for name in names]
    site = site_of(drafted(messages), SECRET="hunter2")
    assert {d.name or n for n, d in site.devices.items()} == {'x", y: "z', "Koupelna č. 2", "null"}


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=6),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3)
    ),
    max_leaves=5,
)
KEYS = "Id Temperature POWER id media meter name total_m3"
KEYS += " source fields n v u stat_t val_tpl dev avty cmps ~"


@given(
    st.lists(
        st.tuples(
            st.sampled_from([m[0] for m in HEARD]),
            st.dictionaries(st.sampled_from(KEYS.split()), JSON, max_size=6) | JSON,
        ),
        max_size=4,
    )
)
@settings(max_examples=60)
def test_whatever_is_heard_the_draft_is_a_valid_site_file(messages):
    assert site_of(drafted(messages)).actuators == {}
