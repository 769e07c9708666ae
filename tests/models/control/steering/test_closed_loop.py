"""Steering against installed controllers whose curves the product does not know."""

from dataclasses import replace
from itertools import pairwise

import pytest
from pydantic import TypeAdapter

from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from tests.support.steering import (
    RANGES,
    Installed,
    SteeredPlant,
    miss_k,
    most_writes_a_day,
    steered_site,
    writes,
)

STEEP = Installed(1.9, -4, kelvins_per_shift=2.5, damped_share=0, night_k=4, ripple_k=4)
SLOW = Installed(1.3, damped_share=1, damping_h=3, lag_h=0.5, night_k=3)
OWN = {"curve_shift": 0, "room_setpoint": 20}


def plant_of(by, installed=None, **keys):
    return SteeredPlant(steered_site(by, **keys), replace(installed or Installed()))


@pytest.mark.parametrize(
    ("by", "installed", "most_miss_k"),
    [
        ("outdoor", Installed(), 1.5),
        ("curve_shift", STEEP, 1.5),
        ("room_setpoint", SLOW, 1.5),
        *(
            pytest.param(*case, marks=pytest.mark.long)
            for case in [
                ("outdoor", STEEP, 1.8),
                ("outdoor", SLOW, 2.5),
                ("curve_shift", Installed(), 1.5),
                ("curve_shift", SLOW, 1.5),
                ("room_setpoint", Installed(), 1.5),
                ("room_setpoint", STEEP, 1.5),
            ]
        ),
    ],
)
def test_the_supply_follows_by_the_second_day_without_hunting(by, installed, most_miss_k):
    plant = plant_of(by, installed)
    plant.run(24)
    day = plant.run(24)
    assert miss_k(day) < most_miss_k
    assert writes(day) <= 14
    moves = [b.value - a.value for a, b in pairwise(day) if b.written]
    assert sum(a * b < 0 for a, b in pairwise(moves)) <= 9
    assert not plant.alarms


@pytest.mark.parametrize("by", RANGES)
def test_it_watches_first_and_then_moves_a_little(by):
    plant = plant_of(by, Installed(slope=0.5, water_c=31))
    samples = plant.run(1)
    own = OWN.get(by, samples[0].value)
    assert all(abs(sample.value - own) <= 0.5 for sample in samples[:5])
    actuator, sign = plant.site.actuators["knob"], -1 if by == "outdoor" else 1
    assert 0 < sign * (samples[-1].value - own) <= 0.2 * (actuator.max - actuator.min)


def test_few_writes_go_to_the_setback_and_the_warm_up():
    zone = "control: curve, setback_c: 14"
    plant = plant_of("room_setpoint", Installed(1.5), actuator="max_writes_per_day: 6", zone=zone)
    samples = plant.run(72)
    assert most_writes_a_day(samples) <= 6
    hours = [(sample.time_s / 3600 + 1) % 24 for sample in samples[-288:] if sample.written]
    assert any(21 <= hour <= 23 for hour in hours)
    assert any(5 <= hour <= 7 for hour in hours)
    assert miss_k(samples[-288:]) < 2.5


def test_a_source_that_is_off_spoils_nothing_that_was_learned():
    plant = plant_of("room_setpoint")
    plant.run(20)
    gain = plant.steering.learned.response.gain
    plant.installed.source_on = False
    off = plant.run(10)
    assert "No heat comes" in plant.steering.reason
    assert writes(off) <= 5
    plant.installed.source_on = True
    plant.run(3)
    assert miss_k(plant.run(8)) < 2
    assert plant.steering.learned.response.gain == pytest.approx(gain, rel=0.3)


@pytest.mark.long
def test_the_controllers_own_limit_winds_nothing_up():
    plant = plant_of("outdoor", Installed(1.4, highest_c=50))
    plant.mean_outdoor_c = -6
    plant.run(30)
    assert "no higher" in plant.steering.reason
    plant.mean_outdoor_c = 8
    plant.run(6)
    assert miss_k(plant.run(18)) < 2.5  # It is the first day on which anything can be learned.
    assert not plant.alarms


@pytest.mark.long
def test_a_summer_cut_off_is_overcome_when_heat_is_wanted():
    plant = plant_of("outdoor", Installed(1.6, cut_off_c=9, water_c=20))
    plant.mean_outdoor_c = 11
    plant.run(12)
    samples = plant.run(36)
    assert abs(sum(s.supply_c - s.wanted_c for s in samples) / len(samples)) < 4
    assert most_writes_a_day(samples) <= 24


@pytest.mark.long
def test_a_controller_that_does_not_answer_is_named():
    plant = plant_of("curve_shift", Installed(kelvins_per_shift=0))
    plant.run(60)
    assert "zone.flats:not_steered" in plant.alarms


@pytest.mark.parametrize("lost", ["supply", "room", "outdoor"])
@pytest.mark.parametrize("by", RANGES)
def test_without_an_input_the_controller_gets_its_own_value(by, lost):
    plant = plant_of(by, Installed(0.8))
    plant.mean_outdoor_c = -5
    steered = plant.run(2)[-1].value
    left = plant.run(0.25, **{lost: None})[-1].value
    own = OWN.get(by, 0 if lost == "outdoor" else plant.outdoor_c)
    assert abs(steered - own) > 2
    assert left == pytest.approx(own, abs=0.8)
    assert plant.steering.reason.startswith("Left to its own controller")


def test_what_was_learned_outlasts_a_restart_but_not_another_way_of_steering():
    plant, stored = plant_of("room_setpoint"), TypeAdapter(BoilerRoomState)
    plant.run(3)
    learned = plant.steering.learned
    saved = stored.dump_json(plant.controllers.state)
    for by, watched in (("room_setpoint", learned.watched), ("curve_shift", 0)):
        again = plant_of(by)
        again.now_s, again.controllers.state = plant.now_s + 7200, stored.validate_json(saved)
        again.run(0.1)
        assert again.steering.learned.watched == watched
        assert (again.steering.learned.response.gain == learned.response.gain) == bool(watched)


def test_shadow_mode_learns_the_curve_and_writes_nothing():
    plant = SteeredPlant(steered_site("curve_shift").in_mode("shadow"), Installed())
    assert writes(plant.run(4)) == 0
    assert plant.steering.learned.watched >= 15
    assert plant.steering.learned.steered == 0
