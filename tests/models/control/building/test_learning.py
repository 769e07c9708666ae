"""Models learned from the simulated block, which has more states than they do."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from boilerhouse_models.basics.series import Series
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController
from boilerhouse_models.control.building.emitter import drive_at_supply_k
from boilerhouse_models.control.building.fit_result import CannotLearnError, models_in_use
from boilerhouse_models.control.building.learning import learn
from boilerhouse_models.control.building.parameters import described_model
from boilerhouse_models.control.building.predictor import predict
from boilerhouse_models.control.building.zone_history import read_record
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.evaluation.heating_curves import by_rule
from boilerhouse_models.simulation.plants.flats.devices import BlockDevices
from boilerhouse_models.simulation.plants.weather import weather_at
from tests.support.sites import SIMULATED, at, site_of

SITE = site_of(SIMULATED)
ZONE = SITE.zones["flats"]
START, DAY = at("2026-01-05T00:00Z"), 86400


@cache
def winter():
    loop = ClosedLoop(
        SITE,
        BlockDevices(START, SITE.timezone, 3, weather_at),
        BoilerRoomController(SITE, by_rule()),
        logged=True,
    )
    loop.run_until(START + 14 * DAY)
    return loop


def record(zone=ZONE, days=14, change=lambda name, series: series):
    def reading(name):
        return change(name, winter().readings(name))

    return read_record(zone, SITE.timezone, reading, winter().commands, START, START + days * DAY)


@cache
def first_trial():
    return learn(ZONE, record(), None, 0)


def without(series, from_day, to_day):
    kept = (series.times_s < START + from_day * DAY) | (series.times_s > START + to_day * DAY)
    return Series(series.times_s[kept], series.values[kept])


def test_it_finds_the_heat_loss_and_the_emitter_curve_and_beats_naive_guesses():
    trial, flats = first_trial(), winter().simulation.block.flats
    model, score = trial.learned.model, trial.learned.score
    assert trial.objection is None
    assert score.model_k < min(score.no_change_k, score.yesterday_k)
    assert model.loss_kw_per_k == pytest.approx(sum(flat.loss_kw_k for flat in flats), rel=0.15)
    # At 70/55/20 °C the radiators give their rating.
    rated_kw = model.loss_kw_per_k * drive_at_supply_k(model.emitter, 70, 20)
    assert rated_kw == pytest.approx(sum(flat.rating_kw for flat in flats), rel=0.05)


def test_gaps_and_a_dying_sensor_do_little_harm():
    gaps = {"heat_power": (2, 3.5), "outdoor": (6, 6.4), "flat_2": (4, 99)}
    trial = learn(
        ZONE, record(change=lambda n, s: without(without(s, 8, 8.5), *gaps.get(n, (0, 0)))), None, 0
    )
    assert trial.objection is None
    assert trial.learned.days < first_trial().learned.days - 2
    assert trial.learned.model.loss_kw_per_k == pytest.approx(
        first_trial().learned.model.loss_kw_per_k, rel=0.15
    )


@pytest.mark.parametrize("missing", [["heat"], ["heat", "supply"]])
def test_without_a_heat_meter_it_learns_from_the_supply_or_the_commands(missing):
    zone = ZONE.model_copy(update=dict.fromkeys(missing))
    trial = learn(zone, record(zone), None, 0)
    assert (trial.objection, trial.learned.model.loss_kw_per_k) == (None, None)
    assert trial.learned.score.model_k < 0.35


@pytest.mark.parametrize("metered", [True, False])
def test_a_prediction_never_sees_a_later_room_temperature(metered):
    model = first_trial().learned.model if metered else described_model(ZONE)
    origin = 10 * 96

    def spoil(name, series):
        # Off the grid, so that a reading just after the origin could leak by interpolation.
        times_s = series.times_s + 100
        return Series(
            times_s, series.values + 5 * (name in ZONE.temperature) * (times_s > START + 10 * DAY)
        )

    true, spoilt = (
        record(change=lambda _, s: Series(s.times_s + 100, s.values)),
        record(change=spoil),
    )
    assert predict(model, spoilt, np.array([origin])) == pytest.approx(
        predict(model, true, np.array([origin]))
    )


def test_a_worse_model_never_replaces_a_better_one():
    def miswired(name, series):
        early = (series.times_s < START + 9 * DAY) & (name == "heat_power")
        return Series(series.times_s, np.where(early, np.roll(series.values, 12), series.values))

    good = first_trial().learned.model
    assert "model in use" in learn(ZONE, record(change=miswired), good, 0).objection
    assert (
        learn(ZONE, record(), replace(good, loss_kw_per_k=2 * good.loss_kw_per_k), 0).objection
        is None
    )


def test_a_model_that_explains_nothing_is_not_good_enough():
    def jumpy(name, series):
        return Series(
            series.times_s,
            series.values + (name in ZONE.temperature) * 2 * np.sin(series.times_s / 9000),
        )

    assert "most allowed" in learn(ZONE, record(change=jumpy), None, 0).objection


@pytest.mark.parametrize(
    ("days", "change", "why"),
    [
        (3, lambda _, s: s, "2.5 days of complete history, and a fit needs 7"),
        (
            14,
            lambda n, s: without(s, -1, 99) if n == "outdoor" else s,
            "no stored history of 'outdoor'",
        ),
        (
            14,
            lambda n, s: Series(s.times_s, s.values * (n != "heat_power")),
            "heating has hardly run",
        ),
    ],
)
def test_it_says_why_it_cannot_learn(days, change, why):
    with pytest.raises(CannotLearnError, match=why):
        learn(ZONE, record(days=days, change=change), None, 0)


def test_a_model_of_other_points_is_not_used():
    stored = {"flats": first_trial().learned}
    assert models_in_use(SITE, stored) == stored
    assert models_in_use(site_of(SIMULATED.replace("    heat: heat_power\n", "")), stored) == {}
