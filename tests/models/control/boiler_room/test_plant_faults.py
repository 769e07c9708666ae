"""The office's controller and gate together, with things that fail or are overruled."""

import pytest

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController
from boilerhouse_models.control.gate.cycle import gate_step, gate_stop
from boilerhouse_models.control.gate.state import Decision
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.evaluation.heating_curves import by_rule
from boilerhouse_models.simulation.plants.office.devices import OfficeDevices
from boilerhouse_models.simulation.plants.weather import Weather
from boilerhouse_models.site.parser import parse_site
from tests.support.boiler_room import NOON, Room
from tests.support.sites import HEAD, OFFICE, site_of

SITE = site_of(OFFICE)


def running(text=OFFICE, outdoor_c=8, start_s=NOON):
    site = site_of(text)
    simulation = OfficeDevices(start_s, site.timezone, 1, lambda *_: Weather(outdoor_c, 3, 0, 0, 0))
    return ClosedLoop(site, simulation, BoilerRoomController(site, by_rule()), logged=True)


def minutes(loop, count):
    loop.run_until(loop.simulation.time_s + 60 * count)
    return {name: state.decision.value for name, state in loop.actuator_states.items()}


def override(loop, actuator, value):
    loop.overrides = [Request(actuator, value, Priority.MANUAL, "user", "", 3e9)]


@pytest.mark.parametrize(
    ("point", "actuator", "percent"),
    [("b1_water", "b1_firing", 0), ("rad_supply", "rad_valve", 25)],
)
def test_a_loop_that_has_lost_its_sensor_goes_to_a_known_position(point, actuator, percent):
    loop = running(
        OFFICE.replace(
            f"  {point}: {{unit: degC, topic: office/", f"  {point}: {{unit: degC, topic: dead/"
        )
    )
    assert max(minutes(loop, 1)[actuator] for _ in range(30)) == percent
    assert any(alarm.id.endswith(point) for alarm in loop.state.alarms)


def test_a_boiler_held_off_by_hand_gets_a_steady_stand_in_and_comes_back():
    loop = running()
    override(loop, "b1_enable", 0)
    minutes(loop, 30)
    assert all(minutes(loop, 5)["b2_pump"] for _ in range(18))
    assert [alarm.id for alarm in loop.state.alarms] == ["boiler.boiler_1:no_start"]
    loop.overrides = []
    assert (minutes(loop, 45)["b1_pump"], loop.state.alarms) == (1, ())


def test_frost_protection_opens_a_valve_that_was_shut_by_hand():
    loop = running()
    override(loop, "rad_valve", 0)
    room = loop.simulation.office.circuits["radiators"].room
    room.air_c = room.inner_wall_c = room.outer_wall_c = 4
    assert minutes(loop, 10)["rad_valve"] > 50


def test_an_air_handlers_coil_is_kept_warm_in_a_frosty_night():
    values = {
        "outdoor": -15,
        "header": 8,
        "tank_top": 58,
        "tank_bottom": 58,
        "b1_water": 8,
        "cooling_load": 0,
    }
    site = SITE.model_copy(update={"zones": {"air_handlers": SITE.zones["air_handlers"]}})
    room = Room(site, NOON + 12 * 3600, **values).step()
    assert (room.asked["air_pump"], room.asked["b1_enable"]) == (1, 1)


def test_the_night_cap_holds_the_flames_and_bars_a_burner_that_cannot_go_so_low():
    cap = "header: header, night_cap: {max_kw: 80, periods: [{from: '22:00', to: '06:00'}]},"
    loop = running(OFFICE.replace("header: header,", cap), -10, NOON + 12 * 3600)
    for _ in range(90):
        minutes(loop, 1)
        assert sum(boiler.output_kw for boiler in loop.simulation.office.boilers.values()) < 80.5
    assert loop.simulation.office.boilers["boiler_1"].output_kw > 75


def test_no_burner_is_lit_before_the_first_readings_have_had_time_to_come():
    room = Room(SITE).step()
    assert "b1_enable" not in room.step(119).asked
    assert room.step(1).asked["b1_enable"] == 1


def test_a_burner_lit_by_hand_with_no_controller_has_its_return_guarded():
    requests = [Request("b2_enable", 1, Priority.MANUAL, "", "", 3e9)]
    _, states = gate_step(Snapshot(SITE, {"b2_return": 20, "b2_flow": 1}), requests, {}, NOON)
    assert [states[name].decision.value for name in ("b2_enable", "b2_valve", "b2_firing")] == [
        1,
        0,
        0,
    ]


def test_a_boiler_that_is_safe_when_on_is_left_on_even_if_it_was_idle():
    site = site_of(OFFICE.replace("safe: null}", "safe: true}"))
    sent = {c.actuator: c.payload for c in gate_stop(Snapshot(site, {"b1_flow": 0}), {}, NOON)[0]}
    assert (sent["b1_pump"], sent["b1_enable"]) == ("ON", "ON")


def test_an_unmixed_circuit_shares_its_time_when_another_needs_hotter_water():
    site = site_of(
        HEAD,
        """
points: {outdoor: {unit: degC}}
actuators: {cool: {kind: switch, topic: a}, hot: {kind: switch, topic: b}}
zones:
  cool: {outdoor: outdoor, control: curve, pump: cool, design_supply_c: 50}
  hot: {outdoor: outdoor, control: curve, pump: hot, design_supply_c: 90}
""",
    )
    room = Room(site, outdoor=0)
    asked = [room.step(60).asked for _ in range(60)]
    assert [sum(a[pump] for a in asked) for pump in ("cool", "hot")] == [20, 60]


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        (", safe: null}", "}", "all are switched off when Boilerhouse stops"),
        (", max_age_s: 120", "", "Lower its 'max_age_s'"),
    ],
)
def test_check_warns_of_what_would_leave_the_building_cold(old, new, note):
    assert parse_site(OFFICE.encode(), {})[1] == []
    assert any(
        note in warning.message for warning in parse_site(OFFICE.replace(old, new).encode(), {})[1]
    )


@pytest.mark.parametrize(
    ("priority", "audited"), [(Priority.CONTROLLER, False), (Priority.PROTECTION, True)]
)
def test_a_loops_next_move_is_audited_only_if_it_becomes_a_protection(priority, audited):
    before = Decision(30, 30, Priority.CONTROLLER, "loop:radiators.supply")
    assert Decision(35, 35, priority, before.source).differs_from(before) == audited
