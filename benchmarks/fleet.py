"""Many sites in one process, on one Mosquitto and one InfluxDB.

Each is the simulated block of flats, in auto, with a planned zone, a tank, a solar loop and
13 meters. Run from the repository root: python -m benchmarks.fleet [SITES [SECONDS]]
"""

import re
import statistics
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

from benchmarks.harness import installation, memory_mb, processor_s, say, seconds
from benchmarks.traffic import Publisher, RoomyMosquitto
from boilerhouse_models.simulation.plants.flats.devices import BlockDevices
from boilerhouse_models.simulation.plants.weather import weather_at
from tests.support.processes import Boilerhouse
from tests.support.servers import Influxd
from tests.support.sites import DESCRIBED, site_of
from tests.support.waiting import eventually

_REPORT_EVERY_S = 30
_SETTLE_S = 120


def write_sites(folder: Path, names: list[str], connections: str) -> None:
    folder.mkdir()
    for name in names:
        text = re.sub(r"(topic: +)", rf"\1{name}/", DESCRIBED).replace("id: demo", f"id: {name}")
        (folder / f"{name}.yaml").write_text(text + connections)


def report_for(
    duration_s: float, simulation: BlockDevices, publisher: Publisher, names: list[str]
) -> None:
    """One simulated plant speaks for all, and they take turns."""
    for _ in range(round(duration_s / _REPORT_EVERY_S)):
        simulation.advance_to(time.time())
        reports = simulation.telemetry()
        messages = [(f"{name}/{topic}", payload) for name in names for topic, payload in reports]
        publisher.send_all(messages, per_s=len(messages) / _REPORT_EVERY_S)


def each_site(fleet: Boilerhouse, names: list[str], route: str) -> list[dict]:
    return [fleet.http.get(f"/api/v1/sites/{name}/{route}").json() for name in names]


def total_of(fleet: Boilerhouse, metric: str) -> float:
    lines = fleet.http.get("/metrics").text.splitlines()
    return sum(float(line.split()[-1]) for line in lines if line.startswith(metric + "{"))


def main(count: int = 100, duration_s: int = 900) -> None:
    names, site = [f"site-{number}" for number in range(count)], site_of(DESCRIBED)
    with RoomyMosquitto() as broker, Influxd() as store, installation(names[0]) as fleet:
        write_sites(fleet.directory / "sites", names, broker.section + store.section)
        started_s = time.monotonic()
        process = fleet.start("run", "--site", "sites", "--port", fleet.port)
        eventually(lambda: "Running " in fleet.log, 900)
        ready_s = time.monotonic() - started_s
        say(f"{count} sites of {len(site.points)} points run after {ready_s:.0f} s")
        pids = {"Boilerhouse": process.pid, "Mosquitto": broker.process.pid}
        pids["InfluxDB"] = store.process.pid
        simulation = BlockDevices(time.time(), site.timezone, 1, weather_at)
        with closing(Publisher(broker.port)) as publisher:
            report_for(_SETTLE_S, simulation, publisher, names)
            used_s, sent = {name: processor_s(pid) for name, pid in pids.items()}, publisher.sent
            taken_s = seconds(partial(report_for, duration_s, simulation, publisher, names))
        say(f"{(publisher.sent - sent) / taken_s:.0f} messages/s from devices")
        for name, pid in pids.items():
            cores = (processor_s(pid) - used_s[name]) / taken_s
            say(f"{name}: {cores:.3f} cores, peak {memory_mb(pid, 'VmHWM'):.0f} MB")
        taken = partial(total_of, fleet, "boilerhouse_ingest_messages_total")
        eventually(lambda: taken() == publisher.sent)
        eventually(lambda: total_of(fleet, "boilerhouse_ingest_spool_readings") == 0)
        stored = store.query("SELECT count(value) FROM reading")[0]["values"][0][1]
        assert stored == total_of(fleet, "boilerhouse_ingest_readings_total")
        planned = [plan["zones"]["flats"]["method"] for plan in each_site(fleet, names, "plan")]
        reads_s = [seconds(partial(each_site, fleet, [name], "points")) for name in names]
        say(f"All {stored:,} readings are stored, and {planned.count('mpc')} sites have a plan")
        say(f"GET /points: median {1e3 * statistics.median(reads_s):.0f} ms")
        files, threads = (len([*Path(f"/proc/{process.pid}", d).iterdir()]) for d in ("fd", "task"))
        say(f"{files:,} open files and {threads} threads")
        say(f"Stopped in {seconds(lambda: (process.terminate(), process.wait())):.0f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
