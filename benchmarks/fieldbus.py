"""What polling 1,000 registers on 20 units every 10 s costs, and what it costs ingest.

Run from the repository root: python -m benchmarks.fieldbus [polling|ingest]...
"""

import statistics
import sys
import time
from contextlib import closing

from benchmarks.harness import installation, processor_s, say
from benchmarks.traffic import Publisher, RoomyMosquitto, backlog, points_of
from tests.support.modbus import RealServer, points_at
from tests.support.sites import HEAD
from tests.support.waiting import eventually

_UNITS, _REGISTERS, _SPAN_S = range(1, 21), 50, 30
_MESSAGES, _DEVICES, _REPEATS = 30_000, 25, 3


def server_and_points(spacing: int) -> tuple[RealServer, str]:
    registers = range(0, spacing * _REGISTERS, spacing)
    server = RealServer({unit: {"holding": dict.fromkeys(registers, 215)} for unit in _UNITS})
    return server, "".join(points_at(*registers, address=unit) for unit in _UNITS)


def buses(server: RealServer) -> str:
    return f"buses: {{b: {{modbus: '{server.link}', timeout_s: 5}}}}\n"


def polling() -> None:
    for spacing, label in ((1, "in runs of 50"), (2, "each by itself")):
        server, points = server_and_points(spacing)
        with server, RoomyMosquitto() as broker, installation() as site:
            site.write_site(HEAD, broker.section, buses(server), "points:\n", points)
            process = site.run("fieldbus")
            time.sleep(7)
            server.requests.clear()
            used_s = processor_s(process.pid)
            time.sleep(_SPAN_S)
            share = (processor_s(process.pid) - used_s) / _SPAN_S
            read = sum(count for _, _, count in server.requests)
            say(f"Registers {label}: {share:.1%} of a core for {read:,} in {_SPAN_S} s.")


def ingest() -> None:
    """Both sites run side by side and take turns, so that they share the computer's moods."""
    server, points = server_and_points(1)
    with server, RoomyMosquitto() as first, RoomyMosquitto() as second:  # noqa: SIM117
        with installation() as plain, installation() as polled:
            own = "points:\n" + points_of(_DEVICES)
            plain.write_site(HEAD, first.section, own)
            polled.write_site(HEAD, second.section, buses(server), own, points)
            runs = [
                (site, broker, site.run("ingest", "fieldbus", "api"), [])
                for site, broker in ((plain, first), (polled, second))
            ]
            for turn in range(_REPEATS):
                for site, broker, process, costs_us in runs:
                    wanted = site.metric("boilerhouse_ingest_messages_total") + _MESSAGES
                    used_s, end_s = processor_s(process.pid), int(time.time()) - 10_000 * turn
                    with closing(Publisher(broker.port)) as publisher:
                        publisher.send_all(backlog(_MESSAGES, _DEVICES, end_s))
                    eventually(lambda s=site, n=wanted: _has_stored(s, n), 600)
                    costs_us.append(1e6 * (processor_s(process.pid) - used_s) / _MESSAGES)
    without_us, with_us = (statistics.median(run[3]) for run in runs)
    say(f"Processor time a message: {without_us:.0f} µs without polling, {with_us:.0f} µs with it.")


def _has_stored(site, messages: float) -> bool:
    time.sleep(0.5)
    counts = [
        site.metric(f"boilerhouse_ingest_{n}_total") for n in ("messages", "readings", "stored")
    ]
    return counts[0] >= messages and counts[2] >= counts[1]


if __name__ == "__main__":
    for part in sys.argv[1:] or ("polling", "ingest"):
        {"polling": polling, "ingest": ingest}[part]()
