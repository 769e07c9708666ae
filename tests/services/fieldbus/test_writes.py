"""What reaches a device of the gate's commands."""

import logging
import time

import pytest

from boilerhouse.fieldbus.driver import RefusedError
from boilerhouse.fieldbus.poller import Poller
from boilerhouse.fieldbus.writes import PendingWrites, Write, Writer, commanded_value
from tests.support.modbus import RealServer, ScriptedServer, driver_of, points_at
from tests.support.sites import HEAD, site_of
from tests.support.waiting import eventually

COMFORT = "  a: {kind: number, bus: b, address: 1, register: 5, scale: 0.1, min: 17, max: 25%s}\n"


def actuator(keys=""):
    return site_of(HEAD, "buses: {b: {modbus: /dev/x}}\nactuators:\n", COMFORT % keys).actuators[
        "a"
    ]


class Device:
    def __init__(self, keeps=True):
        self.value, self.writes, self._keeps = 21, 0, keeps

    def holds(self, target, value):
        return value == self.value

    def write(self, target, value):
        self.value, self.writes = value if self._keeps else self.value, self.writes + 1


@pytest.mark.parametrize("payload", [b"16.9", b"25.1", b"nan", b"inf", b"", b"ON", b"\xff"])
def test_a_command_outside_the_limits_is_refused(payload):
    with pytest.raises(ValueError):  # noqa: PT011
        commanded_value(actuator(), payload)


@pytest.mark.parametrize(("keys", "writes"), [("", 1), (", dead_man_s: 120", 4)])
def test_a_value_that_is_there_is_written_only_to_feed_a_timer(keys, writes):
    writer = Writer(device := Device())
    for value in (21, 22, 22, 22):
        writer.carry_out(Write("a", actuator(keys), value, 1e9), 0)
    assert device.writes == writes


def test_repeats_do_not_wear_out_a_device_that_drops_the_value():
    writer, write, refusals = (
        Writer(device := Device(keeps=False)),
        Write("a", actuator(), 22, 1e9),
        0,
    )
    for now_s in range(0, 86_400, 30):
        try:
            writer.carry_out(write, now_s)
        except RefusedError:
            refusals += 1
    assert 6 <= device.writes == refusals <= 16


def test_only_the_newest_command_waits_and_only_for_a_while():
    pending, target = PendingWrites(), actuator()
    pending.put(first := Write("a", target, 20, 30))
    pending.put(Write("a", target, 22, 40))
    pending.put_back(first)
    assert pending.take(10).value == 22
    pending.put(first)
    assert pending.take(30) is None


def test_a_command_for_an_absent_device_is_not_written_when_that_is_back_too_late():
    with RealServer({1: {"holding": {5: 210}}}) as server:
        bus, polls = f"modbus: '{server.link}', timeout_s: 5", []
        with driver_of(bus, "", COMFORT % "") as (driver, site, units):
            poller = Poller("b", driver, units, lambda _, v: polls.append(v), logging.root, 100)
            server.stop()
            poller.start()
            poller.write(Write("a", site.actuators["a"], 23, poller.now_s() + 30))
            eventually(poller.alarms)
            assert [alarm.id for alarm in poller.alarms()] == ["bus.b:unreachable"]
            time.sleep(0.3)
            server.start()
            eventually(lambda: {"a_state": 21} in polls)
            poller.write(Write("a", site.actuators["a"], 19, poller.now_s() + 3000))
            poller.stop()
            poller.join()
    assert (server.writes, poller.alarms()) == ([(6, 5, [190])], [])


def test_a_silent_device_is_one_alarm_and_its_points_go_offline_once():
    with ScriptedServer() as server:
        server.silent, polls = {2}, []
        points = points_at(10, 20) + points_at(10, 20, 30, address=2)
        with driver_of(f"modbus: '{server.link}', timeout_s: 0.2", points) as (driver, _, units):
            poller = Poller("b", driver, units, lambda u, v: polls.append(v), logging.root, 40)
            poller.start()
            eventually(lambda: poller.counts["failed_polls"] > 3 and poller.alarms())
            poller.stop()
            poller.join()
    assert [alarm.id for alarm in poller.alarms()] == ["gateway.b-2:silent"]
    (lost,) = [values for values in polls if "p2_10" in values]
    assert [fault.reason for fault in lost.values()] == ["offline"] * 3
