"""With no call for heat, heating stops, and it comes back when commands end."""

import pytest

from boilerhouse_models.control.gate.cycle import gate_step, gate_stop
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.site.parser import parse_site
from tests.support.boiler_room import NOON, Room
from tests.support.devices import COMMANDED, EmsEsp, OpenThermGateway
from tests.support.sites import HEAD, site_of

SITE = """
devices:
  boiler: {profile: %s, name: %s}
points:
  outdoor: {unit: degC, topic: outdoor}
  room: {unit: degC, topic: room}
  supply: {unit: degC, topic: supply}
actuators:
  flow: {device: boiler, command: flow_temperature, %s}
"""
BY_ZONE = "zones:\n  flats: {temperature: room, outdoor: outdoor, supply_setpoint: flow}\n"
BY_BOILER = """zones:
  flats: {temperature: room, outdoor: outdoor}
boilers:
  gas: {type: condensing, max_kw: 30, temperature: supply, setpoint: flow}
"""
DEVICES = {"otgw": (OpenThermGateway, "otgw-1"), "ems_esp": (EmsEsp, "ems-esp")}
each_profile = pytest.mark.parametrize("profile", DEVICES)


class Plant:
    def __init__(self, profile, keys="max: 75", rest=""):
        kind, name = DEVICES[profile]
        self.site = site_of(HEAD, SITE % (profile, name, keys), rest)
        self.device, self.states, self.now_s = kind(name, 63), {}, NOON

    def step(self, requests, later_s=20):
        self.now_s += later_s
        self.device.advance_to(self.now_s)
        snapshot = Snapshot(self.site, {"flow_state": self.device.value})
        self.obey(*gate_step(snapshot, requests, self.states, self.now_s))

    def ask(self, value, priority=Priority.CONTROLLER):
        self.step([Request("flow", value, priority, "test", "", self.now_s + 100)])

    def obey(self, commands, states):
        self.states = states
        for command in commands:
            assert self.device.take(command.topic, command.payload)


@each_profile
@pytest.mark.parametrize("rest", [BY_ZONE, BY_BOILER], ids=["zone", "boiler"])
@pytest.mark.parametrize("keys", ["max: 75", "min: 20, max: 75", "min: 40, max: 75"])
@pytest.mark.parametrize(("outdoor", "room", "heats"), [(25, 25, False), (-8, 17, True)])
def test_heating_runs_only_with_a_call_for_heat(profile, rest, keys, outdoor, room, heats):
    plant = Plant(profile, keys, rest)
    controller = Room(plant.site, outdoor=outdoor, room=room, supply=30)
    for _ in range(12):
        plant.step(controller.step(20).requests.values())
        assert plant.device.heats == heats
    assert not plant.states["flow"].disobeying
    plant.device.advance_to(plant.now_s + 61)  # Boilerhouse has died.
    assert (plant.device.heats, plant.device.value) == (True, 63)


@each_profile
@pytest.mark.parametrize("wish", [35, 40, 55])
def test_a_call_at_or_below_a_warm_minimum_is_no_stop(profile, wish):
    plant = Plant(profile, "min: 40")
    plant.ask(20)
    assert not plant.device.heats
    plant.ask(wish)
    assert (plant.device.heats, plant.device.value) == (True, max(wish, 40))


@each_profile
@pytest.mark.parametrize("safe", ["", ", safe: 50", ", safe: 20"])
def test_a_stop_does_not_outlast_the_gate(profile, safe):
    plant = Plant(profile, "min: 20" + safe)
    plant.ask(20, Priority.MANUAL)
    assert not plant.device.heats
    plant.obey(*gate_stop(Snapshot(plant.site, {}), plant.states, plant.now_s))
    plant.site = plant.site.in_mode("shadow")
    plant.step([], later_s=61)
    assert (plant.device.heats, plant.device.value) == (True, 63)


def test_an_opentherm_gateway_that_is_let_go_keeps_no_stop_for_its_next_master():
    plant = Plant("otgw")
    plant.ask(10)
    assert plant.device.ch_bit == 0
    plant.step([])
    assert plant.device.ch_bit == 1


@each_profile
def test_a_boiler_that_ignores_the_stop_is_reported(profile):
    plant = Plant(profile)
    plant.device.take = lambda *_: True
    for _ in range(8):
        plant.ask(0)
    assert plant.states["flow"].disobeying


def test_a_zones_setpoint_stays_on_while_it_heats_a_tank():
    tank = "hot_water:\n  tank: {temperature: supply, pump: loader, volume_l: 300, coil_kw: 20}\n"
    plant = Plant("otgw", "min: 65, max: 75}\n  loader: {kind: switch, topic: l", BY_ZONE + tank)
    asked = Room(plant.site, outdoor=25, room=25, supply=30).step().asked
    assert (asked["loader"], asked["flow"]) == (1, 65)


def warnings_of(text):
    return [each.message for each in parse_site((HEAD + text).encode(), {})[1]]


def test_check_warns_where_a_setpoint_cannot_stop_the_heating():
    def is_warned(text):
        return any("does not stop the heating" in each for each in warnings_of(text))

    ebusd = (SITE % ("ebusd", "bai", "max: 70")).replace("flow_temperature", "setpoint")
    relay = "  relay: {kind: switch, topic: relay}\n"
    assert is_warned(ebusd + BY_ZONE)
    assert not is_warned(ebusd + relay + BY_BOILER.replace("setpoint:", "enable: relay, setpoint:"))
    assert not is_warned(SITE % ("otgw", "o", "max: 70") + BY_ZONE)
    assert is_warned(SITE % ("otgw", "o", "payload: 'SH={value}'") + BY_ZONE)


@pytest.mark.parametrize(
    ("keys", "said"),
    [("dead_man_s: 7000", "counts to 6553 s"), ("dead_man_s: 120, safe: true", "cannot lead")],
)
def test_check_warns_of_a_zigbee_timer_that_cannot_work(keys, said):
    assert any(said in each for each in warnings_of(COMMANDED.replace("dead_man_s: 120", keys)))
