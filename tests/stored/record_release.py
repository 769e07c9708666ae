"""Lets a release fill a data folder, back it up and describe itself, for the tests beside this.

    python -m tests.stored.record_release CHECKOUT tests/stored/release-VERSION

The folder must hold a site.yaml. Run it once for each release, and never edit what it writes.
"""

import json
import lzma
import math
import os
import shutil
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import closing
from pathlib import Path

from tests.stored.release import (
    COMMANDS,
    REPORTS,
    answers_of,
    field_names,
    public_topics,
    set_clock,
    sign_in,
)
from tests.support.mqtt import Probe
from tests.support.processes import Boilerhouse
from tests.support.servers import Mosquitto
from tests.support.sites import at
from tests.support.waiting import eventually

READINGS = {"plant/room": 20.5, "plant/outdoor": -2, "plant/supply": 50, "plant/power": 40}
READINGS |= {"plant/pressure": 0.3, "solar/collector": 70, "solar/tank": 40}


def write_log(path):
    """Three weeks of a building that is heated by day, and its meters over the year."""
    rows, room_c, start_s = (
        ["time,room,outdoor,supply,power,gas,heat_1"],
        20.0,
        at("2025-12-11T00:00Z"),
    )
    rows.append(f"{at('2025-01-01T00:00+01:00'):.0f},,,,,1000,0")
    for step in range(22 * 48):
        hour = step / 2
        outdoor_c = 3 * math.sin(hour / 24 * math.tau) + 4 * math.sin(hour / 31)
        power_kw = max(0, 40 + 25 * ((21 if 6 <= hour % 24 < 21 else 18) - room_c))
        power_kw = min(power_kw, 70)
        totals = f"{60_000 + 22 * step},{30_000 + 12 * step}" if step % 2 == 0 else ","
        values = f"{room_c:.2f},{outdoor_c:.1f},{room_c + 0.6 * power_kw:.1f},{power_kw:.1f}"
        rows.append(f"{start_s + 1800 * step:.0f},{values},{totals}")
        room_c += 0.5 * (power_kw - 2 * (room_c - outdoor_c)) / 90
    path.write_text("\n".join(rows))


def enter_history(site):
    write_log(site.directory / "log.csv")
    site.json("import", "log.csv")
    assert site.json("identify", "flats")["kept"]
    site.json("reading", "heat_2", 100, "--at", "2025-01-01")
    site.json("reading", "heat_2", 18_100, "--at", "2026-01-01")
    site.json("tenant", 2, "Druhý", "--from", "2025-04-01", "--advance-per-month", 80)
    site.json("bill", 2025, "--issue")
    site.json("tariff", "gas", "--from", "2025-07-01", "--per-kwh", "0.12")
    site.json("bill", 2025, "--issue", "--reason", "The price rose in July")


def operate(site, probe):
    """Returns the tokens that it makes."""
    process = site.run()
    sign_in(site)
    tokens = {}
    for name, grant in {
        "caretaker": {"role": "operator"},
        "tenant": {"role": "tenant", "sites": ["test"], "flat": "1", "tenant": "First"},
        "revoked": {"role": "viewer"},
    }.items():
        made = site.http.post("/api/v1/tokens", json={"name": name, **grant})
        tokens[name] = made.raise_for_status().json()["token"]
    site.http.delete("/api/v1/tokens/revoked").raise_for_status()
    site.put("mode", mode="auto")
    site.put("setpoints/flats.comfort_c", value=22.5)
    site.put("schedules/flats", periods=[{"days": ["fri"], "from": "08:00", "to": "20:00"}])
    site.put("holidays/flats", periods=[{"from": "2026-02-01", "to": "2026-02-03"}])
    site.put(
        "prices/gas",
        steps=[{"time": f"2026-01-02T{h}:00Z", "per_kwh": "0.25"} for h in range(14, 20)],
    )
    hours = [at("2026-01-02T12:00Z") + 3600 * hour for hour in range(30)]
    site.put("forecast/weather", steps=[{"time": each, "outdoor_c": -6} for each in hours])
    site.put("actuators/fan/override", value=True, duration_s=86_400, reason="Venting")
    alarm = "alarms/boiler_room.pressure:low_pressure"

    def has_acted():
        for topic, value in READINGS.items():
            probe.publish(topic, str(value))
        time.sleep(2)
        is_raised = site.request("GET", alarm).is_success
        return is_raised and "ON" in str(probe.payloads("cmnd/solar_pump")).upper()

    eventually(has_acted, 120)
    site.request("POST", f"{alarm}/acknowledge", {"note": "Plumber called"}).raise_for_status()
    site.put("alarms/point.*/shelf", duration_s=86_400, reason="Rewiring")
    site.stop(process)
    return tokens


def leave_a_reading_in_the_spool(site, probe):
    folder = site.directory / "boilerhouse-data/test"
    process = site.run("ingest")
    with closing(sqlite3.connect(folder / "readings.sqlite", isolation_level=None)) as store:
        store.execute("BEGIN IMMEDIATE")
        probe.publish("meters/gas", "83500")
        time.sleep(3)
        process.kill()
        process.wait()


def anonymous(entry):
    entry.uid, entry.gid, entry.uname, entry.gname, entry.mtime = 0, 0, "", "", 0
    return entry


def record(site, probe, out):
    set_clock(site, "2026-01-02T12:00Z")
    enter_history(site)
    set_clock(site, "2026-01-02T12:01Z", speed=10)
    tokens = operate(site, probe)
    set_clock(site, "2026-01-02T12:28Z")
    leave_a_reading_in_the_spool(site, probe)
    with tarfile.open(out / "data.tar.xz", "w:xz") as archive:
        archive.add(site.directory / "boilerhouse-data", "boilerhouse-data", filter=anonymous)
    assert site.call("backup", "--out", "backup.zip").returncode == 0
    shutil.copy(site.directory / "backup.zip", out)

    set_clock(site, "2026-01-02T13:00Z")
    commands = {line: site.json(*line.split()) for line in COMMANDS}
    reports = {line: sorted(field_names(site.json(*line.split()))) for line in REPORTS}
    probe.heard.clear()
    site.run()
    eventually(lambda: site.get("points/gas/readings", **{"from": "2026-01-02T12:00Z"}))
    time.sleep(5)
    recorded = {
        "tokens": tokens,
        "commands": commands,
        "reports": reports,
        "routes": answers_of(site),
        "topics": public_topics(probe),
    }
    (out / "answers.json").write_text(json.dumps(recorded, separators=(",", ":")) + "\n")
    surface = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("surface.py")],
        input=site.http.get("/openapi.json").content,
        env=os.environ | site.environment,
        stdout=subprocess.PIPE,
        check=True,
    )
    (out / "surface.txt.xz").write_bytes(lzma.compress(surface.stdout))


def main(checkout, out):
    with (
        tempfile.TemporaryDirectory() as folder,
        Mosquitto() as broker,
        Probe(broker.port) as probe,
        Boilerhouse(Path(folder)) as site,
    ):
        site.write_site((out / "site.yaml").read_text())
        site.environment = {
            "PYTHONPATH": f"{checkout / 'models'}{os.pathsep}{checkout / 'services'}",
            "BOILERHOUSE_MQTT_URL": f"mqtt://127.0.0.1:{broker.port}",
        }
        record(site, probe, out)


if __name__ == "__main__":
    main(*(Path(each).resolve() for each in sys.argv[1:]))
