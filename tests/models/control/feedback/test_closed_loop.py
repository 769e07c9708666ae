"""Room feedback alone, on buildings that share no code with the product."""

from dataclasses import replace
from datetime import timedelta, timezone
from statistics import fmean

import numpy as np
import pytest

from benchmarks.buildings.cases import Case
from benchmarks.buildings.installation import Sensors
from benchmarks.buildings.score import LEAD_IN_STEPS, as_trace, score
from boilerhouse_models.basics.series import Series
from boilerhouse_models.control.building.zone_history import read_record
from boilerhouse_models.control.feedback.circuit import Circuit, Seen
from boilerhouse_models.control.feedback.old_curve import old_curve_of
from boilerhouse_models.control.feedback.rooms import is_behind_valves, not_helped
from boilerhouse_models.control.feedback.zone_feedback import (
    Feedback,
    feedback_supplies_c,
    follow_feedback,
)
from boilerhouse_models.site.sections.zones import Zone
from tests.support.buildings.catalogue import HOUSE, QUICK
from tests.support.buildings.installed import InstalledController
from tests.support.buildings.plant import Plant

DAYS = 4
BLOCK = QUICK["quick-block"]


class Trial:
    """Four days under feedback, and the same days under the old curve."""

    def __init__(self, building, coarse=False, history=True, **keys):
        self._building, self._sensors = building, Sensors(building, Case(coarse_rooms=coarse))
        self._rooms = [room.name for room in building.rooms]
        plant, installed = Plant(building), InstalledController(building)
        past = plant.run(installed, 8)[-4 * 288 :]
        zone = Zone(temperature=self._rooms, outdoor="outdoor", supply="supply", **keys)
        local = timezone(timedelta(hours=building.climate.utc_offset_h))
        old = self._old_curve(zone, local, as_trace(past)) if history else None
        self._circuit = Circuit(zone, local, old, building.max_supply_c)
        self.feedback, self._asked_c, self._values = Feedback(), None, {}
        for sample in past[-12:]:
            self._values |= self._sensors.read(sample)
        with plant.branch() as twin:
            self.old = self._score(past, twin.run(installed, DAYS))
        self.new = self._score(past, plant.run(self._control, DAYS))

    def _score(self, past, samples):
        return score(self._building, as_trace(past[-LEAD_IN_STEPS:] + samples), DAYS)

    def _old_curve(self, zone, local, past):
        rooms = dict(zip(self._rooms, past.rooms_c.T, strict=True))
        columns = rooms | {"outdoor": past.outdoor_c, "supply": past.supply_c}
        series = {name: Series(past.time_s, values) for name, values in columns.items()}
        record = read_record(zone, local, series.get, None, past.time_s[0], past.time_s[-1])
        return old_curve_of(zone, local, record, {name: series[name] for name in rooms})

    def _control(self, true):
        self._values |= self._sensors.read(true)
        rooms_c, outdoor_c = {n: self._values[n] for n in self._rooms}, self._values["outdoor"]
        mean_c, supply_c = fmean(rooms_c.values()), self._values["supply"]
        seen = Seen(true.time_s, rooms_c, mean_c, outdoor_c, self._asked_c, supply_c, "curve")
        self.feedback = follow_feedback(self.feedback, self._circuit, seen)
        if true.time_s % 900 == 0:
            targets_c = [self._building.target_c(true.time_s + 900 * n) for n in range(57)]
            (wanted_c,) = feedback_supplies_c(self.feedback, self._circuit, targets_c, [outdoor_c])
            self._asked_c = wanted_c and min(wanted_c, self._building.max_supply_c)
        return self._asked_c or 20.0


def with_flat(index, **changes):
    rooms = list(BLOCK.rooms)
    rooms[index] = replace(rooms[index], **changes)
    return replace(BLOCK, rooms=tuple(rooms))


@pytest.mark.parametrize("poor", [False, True], ids=["good", "coarse and no history"])
@pytest.mark.parametrize(
    "name",
    ["quick-light-house", "quick-floor-house", pytest.param("quick-block", marks=pytest.mark.long)],
)
def test_it_holds_the_rooms_without_hunting(name, poor):
    trial = Trial(QUICK[name], coarse=poor, history=not poor)
    # These are the very first days, in which a floor with a coarse sensor is still being learned.
    assert trial.new.discomfort_kh_d < (2.5 if poor and "floor" in name else 2)
    assert trial.new.deepest_fall_k < 2
    assert trial.new.coldest_room_c < 21.4
    # A night's setback alone takes a radiator's supply down and up by about 100 K.
    assert trial.new.travel_k_d < 200
    assert not not_helped(trial.feedback.rooms)


@pytest.mark.parametrize("coarse", [False, True])
def test_behind_valves_the_supply_stays_under_the_old_curve(coarse):
    trial = Trial(QUICK["quick-valve-block"], coarse=coarse)
    assert is_behind_valves(trial.feedback.rooms)
    assert trial.new.mean_supply_c < trial.old.mean_supply_c
    assert trial.new.discomfort_kh_d < 2


def test_a_weak_heating_is_not_taken_for_valves():
    weak = replace(BLOCK, rooms=(replace(HOUSE[0], emitter_size=0.7),), old_supply_c=75)
    trial = Trial(weak)
    assert not is_behind_valves(trial.feedback.rooms)
    assert trial.new.coldest_room_c > trial.old.coldest_room_c


@pytest.mark.long
def test_the_coldest_flat_is_no_colder_than_before_unless_the_user_says_so():
    building = replace(with_flat(3, emitter_size=1.05), old_supply_c=63)
    trials = [Trial(building, coldest_weight=weight) for weight in (0, None)]
    mean, usual = (trial.new.coldest_room_c for trial in trials)
    assert mean < trials[0].old.coldest_room_c <= usual
    assert np.less(*(trial.new.fuel_kwh for trial in trials))


def test_a_flat_with_its_valve_turned_down_is_named_and_not_chased():
    trial = Trial(with_flat(2, valve_c=19.0), history=False)
    assert list(not_helped(trial.feedback.rooms)) == ["flat_3"]
    assert trial.feedback.above_k < 1
