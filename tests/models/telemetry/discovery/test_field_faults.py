"""Kinds of message that users have reported: each draft then decodes what it was drafted from."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.discovery.templates import TemplateNotFollowedError, extraction_of
from tests.models.telemetry.discovery.test_survey import NOW, announce, drafted
from tests.support.drafts import Running
from tests.support.sites import site_of


def ebusd_entity(message, field):
    config = {"state_topic": f"ebusd/sc/{message}", "unit_of_measurement": "°C"}
    config |= {"value_template": f'{{{{value_json["{field}"].value}}}}'}
    config |= {"device": {"identifiers": "ebusd_sc", "name": "ebusd sc"}}
    return f"homeassistant/sensor/ebusd_sc_{message}_{field}/config", config


def ems_entity(key, topic, platform="sensor", **config):
    read = "value_json" + "".join(f"['{step}']" for step in key.split("."))
    exists = f"value_json.{key.partition('.')[0]} is defined and {read} is defined"
    config |= {"~": "ems", "stat_t": f"~/{topic}", "val_tpl": f"{{{{{read} if {exists} else 0}}}}"}
    config["avty"] = [
        {"t": "~/status", "val_tpl": "{{'online' if value == 'online' else 'offline'}}"},
        {"t": f"~/{topic}", "val_tpl": f"{{{{'online' if {exists} else 'offline'}}}}"},
    ]
    return f"homeassistant/{platform}/ems/{topic}_{key.replace('.', '_')}/config", config


def test_a_broken_ebusd_probe_and_a_lost_bus_end_an_announced_point():
    def probe(value, status):
        return "ebusd/sc/Coll1Sensor", {"temp": {"value": value}, "sensor": {"value": status}}

    site = Running(ebusd_entity("Coll1Sensor", "temp"), probe(61.5, "ok"))
    assert site.values == {"sc_coll1sensor_temp": 61.5}
    assert site.hear(probe(-19.38, "cutoff")).values == {}
    assert site.hear(probe(60.0, "ok")).values == {"sc_coll1sensor_temp": 60}
    assert site.hear(("ebusd/global/signal", "false")).values == {}


def test_announced_ebusd_fields_make_one_device_and_each_value_once():
    fields = {str(i): {"name": "temp1", "value": v} for i, v in enumerate((45.5, 38.0, 3.25))}
    site = Running(*(ebusd_entity("Status01", i) for i in fields), ("ebusd/sc/Status01", fields))
    assert site.values == {"sc_flow": 45.5, "sc_return": 38, "sc_outdoor": 3.25}
    assert list(site.site.devices) == ["sc"]


def test_plain_ebusd_messages_outside_the_profile():
    site = Running(
        ("ebusd/broadcast/outsidetemp", "23.250"),
        ("ebusd/vr_70/SensorData", "48.31;35.94;-;c8 10 00"),
        ("ebusd/psc/Coll1Sensor", "61.5;ok"),
        ("ebusd/bai/Status01", "62.0;55.0;4.500;-;48.0;4"),
    )
    assert site.values.items() >= {"broadcast_outsidetemp": 23.25, "bai_pump": 1}.items()
    assert site.values["psc_coll1sensor_0"] == 61.5
    assert "48.31; give its unit" in site.text
    assert "psc_coll1sensor_0" not in site.hear(("ebusd/psc/Coll1Sensor", "-19;cutoff")).values


def test_a_jump_outdoors_is_held_back_until_it_lasts():
    mild, cold = (("ebusd/bai/Status01", f"20.5;21.0;{c};-;-;off") for c in (23.25, -40))
    site = Running(mild, cold)
    assert site.values["bai_outdoor"] == 23.25
    assert site.hear(mild, cold, cold, after_s=299).values["bai_outdoor"] == 23.25
    assert site.hear(cold).values["bai_outdoor"] == -40


def test_one_temperature_announced_in_fahrenheit_speaks_for_an_ems_esps_others():
    site = Running(
        ems_entity("curflowtemp", "boiler_data", unit_of_meas="°F"),
        ("ems/boiler_data", {"curflowtemp": 140.4, "outdoortemp": 35.6, "boiltemp": 122}),
    )
    assert sorted(site.values.values()) == [2, 50, 60.222]


def test_unannounced_fahrenheit_is_doubted():
    site = Running(("ems/boiler_data", {"curflowtemp": 140.4, "outdoortemp": 35.6}))
    assert (site.values, site.text.count("may be set to Fahrenheit")) == ({}, 2)


def test_bsb_lan_parameters_by_profile_and_by_announcement():
    site = Running(
        announce("dhw", stat_t="BSB-LAN/0/51/8830/status", unit_of_meas="°C"),
        ("BSB-LAN/0/51/8700/status", "-3.5"),
        ("BSB-LAN/0/51/8830/status", "52.5"),
        ("BSB-LAN/0/51/8326/status", "37"),
    )
    assert (list(site.values.values()), "37; give its unit" in site.text) == ([-3.5, 52.5], True)
    assert site.hear(("BSB-LAN/status", "offline")).values == {}


def test_every_entity_of_a_large_ems_esp_reaches_the_draft_or_its_list():
    kinds = [("sensor", "°C", 41.5), ("number", "%", 30), ("binary_sensor", None, "an")]
    kinds += [("sensor", "min", 7), ("select", None, "eco")]
    messages, data = [], {}
    for number in range(194):
        platform, unit, value = kinds[number % 5]
        topic = ("boiler_data", "solar_data", "mixer_data", "thermostat_data")[number % 4]
        config = {"unit_of_meas": unit, "pl_on": "an", "pl_off": "aus"}
        messages.append(ems_entity(f"hc1.e{number}x", topic, platform, **config))
        data.setdefault(f"ems/{topic}", {"hc1": {}})["hc1"][f"e{number}x"] = value
    site = Running(*messages, *data.items())
    assert sorted(site.values.values()) == [1] * 39 + [30] * 39 + [41.5] * 39
    assert all(f"/hc1/e{number}x" in site.text for number in range(194))
    assert site.hear(("ems/status", "offline")).values == {}


def test_values_beside_a_known_profile():
    opentherm = {"conn": "BUSY", "SLAVE": {"FL": 1}, "FLM": 64.0, "TB": 55.1, "TRET": 54.6}
    site = Running(
        ("ems-esp/boiler_data", {"curflowtemp": 56.7}),
        ("ems-esp/sm_data", {"collectortemp": 46, "bottomtemp": 81.9, "pump": "off"}),
        ("tele/hm/STATE", {"UptimeSec": 609, "POWER": "OFF"}),
        ("tele/hm/SENSOR", {"SML": {"total_kwh": 18234, "flow_temp": 61.2}}),
        ("tele/ot/SENSOR", {"OPENTHERM": opentherm}),
    )
    assert sorted(site.values.values()) == [0, 0, 1, 46, 54.6, 55.1, 56.7, 61.2, 64, 81.9, 18234]
    assert (
        site.hear(("ems-esp/status", "offline"))
        .values.keys()
        .isdisjoint(name for name in site.site.points if name.startswith("ems"))
    )


def test_an_opentherm_gateways_new_labels_and_its_zero():
    labels = {"Tr": "20.50", "fault_indication": "ON", "central_heating": "ON", "hot_water": "OFF"}
    site = Running(*((f"OTGW/value/gw/{label}", word) for label, word in labels.items()))
    assert list(site.values.values()) == [20.5, 1, 1, 0]
    assert "gw_tr" not in site.hear(("OTGW/value/gw/Tr", "0.00")).values


@pytest.mark.parametrize(
    "shape",
    [
        lambda who, c: {"model": "Oil-SonicSmart", "id": who, "temperature_C": c},
        lambda who, c: {
            "BSB": {"id": who, "name": "Außen", "value": str(c), "unit": "°C", "error": 0}
        },
        lambda who, c: {"device": {"id": who}, "data": {"temperature": c}},
        lambda who, c: {"parameter": f"temp{who}", "value": c},
        lambda who, c: {
            "probes": [{"id": "gone", "temp": None}] * (c < 12) + [{"id": who, "temp": c}]
        },
        lambda who, c: {f"T{int(c)}": {"Address": f"28{who}", "tempC": c}},
    ],
)
def test_a_point_stays_with_its_sensor_among_others_on_the_topic(shape):
    site = Running(("bus/events", shape(1001, 10.0)))
    assert list(site.hear(("bus/events", shape(2002, 35.0))).values.values()) == [10]
    assert list(site.hear(("bus/events", shape(1001, 14.0))).values.values()) == [14]
    both = Running(("bus/events", shape(1001, 10.0)), ("bus/events", shape(2002, 35.0)))
    assert list(both.values.values()) == [10, 35]


def test_a_sleeping_sensor_holds_until_it_is_due():
    status = {"ts": NOW - 1200, "sys": {"wakeup_period": 7200}, "temperature:0": {"tC": 19.0}}
    site = Running(("room/events/rpc", {"method": "NotifyFullStatus", "params": status}))
    asleep = ("room/online", "false")
    assert list(site.hear(asleep, after_s=7000).values.values()) == [19]
    assert site.hear(asleep, after_s=9000).values == {}


@pytest.mark.parametrize(
    ("name", "value", "canonical"),
    [
        ("tempF", 50, 10),
        ("Supply (°F)", 212, 100),
        ("energy_Wh", 1500, 1.5),
        ("heatMWh", 2, 2000),
        ("flow_l_min", 10, 0.6),
        ("flow_m3_h", 2, 2),
        ("power_mW", 5e6, 5),
        ("pressure_mbar", 1500, 1.5),
        ("supply", "55.5 °C", 55.5),
    ],
)
def test_a_unit_in_a_name(name, value, canonical):
    assert list(Running(("plant", {name: value})).values.values()) == [canonical]


@pytest.mark.parametrize(
    ("template", "payload", "value"),
    [
        ("{{ value_json.t | float(0) / 10 }}", {"t": 215}, 21.5),
        ("{{ (value | float * 0.5 - 40) | round(1) }}", "123", 21.5),
        ("{{ value_json.get('t', 0) }}", {"t": 21.5}, 21.5),
        ("{% if 't' in value_json %}{{ value_json.t }}{% else %}None{% endif %}", {"t": 3}, 3),
        (
            "{% set x = value_json.a[1] %}\n{{ x if x is not none else this.state }}",
            {"a": [1, 2]},
            2,
        ),
        ("{{ value.split(';')[1] }}", "1;2.5;ok", 2.5),
        ("{{ value_json.t if value_json.no == 7 }}", {"no": 7, "t": 4}, 4),
        ("{{ (value_json.s|selectattr('k','eq','b')|first).t }}", {"s": [{"k": "b", "t": 6}]}, 6),
    ],
)
def test_templates_that_are_followed(template, payload, value):
    entity = announce("x", stat_t="dev/data", val_tpl=template, unit_of_meas="°C")
    assert Running(entity, ("dev/data", payload)).values == {"node_x": value}


@pytest.mark.parametrize(
    ("config", "payload", "state"),
    [
        ({"val_tpl": "{{ value_json.c }}", "pl_on": False, "pl_off": True}, {"c": False}, 1),
        ({"val_tpl": "{{ 'ON' if value_json.m == 'heat' else 'OFF' }}"}, {"m": "idle"}, 0),
        ({"val_tpl": "{{ 'OFF' if value_json.m else 'ON' }}"}, {"m": 1}, 0),
        ({"val_tpl": "{{ 'ON' if value_json.m == 0 else 'OFF' }}"}, {"m": 1}, 0),
    ],
)
def test_announced_states(config, payload, state):
    entity = announce("x", "binary_sensor", stat_t="dev/data", **config)
    assert Running(entity, ("dev/data", payload)).values == {"node_x": state}


@pytest.mark.parametrize(
    "template",
    [
        "{{ 9 ** 9 ** 9 ** 9 }}",
        "{{ value.__class__.__mro__ }}",
        "{% for i in range(10**9) %}{{ value }}{% endfor %}",
        "{{ value_json.a * value_json.b }}",
        "{{ value | int(base=16) }}",
        "{{ value / 0 }}",
        "{{" + "(" * 400,
    ],
)
def test_any_other_template_is_refused(template):
    with pytest.raises(TemplateNotFollowedError):
        extraction_of(template)


def test_an_announced_register_makes_a_meter():
    config = {"unit_of_meas": "m³", "dev_cla": "gas", "stat_cla": "total_increasing"}
    site = Running(
        announce("gas", stat_t="hm/sensor/gas/state", **config), ("hm/sensor/gas/state", "18.234")
    )
    assert site.meters == {"gas": 18.234}


def test_deleted_points_stay_deleted_and_new_ones_still_come():
    heard = [("plant", {"flow_temp": 50, "return_temp": 40, "mystery": 3})]
    lines = drafted(heard).splitlines(keepends=True)
    kept = "".join(line for line in lines if "return_temp" not in line and "mystery" not in line)
    text = drafted([*heard, ("cellar/temp", "9")], kept)
    assert list(site_of(text).points) == ["plant_flow_temp", "cellar_temp"]
    assert text.count("its point was deleted") == 2
    assert "plant_return_temp" in site_of(drafted(heard, kept.partition("discovered:")[0])).points


TOPICS = "tele/a/SENSOR tele/a/STATE ebusd/bai/Status01 ems/boiler_data zigbee2mqtt/a wmbusmeters/m"
TOPICS += " a/events/rpc a/status OTGW/value/a/Tr a/set homeassistant/sensor/a/config"
WORDS = "id name value unit temp Temperature Id media total_m3 * 0 n v"
KEYS = st.sampled_from(WORDS.split())
DOCUMENTS = st.recursive(
    st.sampled_from([None, True, 0, 21.5, "on", "ok", "", "a;1"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(KEYS | st.text(max_size=3), inner, max_size=4)
    ),
    max_leaves=8,
)


@given(
    st.sampled_from(TOPICS.split()) | st.text(min_size=1, max_size=8),
    DOCUMENTS,
    DOCUMENTS,
    st.data(),
)
@settings(max_examples=150, derandomize=True, deadline=None)
def test_any_value_is_read_or_shown_with_a_reason(topic, document, beside, data):
    """A number that occurs nowhere else is put at some place in any message."""
    marked = 37.125
    for _ in range(data.draw(st.integers(0, 3))):
        outer = document if isinstance(document, dict) else {}
        key = data.draw(KEYS | st.text("abc/~ ", max_size=3))
        marked = data.draw(st.sampled_from([outer | {key: marked}, [beside, marked]]))
    text = drafted([(topic, marked)])
    assert "37.125" in text or "it is part of a command" in text
    site = site_of(text)
    results = Decoder(site).decode(topic, json.dumps(marked).encode(), NOW)
    assert {r.point for r in results if hasattr(r, "value")} == set(site.points)


@pytest.mark.parametrize("profile", ["chirpstack", "things_stack"])
def test_a_lorawan_sensor_gets_its_profile_and_its_other_fields(profile):
    fields = {"temperature": 21.5, "pipe_temp": 48, "co2": 611}
    heard = {
        "chirpstack": (
            "application/a1/device/24e1/event/up",
            {
                "deviceInfo": {"devEui": "24e1", "deviceName": "flat"},
                "fCnt": 7,
                "adr": True,
                "object": fields,
            },
        ),
        "things_stack": (
            "v3/app@ttn/devices/flat/up",
            {
                "end_device_ids": {"device_id": "flat"},
                "uplink_message": {"f_cnt": 7, "decoded_payload": fields},
            },
        ),
    }
    site = Running(heard[profile])
    assert [device.profile for device in site.site.devices.values()] == [profile]
    assert {point.device for point in site.site.points.values()} == set(site.site.devices)
    assert (list(site.values.values()), "611; give its unit" in site.text) == ([21.5, 48], True)
