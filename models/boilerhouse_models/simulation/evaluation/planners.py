"""The rows `mpc` and `bound`."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.boiler_room.plan_inputs import gather
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.building.fit_result import CannotLearnError
from boilerhouse_models.control.building.learning import learn
from boilerhouse_models.control.building.parameters import ZoneModel
from boilerhouse_models.control.building.zone_history import read_record
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.optimiser import Optimiser
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.planning.planner import make_plan
from boilerhouse_models.control.planning.problem import (
    STEP_S,
    STEPS,
    Dynamics,
    HeatProblem,
    HeatSolution,
)
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.evaluation.climate import START_S
from boilerhouse_models.simulation.evaluation.exact_model import ExactModel, true_state
from boilerhouse_models.simulation.evaluation.heating_curves import by_rule
from boilerhouse_models.simulation.evaluation.trial import Outcome, Scenario, run_trial
from boilerhouse_models.simulation.plants.weather import weather_at

_TRAINING_DAYS = 14
_TRAINING_START_S = 1_739_142_000.0  # 10 February 2025.
_REFIT_S, _REFIT_WINDOW_S = 7 * DAY_S, 60 * DAY_S
# Wide, so that a busy computer does not change the result.
_TIME_LIMIT_S = 60.0
_USUAL_COLD_PER_K, _COLD_RANGE = 6.0, (1.5, 300.0)
_BUDGET_SHARE = 0.93
_LEAST_MOVE = 0.0005
# The plant lags its setpoints a little, so a tight budget also needs a margin.
_MARGIN_K = 0.02
# Of the cost of a start, the part that is fuel.
_PURGE_SHARE = 0.2
_IDLE_STEPS = 8


def learned_models(loop: ClosedLoop, start_s: float) -> dict[str, ZoneModel]:
    """The loop's models, each replaced where its log since `start_s` gives a better one."""
    site, now_s, models = (
        loop.site,
        loop.simulation.time_s,
        dict(loop.models_and_forecasts.zone_models),
    )
    for name in loop.simulation.sensed_rooms:
        zone = site.zones[name]
        record = read_record(zone, site.timezone, loop.readings, loop.commands, start_s, now_s)
        try:
            trial = learn(zone, record, models.get(name), now_s)
        except CannotLearnError:
            continue
        if not trial.objection:
            models[name] = trial.learned.model
    return models


def pretrained_models(scenario: Scenario) -> dict[str, ZoneModel]:
    """From two weeks of an earlier winter on the design curve, in other weather than is scored."""
    site = scenario.site
    simulation = scenario.factory(
        _TRAINING_START_S,
        site.timezone,
        scenario.seed,
        lambda time_s, seed: weather_at(time_s, seed + 100),
    )
    loop = ClosedLoop(site, simulation, BoilerRoomController(site, by_rule()), logged=True)
    loop.run_until(_TRAINING_START_S + _TRAINING_DAYS * DAY_S)
    return learned_models(loop, _TRAINING_START_S)


def run_mpc(scenario: Scenario) -> Outcome:
    site, planner, times_s = scenario.site, optimising(Optimiser(_TIME_LIMIT_S)), []

    def timed(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> Plan:
        began_s = time.perf_counter()
        plan = planner(snapshot, state, now_s)
        times_s.append(time.perf_counter() - began_s)
        return plan

    def inform(_: Outcome) -> None:
        now_s = loop.simulation.time_s
        if now_s % HOUR_S == 0:
            loop.models_and_forecasts = replace(
                loop.models_and_forecasts, weather=scenario.climate.forecast(now_s, scenario.seed)
            )
        if (now_s - START_S) % _REFIT_S == 0 and now_s > START_S:
            models = learned_models(loop, max(START_S, now_s - _REFIT_WINDOW_S))
            loop.models_and_forecasts = replace(loop.models_and_forecasts, zone_models=models)

    loop = ClosedLoop(
        site, scenario.new_simulation(), BoilerRoomController(site, timed), logged=True
    )
    loop.models_and_forecasts = ModelsAndForecasts(zone_models=pretrained_models(scenario))
    return replace(run_trial(scenario, loop, inform), solve_times_s=times_s)


class _FuelOnlyOptimiser(Optimiser):
    """Counts only fuel, and takes the discomfort that its weights allow where that saves most."""

    cold_per_k: Mapping[str, float]

    def heat(self, problem: HeatProblem) -> HeatSolution:
        pairs = zip(problem.zones, self.cold_per_k.values(), strict=True)
        zones = tuple(
            replace(
                zone,
                cold_per_k=weight,
                cold_per_k2=weight,
                move_per_k2=_LEAST_MOVE,
                lowest_c=zone.lowest_c + _MARGIN_K * max(math.log(weight / _USUAL_COLD_PER_K), 0),
            )
            for zone, weight in pairs
        )
        sources = tuple(replace(s, start_cost=_PURGE_SHARE * s.start_cost) for s in problem.sources)
        return super().heat(replace(problem, zones=zones, sources=sources))


def _rests(plan: Plan, now_s: float) -> bool:
    """With nothing unforeseen, a plan of no heat stays good for a while."""
    steps = (step for zone in plan.zones.values() for step in zone.steps[: 2 * _IDLE_STEPS])
    return plan.step_at(now_s) < _IDLE_STEPS and all(step.wish_c is None for step in steps)


def run_bound(
    scenario: Scenario, exact_models: Mapping[str, ExactModel], reference: Outcome
) -> Outcome:
    """The planner with the true equations, states and future, at the reference's discomfort."""
    site, simulation, solver = (
        scenario.site,
        scenario.new_simulation(),
        _FuelOnlyOptimiser(_TIME_LIMIT_S),
    )
    rooms = simulation.sensed_rooms

    def plan_with_foresight(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> Plan:
        if state.plan and _rests(state.plan, now_s):
            return state.plan
        inputs, step = gather(snapshot, state, now_s), round((now_s - START_S) // STEP_S)
        zones = dict(inputs.zones)
        for name, exact_model in exact_models.items():
            forcing, start = exact_model.forcing[step : step + STEPS], true_state(rooms[name])
            dynamics = Dynamics(
                exact_model.transition,
                exact_model.heat_input,
                exact_model.emitter.prompt_share,
                exact_model.air_h,
                start,
                forcing,
            )
            zones[name] = replace(
                zones[name],
                dynamics=dynamics,
                emitter=exact_model.emitter,
                kw_per_k=simulation.loss_kw_per_k[name],
                resting=False,
            )
        return make_plan(replace(inputs, zones=zones), solver)

    def pace(own: Outcome) -> None:
        """The further ahead of an even spending of the budget, the more discomfort costs."""
        climate, weights = scenario.climate, {}
        done = max((simulation.time_s - climate.scored_s) / (climate.end_s - climate.scored_s), 0.0)
        for name, spent_kh in own.zone_discomfort_kh.items():
            budget_kh = _BUDGET_SHARE * reference.zone_discomfort_kh[name][-1] + 1e-3
            ahead = (spent_kh[-1] if spent_kh else 0.0) / budget_kh - done
            weight = _USUAL_COLD_PER_K * math.exp(min(ahead / (0.03 + 0.1 * (1 - done)), 5))
            weights[name] = min(max(weight, _COLD_RANGE[0]), _COLD_RANGE[1])
        solver.cold_per_k = weights
        if simulation.time_s % HOUR_S == 0:
            loop.models_and_forecasts = ModelsAndForecasts(
                weather=climate.forecast(simulation.time_s, None)
            )

    loop = ClosedLoop(site, simulation, BoilerRoomController(site, plan_with_foresight))
    return run_trial(scenario, loop, pace)
