"""Boilers in cascade, prices and the night cap."""

import time
from decimal import Decimal
from itertools import pairwise

import cvxpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.planning.optimiser import Optimiser
from boilerhouse_models.control.planning.problem import PlanningError
from tests.support.boiler_room import NOON, Room
from tests.support.sites import HEAD, site_of

NEW = "type: condensing, max_kw: 60"
OLD = "type: conventional, max_kw: 60"


def plant(*boilers, rest="", zone="learn: false"):
    """One zone of 100 kW, and boilers b0, b1 and so on that take a setpoint."""
    numbers = range(len(boilers))
    return site_of(
        HEAD,
        "points:\n",
        *(f"  {name}: {{unit: degC}}\n" for name in ("room", "outdoor", "header")),
        *(f"  fault{n}: {{unit: bool}}\n  water{n}: {{unit: degC}}\n" for n in numbers),
        "actuators:\n  supply: {kind: number, topic: s, min: 20, max: 75}\n",
        *(f"  b{n}: {{kind: switch, topic: b{n}}}\n" for n in numbers),
        *(f"  set{n}: {{kind: number, topic: set{n}, min: 20, max: 90}}\n" for n in numbers),
        "boilers:\n",
        *(
            f"  b{n}: {{{keys}, enable: b{n}, setpoint: set{n},"
            f" lockout: fault{n}, temperature: water{n}}}\n"
            for n, keys in enumerate(boilers)
        ),
        "zones:\n  flats: {temperature: room, outdoor: outdoor, supply_setpoint: supply,",
        f" design_heat_kw: 100, schedule: [{{from: '00:00', to: '24:00'}}], {zone}}}\n",
        rest if "boiler_room" in rest else rest + "\nboiler_room: {header: header}",
    )


def started(site, outdoor_c, **options):
    faults = {name: 0 for name in site.points if name.startswith("fault")}
    waters = {name: 60 for name in site.points if name.startswith("water")}
    return Room(
        site, **{"room": 21, "outdoor": outdoor_c, "header": 90} | faults | waters | options
    ).step()


def firing(room):
    return [name for name in room.site.boilers if room.asked[name]]


def total_kw(room):
    return np.sum([boiler.output_kw for boiler in room.plan.boilers.values()], axis=0)


class Broken:
    def heat(self, problem):
        raise PlanningError("it is broken")


@pytest.mark.parametrize("options", [{}, {"solver": Broken()}], ids=["planned", "by rule"])
@pytest.mark.parametrize(("outdoor_c", "expected"), [(8, ["b1"]), (-10, ["b0", "b1"])])
def test_the_condensing_boiler_leads_and_the_other_helps_in_the_cold(outdoor_c, expected, options):
    assert firing(started(plant(OLD, NEW), outdoor_c, **options)) == expected


def test_the_next_boiler_stands_in_at_once_for_one_that_locks_out():
    room = started(plant(NEW, OLD), 8).step(5, fault0=1)
    assert (firing(room), room.alarms) == (["b1"], ["boiler.b0:lockout"])
    assert room.state.reasons["b0"] == "Out of use: it is locked out"
    assert room.asked["set1"] == 65  # A conventional boiler must keep its return warm.
    assert not any(room.plan.boilers["b0"].output_kw)


def test_with_every_boiler_locked_out_there_is_still_a_plan():
    room = started(plant(NEW, OLD), -5, fault0=1, fault1=1)
    assert (firing(room), room.plan.fault, total_kw(room).max()) == ([], None, 0)


def test_a_header_that_stays_cool_calls_in_the_next_boiler_and_lets_it_go_again():
    room = started(plant(NEW, OLD, zone="control: curve"), 8, header=30)
    assert firing(room.step(899)) == ["b0"]
    assert firing(room.step(1)) == ["b0", "b1"]
    assert firing(room.step(60, header=70).step(900)) == ["b0"]


def test_a_header_that_is_warming_up_needs_no_help():
    room = started(plant(NEW, OLD, zone="control: curve"), 8, header=25)
    assert firing(room.step(900, header=32)) == ["b0"]


def test_like_boilers_take_turns_by_run_hours():
    room = started(plant(NEW, NEW, rest="boiler_room: {rotation_h: 6}", zone="control: curve"), 8)
    turns = [firing(room.step(1800)) for _ in range(60)]
    hours = [state.run_h for state in room.state.machines.values()]
    assert all(len(turn) == 1 for turn in turns)
    assert 2 <= sum(a != b for a, b in pairwise(turns)) <= 4
    assert abs(hours[0] - hours[1]) <= 7


def lightly_loaded(keys, outdoor_c=12, **options):
    site = plant(f"{NEW}, {keys}, min_on_s: 1800, min_off_s: 1800")
    return started(site, outdoor_c, room=20.9, **options)


@pytest.mark.parametrize(
    ("keys", "least_kw"),
    [("min_kw: 40", 40), ("burner: two_stage", 36), ("burner: single_stage", 60)],
)
def test_a_load_below_the_minimum_is_planned_as_long_runs(keys, least_kw):
    room = lightly_loaded(keys)
    on = np.array(room.plan.boilers["b0"].firing[:16])
    runs = np.diff(np.flatnonzero(np.diff([0, *on, 0])))
    assert 0 < on.sum() < 16
    assert runs[:-1].min(initial=2) >= 2
    assert total_kw(room)[:16][on].min() >= least_kw - 0.1


def test_a_slow_computer_finds_the_same_runs(monkeypatch):
    solve = cvxpy.Problem.solve

    def slowly(problem, time_limit, **options):
        return solve(problem, time_limit=time_limit / 1000, **options)

    monkeypatch.setattr(cvxpy.Problem, "solve", slowly)
    # The first answer here has a step at 30.4 kW, so the closer look decides.
    room = lightly_loaded("burner: two_stage", 11, solver=Optimiser(60_000))
    assert min(kw for kw in total_kw(room)[:16] if kw) == 36


def test_a_closer_look_that_runs_out_of_time_still_leaves_a_plan(monkeypatch):
    solve, spent_s = cvxpy.Problem.solve, []

    def nearly_too_late(problem, time_limit, **options):
        if not problem.is_mixed_integer():
            return solve(problem, time_limit=60, **options)
        if spent_s:
            spent_s.append(time_limit)
            raise cvxpy.SolverError
        spent_s.append(time_limit - 0.4)
        return solve(problem, time_limit=60, **options)

    monkeypatch.setattr(cvxpy.Problem, "solve", nearly_too_late)
    monkeypatch.setattr(time, "monotonic", lambda: sum(spent_s))
    room = lightly_loaded("burner: two_stage", 11)
    assert (len(spent_s), room.plan.fault) == (2, None)


def test_minimum_times_hold_a_boiler_as_it_is():
    room = started(plant(f"{NEW}, min_on_s: 1200, min_off_s: 1200", zone="control: curve"), 5)
    assert [firing(room.step(s, outdoor=25)) for s in (900, 299, 1)] == [["b0"], ["b0"], []]
    assert [firing(room.step(s, outdoor=5)) for s in (900, 299, 1)] == [[], [], ["b0"]]


@pytest.mark.parametrize(("cost", "expected"), [(0.1, ["b0", "b1"]), (500, ["b0"])])
def test_a_second_boiler_starts_only_if_the_heat_is_worth_its_start(cost, expected):
    second = f"{OLD}, price: gas, start_cost: {cost}"
    site = plant(f"{NEW}, price: gas", second, rest="prices: {gas: {per_kwh: 0.1}}")
    assert firing(started(site, -6, room=20.8)) == expected


def test_an_idle_boiler_is_kept_at_its_standby_temperature():
    room = started(plant(NEW, f"{OLD}, standby_c: 40"), 25)
    assert [firing(room.step(60, water1=c)) for c in (40, 39.9, 44.9, 45)] == [
        [],
        ["b1"],
        ["b1"],
        [],
    ]


def test_district_heat_is_used_up_to_its_cap_while_it_is_cheaper():
    prices = """prices:
  gas: {per_kwh: 0.1}
  net: {per_kwh: 0.06, periods: [{from: '18:00', to: '23:00', per_kwh: 0.3}]}"""
    room = started(
        plant(f"{NEW}, price: gas", "type: district, max_kw: 30, price: net", rest=prices), 2
    )
    district_kw = room.plan.boilers["b1"].output_kw
    assert (max(district_kw), district_kw[4], district_kw[26]) == (30, 30, 0)


def test_heat_is_stored_ahead_of_dear_hours_and_the_cost_adds_up():
    prices = (
        "prices: {gas: {per_kwh: 0.10, periods: [{from: '17:00', to: '19:00', per_kwh: 0.40}]}}"
    )
    room = started(plant("type: district, max_kw: 120, efficiency: 1, price: gas", rest=prices), 5)
    load_kw, steps = total_kw(room), room.plan.zones["flats"].steps
    assert load_kw[20:28].mean() < 0.7 * load_kw[40:48].mean()
    assert 21.5 < max(step.room_c for step in steps) < 22.1
    assert min(step.room_c for step in steps) > 20.9
    expected = (0.1 * load_kw.sum() + 0.3 * load_kw[20:28].sum()) / 4
    assert isinstance(room.plan.cost, Decimal)
    assert float(room.plan.cost) == pytest.approx(expected, abs=0.1)
    assert room.plan.fuel_kwh == pytest.approx(load_kw.sum() / 4, abs=0.5)


def test_the_night_cap_binds_the_plan_and_the_boilers_but_not_frost_protection():
    cap = "boiler_room: {night_cap: {max_kw: 50, periods: [{from: '22:00', to: '06:00'}]}}"
    site = plant(NEW, OLD, rest=cap)
    load_kw = total_kw(started(site, -5))
    assert load_kw[40:72].max() <= 50.1 < load_kw[36:40].min()
    night = started(site, -5, now_s=NOON + 12 * 3600, room=19)
    assert firing(night) == ["b0"]
    assert firing(night.step(5, room=5)) == ["b0", "b1"]


@settings(max_examples=25)
@given(
    room_c=st.floats(-5, 35),
    outdoor_c=st.floats(-35, 35),
    price=st.sampled_from(["-0.2", "0", "0.1", "9000"]),
    locked=st.tuples(st.booleans(), st.booleans()),
)
def test_there_is_always_a_plan_within_the_equipment_and_its_state_can_be_stored(
    room_c, outdoor_c, price, locked
):
    site = plant(
        f"{NEW}, price: a",
        f"{OLD}, burner: single_stage, price: b",
        rest=f"prices: {{a: {{per_kwh: {price}}}, b: {{per_kwh: 0.1}}}}",
    )
    room = started(site, outdoor_c, room=room_c, fault0=locked[0], fault1=locked[1])
    assert room.plan.fault is None
    for boiler, out in zip(room.plan.boilers.values(), locked, strict=True):
        assert 0 <= min(boiler.output_kw) <= max(boiler.output_kw) <= 60 * (not out)
    assert all(20 <= step.supply_c <= 75 for step in room.plan.zones["flats"].steps)
    stored = TypeAdapter(BoilerRoomState)
    assert stored.validate_json(stored.dump_json(room.state)) == room.state


def test_a_source_that_is_too_small_or_too_hot_raises_an_alarm():
    room = started(plant("type: district, max_kw: 40"), -10, room=19, water0=96)
    assert room.alarms == ["zone.flats:too_little_heat", "boiler.b0:too_hot"]
    assert "the heat on offer is not enough" in room.state.reason
