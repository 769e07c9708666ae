"""Healthy plants under the real controllers raise no alarm on the outcome."""

import pytest

from boilerhouse.simulator.plants import Plant
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.boiler_room.supply_targets import supply_targets_c
from boilerhouse_models.diagnostics.alarms.catalogue import is_outcome
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.plants.weather import weather_at
from tests.support.boiler_room import new_solver
from tests.support.sites import DESCRIBED, DESCRIBED_OFFICE, at, site_of

TEXTS = {Plant.FLATS: DESCRIBED, Plant.OFFICE: DESCRIBED_OFFICE}


def outcome_alarms(plant, start, hours):
    site, start_s = site_of(TEXTS[plant]).in_mode("auto"), at(start)
    simulation = plant.factory(start_s, site.timezone, 1, weather_at)
    loop = ClosedLoop(
        site, simulation, BoilerRoomController(site, optimising(new_solver())), logged=True
    )
    monitor, events = Monitor(site, Records()), []
    while (now_s := simulation.time_s) < start_s + hours * 3600:
        loop.run_until(now_s + 300)
        last = {point: pairs[-1] for point, pairs in loop.readings.series.items()}
        sent = {name: state.sent_value for name, state in loop.actuator_states.items()}
        moment = Moment(
            simulation.time_s,
            simulation.time_s - now_s,
            {point: value for point, (_, value) in last.items()},
            {point: time_s for point, (time_s, _) in last.items()},
            commands={name: value for name, value in sent.items() if value is not None},
            tuned=site,
            supply_targets_c=supply_targets_c(site, loop.state),
        )
        events += monitor.step(moment)
    raised = (e for e in events if e.event == "raised" and is_outcome(e.id))
    return [(e.id, (e.time_s - start_s) / 3600, e.alarm.evidence) for e in raised]


@pytest.mark.long
@pytest.mark.parametrize(
    ("plant", "start", "hours"),
    [(Plant.FLATS, "2026-01-10T12:00+01:00", 30), (Plant.OFFICE, "2026-01-12T03:00+01:00", 6)],
)
def test_a_night_and_the_warm_up_after_it_raise_none(plant, start, hours):
    assert outcome_alarms(plant, start, hours) == []
