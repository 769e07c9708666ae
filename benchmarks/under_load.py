"""The solar pump's delay and the memory under load, long consumption, and start-up times.

Run from the repository root: python -m benchmarks.under_load [pump|consumption|start]...
"""

import compileall
import itertools
import random
import statistics
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, nullcontext
from functools import partial

from benchmarks.harness import installation, memory_mb, processor_s, say, seconds
from benchmarks.traffic import Publisher, RoomyMosquitto, message, points_of
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store import open_store
from tests.support.mqtt import Probe
from tests.support.processes import solver_of
from tests.support.servers import Influxd
from tests.support.sites import DESCRIBED_OFFICE, HEAD, OFFICE, ROOT, site_of
from tests.support.waiting import eventually

_DEVICES, _MESSAGES_PER_S, _CHANGES = 100, 1000, 500
_ROOF = """\
  roof_collector: {unit: degC, topic: roof, path: /collector}
  roof_tank: {unit: degC, topic: roof, path: /tank}
"""
_PUMP = "  roof_pump: {kind: switch, topic: roof/pump, safe: false}\n"
_LOOP = """
solar:
  roof: {scheme: differential, collector: roof_collector, tank: roof_tank, pump: roof_pump}
"""


def pump_delays_s(roof: Probe, is_echo: bool) -> list[float]:
    """Until the pump's command, or until the broker has given the reading back."""

    def hear(topic: str, payload: str) -> tuple[()]:
        if topic == "roof" if is_echo else (topic, payload) == ("roof/pump", wanted):
            answered.set()
        return ()

    delays_s, answered, rng, wanted = [], threading.Event(), random.Random(1), "ON"
    roof.answer = hear
    for number in range(_CHANGES):
        wanted, collector_c = (("ON", 60), ("OFF", 30))[number % 2]
        answered.clear()
        started_s = time.perf_counter()
        roof.send("roof", {"collector": collector_c, "tank": 40})
        assert answered.wait(30)
        delays_s.append(time.perf_counter() - started_s)
        time.sleep(rng.uniform(0, 0.1))
    return delays_s


def pump() -> None:
    """The office, with its simulator beside it, and a new plan asked for ten times a second."""

    def readings() -> Iterator[tuple[str, str]]:
        for number in itertools.takewhile(lambda _: not done.is_set(), itertools.count()):
            yield message(f"sensors/{number % _DEVICES}", number // _DEVICES, time.time())

    def replan() -> None:
        while not done.wait(0.1):
            site.put("setpoints/radiators.comfort_c", value=round(random.uniform(20, 22), 1))

    text = DESCRIBED_OFFICE.replace("\npoints:\n", f"\npoints:\n{_ROOF}{points_of(_DEVICES)}")
    text = text.replace("\nactuators:\n", f"\nactuators:\n{_PUMP}") + _LOOP
    with (
        RoomyMosquitto() as broker,
        Influxd() as store,
        installation(site_of(text).id) as site,
        Probe(broker.port, topic="roof/#") as roof,
        closing(Publisher(broker.port)) as publisher,
    ):
        site.write_site(text, broker.section, store.section)
        process, done = site.run(), threading.Event()
        site.start("simulate", "--plant", "office")
        eventually(lambda: site.get("plan")["zones"]["radiators"]["method"] == "mpc")
        load = partial(publisher.send_all, readings(), _MESSAGES_PER_S)
        threads = [threading.Thread(target=each, daemon=True) for each in (load, replan)]
        solver, started_s = solver_of(process), time.monotonic()
        solved_s = processor_s(solver)
        for thread in threads:
            thread.start()
        delays_s = pump_delays_s(roof, is_echo=False)
        taken_s = time.monotonic() - started_s
        busy, per_s = (processor_s(solver) - solved_s) / taken_s, publisher.sent / taken_s
        echoes_s = pump_delays_s(roof, is_echo=True)
        done.set()
        for thread in threads:
            thread.join()
        whole_mb, solver_mb = memory_mb(process.pid, "VmHWM"), memory_mb(solver, "VmHWM")
    p99_s, echo_s = (statistics.quantiles(each, n=100)[-1] for each in (delays_s, echoes_s))
    say(f"{per_s:,.0f} messages/s, with the solver busy {busy:.0%} of the time")
    say(
        f"Sensor to pump: median {1e3 * statistics.median(delays_s):.0f} ms, 99th percentile "
        f"{1e3 * p99_s:.0f} ms ({p99_s / echo_s:.1f} times the broker's echo), worst of "
        f"{_CHANGES} {1e3 * max(delays_s):.0f} ms"
    )
    say(f"Peak memory: {whole_mb:.0f} MB, of which the solver's process has {solver_mb:.0f} MB")


def consumption() -> None:
    """A register that is read every five minutes."""
    meter = "points: {e: {unit: kWh}}\nmeters: {main: {register: e}}\n"
    for name, server in (("SQLite", nullcontext()), ("InfluxDB", Influxd())):
        with server as influxd, installation() as site:
            parts = HEAD, influxd.section if influxd else "", meter
            site.write_site(*parts)
            now_s = int(time.time())
            times_s = range(now_s - 400 * 86_400, now_s, 300)
            context = Context(site_of(*parts), site.directory / "boilerhouse-data")
            with closing(open_store(context)) as store:
                store.prepare()
                store.write([("reading", "e", t * 10**6, t / 300 - 5e6) for t in times_s])
            site.run()
            eventually(lambda s=site: s.metric("boilerhouse_metering_rounds_total"), 300)
            spans = {
                days: {"from": time.strftime("%F", time.gmtime(now_s - days * 86_400))}
                for days in (30, 365)
            }
            taken_s = {days: [] for days in spans}
            for days, span in [*spans.items()] * 40:
                ask = partial(site.get, "meters/main/consumption", step="day", **span)
                taken_s[days].append(seconds(ask))
        month_s, year_s = map(statistics.median, taken_s.values())
        say(f"{name}: a year by days takes {1e3 * year_s:.0f} ms, {year_s / month_s:.2f} months")


def start() -> None:
    for package in ("models", "services"):  # As pip does on installing.
        compileall.compile_dir(ROOT / package, quiet=1)
    with installation() as site:
        site.write_site(OFFICE)
        for command in ("--help", "check"):
            taken_s = [seconds(partial(site.call, command)) for _ in range(9)]
            say(f"{command}: median {statistics.median(taken_s):.2f} s, worst {max(taken_s):.2f} s")


if __name__ == "__main__":
    parts = {"pump": pump, "consumption": consumption, "start": start}
    for part in sys.argv[1:] or parts:
        parts[part]()
