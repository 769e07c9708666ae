import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.control.gate.cycle import as_unsent, gate_alarms, gate_step, gate_stop
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from tests.support.sites import HEAD, SIMULATED, SOLAR, site_of

ACTUATORS = """
points:
  echo: {unit: degC, topic: echo}
actuators:
  burner: {kind: switch, topic: b, min_on_s: 300, min_off_s: 600}
  supply: {kind: number, topic: s, min: 20, max: 70, step: 1, payload: '{"set": {value}}'}
  ramped: {kind: number, topic: r, min: 20, max: 70, max_change_per_min: 2}
  checked: {kind: number, topic: c, min: 20, max: 70, repeat_s: null, feedback: echo}
  flash:
    {kind: number, topic: f, min: 20, max: 70, feedback: echo, min_write_interval_s: 3600}
"""
START = 1e9


class Gate:
    def __init__(self, text=HEAD + ACTUATORS):
        self.site, self.states = site_of(text), {}

    def step(self, elapsed_s, *requests, **values):
        snapshot = Snapshot(self.site, values)
        commands, self.states = gate_step(snapshot, requests, self.states, START + elapsed_s)
        return {command.actuator: command.payload for command in commands}

    def decision(self, actuator):
        return self.states[actuator].decision


def ask(actuator, value, priority="controller", until_s=1e6):
    return Request(actuator, value, Priority(priority), priority, "because", START + until_s)


def test_shadow_mode_decides_and_sends_nothing():
    gate = Gate(ACTUATORS)
    assert gate.step(0, ask("supply", 50), ask("burner", 1, "manual")) == {}
    assert gate.decision("supply").value == 50
    assert gate_stop(Snapshot(gate.site, {}), gate.states, START)[0] == []


@pytest.mark.parametrize("strongest", range(4))
def test_the_strongest_priority_wins(strongest):
    order = ["protection", "manual", "controller", "fallback"][strongest:]
    requests = [ask("supply", 30 + rank, priority) for rank, priority in enumerate(order)]
    assert Gate().step(0, *reversed(requests))["supply"] == '{"set": 30}'


def test_an_expired_override_gives_way_to_the_controller_and_that_to_nothing():
    gate = Gate()
    requests = ask("supply", 60, "manual", until_s=10), ask("supply", 40, until_s=20)
    values = []
    for elapsed_s in (9.9, 10, 19.9, 20):
        gate.step(elapsed_s, *requests)
        values.append(gate.decision("supply").value)
    assert values == [60, 40, 40, None]
    assert "supply" not in gate.step(100, *requests)


def test_a_switch_falls_back_to_its_safe_value():
    gate = Gate()
    assert gate.step(0, ask("burner", 1, until_s=400))["burner"] == "ON"
    assert gate.step(400, ask("burner", 1, until_s=400))["burner"] == "OFF"


@pytest.mark.parametrize(("asked", "value"), [(95, 70), (-5, 20), (44.6, 45), (1e308, 70)])
def test_range_and_step_hold_even_for_a_person(asked, value):
    gate = Gate()
    gate.step(0, ask("supply", asked, "manual"))
    assert (gate.decision("supply").value, gate.decision("supply").requested) == (value, asked)


def test_minimum_on_and_off_times():
    gate = Gate()
    for elapsed_s, asked, value in [(0, 1, 1), (299, 0, 1), (300, 0, 0), (899, 1, 0), (900, 1, 1)]:
        gate.step(elapsed_s, ask("burner", asked))
        assert gate.decision("burner").value == value
    assert gate.step(901, ask("burner", 0, "protection"))["burner"] == "OFF"


def test_rate_of_change():
    gate = Gate()
    gate.step(0, ask("ramped", 40))
    for elapsed_s, value in [(59, 40), (60, 42), (119, 42), (120, 44), (180, 45)]:
        gate.step(elapsed_s, ask("ramped", 45))
        assert gate.decision("ramped").value == value


def test_commands_are_repeated_for_a_dead_man_timer():
    gate = Gate()
    sent_at = [t for t in range(100) if "supply" in gate.step(t, ask("supply", 50))]
    assert sent_at == [0, 30, 60, 90]


def test_repeats_go_on_after_the_clock_is_set_back():
    gate = Gate()
    gate.step(0, ask("supply", 50))
    assert "supply" in gate.step(-3600, ask("supply", 50))


def test_a_dropped_setpoint_is_sent_again_and_then_raises_an_alarm():
    gate, request = Gate(), ask("checked", 50)
    gate.step(0, request)
    assert "checked" not in gate.step(100, request, echo=50.3)
    assert gate.step(101, request, echo=35)["checked"] == "50"
    gate.step(160, request, echo=35)
    assert gate_alarms(gate.states) == []
    gate.step(161, request, echo=35)
    assert [alarm.id for alarm in gate_alarms(gate.states)] == ["actuator.checked:not_obeyed"]
    gate.step(162, request, echo=50)
    assert gate_alarms(gate.states) == []


def test_writes_to_flash_are_rationed_whatever_the_cause():
    gate = Gate()
    sent_at = [t for t in range(0, 20000, 60) if "flash" in gate.step(t, ask("flash", 20 + t % 49))]
    assert sent_at == [0, 3600, 7200, 10800, 14400, 18000]


def test_a_repeat_counts_against_the_ration_too():
    gate = Gate()
    gate.step(0, ask("flash", 30))
    assert gate.step(3600, ask("flash", 30))["flash"] == "30"
    assert "flash" not in gate.step(3601, ask("flash", 40))


@pytest.mark.parametrize("actuator", ["flash", "ramped"])
def test_a_moment_without_a_request_does_not_reset_the_pacing(actuator):
    gate = Gate()
    gate.step(0, ask(actuator, 20))
    gate.step(1)
    assert gate.step(2, ask(actuator, 70)).get(actuator, "20") == "20"
    gate.step(3)
    assert gate.step(4000, ask(actuator, 70))[actuator] == "70"


def test_after_a_reconnect_commands_go_out_again_within_the_ration():
    gate, requests = Gate(), (ask("checked", 50), ask("flash", 50))
    gate.step(0, *requests, echo=50)
    gate.states = as_unsent(gate.states)
    assert gate.step(1, *requests, echo=50).keys() == {"burner", "checked"}
    assert "flash" in gate.step(3600, *requests, echo=50)


@pytest.mark.parametrize(
    ("sensor", "too_hot_c", "cooled_c"), [("collector", 130, 119), ("tank_top", 75, 72)]
)
def test_a_limit_holds_until_its_sensor_shows_that_it_has_cooled(sensor, too_hot_c, cooled_c):
    gate, requests = Gate(SIMULATED), (ask("solar_pump", 1, "manual"), ask("tank_valve", 1))
    readings = [{sensor: too_hot_c}, {}, {sensor: too_hot_c - 1}, {sensor: cooled_c}]
    sent = [
        gate.step(60 * n, *requests, **values)["solar_pump"] for n, values in enumerate(readings)
    ]
    assert sent == ["OFF", "OFF", "OFF", "ON"]


def test_a_safe_value_yields_to_a_protection_at_a_stop_too():
    gate = Gate(HEAD + SOLAR.replace("safe: false", "safe: true"))
    gate.step(0, collector=140)
    assert [c.payload for c in gate_stop(Snapshot(gate.site, {}), gate.states, START + 1)[0]] == [
        "OFF"
    ]


def test_a_protection_that_may_have_been_lost_is_sent_again_whatever_the_ration():
    gate, request = Gate(), ask("flash", 70, "protection")
    gate.step(0, request)
    gate.states = as_unsent(gate.states)
    assert gate.step(1, request).get("flash") == "70"
    assert "flash" not in gate.step(100, request)


def test_stopping_repeats_a_safe_value_that_was_sent_before():
    gate = Gate()
    gate.step(0)
    assert [c.payload for c in gate_stop(Snapshot(gate.site, {}), gate.states, START + 1)[0]] == [
        "OFF"
    ]


def test_stopping_sends_safe_values_at_once():
    gate = Gate()
    gate.step(0, ask("burner", 1), ask("supply", 50))
    commands, _ = gate_stop(Snapshot(gate.site, {}), gate.states, START + 1)
    assert [(command.topic, command.payload) for command in commands] == [("b", "OFF")]


def test_valves_open_before_the_pump_starts_and_shut_after_it_stops():
    gate = Gate(SIMULATED)
    gate.step(0)
    pump, bypass, tank = (ask(name, 1) for name in ("solar_pump", "bypass_valve", "tank_valve"))
    assert list(gate.step(1, pump, bypass)) == ["bypass_valve", "solar_pump"]
    assert list(gate.step(2, pump, tank)) == ["tank_valve", "bypass_valve"]
    assert list(gate.step(3)) == ["solar_pump", "tank_valve"]


REQUESTS = st.builds(
    ask,
    st.sampled_from(["solar_pump", "bypass_valve", "tank_valve", "supply_setpoint", "unknown"]),
    st.floats() | st.sampled_from([0.0, 1.0]),
    st.sampled_from([priority.value for priority in Priority]),
    st.floats(0, 1000),
)
SENSORS = st.dictionaries(st.sampled_from(["collector", "tank_top"]), st.floats(0, 200))


@given(st.lists(st.tuples(st.lists(REQUESTS, max_size=8), SENSORS), max_size=10))
def test_no_request_gets_past_a_protection_or_a_limit(cycles):
    gate = Gate(SIMULATED)
    for minute, (requests, values) in enumerate(cycles):
        sent = gate.step(minute * 60, *requests, **values)
        assert 20 <= float(sent.get("supply_setpoint", 20)) <= 75
        if sent["solar_pump"] == "ON":
            assert "ON" in (sent["bypass_valve"], sent["tank_valve"])
            assert values.get("collector", 0) < 130
            assert values.get("tank_top", 0) < 75
