"""The budget of writes, and the gate's care for a steered controller."""

import random

import pytest

from boilerhouse_models.control.gate.cycle import as_unsent, gate_alarms, gate_step, gate_stop
from boilerhouse_models.control.gate.write_budget import SPENT
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from tests.support.sites import HEAD, site_of
from tests.support.steering import START_S, steered_site

DAY_S = 86400
PUMPED = """
points: {outdoor: {unit: degC, topic: t/outdoor}}
actuators:
  knob: {kind: number, topic: set/knob, min: 20, max: 80, max_writes_per_day: 6}
  pump: {kind: switch, topic: set/pump, max_writes_per_day: 6}
zones: {flats: {outdoor: outdoor, supply_setpoint: knob, pump: pump}}
"""


class Gate:
    def __init__(self, site, name="knob"):
        self.site, self.name, self.states, self.now_s = site, name, {}, START_S
        self.values, self.written = {"outdoor": 2.0, "room": 21.0, "supply": 40.0}, []

    def ask(self, value, later_s=60, source="zone:flats", **values):
        self.now_s, self.values = self.now_s + later_s, self.values | values
        wish = Request(self.name, value, Priority.CONTROLLER, source, "", self.now_s + 120)
        snapshot, requests = Snapshot(self.site, self.values), [] if value is None else [wish]
        return self._sent(*gate_step(snapshot, requests, self.states, self.now_s))

    def stop(self):
        return self._sent(*gate_stop(Snapshot(self.site, self.values), self.states, self.now_s))

    def _sent(self, commands, states):
        self.states = states
        sent = [command.payload for command in commands if command.actuator == self.name]
        self.written += [(self.now_s, payload) for payload in sent]
        return sent


def small(by="room_setpoint", keys="", **more):
    return Gate(steered_site(by, f"max_writes_per_day: 4, {keys}", **more))


def test_the_last_writes_are_for_heat_and_for_the_own_value():
    gate = small()
    assert [gate.ask(value) for value in (22, 14, 13)] == [["22"], ["14"], []]
    assert gate.states["knob"].decision.limited_by == SPENT
    assert [alarm.id for alarm in gate_alarms(gate.states)] == ["actuator.knob:budget_spent"]
    assert [gate.ask(value) for value in (25, 27, None, 14)] == [["25"], [], ["20"], []]
    assert gate.ask(14, DAY_S) == ["14"]


def test_the_last_spare_write_gives_at_least_the_own_value():
    gate = small("outdoor")
    assert [gate.ask(value) for value in (10, 25, 15)] == [["10"], ["25"], ["2"]]


@pytest.mark.parametrize(("name", "low", "high"), [("knob", 20, 30), ("pump", 0, 1)])
def test_heating_that_does_not_steer_ends_warm_too(name, low, high):
    gate = Gate(site_of(HEAD, PUMPED), name)
    for _ in range(10):
        gate.ask(low)
        gate.ask(high)
    assert len(gate.written) <= 6
    assert gate.written[-1][1] == {"knob": "50", "pump": "ON"}[name]


@pytest.mark.parametrize("seed", range(6))
def test_no_day_exceeds_the_budget_and_a_spent_one_is_never_cold(seed):
    dice, budget = random.Random(seed), (4, 9, 24)[seed % 3]
    gate = Gate(steered_site("curve_shift", f"max_writes_per_day: {budget}"))
    for _ in range(400):
        if dice.random() < 0.05:
            gate.stop()
            assert gate.states["knob"].written_value == 0
        gate.states = as_unsent(gate.states) if dice.random() < 0.1 else gate.states
        gate.ask(dice.choice([None, dice.uniform(-15, 15)]), dice.choice([1, 60, 3600]))
        state = gate.states["knob"]
        assert len(state.writes_s) < budget - 1 or state.written_value >= 0
        assert sum(time_s > gate.now_s - DAY_S for time_s, _ in gate.written) <= budget


def test_an_unchanged_value_is_not_written():
    gate = small(keys="feedback: shown")
    assert gate.ask(22, shown=22.0) == []
    gate.states = as_unsent(gate.states)
    assert gate.ask(22.04, 3600) == []
    assert gate.states["knob"].sent_value == 22


def test_a_clock_that_goes_back_frees_nothing():
    gate = small()
    assert [gate.ask(22), gate.ask(14), gate.ask(13, -5 * DAY_S)] == [["22"], ["14"], []]
    assert gate.ask(13, DAY_S) == ["13"]


def test_small_changes_of_other_controllers_wait():
    gate = Gate(site_of(HEAD, PUMPED.replace("day: 6", "day: 24")))
    for minute in range(0, 1440, 5):
        gate.ask(50 + minute % 7, 300, "boiler:gas")
    assert sum(time_s < START_S + DAY_S / 2 for time_s, _ in gate.written) <= 12
    assert gate.ask(75, source="boiler:gas") == ["75"]


def test_repeats_go_on_within_the_budget():
    gate = Gate(steered_site("curve_shift", "max_writes_per_day: 48, repeat_s: 3600"))
    for step in range(288):
        gate.ask(step % 9, 300)
    times_s = [time_s for time_s, _ in gate.written]
    assert 40 <= len(times_s) <= 48
    assert max(b - a for a, b in zip(times_s, [*times_s[1:], gate.now_s], strict=True)) <= 3600


def test_a_device_that_never_confirms_is_retried_ever_less():
    gate = Gate(steered_site("curve_shift", "feedback: shown"))
    for _ in range(720):
        gate.ask(5, 120, shown=0.0)
    assert 4 <= len(gate.written) <= 9


@pytest.mark.parametrize(
    ("by", "cool", "warmest"),
    [("outdoor", 25, "-30"), ("curve_shift", -10, "15"), ("room_setpoint", 13, "28")],
)
def test_frost_protection_heats_with_the_budget_spent(by, cool, warmest):
    gate = small(by)
    for value in (cool, None, cool, None, cool + 1, cool):
        gate.ask(value)
    used = gate.states["knob"].writes_s
    assert gate.ask(cool, room=4.0) == [warmest]
    assert gate.ask(cool, room=4.5) == []
    assert gate.states["knob"].decision.priority is Priority.PROTECTION
    assert len(gate.ask(None, room=15.0)) == 1
    assert gate.states["knob"].writes_s == used


@pytest.mark.parametrize(("by", "coolest"), [("outdoor", "30"), ("room_setpoint", "12")])
def test_a_supply_at_its_limit_is_steered_to_the_least_heat(by, coolest):
    gate = small(by, zone="max_supply_c: 60")
    gate.ask(18)
    assert gate.ask(18, supply=61.0) == [coolest]
    assert gate.ask(18, supply=50.0) == ["18"]


def test_with_no_request_the_real_outdoor_temperature_is_passed_on():
    gate = Gate(steered_site("outdoor", "safe: -3"))
    gate.ask(-20)
    assert [gate.ask(None), gate.ask(None, 7200, outdoor=2.3)] == [["2"], []]
    assert gate.ask(None, 7200, outdoor=-8.0) == ["-8"]
    assert gate.stop() == ["-3"]


@pytest.mark.parametrize(("by", "own"), [("outdoor", "2"), ("curve_shift", "0")])
def test_a_stop_hands_back_without_a_safe_value(by, own):
    gate = small(by)
    gate.ask(10)
    assert [gate.stop(), gate.stop()] == [[own], []]
