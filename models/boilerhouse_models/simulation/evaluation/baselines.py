"""The rows `design`, `curve` and `feedback`."""

import math
from collections.abc import Callable, Mapping
from statistics import fmean

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.boiler_room.zones import supply_limits_c
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.evaluation.climate import START_S
from boilerhouse_models.simulation.evaluation.exact_model import (
    ExactModel,
    exact_model_of,
    exposure_kh,
    true_state,
)
from boilerhouse_models.simulation.evaluation.heating_curves import Rule, by_rule, calendar_of
from boilerhouse_models.simulation.evaluation.hindsight_tuning import Case, simulate, tune
from boilerhouse_models.simulation.evaluation.trial import Outcome, Scenario, run_trial

_MOST_RUNS = 4
# Hot water and air handlers take the rest of the boilers.
_ZONES_SHARE = 0.8
# The plant's discomfort is brought to between this share of the budget and all of it.
_NEAR_ENOUGH = 0.93
_LONGEST_STEP_K = 0.6


def run_design(scenario: Scenario) -> tuple[Outcome, dict[str, ExactModel]]:
    """The untuned curve. Its run also records what the weather and the people did."""
    site, simulation = scenario.site_on_curves, scenario.new_simulation()
    rooms = simulation.sensed_rooms
    starts = {name: true_state(rooms[name]) for name in rooms}
    exposures: dict[str, list[Floats]] = {name: [] for name in rooms}

    def record(_: object = None) -> None:
        for name, seen in exposures.items():
            seen.append(exposure_kh(rooms[name]))

    loop = ClosedLoop(site, simulation, BoilerRoomController(site, by_rule()))
    outcome = run_trial(scenario, loop, record)
    while simulation.time_s <= scenario.climate.end_s + DAY_S:  # The last plan looks a day further.
        record()
        loop.run_until(simulation.time_s + STEP_S)
    return outcome, {
        name: exact_model_of(rooms[name], starts[name], exposures[name]) for name in rooms
    }


def run_tuned(
    scenario: Scenario,
    ranges: dict[str, tuple[float, float]],
    exact_models: Mapping[str, ExactModel],
    reference: Outcome,
) -> Outcome:
    """Searches each zone's rule, then shifts them all until the plant is just as comfortable."""
    site, climate = scenario.site_on_curves, scenario.climate
    scored = range(*(round((t - START_S) / STEP_S) for t in (climate.scored_s, climate.end_s)))
    times_s = [START_S + step * STEP_S for step in range(scored.stop + 96)]
    outdoor_c = [climate.at(time_s).outdoor_c for time_s in times_s]
    cases, tunings = {}, {}
    sources_kw = _ZONES_SHARE * sum(source.max_kw for source in site.heat_sources.values())
    most_heat_k = sources_kw / sum(scenario.new_simulation().loss_kw_per_k.values())
    for name, exact_model in exact_models.items():
        zone = site.zones[name]
        days = calendar_of(zone, [target_c(zone, t, site.timezone) for t in times_s], outdoor_c)
        cases[name] = Case(exact_model, days, supply_limits_c(site, zone)[1], most_heat_k, scored)
        tunings[name] = tune(ranges, cases[name], reference.zone_discomfort_kh[name][-1])

    def predicted_kh(lift_k: float) -> float:
        return fmean(simulate(tunings[name], case, lift_k)[1][0] for name, case in cases.items())

    def run(lift_k: float) -> Outcome:
        rules = {name: Rule(tunings[name], case.days, lift_k) for name, case in cases.items()}

        def supply_rule(name: str, state: BoilerRoomState, now_s: float) -> float | None:
            step, room_c = round((now_s - START_S) // STEP_S), state.zones[name].room_c
            supply_c = float(rules[name].supply_c(step, room_c)[0])
            return supply_c if supply_c > 20 else None

        controller = BoilerRoomController(site, by_rule(supply_rule, tuple(exact_models)))
        return run_trial(scenario, ClosedLoop(site, scenario.new_simulation(), controller))

    return _closest(run, predicted_kh, reference.discomfort_kh)


def _closest(
    run: Callable[[float], Outcome], predicted_kh: Callable[[float], float], budget_kh: float
) -> Outcome:
    """Seeks the lift at which the plant just keeps within the budget."""
    runs: dict[float, Outcome] = {}
    lift_k, aim = 0.0, _level((1 + _NEAR_ENOUGH) / 2 * budget_kh)
    while lift_k not in runs and len(runs) < 2 * _MOST_RUNS:
        runs[lift_k] = run(lift_k)
        kept_kh = [o.discomfort_kh for o in runs.values() if o.discomfort_kh <= budget_kh]
        if kept_kh and (max(kept_kh) >= _NEAR_ENOUGH * budget_kh or len(runs) >= _MOST_RUNS):
            break
        # The two runs nearest the aim give the slope; before there are two, the equations do.
        points = sorted(
            ((k, _level(o.discomfort_kh)) for k, o in runs.items()), key=lambda p: abs(p[1] - aim)
        )
        from_k, level = points[0]
        slope = (_level(predicted_kh(0.05)) - _level(predicted_kh(-0.05))) / 0.1
        if len(points) > 1:
            slope = (points[1][1] - level) / (points[1][0] - from_k)
        step_k = (aim - level) / min(slope, -0.5)
        lift_k = from_k + min(max(step_k, -_LONGEST_STEP_K), _LONGEST_STEP_K)
    return min(runs.values(), key=lambda o: (max(o.discomfort_kh - budget_kh, 0), o.fuel_kwh[-1]))


def _level(discomfort_kh: float) -> float:
    return math.log(discomfort_kh + 0.05)
