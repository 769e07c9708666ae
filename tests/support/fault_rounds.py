"""A whole deployment under steady traffic, and the faults that it must come through."""

import random
import re
import signal
import struct
import sys
import threading
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from functools import partial

from boilerhouse.cli.services import SERVICES
from tests.support.mqtt import Probe
from tests.support.processes import Boilerhouse
from tests.support.proxies import FaultyInflux, MqttTap
from tests.support.servers import DeployedMosquitto, Influxd
from tests.support.sites import HEAD, ROOT
from tests.support.waiting import eventually

SITE = """
ingest: {spool_max_mb: 0.04}
points:
  dated: {unit: kWh, topic: sensors/dated, path: /n, time_path: /ts}
  undated: {unit: kWh, topic: sensors/undated, path: /n}
  collector: {unit: degC, topic: sensors/plant, path: /collector}
  tank: {unit: degC, topic: sensors/plant, path: /tank}
  room: {unit: degC, topic: sensors/plant, path: /room}
  outdoor: {unit: degC, topic: sensors/plant, path: /outdoor}
meters:
  dated: {register: dated, max_power_kw: 1e9}
  undated: {register: undated, max_power_kw: 1e12}
actuators:
  pump: {kind: switch, topic: cmnd/pump, safe: false}
  supply: {kind: number, topic: cmnd/supply, min: 20, max: 75}
solar:
  roof: {scheme: differential, collector: collector, tank: tank, pump: pump}
zones:
  flats:
    temperature: room
    outdoor: outdoor
    supply_setpoint: supply
    design_heat_kw: 50
    learn: false
    schedule: [{from: "00:00", to: "24:00"}]
"""
COUNTERS = ("dated", "undated")
_SEND_EVERY_S = 0.01


def _numbers(messages, name):
    rests = (rest for topic, rest in messages if topic == f"sensors/{name}")
    return Counter(int(re.search(rb'"n": (\d+)', rest)[1]) for rest in rests)


class Ordeal:
    """Each service is a process, and is started again after a kill, as a supervisor would."""

    def __init__(self, directory, seed):
        self.random, self.sent, self._is_sunny = random.Random(seed), 0, False
        self._directory, self._quiet = directory, threading.Event()
        self._offset = directory / "clock-offset"
        self.faults = {f"kill {name}": partial(self._kill, name) for name in SERVICES}
        self.faults |= {f"store {s}": partial(self._answer, s) for s in (400, 401, 413, 429, 500)}
        self.faults |= {
            "kill store": self._kill_store,
            "hang store": self._hang_store,
            "fill spool": self._fill_spool,
            "restart broker": partial(self._end_broker, DeployedMosquitto.stop),
            "kill broker": partial(self._end_broker, DeployedMosquitto.kill),
            "clock ahead": partial(self._step_clock, 1),
            "clock back": partial(self._step_clock, -1),
        }

    def __enter__(self):
        self._offset.write_bytes(bytes(8))
        with ExitStack() as stack:
            self.broker = stack.enter_context(DeployedMosquitto())
            self.influxd = stack.enter_context(Influxd())
            self._tap = stack.enter_context(MqttTap(self.broker.port))
            self._store = stack.enter_context(FaultyInflux(self.influxd))
            command = (sys.executable, "-P", ROOT / "tests/support/stepped_clock.py")
            self.site = site = stack.enter_context(Boilerhouse(self._directory, command))
            site.write_site(HEAD, self.broker.section_at(self._tap.port), self._store.section, SITE)
            self._processes = {name: site.run(name) for name in SERVICES}
            self.broker.process.send_signal(signal.SIGUSR1)  # Saves the sessions, as time would.
            self.devices = stack.enter_context(
                Probe(self.broker.port, "devices", "theirs", "cmnd/#")
            )
            self._traffic = threading.Thread(target=self._send, daemon=True)
            self._traffic.start()
            stack.callback(self._quiet.set)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def suffer(self, fault):
        """Returns the seconds from the fault's end until storing and control are seen to work."""
        time.sleep(self.random.uniform(0, 0.5))
        with self.faults[fault]():
            time.sleep(self.random.uniform(0.2, 2))
            if "store" in fault or "spool" in fault:
                self.see_control_work()
        ended_s = time.monotonic()
        eventually(lambda: self.site.http.get("/healthz").json() == {"status": "ok"})
        self.see_control_work()
        self._await_stored(self.sent)
        return time.monotonic() - ended_s

    def see_control_work(self):
        self._is_sunny = wanted = not self._is_sunny
        eventually(lambda: self.site.put("setpoints/flats.comfort_c", value=26 if wanted else 15))
        eventually(lambda: (self.devices.last("cmnd/pump") == "ON") == wanted)
        eventually(lambda: (float(self.devices.last("cmnd/supply")) > 40) == wanted)

    def count(self):
        """Ends the traffic. What the broker lost had never been acknowledged by ingest."""
        self._quiet.set()
        self._traffic.join()
        self._await_stored(self.sent)
        tally = {}
        for name in COUNTERS:
            stored = Counter(map(round, self.influxd.values(name)))
            acknowledged = _numbers(self._tap.acknowledged, name).keys()
            # A device or broker that repeats a message as a new one cannot be told from it.
            offered = _numbers(self._tap.offered_as_new, name) | Counter(stored.keys())
            twice = (stored - offered).total()
            span = {"from": time.time() - 86_400, "to": time.time() + 86_400}
            tally[name] = {
                "lost": len(acknowledged - stored.keys()),
                "twice": twice,
                "lost_by_broker": self.sent - len(acknowledged | stored.keys()),
                "repeated_upstream": stored.total() - len(stored) - twice,
                "meter_error_kwh": self.site.get(f"meters/{name}/consumption", **span)["total"]
                - (self.sent - 1),
            }
        return tally

    def _send(self):
        while not self._quiet.wait(_SEND_EVERY_S):
            number = self.sent + 1
            self.devices.send("sensors/dated", {"n": number, "ts": time.time()})
            self.devices.send("sensors/undated", {"n": number})
            self.sent = number
            if number % 20 == 1:
                plant = {"collector": 60 if self._is_sunny else 30, "tank": 40}
                self.devices.send("sensors/plant", plant | {"room": 21, "outdoor": 0})

    def _await_stored(self, number):
        def newest(name):
            found = self.influxd.query(f"SELECT max(value) FROM reading WHERE point = '{name}'")
            return found[0]["values"][0][1]

        eventually(lambda: min(map(newest, COUNTERS)) >= number)

    @contextmanager
    def _kill(self, name):
        self._processes[name].kill()
        self._processes[name].wait()
        yield
        self._processes[name] = self.site.run(name)

    @contextmanager
    def _answer(self, status):
        self._store.status, before = status, self._store.refused
        eventually(lambda: self._store.refused > before + 1)
        yield
        self._store.status = None

    @contextmanager
    def _kill_store(self):
        self.influxd.kill()
        yield
        self.influxd.start()

    @contextmanager
    def _hang_store(self):
        self.influxd.process.send_signal(signal.SIGSTOP)
        yield
        self.influxd.process.send_signal(signal.SIGCONT)

    @contextmanager
    def _fill_spool(self):
        with self._answer(503):
            eventually(lambda: "ingest:spool_full" in self.site.by_id("alarms"))
            yield

    @contextmanager
    def _end_broker(self, end):
        end(self.broker)
        yield
        self.broker.start()

    @contextmanager
    def _step_clock(self, sign):
        """Of Boilerhouse's computer alone, by up to an hour, and then back to the right time."""
        with self._offset.open("r+b", buffering=0) as file:
            file.write(struct.pack("q", sign * self.random.randint(5, 3600)))
            yield
            file.seek(0)
            file.write(bytes(8))
