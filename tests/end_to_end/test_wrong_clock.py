"""Real processes on a real broker, on a computer whose clock is wrong."""

import struct
import sys
import time

import pytest

from boilerhouse.infrastructure.clock import CLOCK_VARIABLE
from tests.support.processes import Boilerhouse
from tests.support.sites import HEAD, ROOT, at
from tests.support.waiting import eventually

WEDNESDAY, HOUR, DAY = at("2026-01-14T07:00+01:00"), 3600, 86_400
METERS = """
points:
  undated: {unit: kWh, topic: undated}
  dated: {unit: kWh, topic: dated, path: /n, time_path: /ts}
meters: {undated: {register: undated}, dated: {register: dated}}
"""
PLANT = """
points:
  outdoor: {unit: degC, topic: plant, path: /outdoor, time_path: /ts}
  tank: {unit: degC, topic: plant, path: /tank, time_path: /ts}
actuators:
  charge: {kind: switch, topic: cmnd/charge}
  supply: {kind: number, topic: cmnd/supply, min: 20, max: 75, safe: 33}
zones:
  flats: {outdoor: outdoor, supply_setpoint: supply, control: curve, comfort_c: 21, setback_c: 10}
hot_water:
  tank: {temperature: tank, volume_l: 1000, coil_kw: 30, pump: charge}
"""


def boot(boilerhouse, shown_s, *services):
    boilerhouse.environment[CLOCK_VARIABLE] = f"{time.time()},{shown_s},1"
    return boilerhouse.run(*services)


def count(boilerhouse, probe, values, true_s):
    before = boilerhouse.metric("boilerhouse_ingest_readings_total")
    for step, value in enumerate(values):
        probe.send("undated", str(value))
        probe.send("dated", {"n": value, "ts": true_s + step / 100})
    wanted = before + 2 * len(values)
    eventually(lambda: boilerhouse.metric("boilerhouse_ingest_readings_total") >= wanted)


def assert_counted_once(boilerhouse, start_s, end_s):
    span, ever = {"from": start_s, "to": end_s}, {"from": "1970-01-02", "to": "2060-01-01"}
    for name in ("undated", "dated"):

        def stored(span, name=name):
            found = boilerhouse.get(f"points/{name}/readings", **span)
            return [reading["value"] for reading in found]

        eventually(lambda: stored(span) == stored(ever) == [*range(100, 130)])
        assert boilerhouse.get(f"meters/{name}/consumption", **span)["total"] == pytest.approx(29)


@pytest.mark.parametrize(
    "errors_s",
    [
        pytest.param((0, 30 - WEDNESDAY, 0), id="1970"),
        pytest.param((30 - WEDNESDAY, 30 - WEDNESDAY, 0), id="new-in-1970", marks=pytest.mark.long),
        pytest.param((0, -DAY, 0), id="day-behind", marks=pytest.mark.long),
    ],
)
def test_a_rise_is_counted_once_across_boots(boilerhouse, mosquitto, probe, errors_s):
    boilerhouse.write_site(HEAD, mosquitto.section, METERS)
    for number, error_s in enumerate(errors_s):
        true_s = WEDNESDAY + 600 * number
        process = boot(boilerhouse, true_s + error_s, "ingest", "metering", "api")
        count(boilerhouse, probe, range(100 + 10 * number, 110 + 10 * number), true_s)
        assert ("clock:wrong" in boilerhouse.by_id("alarms")) == bool(error_s)
        if number < 2:
            boilerhouse.stop(process)
    assert_counted_once(boilerhouse, WEDNESDAY - HOUR, WEDNESDAY + HOUR)


@pytest.mark.long
@pytest.mark.parametrize(("days", "on_influxdb"), [(30, True), (3650, False)])
def test_a_rise_is_counted_once_across_a_jump_forward_and_back(
    request, tmp_path, mosquitto, probe, days, on_influxdb
):
    store = request.getfixturevalue("influxd").section if on_influxdb else ""
    (offset := tmp_path / "clock-offset").write_bytes(bytes(8))
    command = (sys.executable, "-P", ROOT / "tests/support/stepped_clock.py")
    with Boilerhouse(tmp_path, command) as boilerhouse, offset.open("r+b", buffering=0) as file:
        boilerhouse.write_site(HEAD, mosquitto.section, store, METERS)
        boilerhouse.run("ingest", "metering", "api")
        for number, error_s in enumerate((0, days * DAY, 0)):
            file.seek(0)
            file.write(struct.pack("q", error_s))
            count(boilerhouse, probe, range(100 + 10 * number, 110 + 10 * number), time.time())
        assert_counted_once(boilerhouse, time.time() - HOUR, time.time() + 60)


def reason_once(boilerhouse, probe, true_s, actuator, wanted):
    started_s = time.monotonic()

    def shown():
        probe.send(
            "plant", {"outdoor": -8, "tank": 55, "ts": true_s + time.monotonic() - started_s}
        )
        return wanted in boilerhouse.by_id("actuators")[actuator]["reason"]

    eventually(shown)


@pytest.mark.long
def test_heat_goes_on_in_1970_and_disinfection_then_waits_for_its_hour(
    boilerhouse, mosquitto, probe
):
    boilerhouse.write_site(HEAD, mosquitto.section, PLANT)
    services = ("ingest", "boiler", "gate", "api")
    process = boot(boilerhouse, 30, *services)
    reason_once(boilerhouse, probe, WEDNESDAY, "charge", "At 55 °C")
    at_night = float(probe.last("cmnd/supply"))
    assert "clock:wrong" in boilerhouse.by_id("alarms")
    boilerhouse.stop(process)
    for shown_s in (WEDNESDAY, WEDNESDAY + 7 * DAY):  # The second is after a missed Sunday.
        process = boot(boilerhouse, shown_s, *services)
        reason_once(boilerhouse, probe, shown_s, "charge", "At 55 °C")
        eventually(lambda: probe.last("cmnd/charge") == "OFF")
        assert float(probe.last("cmnd/supply")) == pytest.approx(at_night, abs=2)
        assert "clock:wrong" not in boilerhouse.by_id("alarms")
        boilerhouse.stop(process)
    boot(boilerhouse, night_s := at("2026-01-22T02:00+01:00"), *services)
    reason_once(boilerhouse, probe, night_s, "charge", "Disinfecting")


@pytest.mark.long
def test_a_new_site_learns_from_its_devices_that_it_is_a_day_behind(boilerhouse, mosquitto, probe):
    boilerhouse.write_site(HEAD, mosquitto.section, PLANT)
    boot(boilerhouse, WEDNESDAY - DAY, "ingest", "boiler", "gate", "api")
    reason_once(boilerhouse, probe, WEDNESDAY, "charge", "At 55 °C")
    assert (
        "24.0 h behind" in eventually(lambda: boilerhouse.by_id("alarms")["clock:wrong"])["message"]
    )


def test_an_expired_token_stays_expired(boilerhouse, mosquitto):
    boilerhouse.write_site(HEAD, mosquitto.section, METERS)
    process = boot(boilerhouse, time.time(), "api")
    made = boilerhouse.http.post(
        "/api/v1/tokens", json={"name": "t", "role": "viewer", "days": 0.5}
    )
    headers = {"Authorization": f"Bearer {made.json()['token']}"}
    assert boilerhouse.http.get("/api/v1/me", headers=headers).status_code == 200
    for shown_s in (time.time() + DAY, time.time()):
        boilerhouse.stop(process)
        process = boot(boilerhouse, shown_s, "api")
    assert boilerhouse.http.get("/api/v1/me", headers=headers).status_code == 401
