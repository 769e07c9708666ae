"""The gate as a real process on Mosquitto, with a bad disk, a wrong clock or no controller."""

import resource
import sqlite3
import struct
import sys
import time
from contextlib import closing

import pytest

from tests.support.processes import Boilerhouse
from tests.support.sites import HEAD, ROOT
from tests.support.waiting import eventually

SITE = """
points:
  flat: {unit: degC, topic: flat, max_age_s: 2}
  outdoor: {unit: degC, topic: outdoor, poll: {topic: ask, payload: "?", every_s: 1}}
actuators:
  setpoint: {kind: number, topic: set/boiler, min: 20, max: 80, safe: 40}
  pump: {kind: switch, topic: set/pump}
zones:
  flats: {temperature: flat, outdoor: outdoor, pump: pump, control: curve}
boilers:
  gas: {type: condensing, max_kw: 60, setpoint: setpoint}
"""


@pytest.fixture
def site(boilerhouse, mosquitto):
    boilerhouse.write_site(HEAD, mosquitto.section, SITE)
    return boilerhouse


def boiler_gets(probe, payload):
    eventually(lambda: probe.last("set/boiler") == payload)


def override(site, value, **more):
    return eventually(lambda: site.put("actuators/setpoint/override", value=value, **more))


def polls_go_on(probe):
    before = len(probe.payloads("ask"))
    eventually(lambda: len(probe.payloads("ask")) >= before + 2)


def test_frost_wins_and_holds_with_no_boiler_service_until_a_person_ends_it(site, probe):
    site.run("api")
    gate = site.run("gate")
    override(site, 20)
    assert site.request("DELETE", "zones/flats/frost").status_code == 409
    probe.publish("flat", "3")
    boiler_gets(probe, "70")
    eventually(lambda: "no reading" in site.by_id("alarms")["zone.flats:frost"]["message"])
    gate.kill()
    gate.wait()
    probe.heard.clear()
    site.run("gate")
    boiler_gets(probe, "70")
    eventually(lambda: site.by_id("alarms")["zone.flats:frost"]["severity"] == "critical")
    assert (set(probe.payloads("set/boiler")), probe.last("set/pump")) == ({"70"}, "ON")
    assert site.request("DELETE", "zones/flats/frost").json() == {"ignored": []}
    boiler_gets(probe, "20")
    assert "zone.flats:frost" not in site.by_id("alarms")
    (entry,) = site.get("audit", target="flats")
    assert (entry["kind"], entry["source"]) == ("frost", "user:admin")


@pytest.mark.long
def test_on_a_full_disk_it_polls_takes_overrides_reloads_and_stops_cleanly(site, probe):
    site.run("api")
    gate = site.run("gate")
    boiler_gets(probe, "40")
    resource.prlimit(gate.pid, resource.RLIMIT_FSIZE, (4096, resource.RLIM_INFINITY))
    assert override(site, 55)["value"] == 55
    boiler_gets(probe, "55")
    polls_go_on(probe)
    assert [e["value"] for e in site.get("audit") if e["kind"] == "override"] == [55]
    site.write_site((site.directory / "site.yaml").read_text().replace("set/pump", "set/new"))
    site.reload(gate)
    eventually(lambda: probe.payloads("set/new"))
    polls_go_on(probe)
    assert probe.last("set/boiler") == "55"
    site.stop(gate)
    boiler_gets(probe, "40")


@pytest.mark.long
def test_a_file_that_does_not_answer_holds_up_nothing_and_is_written_later(site, probe):
    site.run("api")
    site.run("gate")
    boiler_gets(probe, "40")
    with closing(sqlite3.connect(site.directory / "boilerhouse-data/test/gate.sqlite")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert [override(site, value)["value"] for value in (55, 56)] == [55, 56]
        polls_go_on(probe)
        other.rollback()
        eventually(lambda: other.execute("SELECT value FROM overrides").fetchall() == [(56,)])


@pytest.mark.long
@pytest.mark.parametrize(("boot", "ends_while_down"), [("1970", False), ("a day behind", True)])
def test_an_override_that_has_ended_stays_ended(site, probe, boot, ends_while_down):
    process = site.run("gate", "api")
    override(site, 55, duration_s=4)
    ends_s = time.time() + 4
    boiler_gets(probe, "55")
    if not ends_while_down:
        boiler_gets(probe, "40")
    site.stop(process)
    eventually(lambda: time.time() > ends_s)
    shown_s = 100 if boot == "1970" else time.time() - 86400
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{shown_s},1"
    probe.heard.clear()
    site.run("gate", "api")
    eventually(lambda: probe.payloads("set/boiler"))
    assert set(probe.payloads("set/boiler")) == {"40"}
    assert eventually(lambda: site.by_id("actuators"))["setpoint"]["override"] is None


@pytest.mark.long
def test_on_damaged_files_an_override_ends_for_good_with_a_jump_and_back(
    tmp_path, mosquitto, probe
):
    folder, offset = tmp_path / "boilerhouse-data/test", tmp_path / "clock-offset"
    folder.mkdir(parents=True)
    for name in ("gate.sqlite", "gate-memory.sqlite"):
        (folder / name).write_text("Not SQLite." * 99)
    offset.write_bytes(bytes(8))
    command = (sys.executable, "-P", ROOT / "tests/support/stepped_clock.py")
    with Boilerhouse(tmp_path, command) as site, offset.open("r+b", buffering=0) as clock:
        site.write_site(HEAD, mosquitto.section, SITE)
        process = site.run("gate", "api")
        override(site, 55)
        boiler_gets(probe, "55")
        for offset_s in (86400, 0):
            clock.seek(0)
            clock.write(struct.pack("q", offset_s))
            polls_go_on(probe)
            boiler_gets(probe, "40")
        assert site.by_id("actuators")["setpoint"]["override"] is None
        assert "actuator.setpoint:override_dropped" in site.by_id("alarms")
        site.stop(process)
