"""Each folder here is a dump of what a release stored. They are never edited, and must all open."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.receivers import web_receiver
from tests.support.sites import at
from tests.support.waiting import eventually

FOLDERS = sorted(Path(__file__).parent.glob("format-*"))
ROOM_FOLDERS = sorted(Path(__file__).parent.glob("boiler-room-*"))
FALLING = "boiler_room.pressure:pressure_falling"
BILLING_FOLDERS = sorted(Path(__file__).parent.glob("billing-*"))
DIAGNOSTICS_FOLDERS = sorted(Path(__file__).parent.glob("diagnostics-*"))
ACCESS_FOLDERS = sorted(Path(__file__).parent.glob("access-*"))
# Made for these dumps, and valid nowhere else.
TENANTS_TOKEN = "bh_DOj7v62R0U55shdeOTt3dP5V211Nmy1K"
REVOKED_TOKEN = "bh_FfZ9LOD7QtSochb4169z0nef-L-EhGHH"


def started_on(site, folder):
    data = site.directory / "boilerhouse-data/test"
    data.mkdir(parents=True)
    for dump in folder.glob("*.sql"):
        with closing(sqlite3.connect(data / f"{dump.stem}.sqlite")) as connection:
            connection.executescript(dump.read_text())
    site.write_site((folder / "site.yaml").read_text())
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{at('2026-01-02T13:00Z')},1"
    site.run()
    return site


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_stored_data_opens_whole(boilerhouse, folder):
    site = started_on(boilerhouse, folder)

    def totals():
        return [r["value"] for r in site.get("points/total/readings", **{"from": "2026-01-01"})]

    # Two were in the store, one had been refused by it, and one was in the spool.
    eventually(lambda: totals() == [100, 110, 125, 140])
    assert [r["reason"] for r in site.get("rejected")] == ["out_of_range", "refused_by_store"]
    assert site.get("setpoints/flats.comfort_c")["value"] == 22.5
    assert site.get("schedules/flats")["periods"] == [
        {"days": ["sat"], "from": "08:00", "to": "20:00"}
    ]
    assert site.by_id("actuators")["pump"]["override"]["reason"] == "Venting"
    kinds = [entry["kind"] for entry in site.get("audit", to="2026-01-02T12:30Z")]
    assert kinds == ["decision", "decision", "override", "schedule", "setpoint", "decision"]


@pytest.mark.parametrize("folder", ROOM_FOLDERS, ids=lambda folder: folder.name)
def test_what_the_boiler_room_stored_opens_whole(boilerhouse, folder):
    site = started_on(boilerhouse, folder)
    figures = site.by_id("models")["flats"]["figures"]
    assert (figures["building"]["loss_kw_per_k"], figures["emitter"]["exponent"]) == (2.2, 1.27)
    loop = site.by_id("loops")["flats.supply"]
    assert (loop["figures"]["gains"], loop["controller"]) == ({"valve": 0.46}, "pi")
    assert loop["reason"].startswith("PI is in charge until it has run for an hour")
    assert site.get("prices/gas")["steps"][16]["per_kwh"] == "0.25"
    assert site.get("forecast/weather")["steps"][1]["outdoor_c"] == -6
    assert site.get("holidays/flats")["periods"] == [{"from": "2026-02-01", "to": "2026-02-03"}]
    assert site.get("plan", at="2026-01-02T12:30Z")["expected"]["cost"] == "156.71"
    kinds = [entry["kind"] for entry in site.get("audit", to="2026-01-02T12:30Z")]
    assert kinds == ["prices", "holiday"]


@pytest.mark.parametrize("folder", BILLING_FOLDERS, ids=lambda folder: folder.name)
def test_issued_bills_and_what_was_entered_open_whole(boilerhouse, folder):
    site = started_on(boilerhouse, folder)
    assert [(b["revision"], b["total"]) for b in site.get("bills")] == [
        (1, "2050.00"),
        (2, "250.00"),
    ]
    first, second = (site.get("bills/2024", revision=number)["statements"] for number in (1, 2))
    assert [s["replaced_total"] for s in second] == [s["total"] for s in first]
    assert "Wrong price" in site.request("GET", "bills/2024", format="html", language="en").text
    assert [reading["value"] for reading in site.get("meters/gas/readings")] == [1000, 3000]
    assert site.get("tariffs/gas")["rates"][0]["per_kwh"] == "0.1"
    assert [tenant["name"] for tenant in site.get("flats/1")["tenants"]] == ["First", "Second"]
    assert {entry["kind"] for entry in site.get("audit")} == {"reading", "tenant", "tariff", "bill"}
    # With its facts and all that was entered, it comes out as it was issued.
    assert site.request("POST", "bills/2024").status_code == 200


@pytest.mark.parametrize("folder", DIAGNOSTICS_FOLDERS, ids=lambda folder: folder.name)
def test_alarms_their_history_and_unsent_messages_open_whole(boilerhouse, folder):
    with web_receiver() as web:
        boilerhouse.environment["NOTIFY_URL"] = f"json://127.0.0.1:{web.server_port}"
        site = started_on(boilerhouse, folder)
        eventually(lambda: list(site.by_id("alarms")) == [FALLING])
        alarm = site.get(f"alarms/{FALLING}")
        assert "0.40 under what it was" in alarm["evidence"]
        assert alarm["acknowledged"]["note"] == "Plumber called"
        assert [shelf["id"] for shelf in site.get("alarms/shelved")] == ["point.*"]
        events = [each["event"] for each in site.get("alarms/history")]
        assert events == ["shelved", "acknowledged", "raised"]
        assert "pressure is falling" in eventually(lambda: web.posts)[0][1]


@pytest.mark.parametrize("folder", ACCESS_FOLDERS, ids=lambda folder: folder.name)
def test_a_backup_and_tokens_open_whole(boilerhouse, folder):
    site = boilerhouse
    assert site.call("restore", folder / "backup.zip").returncode == 0
    restored = site.json("token", "list")
    (tokens := site.directory / "boilerhouse-data/tokens.sqlite").unlink()
    with closing(sqlite3.connect(tokens)) as connection:
        connection.executescript((folder / "tokens.sql").read_text())
    assert site.json("token", "list") == restored
    site.run()
    assert site.get("mode") == {"mode": "auto", "site_file": "shadow"}
    assert site.get("points/tank")["value"] == 48.5
    site.http.headers["Authorization"] = f"Bearer {TENANTS_TOKEN}"
    assert site.get("flats/1/consumption", **{"from": "2025-12-01"})[0]["total"] == 50
    site.http.headers["Authorization"] = f"Bearer {REVOKED_TOKEN}"
    assert site.request("GET", "mode").status_code == 401
