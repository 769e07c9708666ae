"""Draining a broker's queue into InfluxDB: against rivals, with many points, and in an outage.

Run from the repository root: python -m benchmarks.ingest [rivals|points|outage]...
"""

import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import NamedTuple

from benchmarks.harness import installation, memory_mb, processor_s, say
from benchmarks.traffic import FIELDS, Publisher, RoomyMosquitto, backlog, points_of
from tests.support.servers import Influxd
from tests.support.sites import HEAD
from tests.support.waiting import eventually

_MESSAGES, _DEVICES, _REPEATS = 100_000, 25, 3
_PATIENCE_S = 600


class Drain(NamedTuple):
    per_s: float
    processor_us: float


def drain(
    process: subprocess.Popen, port: int, devices: int, is_done: Callable[[], bool], end_s: int = 0
) -> Drain:
    """The subscriber is frozen while the broker's queue fills."""
    process.send_signal(signal.SIGSTOP)
    with closing(Publisher(port)) as publisher:
        publisher.send_all(backlog(_MESSAGES, devices, end_s or int(time.time())))
    started_s, used_s = time.perf_counter(), processor_s(process.pid)
    process.send_signal(signal.SIGCONT)
    eventually(is_done, _PATIENCE_S)
    taken_s, used_s = time.perf_counter() - started_s, processor_s(process.pid) - used_s
    return Drain(_MESSAGES / taken_s, 1e6 * used_s / _MESSAGES)


def has_last(store: Influxd, source: str, devices: int, end_s: int) -> Callable[[], bool]:
    query = f"SELECT * FROM {source.format(devices - 1)} AND time = {end_s - 1}s"
    return lambda: bool(store.query(query))


def count_in(store: Influxd, field: str, measurement: str) -> int:
    return store.query(f"SELECT count({field}) FROM {measurement}")[0]["values"][0][1]


def boilerhouse(configured: int = _DEVICES, devices: int = _DEVICES) -> Drain:
    """`devices` are those of the configured ones that send."""
    with RoomyMosquitto() as broker, Influxd() as store, installation() as site:
        site.write_site(HEAD, broker.section, store.section, "points:\n", points_of(configured))
        process = site.run()
        time.sleep(3)
        end_s = int(time.time())
        is_done = has_last(store, "reading WHERE point = 'energy_{}'", devices, end_s)
        result = drain(process, broker.port, devices, is_done, end_s)
        assert count_in(store, "value", "reading") == len(FIELDS) * _MESSAGES
    return result


@contextmanager
def rival(*arguments: object) -> Iterator[subprocess.Popen]:
    command = [sys.executable, "-m", "benchmarks.rivals", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            assert process.stdout.readline() == b"Subscribed.\n"
            yield process
        finally:
            process.kill()


def bridge() -> Drain:
    with RoomyMosquitto() as broker, Influxd() as store:
        store.query("CREATE DATABASE plant")
        with rival("bridge", broker.port, store.url) as process:
            end_s = int(time.time())
            is_done = has_last(store, "bridged WHERE topic = 'sensors/{}'", _DEVICES, end_s)
            result = drain(process, broker.port, _DEVICES, is_done, end_s)
        assert count_in(store, "energy", "bridged") == _MESSAGES
    return result


def bare() -> Drain:
    with RoomyMosquitto() as broker, rival("bare", broker.port) as process:
        counts = map(int, process.stdout)
        return drain(process, broker.port, _DEVICES, lambda: _MESSAGES in counts)


def side_by_side(trials: dict[str, Callable[[], Drain]]) -> None:
    """In turns, so that a change in the machine's mood meets them all."""
    runs = [{name: trial() for name, trial in trials.items()} for _ in range(_REPEATS)]
    medians = {
        name: Drain(*map(statistics.median, zip(*(run[name] for run in runs), strict=True)))
        for name in trials
    }
    first_name, first = next(iter(medians.items()))
    for name, median in medians.items():
        say(
            f"{name}: {median.per_s:,.0f} messages/s ({median.per_s / first.per_s:.2f} times "
            f"{first_name}; runs {', '.join(f'{run[name].per_s:,.0f}' for run in runs)}), "
            f"{median.processor_us:.0f} µs of its own processor time each"
        )


def outage() -> None:
    with RoomyMosquitto() as broker, Influxd() as store, installation() as site:
        site.write_site(HEAD, broker.section, store.section, "points:\n", points_of(_DEVICES))
        process, peaks_mb = site.run(), []
        spooled = partial(site.metric, "boilerhouse_ingest_spool_readings")
        for days_ago, count in ((2, _MESSAGES), (1, 10 * _MESSAGES)):
            store.stop()
            with closing(Publisher(broker.port)) as publisher:
                end_s = int(time.time()) - 86_400 * days_ago
                publisher.send_all(backlog(count, _DEVICES, end_s), per_s=10_000)
            eventually(lambda count=count: spooled() == len(FIELDS) * count, _PATIENCE_S)
            spool_mb = 512 * site.metric("boilerhouse_ingest_spool_used_ratio")
            store.start()
            eventually(lambda: spooled() == 0, _PATIENCE_S)
            peaks_mb.append(memory_mb(process.pid, "VmHWM"))
            say(
                f"Outage of {count:,} messages: spool {spool_mb:.0f} MB, peak {peaks_mb[-1]:.0f} MB"
            )
        assert count_in(store, "value", "reading") == 11 * len(FIELDS) * _MESSAGES
    say(f"Ten times as long takes {peaks_mb[1] / peaks_mb[0]:.2f} times the memory")


PARTS = {
    "rivals": lambda: side_by_side({"bridge": bridge, "Boilerhouse": boilerhouse, "paho": bare}),
    "points": lambda: side_by_side(
        {
            "100 points": boilerhouse,
            "10,000 points, the same messages": partial(boilerhouse, 2500),
            "10,000 points, all sending": partial(boilerhouse, 2500, 2500),
        }
    ),
    "outage": outage,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
