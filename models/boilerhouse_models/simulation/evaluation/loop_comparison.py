"""The loops as they run, and their PI and GPC alone, against PI tuned on the very test."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from boilerhouse_models.control.building.fit_result import CannotLearnError
from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops import step_test
from boilerhouse_models.control.loops.controller import FULL_TRAVEL_S, step_group
from boilerhouse_models.control.loops.fit import fit_loop, read_loop_log
from boilerhouse_models.control.loops.layout import HEATING, ICE, ICE_LOOP, Target
from boilerhouse_models.control.loops.state import GroupState, Method
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.simulation.evaluation.loop_trial import (
    SETTLING_S,
    START_S,
    Steer,
    Tracking,
    track,
    tried_loops,
)
from boilerhouse_models.site.schema import Site

_PiTuning = dict[str, tuple[float, float]]
"""By loop: per cent for each kelvin, and the integral time in seconds."""
_SEARCH_FACTORS = (2.0, 1.4, 1.15)
_DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1))


def compare_loops(
    site: Site, seed: int, on_progress: Callable[[float], None] = lambda _: None
) -> dict[str, Tracking]:
    models_and_forecasts = ModelsAndForecasts(loop_models=step_tested_models(site, seed))
    return {
        "handover": track(site, seed, steered(site, models_and_forecasts)),
        "gpc": track(site, seed, steered(site, models_and_forecasts, "gpc")),
        "gpc_no_preview": track(site, seed, steered(site, models_and_forecasts, "gpc", False)),
        "gpc_generic": track(site, seed, steered(site, ModelsAndForecasts(), "gpc")),
        "pi_untuned": track(site, seed, steered(site, ModelsAndForecasts())),
        "pi": _tuned_pi(site, seed, models_and_forecasts.loop_models, on_progress),
    }


def steered(
    site: Site,
    models_and_forecasts: ModelsAndForecasts,
    only: Method | None = None,
    preview: bool = True,
) -> Steer:
    """By the product's loops."""
    loops, states = tried_loops(site), dict.fromkeys((HEATING, ICE), GroupState())

    def steer(
        values: Mapping[str, float],
        commands: Mapping[str, float],
        targets: Mapping[str, Target],
        now_s: float,
    ) -> dict[str, float]:
        given = {name: t if preview else replace(t, next_c=None) for name, t in targets.items()}
        for group, state in states.items():
            members = {name: loop for name, loop in loops.items() if loop.group == group}
            states[group] = step_group(
                group,
                members,
                given,
                Snapshot(site, values, commands, models_and_forecasts),
                state,
                now_s,
                only,
            )
        return {
            loop.actuator: states[loop.group].loops[name].percent for name, loop in loops.items()
        }

    return steer


def step_tested_models(site: Site, seed: int) -> dict[str, LoopModel]:
    start_s = START_S + SETTLING_S
    models: dict[str, LoopModel] = {}
    testing = ModelsAndForecasts(step_tests_s=dict.fromkeys((HEATING, ICE), start_s))
    test = track(site, seed + 100, steered(site, testing), step_test.DURATION_S)
    for name, loop in tried_loops(site).items():
        with suppress(CannotLearnError):
            log = read_loop_log(
                site, loop, test.readings, test.commands, start_s, start_s + step_test.DURATION_S
            )
            fitted, rejection = fit_loop(loop, log, None, start_s)
            models |= {} if rejection else {name: fitted.model}
    return models


def _pi(site: Site, tuning: _PiTuning) -> Steer:
    """With anti-windup, and the same limits of range and rate as the GPC."""
    loops, step_s = tried_loops(site), site.boiler_room.loop_step_s
    integrals, reach = dict.fromkeys(loops, 30.0), 100 * step_s / FULL_TRAVEL_S

    def steer(
        values: Mapping[str, float],
        commands: Mapping[str, float],
        targets: Mapping[str, Target],
        _: float,
    ) -> dict[str, float]:
        result = {}
        for name, loop in loops.items():
            (gain, integral_s), old = tuning[name], commands[loop.actuator]
            push = gain * (targets[name].setpoint_c - values[loop.point])
            wanted = integrals[name] + push * (1 + step_s / integral_s)
            result[loop.actuator] = value = min(max(wanted, old - reach, 0.0), old + reach, 100.0)
            if (wanted - value) * push <= 0:
                integrals[name] += push * step_s / integral_s
        return result

    return steer


def _tuned_pi(
    site: Site, seed: int, models: Mapping[str, LoopModel], on_progress: Callable[[float], None]
) -> Tracking:
    """From the SIMC rule, by a pattern search on the error of all loops together."""

    def objective(tracking: Tracking) -> float:
        return tracking.heating_error_kh + tracking.error_kh(ICE_LOOP)

    tuning: _PiTuning = {}
    for name, loop in tried_loops(site).items():
        model = models.get(name, loop.generic)
        dead_s = (
            model.dead_s
            + min(model.lag_s, model.second_lag_s) / 2
            + site.boiler_room.loop_step_s / 2
        )
        lag_s = max(model.lag_s, model.second_lag_s)
        gain = model.gains[loop.actuator]
        if model.lead_s > dead_s:  # Only the quick part of its answer counts.
            gain, lag_s = gain * model.lead_s / lag_s, model.second_lag_s
        tuning[name] = lag_s / (2 * dead_s * gain), min(lag_s, 8 * dead_s)
    best = track(site, seed, _pi(site, tuning))
    rounds = [(factor, name) for factor in _SEARCH_FACTORS for name in tuning]
    for done, (factor, name) in enumerate(rounds):
        on_progress(done / len(rounds))
        for gain_step, time_step in _DIRECTIONS:
            while True:
                trial = tuning | {
                    name: (tuning[name][0] * factor**gain_step, tuning[name][1] * factor**time_step)
                }
                tracking = track(site, seed, _pi(site, trial))
                if objective(tracking) > objective(best) - 1e-4:
                    break
                tuning, best = trial, tracking
    return best
