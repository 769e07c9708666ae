"""Devices on a real Mosquitto: finding them, commanding them, and Home Assistant."""

import json

from jinja2 import Template

from tests.support.devices import (
    COMMANDED,
    SAMPLES,
    WANTED,
    WITHOUT_DEAD_MAN,
    OpenThermGateway,
    answers,
    emulators,
)
from tests.support.mqtt import Probe
from tests.support.sites import HEAD, ROOT, SOLAR
from tests.support.waiting import eventually

EXPECTED = {
    "plant_probes_probe_01a7c3905e12": 63.4,
    "plant_probes_probe_03b9d4417f6c": 48.1,
    "tank_probe_probe_05e1660b2d94": 55,
    "shelly1pm_7b20e4c1d95a_energy": 1.53,
    "shellyplus1_c4d91e70a3b8_temperature": 57.5,
    "flat07_living_temperature": 21.37,
    "plantroom_outdoor_temp": -7.3,
    "plantroom_dhw_return": 48.5,
    "main_heat_total_energy_consumption": 184306,
    "ems_esp_hot_water": 52.4,
    "ems_esp_burngas": 0,
    "bai_flowtemp": 59.31,
    "otgw_5e91c02b7a44_tboiler": 52.8,
    "vbus_7112_temp_sensor1": 163.4,
    "senml_substation_heat": 2500,
}


def test_from_mixed_devices_through_discover_and_run_to_rest(boilerhouse, mosquitto, probe):
    def devices_report():
        for sample in SAMPLES:
            if sample["payload"] and "offline" not in sample["payload"].lower():
                probe.send(sample["topic"], sample["payload"])
        probe.publish("plantroom/dhw", {"ret": 48.5})

    url = f"mqtt://127.0.0.1:{mosquitto.port}"
    listening = boilerhouse.start("discover", "--seconds", 2, "--mqtt", url, "--out", "site.yaml")
    eventually(lambda: devices_report() or listening.poll() is not None)
    assert listening.returncode == 0
    boilerhouse.site_id = "my-site"
    boilerhouse.run()
    devices_report()
    eventually(lambda: {n: boilerhouse.by_id("points")[n]["value"] for n in EXPECTED} == EXPECTED)
    eventually(lambda: "device.makeup_water:reports_fault" in boilerhouse.by_id("alarms"))
    probe.publish("plantroom/status", "offline")
    eventually(lambda: boilerhouse.get("points/plantroom_outdoor_temp")["quality"] == "invalid")


def test_each_device_is_driven_and_falls_back_when_boilerhouse_is_killed(
    boilerhouse, mosquitto, probe
):
    devices = emulators()
    probe.answer = lambda topic, payload: answers(devices, topic, payload)
    boilerhouse.write_site(HEAD, mosquitto.section, COMMANDED)
    process = boilerhouse.run("gate", "api")
    for name, value in WANTED.items():
        boilerhouse.put(f"actuators/{name}/override", value=value)
    eventually(
        lambda: {n: a["reported"] for n, a in boilerhouse.by_id("actuators").items()} == WANTED
    )
    assert {name: device.value for name, device in devices.items()} == WANTED
    process.kill()
    process.wait()
    eventually(lambda: '"online":false' in probe.last("boilerhouse/_/test/status/gate"))
    for device in devices.values():
        device.advance_to(301)
    still = {name for name, device in devices.items() if device.value != device.own}
    *warnings, untold = boilerhouse.json("check")["warnings"]
    assert "no way to notify" in untold["message"]
    assert still == WITHOUT_DEAD_MAN == {w["key"].removeprefix("actuators.") for w in warnings}


def test_an_opentherm_boiler_stops_with_no_call_for_heat_and_is_handed_back(
    boilerhouse, mosquitto, probe
):
    gateway = OpenThermGateway("otgw-5E91C02B7A44", 63)
    probe.answer = lambda topic, payload: gateway.take(topic, payload) or []
    example = (ROOT / "deploy/examples/block-of-flats.yaml").read_text()
    boilerhouse.write_site(HEAD, mosquitto.section, example[example.index("devices:") :])
    boilerhouse.run("boiler", "gate", "api")
    for sensor in ("north_wall", "flat1/living", "flat2/living"):
        probe.publish(f"zigbee2mqtt/{sensor}", {"temperature": 26})
    eventually(lambda: (gateway.value, gateway.heats) == (20, False))
    boilerhouse.put("mode", mode="shadow")
    eventually(lambda: gateway.ch_bit == 1)
    gateway.advance_to(61)
    assert (gateway.value, gateway.heats) == (63, True)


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
