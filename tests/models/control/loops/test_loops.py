from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from boilerhouse_models.control.building.fit_result import CannotLearnError
from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops import step_test
from boilerhouse_models.control.loops.carima import Carima
from boilerhouse_models.control.loops.fit import LoopLog, fit_loop
from boilerhouse_models.control.loops.gpc import (
    Input,
    Output,
    best_moves,
    dynamic_matrix,
    gain_matrix,
)
from boilerhouse_models.control.loops.layout import ICE_LOOP, loops_of
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.simulation.evaluation.loop_comparison import steered, step_tested_models
from boilerhouse_models.simulation.evaluation.loop_trial import (
    SETTLING_S,
    START_S,
    track,
    tried_loops,
)
from tests.support.sites import OFFICE, site_of

SITE = site_of(OFFICE)
CHECK = Carima((1, -0.8), {"u": (0.4, 0.6)})


def test_the_check_values():
    response = CHECK.step_response("u", 3)
    assert response == pytest.approx([0.4, 1.32, 2.056])
    gain = gain_matrix([Output([response], np.zeros(3), np.zeros(3))], [Input(0, 0.8)], 3)
    assert gain[0] == pytest.approx([0.13339, 0.28592, 0.14711], abs=5e-6)


def test_the_free_response_is_that_of_the_diophantine_recursion():
    # F₁ = 1.8 − 0.8q⁻¹, F₂ = 2.44 − 1.44q⁻¹, F₃ = 2.952 − 1.952q⁻¹, and the past move's part.
    now, before, move = 3.0, 2.5, 2.0
    expected = np.array([[1.8, -0.8, 0.6], [2.44, -1.44, 1.08], [2.952, -1.952, 1.464]]) @ [
        now,
        before,
        move,
    ]
    assert CHECK.free_response(now, [now - before], {"u": [move]}, 0, 3) == pytest.approx(expected)


def test_dead_time_and_feed_forward_are_predicted_exactly():
    model = Carima.sampled(LoopModel(200, 30, 50, {"u": 0.5, "v": -2}, lead_s=40), 20, 0.6)
    moves = {
        name: np.append(np.random.default_rng(seed).normal(size=30), np.zeros(10))
        for seed, name in enumerate("uv")
    }
    output = sum(
        np.cumsum(lfilter((0, *model.b[name]), model.a, change)) for name, change in moves.items()
    )
    assert model.step_response("u", 3)[:2].tolist() == [0, 0]
    past = {name: change[29::-1] for name, change in moves.items()}
    assert model.free_response(output[30], np.diff(output)[29::-1], past, 0, 9) == pytest.approx(
        output[31:]
    )


def _problem(seed, tightness):
    rng = np.random.default_rng(seed)
    rise = 1 - 0.8 ** np.arange(1, 11)
    outputs = [
        Output(
            [g * rise for g in rng.normal(size=2)],
            rng.normal(size=8),
            rng.normal(size=8) * 3,
            rng.uniform(0.5, 2),
            highest=9 / tightness,
        )
        for _ in range(2)
    ]
    return outputs, [
        Input(rng.uniform(-1, 1), 0.3, -9 / tightness, 9 / tightness, 6 / tightness)
        for _ in range(2)
    ]


@given(st.integers(0, 10_000))
def test_without_an_active_limit_it_is_the_closed_form(seed):
    outputs, inputs = _problem(seed, 0.01)
    dynamic = dynamic_matrix(outputs, 3)
    weights = np.diag(np.repeat([output.weight for output in outputs], 8))
    error = np.concatenate([output.reference - output.free for output in outputs])
    closed = (
        np.linalg.inv(dynamic.T @ weights @ dynamic + 0.3 * np.eye(6)) @ dynamic.T @ weights @ error
    )
    assert best_moves(outputs, inputs, 3).ravel() == pytest.approx(closed)


@settings(max_examples=30)
@given(st.integers(0, 10_000))
def test_with_limits_it_agrees_with_a_general_solver(seed):
    outputs, inputs = _problem(seed, 8)
    moves, breach, cost, limits = cp.Variable((2, 3)), cp.Variable(2), 0, []
    for index, (output, entry) in enumerate(zip(outputs, inputs, strict=True)):
        predicted = dynamic_matrix([output], 3) @ cp.vec(moves, "C") + output.free
        cost += (
            output.weight * cp.sum_squares(predicted - output.reference) + 1000 * breach[index] ** 2
        )
        values = entry.value + cp.cumsum(moves[index])
        limits += [predicted <= output.highest + breach[index], cp.abs(values) <= entry.highest]
    cp.Problem(
        cp.Minimize(cost + 0.3 * cp.sum_squares(moves)), [*limits, cp.abs(moves) <= 0.75]
    ).solve(cp.CLARABEL)
    assert best_moves(outputs, inputs, 3) == pytest.approx(moves.value, abs=1e-3)


def _logged(gain, moves):
    true = Carima.sampled(LoopModel(70, 25, 40, {"": gain}), 20)
    value_c = (
        50
        + np.cumsum(lfilter((0, *true.b[""]), true.a, moves))
        + np.random.default_rng(1).normal(0, 0.03, 400)
    )
    return LoopLog(20, value_c, {"rad_valve": moves}, np.arange(400) > 20)


def test_a_fit_finds_the_plant_and_is_refused_where_it_is_no_gain():
    loop, steps = (
        loops_of(SITE)["radiators.supply"],
        np.resize([10] + [0] * 16 + [-10] + [0] * 12, 400).astype(float),
    )
    fitted, objection = fit_loop(loop, _logged(0.3, steps), None, 0)
    found, true = (
        Carima.sampled(m, 20).step_response("rad_valve", 20)
        for m in (fitted.model, LoopModel(70, 25, 40, {"rad_valve": 0.3}))
    )
    assert (objection, found) == (None, pytest.approx(true, abs=0.01))
    assert "model in use" in fit_loop(loop, _logged(0.3, steps), fitted.model, 0)[1]
    assert "wrong way round" in fit_loop(loop, _logged(-0.3, steps), None, 0)[1]
    with pytest.raises(CannotLearnError, match="hardly moved"):
        fit_loop(loop, _logged(0.3, 0 * steps), None, 0)


def test_a_step_test_stays_within_its_bounds():
    testing = ModelsAndForecasts(
        step_tests_s=dict.fromkeys(("heating", "ice"), START_S + SETTLING_S)
    )
    test = track(SITE, 3, steered(SITE, testing), step_test.DURATION_S)
    assert test.limits_crossed == 0
    for name, loop in tried_loops(SITE).items():
        errors_k = np.subtract(test.value_c[name], test.setpoint_c[name])
        assert np.abs(errors_k).max() < step_test.BAND_K + 2
        assert np.abs(np.diff(test.commands(loop.actuator).values[-180:])).max() > 3


def test_fitted_models_track_better_than_generic_ones_and_cross_no_limit():
    models = step_tested_models(SITE, 2)
    fitted, generic = (
        track(SITE, 2, steered(SITE, ModelsAndForecasts(loop_models=m), "gpc"))
        for m in (models, {})
    )
    assert models.keys() == tried_loops(SITE).keys()
    assert (fitted.limits_crossed, generic.limits_crossed) == (0, 0)
    assert fitted.heating_error_kh < min(0.7 * generic.heating_error_kh, 2.5)
    assert fitted.error_kh(ICE_LOOP) < 0.15


@pytest.mark.parametrize(("only", "held_percent"), [("pi", 42.0), ("gpc", 35.0)])
def test_a_return_from_manual_has_no_bump(only, held_percent):
    automatic, start_s = steered(SITE, ModelsAndForecasts(), only), START_S + SETTLING_S

    def steer(values, commands, targets, now_s):
        moved = automatic(
            values, commands, {n: replace(t, next_c=None) for n, t in targets.items()}, now_s
        )
        return moved | ({"coil_valve": held_percent} if 0 <= now_s - start_s < 1200 else {})

    test = track(SITE, 1, steer, 3600)
    valve = test.commands("coil_valve").values[-180:]
    errors_k = np.subtract(test.value_c["fan_coils.supply"], test.setpoint_c["fan_coils.supply"])
    assert errors_k[59] > 3
    assert 0 < valve[59] - valve[60] < 6
    assert errors_k[60:].min() > -1.5  # Nothing has wound up meanwhile.
    assert abs(errors_k[-10:].mean()) < 0.2
