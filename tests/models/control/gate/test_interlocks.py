"""The gate's protections on the office plant, whatever is asked and whichever sensors fail."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.control.gate.cycle import gate_points, gate_step, gate_stop
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.simulation.plants.office.own_control import under_own_control
from tests.support.sites import OFFICE, site_of

SITE = site_of(OFFICE)
WELL = {
    name: 60
    if name.endswith(("water", "return"))
    else 40
    if "supply" in name or "tank_" in name
    else 20
    if name.endswith(("room", "outdoor"))
    else 1
    for name in gate_points(SITE)
    if not name.endswith(("flame", "running", "lockout"))
}


class Gate:
    def __init__(self, site=SITE):
        self.site, self.states, self.now_s = site, {}, 1e9

    def step(self, asked, later_s=1, manual=(), **readings):
        self.now_s += later_s
        values = {name: value for name, value in (WELL | readings).items() if value is not None}
        requests = [
            Request(
                name, value, Priority.MANUAL if name in manual else Priority.CONTROLLER, "", "", 2e9
            )
            for name, value in asked.items()
        ]
        self.commands, self.states = gate_step(
            Snapshot(self.site, values), requests, self.states, self.now_s
        )
        return {name: state.decision.value for name, state in self.states.items()}


RUN = {"b2_enable": 1, "b2_pump": 1, "b2_valve": 100, "b2_firing": 80}


def test_a_burner_waits_for_flow_and_is_commanded_after_its_pump():
    gate = Gate()
    assert gate.step(RUN, b2_flow=0, b2_enable_state=0)["b2_enable"] == 0
    assert gate.step(RUN)["b2_enable"] == 1
    gate.step(RUN, 60)
    order = [command.actuator for command in gate.commands]
    assert order.index("b2_pump") < order.index("b2_enable")


def test_a_pump_switched_off_by_hand_stops_its_burner_at_once_and_runs_on():
    gate, stop = Gate(), RUN | {"b2_pump": 0}
    gate.step(RUN)
    seen = [gate.step(stop, later_s, ["b2_pump"]) for later_s in (1, 179, 1)]
    assert [(s["b2_enable"], s["b2_pump"]) for s in seen] == [(0, 1), (0, 1), (0, 0)]


def test_a_burner_switched_on_by_hand_gets_its_pump():
    decided = Gate().step({"b2_enable": 1, "b2_pump": 0}, manual=["b2_enable"])
    assert (decided["b2_enable"], decided["b2_pump"]) == (1, 1)


def test_a_boilers_minimum_times_bind_people_too():
    gate, off = Gate(), RUN | {"b2_enable": 0}
    gate.step(RUN)
    assert [gate.step(off, s, ["b2_enable"])["b2_enable"] for s in (599, 1)] == [1, 0]
    assert [gate.step(RUN, s, ["b2_enable"])["b2_enable"] for s in (599, 1)] == [0, 1]


def test_a_dead_flow_switch_stops_a_compressor_but_not_the_heating():
    decided = Gate().step(RUN | {"c1_enable": 1, "c1_pump": 1}, b2_flow=None, c1_flow=None)
    assert (decided["b2_enable"], decided["c1_enable"]) == (1, 0)


@pytest.mark.parametrize(
    ("return_c", "opening"), [(55, 100), (51, 50), (47, 0), (20, 0), (None, 25)]
)
def test_a_cold_return_closes_the_boilers_valve(return_c, opening):
    assert Gate().step(RUN, b2_return=return_c)["b2_valve"] == opening


def test_a_conventional_boiler_gets_no_setpoint_that_would_chill_its_return():
    asked = {"b2_enable": 1, "b2_pump": 1, "boiler_2_setpoint": 40, "boiler_1_setpoint": 40}
    decided = Gate(under_own_control(SITE)).step(asked)
    assert (decided["boiler_2_setpoint"], decided["boiler_1_setpoint"]) == (65, 40)


@pytest.mark.parametrize(
    ("point", "limit_c", "asked", "actuator"),
    [
        ("b2_water", 100, RUN, "b2_enable"),
        ("coil_supply", 58, {"coil_valve": 20}, "coil_valve"),
        ("tank_top", 80, {"tank_pump": 1}, "tank_pump"),
    ],
)
def test_a_maximum_holds_until_the_sensor_shows_that_it_has_cooled(point, limit_c, asked, actuator):
    gate, course = Gate(), (limit_c - 0.1, limit_c, None, limit_c - 5, limit_c - 5.1)
    decided = [gate.step(asked, 700, asked, **{point: value})[actuator] for value in course]
    assert [bool(value) for value in decided] == [True, False, False, False, True]


def test_a_stopping_gate_leaves_the_pump_of_a_hot_boiler_running():
    gate = Gate()
    gate.step(RUN)
    sent = {
        c.actuator: c.payload
        for c in gate_stop(Snapshot(SITE, WELL), gate.states, gate.now_s + 1)[0]
    }
    assert (sent["b2_enable"], sent["b2_pump"]) == ("OFF", "ON")


def _reading(name):
    return st.none() | (
        st.floats(0, 130) if SITE.points[name].unit == "degC" else st.sampled_from([0, 1])
    )


_WISH = st.tuples(st.sampled_from([0, 1, 1]) | st.floats(-50, 200), st.sampled_from(Priority))
_MOMENT = st.tuples(
    st.fixed_dictionaries({name: st.none() | _WISH for name in SITE.actuators}),
    st.fixed_dictionaries(
        {name: _reading(name) for name in sorted(set(gate_points(SITE))) if "valve" not in name}
    ),
    st.sampled_from([-3600, 1, 60, 900]),
)


@settings(max_examples=120)
@given(st.lists(_MOMENT, min_size=1, max_size=4))
def test_no_request_and_no_sensor_failure_gets_past_the_protections(moments):
    states, now_s = {}, 1e9
    for wishes, readings, later_s in moments:
        now_s += later_s
        values = {name: value for name, value in readings.items() if value is not None}
        requests = [Request(name, *wish, "", "", 2e9) for name, wish in wishes.items() if wish]
        _, states = gate_step(Snapshot(SITE, values), requests, states, now_s)
        sent = {name: state.decision.value for name, state in states.items()}
        for machine in (SITE.boilers | SITE.chillers).values():
            assert sent[machine.enable] == 0 or sent[machine.pump] != 0
            if sent[machine.enable]:
                assert sent[machine.pump] == 1
                assert values.get(machine.flow) != 0
        for chiller in SITE.chillers.values():
            assert not sent[chiller.enable] or values.get(chiller.flow) == 1
        for boiler in SITE.boilers.values():
            if values.get(boiler.temperature, 0) >= boiler.max_c:
                assert (sent[boiler.enable], sent[boiler.firing or boiler.second_stage]) == (0, 0)
            if boiler.return_valve and sent[boiler.enable] != 0:
                most = 12.5 * max(values.get(boiler.return_point, 49) - 47, 0)
                assert (sent[boiler.return_valve] or 0) <= most + 1e-6
        for zone in SITE.zones.values():
            if zone.valve and values.get(zone.supply, 0) >= zone.max_supply_c:
                assert sent[zone.valve] == 0
        if max(values.get("tank_top", 0), values.get("tank_bottom", 0)) >= 80:
            assert sent["tank_pump"] == 0


@pytest.mark.parametrize(("flame", "starts"), [(0, 1), (1, 0)])
def test_the_first_order_to_stay_off_earns_a_pause_only_if_the_burner_was_lit(flame, starts):
    gate = Gate()
    gate.step({}, b2_flame=flame, b2_enable_state=flame)
    assert gate.step(RUN)["b2_enable"] == starts
