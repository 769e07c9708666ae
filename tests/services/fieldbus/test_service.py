"""The service among the others, as processes on a real Mosquitto with a real Modbus server."""

import time

import pytest

from tests.support.modbus import RealServer
from tests.support.sites import HEAD
from tests.support.waiting import eventually

SITE = """
buses: {controller: {modbus: "%s", every_s: 1, timeout_s: 5}}
points:
  outdoor: {unit: degC, bus: controller, address: 1, register: 10200, type: int16, scale: 0.01}
actuators:
  comfort: {kind: number, bus: controller, address: 1, register: 11179, type: int16, scale: 0.1,
            min: 17, max: 25, safe: 21}
"""
COMMAND = "boilerhouse/_/test/write/controller/1/holding/11179"


@pytest.fixture
def controller():
    with RealServer({1: {"holding": {10200: 0xFEBB, 11179: 210}}}) as server:
        yield server


def test_read_shows_values_writes_nothing_and_says_why_it_fails(boilerhouse, controller):
    boilerhouse.write_site(HEAD, SITE % controller.link)
    values = boilerhouse.json("read", "controller")["values"]
    assert {each["name"]: each["value"] for each in values} == {
        "outdoor": -3.25,
        "comfort_state": 21,
    }
    assert " 21 │" in boilerhouse.call("read", "comfort_state").stdout
    assert controller.writes == []
    assert not (boilerhouse.directory / "boilerhouse-data").exists()
    assert "'outdoor'" in boilerhouse.call("read", "outdor").stderr
    controller.stop()
    result = boilerhouse.call("read", "outdoor")
    assert result.returncode
    assert f"{controller.link}: connection refused" in result.stderr


def test_read_polls_a_device_on_mqtt(boilerhouse, mosquitto, probe):
    point = "points: {t: {device: d, reading: outdoor, channel: 51}}"
    boilerhouse.write_site(
        HEAD, mosquitto.section, "devices: {d: {profile: bsb_lan, name: 0}}\n", point
    )
    process = boilerhouse.start("read", "d", "--wait-s", 60)
    eventually(lambda: probe.payloads("BSB-LAN/0/51/8700/poll"))
    probe.publish("BSB-LAN/0/51/8700/status", "-3.5")
    assert process.wait(60) == 0
    assert "-3.5 degC" in boilerhouse.log


@pytest.mark.long
def test_only_the_gate_in_auto_writes_and_shadow_and_a_stop_leave_the_safe_value(
    boilerhouse, mosquitto, probe, controller
):
    def written():
        return [words[0] for _, _, words in controller.writes]

    site = boilerhouse
    site.write_site(HEAD, mosquitto.section, SITE % controller.link)
    probe.publish(COMMAND, "18", retain=True)
    process = site.run("fieldbus", "gate", "api")
    eventually(lambda: site.by_id("actuators")["comfort"]["reported"] == 21)
    probe.publish(COMMAND, "40")
    site.put("actuators/comfort/override", value=23.5)
    eventually(lambda: site.by_id("actuators")["comfort"]["reported"] == 23.5)
    assert site.json("read", "comfort_state")["values"][0]["value"] == 23.5
    assert controller.connections == 1
    site.put("mode", mode="shadow")
    eventually(lambda: written() == [235, 210])
    site.put("mode", mode="auto")
    eventually(lambda: written() == [235, 210, 235])
    site.stop(process)
    assert written() == [235, 210, 235, 210]
    site.write_site(HEAD.replace("auto", "shadow"), mosquitto.section, SITE % controller.link)
    probe.publish("boilerhouse/_/test/settings", "{}", retain=True)
    (site.directory / "boilerhouse-data/test/fieldbus-memory.sqlite").unlink()
    site.run("fieldbus")
    probe.publish(COMMAND, "19")
    eventually(lambda: "the site is in shadow mode" in site.log)
    assert len(written()) == 4


@pytest.mark.long
def test_readings_outlast_an_absent_broker_and_a_restart_and_a_dead_bus_is_one_alarm(
    boilerhouse, mosquitto, controller
):
    def stored():
        return {each["value"] for each in site.get("points/outdoor/readings")}

    def poll(word):
        controller.units[1]["holding"][10200] = word
        controller.requests.clear()
        eventually(lambda: controller.requests.count((3, 10200, 1)) > 1)

    site = boilerhouse
    site.write_site(HEAD, mosquitto.section, SITE % controller.link)
    site.run("ingest", "gate", "api")
    fieldbus = site.run("fieldbus")
    eventually(stored)
    mosquitto.stop()
    poll(100)
    site.stop(fieldbus)
    site.run("fieldbus")
    poll(200)
    poll(300)
    mosquitto.start()
    eventually(lambda: stored() == {-3.25, 1, 2, 3})
    controller.stop()
    eventually(lambda: site.by_id("points")["outdoor"]["quality"] == "invalid")
    time.sleep(1)
    ours = [name for name in site.by_id("alarms") if name.startswith(("bus", "gateway", "point"))]
    assert ours == ["bus.controller:unreachable"]
