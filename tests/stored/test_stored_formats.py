"""Each folder here is a dump of what a release stored. They are never edited, and must all open."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.sites import at
from tests.support.waiting import eventually

FOLDERS = sorted(Path(__file__).parent.glob("format-*"))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_stored_data_opens_whole(boilerhouse, folder):
    site, data = boilerhouse, boilerhouse.directory / "boilerhouse-data/test"
    data.mkdir(parents=True)
    for dump in folder.glob("*.sql"):
        with closing(sqlite3.connect(data / f"{dump.stem}.sqlite")) as connection:
            connection.executescript(dump.read_text())
    site.write_site((folder / "site.yaml").read_text())
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{at('2026-01-02T13:00Z')},1"
    site.run()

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
