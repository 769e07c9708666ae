"""Frost protection in the gate, against overrides and with no controller alive."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.gate.arbitration import at_share
from boilerhouse_models.control.gate.cycle import gate_step, gate_stop
from boilerhouse_models.control.gate.frost_detection import (
    FrostState,
    end_frost,
    frost_alarms,
    watch_frost,
)
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.simulation.plants.office.own_control import under_own_control
from tests.support.boiler_room import NOON, new_solver
from tests.support.sites import HEAD, OFFICE, ROOT, SIMULATED, SOLAR, site_of

PLANT = """
points:
  a: {unit: degC, topic: a}
  b: {unit: degC, topic: b}
  outdoor: {unit: degC, topic: outdoor}
  water: {unit: degC, topic: water}
  tank: {unit: degC, topic: tank}
actuators:
  setpoint: {kind: number, topic: setpoint, min: 20, max: 85, max_change_per_min: 1}
  pump: {kind: switch, topic: pump, min_off_s: 900}
zones:
  flats: {temperature: [a, b], outdoor: outdoor, pump: pump}
boilers:
  gas: {type: condensing, max_kw: 60, setpoint: setpoint, temperature: water}
hot_water:
  tank: {temperature: tank, volume_l: 300, coil_kw: 20, limit_c: 70}
"""
SITE, OFFICE_SITE = site_of(HEAD, PLANT), site_of(OFFICE)
FLOWING = {"b1_flow": 1, "b2_flow": 1, "b3_flow": 1, "outdoor": 5, "header": 30}
FLOWING |= {f"b{n}_water": 30 for n in (1, 2, 3)} | {"rad_supply": 25}


class Gate:
    """Every actuator is overridden to its lowest, unless `asked` says otherwise."""

    def __init__(self, site=SITE, **values):
        self.site, self.values, self.now_s = site, values, 1.8e9
        self.states, self.frost = {}, FrostState()
        self.asked = {name: at_share(actuator, 0) for name, actuator in site.actuators.items()}

    def step(self, later_s=1, **changes):
        self.now_s += later_s
        self.values = {k: v for k, v in (self.values | changes).items() if v is not None}
        requests = [Request(n, v, Priority.MANUAL, "", "", 3e9) for n, v in self.asked.items()]
        self.frost = watch_frost(self.snapshot, self.frost, self.now_s)
        _, self.states = gate_step(self.snapshot, requests, self.states, self.now_s, self.frost)
        return {name: state.decision.value for name, state in self.states.items()}

    def end(self, zone):
        self.frost = end_frost(self.snapshot, self.frost, zone, self.now_s)

    @property
    def snapshot(self):
        return Snapshot(self.site, self.values)

    @property
    def alarms(self):
        return [alarm.id for alarm in frost_alarms(self.snapshot, self.frost)]


def test_a_cold_flat_beats_an_override_of_the_boilers_setpoint_at_once():
    gate = Gate(a=21, b=21, outdoor=-8)
    assert gate.step() == {"setpoint": 20, "pump": 0}
    assert (gate.step(a=3), gate.alarms) == ({"setpoint": 70, "pump": 1}, ["zone.flats:frost"])


def test_it_holds_while_the_sensor_is_silent_and_until_it_reads_warm():
    gate = Gate(a=3, b=21, outdoor=-8)
    gate.step()
    for reading in (None, 8.9):
        assert (gate.step(9e5, a=reading)["setpoint"], gate.alarms) == (70, ["zone.flats:frost"])
    assert (gate.step(a=9)["pump"], gate.alarms) == (0, [])


def test_it_outlasts_the_renaming_of_its_zone():
    gate = Gate(a=3)
    gate.step()
    gate.site = site_of(HEAD, PLANT.replace("flats:", "north:"))
    assert (gate.step(a=None)["pump"], gate.alarms) == (1, ["zone.north:frost"])


def test_a_person_ends_it_for_a_silent_sensor_until_that_reads_cold_again():
    gate = Gate(a=3)
    gate.step()
    gate.step(a=None)
    gate.end("flats")
    assert (gate.step()["pump"], gate.alarms) == (0, [])
    assert gate.step(a=3)["pump"] == 1


def test_a_sensor_that_a_person_has_overruled_is_ignored_for_a_day_and_no_other_is():
    gate = Gate(a=3, b=21)
    gate.step()
    gate.end("flats")
    assert (gate.step()["pump"], gate.alarms) == (0, ["zone.flats:frost_ignored"])
    assert [gate.step(b=b)["pump"] for b in (3, 21)] == [1, 0]
    assert (gate.step(86_400)["pump"], gate.alarms) == (1, ["zone.flats:frost"])


@pytest.mark.parametrize("outdoor_c", [-8, 5, 15])
def test_one_wrong_sensor_does_not_cook_the_other_flats(outdoor_c):
    """The radiators are a fifth larger than the site file says."""
    gate, room_c, course_c = Gate(a=3, outdoor=outdoor_c), 21.0, []
    gate.asked = {}
    for _ in range(6 * 24 * 5):
        supply_c = gate.step(600, b=room_c)["setpoint"]
        room_c += (1.2 * 33 / 49 * max(supply_c - room_c, 0) - (room_c - outdoor_c)) / (6 * 40)
        course_c.append(room_c)
    assert 21 < min(course_c) <= max(course_c) < 24.5
    assert gate.alarms == ["zone.flats:frost"]


def test_a_wrong_warm_sensor_beside_a_cold_room_leaves_the_curve():
    assert Gate(a=3, b=42, outdoor=-8).step() == {"setpoint": 64, "pump": 1}


@pytest.mark.parametrize("name", sorted(p.name for p in (ROOT / "deploy/examples").glob("*.yaml")))
def test_each_example_gets_its_highest_supply(name):
    site = site_of((ROOT / "deploy/examples" / name).read_text())
    (zone,) = site.zones.values()
    decided = Gate(site, **{zone.temperature[0]: 3}).step()
    assert decided[zone.supply_setpoint] == site.actuators[zone.supply_setpoint].max


def test_it_takes_the_whole_way_from_one_burner_to_the_zone_and_nothing_else():
    decided = Gate(OFFICE_SITE, **FLOWING).step(rad_room=3)
    raised = {name: value for name, value in decided.items() if value}
    assert raised == {
        "rad_pump": 1, "rad_valve": 100, "b1_enable": 1, "b1_pump": 1, "b1_firing": 100,
    }  # fmt: skip


def test_a_boiler_with_its_own_controller_gets_a_setpoint():
    decided = Gate(under_own_control(OFFICE_SITE), **FLOWING).step(rad_room=3)
    assert (decided["b1_enable"], decided["boiler_1_setpoint"] >= 85) == (1, True)


def test_it_passes_over_a_locked_out_boiler_and_calls_in_more_while_the_header_is_cold():
    gate = Gate(OFFICE_SITE, **FLOWING, rad_room=3, b1_lockout=1, b3_return=60)
    seen = [gate.step(later_s) for later_s in (1, 599, 1)]
    assert [[s[f"b{n}_enable"] for n in (1, 2, 3)] for s in seen] == [[0, 1, 0]] * 2 + [[0, 1, 1]]
    assert (seen[-1]["b3_stage"], seen[-1]["b3_valve"], seen[-1]["b2_valve"]) == (1, 100, 25)


def test_with_no_controller_it_holds_a_burner_and_a_valve_near_their_temperatures():
    gate, water_c, supply_c, opening, course = Gate(OFFICE_SITE, **FLOWING), 30.0, 20.0, 0.0, []
    for _ in range(720):
        sent = gate.step(10, coil_room=3, b1_water=water_c, header=water_c, coil_supply=supply_c)
        opening += min(max(sent["coil_valve"] / 100 - opening, -1 / 15), 1 / 15)
        heat_kw = sent["b1_enable"] * (36 + 1.44 * sent["b1_firing"])
        water_c += (heat_kw - 1.5 * (supply_c - 3)) / 400
        supply_c += (25 + opening * (water_c - 25) - supply_c) / 6
        course.append(supply_c)
    assert 38 < min(course[360:]) <= max(course) < 55


@settings(max_examples=60)
@given(st.floats(0, 130), st.floats(0, 130), st.sampled_from([0, 1]))
def test_limits_and_flow_win_over_frost(water_c, supply_c, flow):
    values = FLOWING | {"b1_water": water_c, "rad_supply": supply_c, "b1_flow": flow}
    decided = Gate(OFFICE_SITE, **values).step(rad_room=3)
    assert not decided["b1_enable"] or (flow and water_c < 100)
    assert not decided["rad_valve"] or supply_c < 97


def test_a_valve_whose_safe_value_is_shut_opens_a_quarter_without_its_reading():
    site = site_of(OFFICE.replace("rad_valve_state, min: 0,", "rad_valve_state, safe: 0, min: 0,"))
    assert Gate(site, rad_room=3).step()["rad_valve"] == 25


def test_a_stopping_gate_leaves_the_pump_on_but_no_directly_fired_burner():
    gate = Gate(OFFICE_SITE, **FLOWING, coil_room=3)
    gate.step(b1_lockout=1)
    sent = {
        c.actuator: c.payload for c in gate_stop(gate.snapshot, gate.states, 2e9, gate.frost)[0]
    }
    assert (sent["coil_pump"], sent["b2_enable"]) == ("ON", "OFF")


def test_freezing_boiler_water_is_heated_until_it_reads_warm():
    gate = Gate(a=21)
    assert [gate.step(water=c)["setpoint"] for c in (5, 4.9, None, 14.9)] == [20, 30, 30, 30]
    assert gate.alarms == ["boiler_room.header:frost"]
    assert (gate.step(60, water=15)["setpoint"], gate.alarms) == (29, [])


def test_an_air_handlers_coil_keeps_its_pump_and_gets_heat_when_the_header_is_cold():
    gate = Gate(OFFICE_SITE, **FLOWING)
    assert [gate.step(outdoor=c)["air_pump"] for c in (3, 2, None, 4, -8)] == [0, 1, 1, 0, 1]
    assert [gate.step(header=c, b1_water=c)["b1_enable"] for c in (15, 14)] == [0, 1]


def test_a_tank_with_no_pump_limits_the_boiler_even_in_frost_and_when_it_falls_silent():
    gate = Gate(a=3)
    assert [gate.step(tank=c)["setpoint"] for c in (69, 70, None, 65, 64)] == [70, 60, 60, 60, 70]


def test_an_override_cannot_charge_an_unread_tank_from_a_scalding_header():
    gate = Gate(OFFICE_SITE)
    gate.asked["tank_pump"] = 1
    assert [gate.step(header=c)["tank_pump"] for c in (70, 85)] == [1, 0]


def test_a_full_solar_tank_stays_full_when_only_its_top_sensor_falls_silent():
    site = site_of(SIMULATED)
    (loop,) = site.solar.values()
    gate = Gate(site, **{loop.tank: 40, loop.collector: 90})
    gate.asked |= {"solar_pump": 1, "tank_valve": 1}
    assert [gate.step(600, tank_top=c)["solar_pump"] for c in (75, None, 60)] == [0, 0, 1]


def test_an_override_cannot_slow_a_solar_pump_that_thaws_its_collector():
    speed = "  speed: {kind: number, topic: speed, min: 0, max: 100}\nsolar:"
    text = SOLAR.replace("solar:\n", speed + "\n")
    site = site_of(
        HEAD, text.replace("pump: pump}", "pump: pump, speed: speed, frost_protection: true}")
    )
    gate = Gate(site, tank=40)
    assert [gate.step(collector=c) for c in (1, None)] == [{"pump": 1, "speed": 100}] * 2


def test_the_boiler_service_follows_the_gates_frost_and_its_end():
    plant = Controllers(SITE, BoilerRoomController(SITE, optimising(new_solver())))

    def supply_c(**rooms):
        for _ in range(2):
            plant.step({"outdoor": 10, "water": 50, "tank": 58} | rooms, NOON)
        return plant.actuator_states["setpoint"].decision.requested

    assert [supply_c(a=3, b=21), supply_c(b=21)] == [70, 70]
    assert [alarm.id for alarm in plant.alarms].count("zone.flats:frost") == 1
    assert supply_c(a=21, b=21) < 70
