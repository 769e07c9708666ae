"""PI and GPC by turns, on a mixing circuit that differs from both their models."""

from copy import deepcopy
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest
from pydantic import TypeAdapter

from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops.controller import step_group
from boilerhouse_models.control.loops.handover import decided, explained, recorded
from boilerhouse_models.control.loops.layout import Target
from boilerhouse_models.control.loops.state import GroupState, Handover
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.requests import Snapshot
from tests.support.mixing_circuit import LOOP, NAME, SITE, Circuit, Run

MODEL = LoopModel(40, 20, 20, {LOOP.actuator: 0.4})


@cache
def handed_over():
    run = Run(Circuit())
    run.run(2)
    before = run.handover
    run.step_test()
    return run, before, run.run(2)


def test_pi_starts_and_a_fitted_model_that_does_better_stays_in_charge():
    run, before, error_k = handed_over()
    assert (before.controller, run.handover.controller) == ("pi", "gpc")
    assert "no fitted model" in explained(before)
    assert explained(run.handover).startswith("GPC is in charge: it is off by 0.")
    assert error_k < min(before.pi_error_k, 0.15)


def test_pi_takes_over_again_when_the_plant_has_changed():
    run = deepcopy(handed_over()[0])
    run.circuit = Circuit(delay_s=75)
    run.run(1)
    assert explained(run.handover).startswith("PI is in charge again")
    run.run(1)
    assert run.run(2) < 0.5


def test_neither_handover_has_a_bump():
    run = Run(Circuit())
    run.steady, run.models = True, {NAME: MODEL}
    run.run(1.5)
    run.models = {}
    run.run(0.2)
    changes = [n + 1 for n, (old, new) in enumerate(pairwise(run.trace)) if old[0] != new[0]]
    assert [run.trace[n][0] for n in changes] == ["gpc", "pi"]
    for change in changes:
        assert max(abs(move) for _, move, _ in run.trace[change : change + 5]) < 1
        assert max(abs(error_k) for *_, error_k in run.trace[change : change + 20]) < 0.3


@pytest.mark.parametrize(
    ("circuit", "interval_s"),
    [
        (Circuit(oversize=2.5, curve=1.1, delay_s=75), 20),
        (Circuit(travel_s=240, delay_s=120, sensor_lag_s=80), 20),
        (Circuit(), 60),
        (Circuit(oversize=2.5, curve=1.1), 300),
    ],
)
def test_pi_settles_on_plants_that_it_was_not_tuned_for(circuit, interval_s):
    run = Run(circuit, interval_s=interval_s)
    run.run(3)
    run.steady = True
    run.run(1)
    assert run.run(1) < 0.15


def test_a_model_that_keeps_failing_is_tried_ever_more_rarely_and_a_new_one_at_once():
    handover, turns_h = Handover(), []
    for minute in range(60 * 48):
        old = handover
        handover = decided(recorded(old, 0.2 if old.controller == "pi" else 2, 60), MODEL)
        turns_h += [minute // 60] * (old.controller == "pi" != handover.controller)
    assert turns_h == [0, 7, 19, 43]
    assert decided(handover, replace(MODEL, dead_s=60)).controller == "gpc"


@pytest.mark.parametrize(("mode", "command"), [("shadow", 40), ("auto", 100)])
def test_nobody_is_judged_in_shadow_mode_or_at_the_valves_end(mode, command):
    site = SITE.model_copy(update={"site": SITE.site.model_copy(update={"mode": mode})})
    known, state = ModelsAndForecasts(loop_models={NAME: MODEL}), GroupState()
    snapshot = Snapshot(site, {LOOP.point: 43.5}, {LOOP.actuator: command}, known)
    for now_s in range(0, 6000, 20):
        state = step_group(LOOP.group, {NAME: LOOP}, {NAME: Target(44)}, snapshot, state, now_s)
    assert state.handovers[NAME] == Handover("pi", MODEL)


def test_the_record_outlasts_a_rest_and_a_restart():
    run, stored = handed_over()[0], TypeAdapter(GroupState)
    resting = step_group(LOOP.group, {NAME: LOOP}, {}, Snapshot(SITE, {}), run.state, run.now_s)
    assert stored.validate_json(stored.dump_json(resting)).handovers == {NAME: run.handover}
