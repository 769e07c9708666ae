"""Controllers and the gate, as separate processes on a real Mosquitto."""

import time

import pytest

from tests.support.mqtt import Probe
from tests.support.servers import free_port
from tests.support.sites import HEAD, SOLAR
from tests.support.waiting import eventually


@pytest.fixture
def site(boilerhouse, mosquitto):
    boilerhouse.write_site(HEAD, mosquitto.section, SOLAR)
    return boilerhouse


def shine(probe, collector_c=70):
    probe.publish("solar/tank", "40")
    probe.publish("solar/collector", str(collector_c))


def pump_becomes(probe, payload):
    return eventually(lambda: probe.last("cmnd/pump") == payload)


def test_control_needs_neither_store_nor_ingest_nor_api(site, mosquitto, probe):
    store = f"store: {{url: 'http://127.0.0.1:{free_port()}'}}\n"
    site.write_site(HEAD, mosquitto.section, store, SOLAR)
    site.run("solar")
    gate = site.run("gate")
    shine(probe)
    pump_becomes(probe, "ON")
    probe.publish("solar/collector", "888.8")
    pump_becomes(probe, "OFF")
    assert site.call("health", "solar", "gate").returncode == 0
    gate.kill()
    gate.wait()
    assert site.call("health", "gate").returncode == 1


def test_shadow_mode_records_and_sends_nothing(site, mosquitto, probe):
    site.write_site(HEAD.replace(", mode: auto", ""), mosquitto.section, SOLAR)
    process = site.run()
    shine(probe)
    eventually(lambda: site.by_id("actuators")["pump"]["value"] == 1)
    entry = site.get("audit", target="pump")[0]
    assert (entry["mode"], entry["source"], entry["value"]) == ("shadow", "solar:roof", 1)
    site.put("actuators/pump/override", value=False)
    site.stop(process)
    eventually(lambda: '"online":false' in probe.last("boilerhouse/_/test/status/gate"))
    assert probe.payloads("cmnd/pump") == []


def test_a_stop_leaves_the_safe_value_and_no_retained_command(site, mosquitto, probe):
    process = site.run()
    shine(probe)
    pump_becomes(probe, "ON")
    site.stop(process)
    pump_becomes(probe, "OFF")
    with Probe(mosquitto.port, topic="cmnd/#") as rebooted:
        rebooted.publish("cmnd/marker", "x")
        eventually(lambda: rebooted.heard)
        assert [message.topic for message in rebooted.heard] == ["cmnd/marker"]


def test_retained_readings_and_requests_move_nothing(site, probe):
    probe.publish("solar/tank", "40", retain=True)
    probe.publish("solar/collector", "70", retain=True)
    request = {"actuator": "pump", "value": 1, "priority": "manual", "source": "x", "reason": "x"}
    old = {"sender": "old", "requests": [request | {"expires_s": time.time() + 100}]}
    probe.publish("boilerhouse/_/test/requests", old, retain=True)
    site.run()
    eventually(lambda: len(probe.payloads("cmnd/pump")) >= 2)
    assert set(probe.payloads("cmnd/pump")) == {"OFF"}
    assert site.get("solar")[0]["state"] == "sensor_lost"


def test_a_dead_controllers_request_expires(site, probe):
    now_s = time.time()
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{now_s},{now_s},30"
    solar = site.run("solar")
    site.run("gate", "api")
    shine(probe)
    pump_becomes(probe, "ON")
    solar.kill()
    pump_becomes(probe, "OFF")
    eventually(lambda: site.by_id("actuators")["pump"]["priority"] == "fallback")
    assert site.get("health")["services"]["solar"] == "down"


def test_a_gate_that_crashes_and_returns_does_not_blip_the_pump(site, probe):
    site.run("solar")
    gate = site.run("gate")
    shine(probe)
    pump_becomes(probe, "ON")
    gate.kill()
    gate.wait()
    probe.heard.clear()
    site.run("gate")
    pump_becomes(probe, "ON")
    assert "OFF" not in probe.payloads("cmnd/pump")


def test_an_override_survives_a_restart_yields_to_protection_and_expires(site, probe):
    process = site.run()
    shine(probe, 30)
    answer = site.put("actuators/pump/override", value=True, reason="venting <b>")
    assert (answer["value"], answer["priority"]) == (1, "manual")
    site.stop(process)
    pump_becomes(probe, "OFF")
    site.run()
    pump_becomes(probe, "ON")
    assert site.by_id("actuators")["pump"]["override"]["reason"] == "venting <b>"
    shine(probe, 140)
    pump_becomes(probe, "OFF")
    shine(probe, 30)
    pump_becomes(probe, "ON")
    site.put("actuators/pump/override", value=1, duration_s=1)
    pump_becomes(probe, "OFF")
    eventually(lambda: site.by_id("actuators")["pump"]["override"] is None)
    sources = {(entry["kind"], entry["source"]) for entry in site.get("audit")}
    assert {("override", "user:admin"), ("decision", "user:admin")} <= sources


def test_a_command_that_is_not_obeyed_is_repeated_and_raises_an_alarm(site, probe):
    def pump():
        return site.by_id("actuators")["pump"]

    site.run()
    shine(probe)
    probe.publish("stat/pump", "OFF")
    eventually(lambda: (pump()["value"], pump()["readback"]) == (1, "failed"))
    assert [alarm["id"] for alarm in site.get("alarms")] == ["actuator.pump:not_obeyed"]
    eventually(lambda: probe.payloads("cmnd/pump").count("ON") > 1)
    probe.publish("stat/pump", "ON")
    eventually(lambda: pump()["readback"] == "confirmed")
    assert site.get("alarms") == []


def test_a_controller_keeps_its_setpoints_with_the_api_and_the_brokers_memory_gone(
    site, mosquitto, probe
):
    process = site.run()
    shine(probe, 50)
    pump_becomes(probe, "ON")
    site.put("setpoints/roof.on_difference_k", value=15)
    pump_becomes(probe, "OFF")
    site.stop(process)
    mosquitto.stop()
    mosquitto.start()
    site.run("solar", "gate")
    shine(probe, 50)
    eventually(lambda: "not 15 K above" in probe.last("boilerhouse/_/test/status/solar"))


def test_everything_waits_for_the_broker_and_reconnects_by_itself(site, mosquitto, probe):
    mosquitto.stop()
    site.run()
    for collector_c, payload in ((70, "ON"), (30, "OFF")):
        eventually(lambda: site.http.get("/healthz").status_code == 503)
        assert site.request("PUT", "actuators/pump/override", {"value": 1}).status_code == 503
        mosquitto.start()
        eventually(lambda: site.http.get("/healthz").json() == {"status": "ok"})
        shine(probe, collector_c)
        pump_becomes(probe, payload)
        eventually(lambda c=collector_c: site.get("points/collector/readings")[-1]["value"] == c)
        mosquitto.kill()
    assert "Traceback" not in site.log


def test_a_trial_copy_of_the_site_is_refused_and_disturbs_nothing(site, probe):
    live = site.run()
    shine(probe)
    pump_becomes(probe, "ON")
    probe.heard.clear()
    for services in ([], ["solar"], ["gate"]):
        copy = site.call("run", *services, "--data-dir", "trial", "--port", 0)
        assert (copy.returncode, "a site.id of its own" in copy.stderr) == (1, True)
    assert "OFF" not in probe.payloads("cmnd/pump")
    assert (live.poll(), "Cannot reach" in site.log) == (None, False)


def test_a_second_gate_on_the_same_data_is_refused(site):
    site.run("gate")
    second = site.call("run", "gate")
    assert (second.returncode, "already runs" in second.stderr) == (1, True)
