"""The fit and the estimator, on a block whose equations are not theirs."""

from dataclasses import replace
from datetime import UTC
from functools import cache

import numpy as np
import pytest
from pydantic import TypeAdapter
from scipy.signal import lfilter

from boilerhouse_models.control.building.estimator import (
    Observation,
    unmeasured_forcing,
    update_estimate,
)
from boilerhouse_models.control.building.fit import fit_model
from boilerhouse_models.control.building.linear_system import response
from boilerhouse_models.control.building.model import discretise, profile_terms
from boilerhouse_models.control.building.parameters import (
    Emitter,
    Estimate,
    Fabric,
    ZoneModel,
)
from boilerhouse_models.control.building.predictor import at_targets, predict
from boilerhouse_models.control.building.zone_history import Record

DESCRIBED = ZoneModel(Fabric(100.0), Emitter(32.0, 50.0))
LOSS_KW_PER_K = 2.0


@cache
def block(days, varied=True, airing=0.0, more_from=np.inf):
    """Air, inner mass and an outer wall. With `airing`, occupants open windows in warm rooms."""
    rng, steps = np.random.default_rng(4), 96 * days
    hours = np.arange(steps) / 4

    def wander(lag_h, size):
        walk = lfilter([1], [1, -np.exp(-0.25 / lag_h)], rng.normal(size=steps))
        return size * walk / walk.std()

    outdoor_c = 3 + wander(60, 4) - 3 * np.cos((hours - 3) * np.pi / 12)
    heat_k = (18 - outdoor_c + varied * wander(8, 5)).clip(min=0)
    heat_k += (np.arange(steps) >= more_from) / LOSS_KW_PER_K
    gains_k = 3 + wander(3, 1) + 2 * (hours % 24 > 17)
    air, mass, wall, emitted, room_c = 21.0, 21.0, 12.0, 15.0, []
    for outdoor, heat, gains in zip(outdoor_c, heat_k, gains_k, strict=True):
        room_c.append(air)
        lost = 0.5 * (air - outdoor) + (air - wall) + airing * (air - 21)
        air += 0.25 * (emitted + gains - lost - 6 * (air - mass)) / 12
        mass += 0.25 * 6 * (air - mass) / 80
        wall += 0.25 * (air + outdoor - 2 * wall) / 20
        emitted += 0.3 * (heat - emitted)
    times_s, none = 1_736_121_600 + 3600 * hours, np.full(steps, np.nan)
    terms = profile_terms(times_s + 450, UTC, ())
    return Record(times_s, np.array(room_c), outdoor_c, none, LOSS_KW_PER_K * heat_k, none, terms)


def fitted(record, days):
    past = record.between(0, record.times_s[0] + days * 86400)
    return fit_model(DESCRIBED, past, np.arange(48, len(past.times_s), 4), True)


@cache
def aired_model():
    return fitted(block(50, airing=1.5), 35)


def error_k(model, record, from_day, true=None):
    origins = np.arange(96 * from_day, len(record.times_s), 4)
    missed_k = predict(model, record, origins) - at_targets((true or record).room_c, origins)
    return np.sqrt(np.nanmean(missed_k**2))


def heat_response_k(model, record, origin):
    """To one more kilowatt from the origin on."""
    more = replace(record, heat_kw=record.heat_kw + (np.arange(len(record.times_s)) >= origin))
    return (predict(model, more, np.array([origin])) - predict(model, record, np.array([origin])))[
        0
    ]


@pytest.mark.parametrize(("steps", "every"), [(1, 1), (31, 4), (32, 1), (1001, 4)])
def test_a_response_is_that_of_stepping_through(steps, every):
    rng = np.random.default_rng(steps)
    transition, entry = 0.3 * rng.normal(size=(3, 3)), rng.normal(size=3)
    signals, states = rng.normal(size=(2, steps)), [np.zeros((2, 3))]
    for values in signals.T[:-1]:
        states.append(states[-1] @ transition.T + np.outer(values, entry))
    expected = np.array(states[::every]).transpose(1, 0, 2)
    assert response(transition, entry, np.eye(3), signals, every) == pytest.approx(expected)


def test_the_correction_learns_what_occupants_do_and_leaves_the_response_to_heat_alone():
    model, record = aired_model(), block(50, airing=1.5)
    physical = replace(model, correction=())
    assert error_k(model, record, 35) < 0.95 * error_k(physical, record, 35)
    rise_k = heat_response_k(model, record, 96 * 40)
    assert rise_k == pytest.approx(heat_response_k(physical, record, 96 * 40))
    assert (np.diff(rise_k, prepend=0) > 0).all()


def test_a_corrected_prediction_sees_no_later_room_temperature():
    record, origin = block(50, airing=1.5), np.array([96 * 40])
    spoilt = replace(record, room_c=record.room_c + 5 * (np.arange(96 * 50) > origin))
    assert predict(aired_model(), spoilt, origin) == pytest.approx(
        predict(aired_model(), record, origin)
    )


def test_a_plan_starts_from_the_prediction_that_is_scored():
    model, record, origin, estimate = aired_model(), block(50, airing=1.5), 96 * 9 + 48, None
    heat_k = record.heat_kw / model.loss_kw_per_k
    for step in range(origin + 1):
        last = max(step - 1, 0)
        terms = record.profile_terms[[last]]
        seen = Observation(
            record.room_c[step], record.outdoor_c[last], 0, terms, heat_k[last], True
        )
        estimate = update_estimate(estimate, model, seen, record.times_s[step])
    day, stepped = slice(origin, origin + 96), discretise(model.fabric, 900.0)
    outdoor_c = record.outdoor_c[day]
    forcing = stepped.forcing(model, outdoor_c, np.zeros(96), record.profile_terms[day])[:, :3]
    forcing += unmeasured_forcing(model, stepped, estimate, outdoor_c)
    states, planned_c = np.array(estimate.states[:3]), []
    for heat, pushed in zip(heat_k[day], forcing, strict=True):
        states = stepped.transition[:3, :3] @ states + stepped.heat_input[:3] * heat + pushed
        planned_c.append(states[0])
    scored_c, physical_c = (
        predict(m, record, np.array([origin]))[0] for m in (model, replace(model, correction=()))
    )
    assert np.abs(scored_c - physical_c).max() > 0.05
    assert planned_c[3::4] == pytest.approx(scored_c, abs=0.02)


def test_a_short_history_gets_no_correction():
    assert fitted(block(20), 14).correction == ()


def test_heat_that_only_follows_the_weather_leaves_its_gain_in_doubt_but_sensible():
    varied, on_curve = (fitted(block(20, varied), 14) for varied in (True, False))
    assert varied.heat_gain_spread < 0.1
    assert on_curve.heat_gain_spread > 0.5
    true_k = at_targets(block(20, more_from=96).room_c - block(20).room_c, np.array([96]))[0]
    assert heat_response_k(varied, block(20), 96)[2:] == pytest.approx(true_k[2:], rel=0.15)
    # Here the described fabric decides, so within a factor of two is all that can be asked.
    assert np.abs(np.log2(heat_response_k(on_curve, block(20), 96) / true_k)[2:]).max() < 1


def test_hourly_readings_in_half_degrees_give_much_the_same_model():
    record = block(20)
    coarse = replace(record, room_c=np.repeat((2 * record.room_c[::4]).round() / 2, 4))
    fine_model, model = fitted(record, 14), fitted(coarse, 14)
    assert model.fabric.rounding_k2 > 3 * fine_model.fabric.rounding_k2
    assert error_k(model, coarse, 14, record) < error_k(fine_model, record, 14) + 0.1
    assert heat_response_k(model, record, 96 * 15)[5:] == pytest.approx(
        heat_response_k(fine_model, record, 96 * 15)[5:], rel=0.25
    )


def test_an_estimate_with_the_five_states_of_the_release_is_carried_on():
    stored = {"time_s": 0, "states": [21, 20, 15, 1, -2], "covariance": np.eye(5).tolist()}
    estimate, stepped = TypeAdapter(Estimate).validate_python(stored), discretise(Fabric(100), 900)
    assert unmeasured_forcing(DESCRIBED, stepped, estimate, np.zeros(96))[-1, 0] < 0
    seen = Observation(21, 3, 0, profile_terms([300], UTC, ()), 15)
    states = update_estimate(estimate, DESCRIBED, seen, 300).states
    assert states == pytest.approx([21, 20, 15, 1, -2, 0, 0, 0, 0], abs=0.1)
