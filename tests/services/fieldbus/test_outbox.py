"""Readings that wait for the broker, or for a clock that can date them."""

import asyncio
import json
from types import SimpleNamespace

import pytest

from boilerhouse.fieldbus import outbox as module
from boilerhouse.fieldbus.outbox import Outbox

NOW_S = 1.8e9


class World:
    """The broker, the site's clock and the timer in one."""

    speed, is_wrong, is_connected, ticked_s, lead_s = 1.0, False, True, 0.0, 0.0

    def __init__(self):
        self.sent = []

    def now_s(self):
        return NOW_S + self.ticked_s + self.lead_s

    def on_connect(self, callback):
        pass

    async def publish(self, topic, payload, qos):
        self.sent += [json.loads(payload)] * self.is_connected
        return self.is_connected


@pytest.fixture
def world(monkeypatch):
    world = World()
    monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: world.ticked_s))
    world.outbox = Outbox(world, world, [])
    return world


def poll(world, *values):
    for value in values:
        world.ticked_s += 10
        world.outbox.put("unit", {"p": value})
        asyncio.run(world.outbox.send())


def test_a_wrong_clock_dates_nothing_and_what_waited_is_dated_once_it_is_right(world):
    world.is_wrong, world.lead_s, world.is_connected = True, -1e9, False
    poll(world, 1)
    world.is_connected = True
    poll(world, 2)
    world.is_wrong, world.lead_s = False, 0.0
    poll(world, 3)
    sent = [(each["time"], each["values"]["p"]) for each in world.sent]
    assert sent == [(None, 2), (NOW_S + 30, 3), (NOW_S + 10, 1)]


def test_a_long_outage_thins_the_readings_and_says_so_for_an_hour(world, monkeypatch):
    monkeypatch.setattr(module, "MOST_VALUES", 10)
    world.is_connected = False
    poll(world, *range(11))
    world.is_connected = True
    poll(world, 11)
    assert [each["values"]["p"] for each in world.sent] == [11, 0, 2, 4, 6, 8, 10]
    assert world.outbox.lost == 5
    world.ticked_s += 3600
    poll(world, 12)
    assert world.outbox.lost == 0
