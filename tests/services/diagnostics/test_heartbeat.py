"""Someone is told when Boilerhouse itself dies: real processes on a real Mosquitto."""

import json
import signal
import time

import pytest

from boilerhouse.diagnostics.heartbeat import ping
from tests.support.receivers import heartbeat_monitor, web_receiver
from tests.support.servers import free_port
from tests.support.sites import HEAD, SOLAR, at
from tests.support.waiting import eventually

PATH = "/api/push/top-secret?status=up&msg=OK&ping="
HEARTBEAT = 'heartbeat: {url: "${HEARTBEAT_URL}", every_s: 10}\n'
SPEED = 50


@pytest.fixture
def monitor():
    with heartbeat_monitor() as server:
        server.url = f"http://127.0.0.1:{server.server_port}{PATH}"
        yield server


@pytest.fixture
def site(boilerhouse, mosquitto, monitor):
    boilerhouse.write_site(HEAD, mosquitto.section, SOLAR, HEARTBEAT)
    boilerhouse.environment["HEARTBEAT_URL"] = monitor.url
    boilerhouse.environment["BOILERHOUSE_SIMULATED_CLOCK"] = (
        f"{time.time()},{at('2026-01-14T12:00Z')},{SPEED}"
    )
    return boilerhouse


def pings_come(monitor):
    count = len(monitor.pings)
    return eventually(lambda: len(monitor.pings) >= count + 2)


def pings_stop(monitor):
    """For ten of their periods."""

    def is_quiet():
        count = len(monitor.pings)
        time.sleep(100 / SPEED)
        return len(monitor.pings) == count

    return eventually(is_quiet)


def kill(process):
    process.kill()
    process.wait()


def test_the_heartbeat_needs_control_and_gate(site, monitor):
    site.run("diagnostics", "solar")
    assert pings_stop(monitor)
    assert not monitor.pings
    gate = site.run("gate")
    assert pings_come(monitor)
    assert set(monitor.pings) == {PATH}
    kill(gate)
    assert pings_stop(monitor)
    assert "top-secret" not in site.log


@pytest.mark.long
def test_the_heartbeat_stops_for_a_hung_or_failing_controller_and_a_lost_broker(
    site, monitor, mosquitto, probe
):
    site.run("gate", "diagnostics")
    solar = site.run("solar")
    assert pings_come(monitor)
    solar.send_signal(signal.SIGSTOP)
    assert pings_stop(monitor)
    kill(solar)
    status = "boilerhouse/_/test/status/solar"
    eventually(lambda: '"online":false' in probe.last(status))
    probe.publish(status, {"alarms": []})
    assert pings_come(monitor)
    probe.publish(status, {"alarms": [{"id": "solar:fault", "message": "It fails."}]})
    assert pings_stop(monitor)
    site.run("solar")
    assert pings_come(monitor)
    mosquitto.stop()
    assert pings_stop(monitor)
    mosquitto.start()
    assert pings_come(monitor)


@pytest.mark.long
def test_a_slow_monitor_holds_up_nothing_and_is_an_alarm(site, monitor, probe):
    monitor.answering.clear()
    site.run()
    eventually(lambda: monitor.pings)
    site.put("actuators/pump/override", value=1, duration_s=86400)
    eventually(lambda: probe.last("cmnd/pump") == "ON")
    alarm = eventually(lambda: site.by_id("alarms")["heartbeat:failing"])
    assert "no answer" in alarm["message"]
    monitor.answering.set()
    eventually(lambda: "heartbeat:failing" not in site.by_id("alarms"))
    assert "top-secret" not in site.log + json.dumps(alarm)


def test_why_a_ping_failed(monitor):
    assert ping(monitor.url) is None
    monitor.body = b"OK (not found)"
    assert ping(monitor.url) == "the monitor does not know this URL"
    monitor.status = 404
    assert ping(monitor.url) == "the monitor answers with status 404"
    assert ping(f"http://127.0.0.1:{free_port()}/") == "the monitor cannot be reached"


@pytest.mark.long
def test_a_dead_diagnostics_service_is_reported_once_without_the_api(site, mosquitto, probe):
    def told():
        sent = (json.loads(body) for _, body in web.posts)
        return [each["type"] for each in sent if "diagnostics:down" in each["message"]]

    with web_receiver() as web:
        hook = f'notifications:\n  hook: {{url: "json://127.0.0.1:{web.server_port}/"}}\n'
        site.write_site(HEAD, mosquitto.section, SOLAR, hook)
        others, diagnostics = site.run("ingest", "solar", "gate"), site.run("diagnostics")
        site.write_site(
            HEAD, mosquitto.section, SOLAR, hook, "# Changed.\ningest: {spool_max_mb: 9}"
        )
        site.reload(diagnostics)
        assert told() == []
        kill(diagnostics)
        eventually(told)
        eventually(lambda: "hook" in probe.last("boilerhouse/_/test/diagnostics-outage"))
        kill(others)  # Its successor must know what was told.
        site.run("solar", "gate")
        site.run("diagnostics")
        eventually(lambda: len(told()) > 1)
        assert told() == ["failure", "success"]


@pytest.mark.parametrize(
    "text",
    [
        "heartbeat: http://127.0.0.1/top-secret",
        "heartbeat: {url: 127.0.0.1/top-secret}",
        "heartbeat: {url: 'http://me:top-secret@127.0.0.1/'}",
        "heartbeat: {url: 'http://127.0.0.1/top-secret here'}",
    ],
)
def test_a_faulty_url_is_refused_and_not_shown(boilerhouse, text):
    boilerhouse.write_site(HEAD, text)
    result = boilerhouse.call("check")
    assert (result.returncode, "heartbeat" in result.stderr) == (1, True)
    assert "top-secret" not in result.stdout + result.stderr


def test_check_warns_of_auto_with_no_way_to_notify(boilerhouse, mosquitto):
    def is_warned():
        return "no way to notify" in json.dumps(boilerhouse.json("check")["warnings"])

    parts = HEAD.replace("auto", "shadow"), mosquitto.section, SOLAR
    boilerhouse.write_site(*parts)
    assert not is_warned()
    boilerhouse.run("gate", "api")
    assert "diagnostics:down" in boilerhouse.by_id("alarms")
    boilerhouse.put("mode", mode="auto")
    assert is_warned()
    assert "no way to notify" in boilerhouse.call("check", "--site", ".").stdout
    boilerhouse.write_site(*parts, "notifications: {hook: {url: 'json://127.0.0.1:1/'}}")
    assert not is_warned()
