"""The controller and the gate with a heat pump beside a boiler."""

from dataclasses import replace

import pytest

from boilerhouse_models.control.boiler_room.heat_pump_meters import cop_factor, observe_meters
from boilerhouse_models.control.boiler_room.machines import observe_machine
from boilerhouse_models.control.boiler_room.state import HeatPumpState, MachineState
from boilerhouse_models.control.gate.cycle import gate_points
from boilerhouse_models.control.gate.frost_detection import FrostState
from boilerhouse_models.control.gate.frost_protection import FrostProtection
from boilerhouse_models.control.gate.interlocks import Interlocks
from boilerhouse_models.control.gate.state import ActuatorState, Decision
from boilerhouse_models.control.planning.problem import PlanningError
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.heat_source import OperatingPoint
from tests.support.boiler_room import NOON, Room
from tests.support.heat_pumps import SG_READY, hybrid_room, hybrid_site, running

TANK = {"tank": {"temperature": "tank", "volume_l": 1000, "coil_kw": 30, "pump": "charge"}}
DEAR_AFTERNOON = {"per_kwh": 0.1, "periods": [{"from": "13:00", "to": "20:00", "per_kwh": 0.3}]}


class BrokenSolver:
    def heat(self, problem):
        raise PlanningError("it is broken")

    store = heat


def by_rule(site, **changes):
    values = {"room": 21, "outdoor": 3, "water": 42, "signal": 0, "fault": 0}
    return Room(site, NOON, BrokenSolver(), **values | changes).step()


@pytest.mark.parametrize("start", [hybrid_room, by_rule])
@pytest.mark.parametrize(("per_kwh", "cheaper"), [(-0.05, "air"), (0.25, "air"), (0.45, "gas")])
def test_the_cheaper_source_runs_and_says_why(start, per_kwh, cheaper):
    room = start(hybrid_site(power={"per_kwh": per_kwh}))
    assert running(room) == {cheaper}
    assert room.state.reasons[cheaper].startswith("The cheapest heat now")


@pytest.mark.parametrize(
    ("air", "values", "said"),
    [
        ({"max_supply_c": 36}, {}, "36 °C at most"),
        ({"min_source_c": 4}, {}, "source is below 4"),
        ({"blocked": "signal"}, {"signal": 1}, "Blocked by the grid"),
        ({"blocked_periods": [{"from": "11:00", "to": "13:00"}]}, {}, "Blocked by the grid"),
        ({"limited": "signal", "limited_kw": 4.2}, {"signal": 1}, "limit of 4.2 kW"),
        ({"lockout": "signal"}, {"signal": 1}, "locked out"),
    ],
)
def test_the_boiler_runs_where_the_heat_pump_must_not(air, values, said):
    room = hybrid_room(hybrid_site(air), **values)
    assert (running(room), room.plan.boilers["air"].output_kw[0]) == ({"gas"}, 0)
    assert said in room.state.reasons["air"]


def test_a_power_limit_holds_in_the_plan_and_is_sent():
    air = {"limited": "signal", "limited_kw": 4.2, "power_cap": "cap"}
    room = hybrid_room(hybrid_site(air), signal=1, water=35)
    planned = room.plan.boilers["air"]
    assert planned.output_kw[0] / planned.efficiency[0] == pytest.approx(4.2, abs=0.05)
    assert (running(room), room.asked["cap"]) == ({"air", "gas"}, 4.2)


def test_a_block_ends_a_minimum_run_time_also_in_the_gate():
    site = hybrid_site({"blocked": "signal"})
    assert running(by_rule(site).step(60, signal=1)) == {"gas"}
    decisions = {name: Decision(1) for name in site.actuators}
    states = dict.fromkeys(decisions, ActuatorState())
    Interlocks(site, {"signal": 1}, decisions, states, NOON, FrostState()).apply()
    assert decisions["air_on"].value == 0
    assert "signal" in gate_points(site)


def test_a_heat_pump_gives_what_it_can_when_the_boiler_is_locked_out():
    room = hybrid_room(hybrid_site({"max_supply_c": 36}), fault=1)
    assert (running(room), room.asked["air_c"]) == ({"air"}, 36)


@pytest.mark.parametrize(("air", "dead"), [({}, "air"), ({"max_supply_c": 36}, "gas")])
def test_the_other_takes_over_from_a_source_that_fails_with_no_signal(air, dead):
    site = hybrid_site(air, {"schedule": [{"from": "00:00", "to": "24:00"}]})
    room, helped = by_rule(site.model_copy(update={"boiler_room": _header(site)})), []
    for _ in range(96):
        helped.append(bool(running(room) - {dead}))
        room.step(300, water=42 if helped[-1] else 25)
    assert any(helped[:6])
    assert sum(helped) > 0.8 * len(helped)


def _on_one_header(room, dead, hours):
    """The water follows the highest setpoint of a source that works, or else cools."""
    seen = []
    for _ in range(12 * hours):
        aims_c = [room.asked[f"{name}_c"] for name in running(room) - {dead}]
        room.step(300, water=max([*aims_c, room.values["water"] - 4]))
        seen.append((running(room), "heat_pump.air:no_start" in room.alarms))
    return seen


@pytest.mark.parametrize(("per_kwh", "dead"), [(0.2, "air"), (0.45, "gas")])
def test_a_stand_in_stays_until_the_failed_source_heats_again(per_kwh, dead):
    site = hybrid_site({}, {"schedule": [{"from": "00:00", "to": "24:00"}]}, {"per_kwh": per_kwh})
    room = by_rule(site.model_copy(update={"boiler_room": _header(site)}))
    failed = _on_one_header(room, dead, 7)
    assert failed[6:] == [({"air", "gas"}, dead == "air")] * 78
    assert _on_one_header(room, None, 2)[13:] == [({dead}, False)] * 11


def test_a_failed_source_is_tried_alone_after_eight_hours_and_briefly():
    room = by_rule(hybrid_site({}, {"schedule": [{"from": "00:00", "to": "24:00"}]}))
    seen = _on_one_header(room, "air", 12)[6:]
    assert 0 < sum("gas" not in names for names, _ in seen) <= 3
    assert all(alarmed for _, alarmed in seen)


@pytest.mark.parametrize(("water_c", "gives_up"), [(70, False), (42, True)])
def test_resting_in_the_water_of_a_disinfection_is_no_failure_to_start(water_c, gives_up):
    site, state = hybrid_site(), MachineState(on=True, burning=True)
    snapshot = Snapshot(site, {"water": water_c}, {"air_on": 0})
    for step in range(12):
        state = observe_machine(snapshot, site.heat_pumps["air"], state, NOON + 300 * step)
    assert bool(state.gave_up) == gives_up


def _header(site):
    return site.boiler_room.model_copy(update={"header": "water"})


def test_the_heat_pump_reheats_the_tank_and_the_boiler_disinfects_it():
    room = by_rule(hybrid_site(hot_water=TANK), tank=49, water=56)
    assert (running(room), room.asked["air_c"], room.asked["charge"]) == ({"air"}, 58, 1)
    assert room.plan.tanks["tank"].stop_c[0] == 54
    tank = replace(room.state.tanks["tank"], disinfecting_since_s=room.now_s)
    room.state = replace(room.state, tanks={"tank": tank})
    assert (running(room.step(660)), room.asked["gas_c"]) == ({"gas"}, 77)


def test_tank_and_buffer_are_charged_before_dear_hours():
    buffered = {"header": "water", "buffer": {"volume_l": 3000}}
    site = hybrid_site({}, {"supply_setpoint": "mixed_c"}, DEAR_AFTERNOON, boiler_room=buffered)
    room = hybrid_room(site)
    assert room.plan.buffer_c[3] > 50
    assert room.plan.boilers["air"].output_kw[4] == room.plan.boilers["gas"].output_kw[4] == 0
    assert room.step(1800, water=47).asked["air_c"] > room.asked["mixed_c"] + 4
    assert running(room.step(1800, water=52)) == set()
    assert not any(hybrid_room(hybrid_site(boiler_room=buffered)).plan.buffer_c)
    plan = hybrid_room(hybrid_site(power=DEAR_AFTERNOON, hot_water=TANK), tank=51).plan
    assert max(plan.tanks["tank"].start_c[:4]) > 51


def test_sg_ready_keeps_to_its_block_times_and_never_closes_both():
    room, states = by_rule(hybrid_site(SG_READY, power={"per_kwh": 0.6})), ""
    for _ in range(24):
        states += str(int(room.asked["sg_1"] + 2 * room.asked["sg_2"]))
        room.step(1800)
    assert [len(block) for block in states.split("0") if block] == [4, 4, 4]
    cheap = by_rule(hybrid_site(SG_READY, power=DEAR_AFTERNOON | {"per_kwh": -0.1}))
    assert (cheap.asked["sg_1"], cheap.asked["sg_2"]) == (0, 1)


@pytest.mark.parametrize(("share", "factor"), [(0.8, 0.82), (0.45, 0.6), (0.001, 1.0)])
def test_meters_correct_the_data_sheet_within_bounds(share, factor):
    site = hybrid_site({"heat": "made", "electricity": "taken"})
    unit, state = site.heat_pumps["air"], HeatPumpState()
    cop = share * unit.efficiency_at(OperatingPoint(42, 37, 3))
    for step in range(49):
        made_kwh = 25 * step * min(2 * share, 1)
        values = {"outdoor": 3, "water": 42, "made": made_kwh, "taken": made_kwh / cop}
        snapshot, machine = Snapshot(site, values), MachineState(on=True)
        state = observe_meters(snapshot, unit, state, machine, NOON + 1800 * step, 1800)
    assert cop_factor(unit, state) == pytest.approx(factor, abs=0.02)


def test_frost_protection_starts_a_source_that_can_deliver():
    site = hybrid_site({"min_source_c": -10})
    decisions = {name: Decision(int(name == "air_on")) for name in site.actuators}
    FrostProtection(site, {"outdoor": -15}, FrostState(cold_water=True), decisions, {}).apply()
    assert decisions["gas_on"].value == 1
