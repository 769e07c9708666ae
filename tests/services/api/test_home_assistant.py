"""Home Assistant's topics, on a real Mosquitto."""

import json

from jinja2 import Template

from tests.support.mqtt import Probe
from tests.support.sites import HEAD, SOLAR
from tests.support.waiting import eventually


def entities(probe):
    topics = {message.topic for message in probe.heard if message.topic.endswith("/config")}
    return {
        config["unique_id"].partition(".")[2]: config
        for config in map(json.loads, filter(None, map(probe.last, topics)))
    }


def shown(probe, key, part="state"):
    config = entities(probe)[key]
    template = Template(config["value_template" if part == "state" else f"{part}_template"])
    return template.render(value_json=json.loads(probe.last(config[f"{part}_topic"])))


def test_home_assistant_sees_the_site_and_its_changes_pass_the_limits(
    boilerhouse, mosquitto, probe
):
    site = SOLAR.replace("points:", "points:\n  e: {unit: kWh, topic: e}")
    site += "meters:\n  heat: {register: e, max_power_kw: 1e9}\n"
    boilerhouse.write_site(HEAD, mosquitto.section, site, "home_assistant:\n")
    key, change = "setpoint.roof.tank_max_c", "boilerhouse/test/set/setpoint.roof.tank_max_c"
    probe.publish(change, "30", retain=True)
    process = boilerhouse.run()
    for message in (("solar/tank", "40"), ("solar/collector", "70"), ("e", "5"), ("e", "7.5")):
        probe.publish(*message)
    expected = {key: "60.0", "solar.roof": "charging", "actuator.pump": "ON", "meter.heat": "2.5"}
    eventually(lambda: {name: shown(probe, name) for name in expected} == expected)
    assert (entities(probe)[key]["command_topic"], entities(probe)[key]["max"]) == (change, 90)
    assert shown(probe, key, "availability") == "online"
    eventually(lambda: shown(probe, "problem") == "ON")  # The pump is not confirmed.

    probe.publish_all(change, ["91", "nan", "warm", "65.5"])
    eventually(lambda: shown(probe, key) == "65.5")
    changes = [entry for entry in boilerhouse.get("audit") if entry["kind"] == "setpoint"]
    assert [(entry["source"], entry["value"]) for entry in changes] == [("home-assistant", 65.5)]

    boilerhouse.write_site(HEAD, mosquitto.section, site)
    boilerhouse.reload(process)
    eventually(lambda: not entities(probe))
    with Probe(mosquitto.port, topic="homeassistant/#") as newcomer:
        newcomer.publish("homeassistant/status", "online")
        assert [message.topic for message in eventually(lambda: newcomer.heard)] == [
            "homeassistant/status"
        ]
