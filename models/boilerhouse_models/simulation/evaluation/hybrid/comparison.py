"""The row `mpc`, and all four through the same winter."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial
from multiprocessing.pool import Pool

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.forecasts.feeds import PriceSpan
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.optimiser import Optimiser
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.evaluation.climate import START_S
from boilerhouse_models.simulation.evaluation.hybrid.bound import run_bound
from boilerhouse_models.simulation.evaluation.hybrid.hindsight import record_case
from boilerhouse_models.simulation.evaluation.hybrid.rules import run_rule
from boilerhouse_models.simulation.evaluation.hybrid.trial import Score, Winter, run_winter, step_at
from boilerhouse_models.simulation.evaluation.planners import learned_models, pretrained_models
from boilerhouse_models.simulation.evaluation.trial import Scenario
from boilerhouse_models.simulation.plants.hybrid.devices import HybridDevices
from boilerhouse_models.simulation.plants.hybrid.prices import known_until_s

# Wide, so that a busy computer does not change the result.
_TIME_LIMIT_S = 60.0
_REFIT_S, _REFIT_WINDOW_S = 7 * DAY_S, 28 * DAY_S


def compare_hybrid(
    winter: Winter, workers: Pool, on_progress: Callable[[float], None] = lambda _: None
) -> dict[str, Score]:
    """`mpc` goes first, as its discomfort is the budget of the three that have hindsight."""
    recording = workers.apply_async(record_case, [winter])
    scores = {"mpc": run_mpc(winter, lambda share: on_progress(0.7 * share))}
    known = [winter, *recording.get(), scores["mpc"].discomfort_kh]
    running = {
        "switchover": workers.apply_async(run_rule, [*known, False]),
        "cheapest_now": workers.apply_async(run_rule, [*known, True]),
        "bound": workers.apply_async(run_bound, known),
    }
    for done, (name, future) in enumerate(running.items(), start=1):
        scores[name] = future.get()
        on_progress(0.7 + 0.1 * done)
    return scores


def run_mpc(winter: Winter, on_progress: Callable[[float], None] = lambda _: None) -> Score:
    """The product's decoder, learning, controllers and gate, with a weather forecast that errs."""
    site, climate, devices = winter.site, winter.climate, winter.new_devices()
    controller = BoilerRoomController(site, optimising(Optimiser(_TIME_LIMIT_S)))
    loop, failed = ClosedLoop(site, devices, controller, logged=True), set()
    training = Scenario(site, partial(HybridDevices, sends_prices=False), climate, winter.seed)
    loop.models_and_forecasts = ModelsAndForecasts(zone_models=pretrained_models(training))

    def cycle() -> None:
        now_s, known = devices.time_s, loop.models_and_forecasts
        if now_s % HOUR_S == 0:
            weather, prices = climate.forecast(now_s, winter.seed), _published(winter, now_s)
            known = replace(known, weather=weather, prices={"power": prices})
            on_progress((now_s - START_S) / (climate.end_s - START_S))
        if (now_s - START_S) % _REFIT_S == 0 and now_s > START_S:
            models = learned_models(loop, max(START_S, now_s - _REFIT_WINDOW_S))
            known = replace(known, zone_models=models)
        loop.models_and_forecasts = known
        loop.cycle()
        if loop.state.plan and loop.state.plan.fault:
            failed.add(loop.state.plan.made_s)

    score = run_winter(winter, devices.block, cycle)
    return replace(score, notes={"failed_plans": len(failed)})


def _published(winter: Winter, now_s: float) -> tuple[PriceSpan, ...]:
    """From yesterday on, as the boiler service keeps them."""
    end = step_at(known_until_s(now_s, winter.site.timezone))
    return tuple(
        PriceSpan(
            START_S + step * STEP_S,
            START_S + (step + 1) * STEP_S,
            Decimal(f"{winter.power_per_kwh[step]:.5f}"),
        )
        for step in range(max(step_at(now_s - DAY_S), 0), end)
    )
