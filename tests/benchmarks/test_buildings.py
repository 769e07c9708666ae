"""The test bench itself: its physics, its scores and its side of the `cosimulate` protocol."""

import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.buildings.bench import Bench
from benchmarks.buildings.cases import CASES
from benchmarks.buildings.catalogue import BUILDINGS
from benchmarks.buildings.frontier import fuel_at
from benchmarks.buildings.installation import Sensors
from benchmarks.buildings.product import Product, ProductError, imported, running
from benchmarks.buildings.score import score
from tests.support.buildings.catalogue import QUICK
from tests.support.buildings.description import STEP_H
from tests.support.buildings.heating import Heating
from tests.support.buildings.plant import Plant

STAND_IN = """
import json, sys
for line in map(json.loads, sys.stdin):
    alarms = ["forecast"] if "weather" in line else []
    print(json.dumps({"commands": %r, "alarms": alarms}), flush=True)
"""


@pytest.fixture(scope="module")
def house():
    return Bench(QUICK["quick-light-house"])


def one_day(bench, case, script):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        product = Product(bench, CASES[case], process)
        return product, score(bench.building, bench.trial(product, 1), 1)


@pytest.mark.parametrize("name", ["quick-light-house", "quick-floor-house"])
def test_emitters_give_their_rating_and_the_pipes_lose_three_percent(name):
    building = QUICK[name]
    heating, rated_kw = Heating(building), building.emitter_kw(building.rooms[0])
    for _ in range(600):
        _, _, heat_kw, _, (given_kw,) = heating.step(building.design_supply_c, [20.0])
    assert given_kw == pytest.approx(rated_kw, rel=0.07)
    assert heat_kw - given_kw == pytest.approx(0.03 * rated_kw, rel=0.01)


def test_valves_hold_the_flats_down_whatever_the_supply():
    building = QUICK["quick-valve-block"]
    rooms_c = np.mean([s.rooms_c for s in Plant(building).run(lambda _: 75.0, 5)[-288:]], axis=0)
    for room, room_c in zip(building.rooms, rooms_c, strict=True):
        assert room.valve_c < room_c < room.valve_c + 1


def test_switching_off_before_the_end_saves_little_once_corrected():
    bench = Bench(QUICK["quick-floor-house"])
    own, off_s = bench.installed(), bench.history[-1].time_s + 42 * 3600
    kept = score(bench.building, bench.trial(bench.installed(), 2), 2)
    cut = score(bench.building, bench.trial(lambda s: own(s) if s.time_s < off_s else 20.0, 2), 2)
    assert abs(kept.fuel_kwh - cut.fuel_kwh) < 0.25 * (kept.burned_kwh - cut.burned_kwh)


def test_coarse_sensors_report_half_kelvins_and_poor_sites_lack_points(house):
    readings = [Sensors(house.building, CASES["all-lacks"]).read(s) for s in house.history[:288]]
    rooms_c = [reading["room"] for reading in readings if "room" in reading]
    assert len(rooms_c) == 32
    assert all(room_c % 0.5 == 0 for room_c in rooms_c)
    assert set().union(*readings) == {"outdoor", "supply", "return", "room"}


def test_without_commands_the_old_curve_runs(house):
    product, scored = one_day(house, "no-forecast", STAND_IN % {})
    assert scored == score(house.building, house.trial(house.installed(), 1), 1)
    assert (product.writes, product.alarm_hours) == (0, {})


def test_a_shift_moves_the_curve_and_is_written_once(house):
    product, scored = one_day(house, "steer-shift", STAND_IN % {"setpoint": 4})
    old = score(house.building, house.trial(house.installed(), 1), 1)
    assert scored.mean_supply_c == pytest.approx(old.mean_supply_c + 4, abs=0.1)
    assert product.writes == 1
    assert product.alarm_hours["forecast"] == pytest.approx(24 * STEP_H)


def test_a_product_that_stops_fails_the_run(house):
    with pytest.raises(ProductError, match="cosimulate"):
        one_day(house, "good", "input()")


def test_the_frontier_skips_a_badly_tuned_run_and_does_not_reach_past_the_coldest():
    points = ((1, 100), (4, 99), (9, 92))
    runs = [SimpleNamespace(discomfort_kh_d=x, fuel_kwh=fuel) for x, fuel in points]
    assert [fuel_at(runs, x) for x in (0, 2.25, 4, 10)] == [100, 98.5, 97, None]


@pytest.mark.long
def test_each_energyplus_trial_starts_from_the_same_building():
    pytest.importorskip("pyenergyplus")
    with closing(Bench(BUILDINGS["light-house"])) as bench:
        first = bench.trial(bench.installed())
        hot = bench.trial(lambda _: 70.0, 1)
        again = bench.trial(bench.installed())
    assert np.array_equal(first.rooms_c, again.rooms_c)
    assert hot.rooms_c[-1, 0] > 25


@pytest.mark.long
@pytest.mark.parametrize("name", ["quick-floor-house", "floor-house"])
def test_the_product_learns_from_imported_weeks_and_stores_nothing(name, tmp_path, monkeypatch):
    """The second building is in EnergyPlus. The first is run twice, to the same end."""
    is_quick = name in QUICK
    if not is_quick:
        pytest.importorskip("pyenergyplus")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    bench, scores = Bench(BUILDINGS[name]), []
    folder = imported(bench, CASES["all-lacks"])
    stored = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    for _ in range(1 + is_quick):
        with running(bench, CASES["all-lacks"]) as product:
            scores.append(score(bench.building, bench.trial(product, 1), 1))
    if not is_quick:
        bench.close()
    assert scores[0] == scores[-1]
    assert product.writes > 5
    assert scores[0].discomfort_kh_d < 2
    assert stored == {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
