"""Comparisons on the simulated plants. Each imports its own models, since some take seconds."""

import os
import signal
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from boilerhouse.operations.progress import ProgressBar
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.site.parser import parse_site
from boilerhouse_models.site.schema import Site

if TYPE_CHECKING:
    from multiprocessing.pool import Pool

    from boilerhouse_models.simulation.evaluation.climate import Climate
    from boilerhouse_models.simulation.evaluation.faults import FaultReport

# By controller, its figures.
Rows = Mapping[str, Mapping[str, float | None]]
Warn = Callable[[str], None]
_MOST_WORKERS = 3


def planning(
    plant: Plant,
    weather: Path | None,
    days: int | None,
    chart: Path,
    seed: int,
    progress_bar: ProgressBar,
    warn: Warn,
) -> tuple[str, Rows]:
    from boilerhouse.operations.documents.evaluation_charts import draw_comparison
    from boilerhouse_models.simulation.evaluation.climate import FIRST_OF_OCTOBER
    from boilerhouse_models.simulation.evaluation.comparison import compare
    from boilerhouse_models.simulation.evaluation.trial import Scenario
    from boilerhouse_models.simulation.plants.office.own_control import under_own_control

    climate = _climate(weather, days, seed, FIRST_OF_OCTOBER, warn)
    site = for_mean_comfort(under_own_control(parse_site(plant.site_file, {})[0]))
    scenario = Scenario(site, plant.factory, climate, seed)
    with _workers(progress_bar) as workers:
        outcomes = compare(scenario, *workers)
    span = (
        f"{counted(climate.days, 'day')}"
        if days
        else f"{counted(climate.days // 7, 'typical week')}"
    )
    origin = weather.name if weather else "simulated weather"
    title = f"Simulated {plant.description}, {span} of {origin}"
    draw_comparison(chart, title.replace("$", r"\$"), scenario, outcomes)
    least_kwh, price = outcomes["bound"].fuel_kwh[-1] or 1.0, float(site.prices["gas"].per_kwh)
    return title, {
        name: {
            "fuel_kwh": round(outcome.fuel_kwh[-1], 1),
            "above_bound_percent": round(100 * (outcome.fuel_kwh[-1] / least_kwh - 1), 2),
            "cost": round(price * outcome.fuel_kwh[-1], 2),
            "discomfort_kh": round(outcome.discomfort_kh, 2),
            "starts": outcome.starts,
            "travel_k_per_day": round(outcome.travel_k / climate.days, 1),
            "median_plan_s": round(median(outcome.solve_times_s), 4)
            if outcome.solve_times_s
            else None,
            "failed_plans": outcome.failed_plans,
        }
        for name, outcome in outcomes.items()
    }


def hybrid(
    weather: Path | None,
    prices: Path | None,
    days: int | None,
    weeks: int | None,
    seed: int,
    progress_bar: ProgressBar,
    warn: Warn,
) -> tuple[str, Rows]:
    from boilerhouse.operations.prices.file import read_price_file
    from boilerhouse_models.simulation.evaluation.climate import FIRST_OF_OCTOBER
    from boilerhouse_models.simulation.evaluation.hybrid.comparison import compare_hybrid
    from boilerhouse_models.simulation.evaluation.hybrid.market import (
        invented_prices,
        market_prices,
    )
    from boilerhouse_models.simulation.evaluation.hybrid.trial import Winter

    site = for_mean_comfort(parse_site(Plant.HYBRID.site_file, {})[0])
    climate = _climate(weather, days, seed, FIRST_OF_OCTOBER, warn, weeks)
    if prices:
        per_kwh = market_prices(read_price_file(prices, site.timezone), climate, site.timezone)
    else:
        per_kwh = invented_prices(climate, site.timezone, seed)
    with _workers(progress_bar) as workers:
        scores = compare_hybrid(Winter(site, climate, per_kwh, seed), *workers)
    span = counted(days, "day") if days else counted(climate.days // 7, "typical week")
    title = (
        f"Simulated {Plant.HYBRID.description}, {span} of "
        f"{weather.name if weather else 'simulated weather'}, at "
        f"{f'the prices of {prices.name}' if prices else 'invented prices'}"
    )
    return title, {
        name: {
            "cost": round(score.cost, 2),
            "above_bound_percent": round(100 * (score.cost / (scores["bound"].cost or 1) - 1), 2),
            "discomfort_kh": round(score.discomfort_kh, 2),
            "starts": score.heat_pump_starts + score.boiler_starts,
            "heat_pump_starts": score.heat_pump_starts,
            "electricity_kwh": round(score.electricity_kwh, 1),
            "gas_kwh": round(score.gas_kwh, 1),
            "cop": round(score.heat_pump_kwh / score.electricity_kwh, 2),
            "stored_kwh": round(score.stored_kwh, 1),
            "switchover_c": round(c, 1) if (c := score.notes.get("switchover_c")) else None,
            "failed_plans": score.notes.get("failed_plans"),
        }
        for name, score in scores.items()
    }


def solar(
    weather: Path | None, days: int, seed: int, progress_bar: ProgressBar, warn: Warn
) -> tuple[str, Rows, Rows]:
    """The title, the schemes, and the ways to reheat."""
    from boilerhouse_models.simulation.evaluation.solar import (
        FIRST_OF_APRIL,
        compare_solar,
    )

    climate = _climate(weather, days, seed, FIRST_OF_APRIL, warn)
    site = parse_site(Plant.SOLAR.site_file, {})[0]
    with _workers(progress_bar) as workers:
        schemes, reheats = compare_solar(site, climate, seed, *workers)
    title = (
        f"Simulated solar plant, {counted(days, 'day')} of "
        f"{weather.name if weather else 'simulated weather'}"
    )
    return title, schemes, reheats


def loops(chart: Path, seed: int, progress_bar: ProgressBar) -> tuple[str, Rows]:
    from boilerhouse.operations.documents.evaluation_charts import draw_tracking
    from boilerhouse_models.control.loops.layout import ICE_LOOP
    from boilerhouse_models.simulation.evaluation.loop_comparison import compare_loops

    with progress_bar("Simulating") as on_progress:
        trackings = compare_loops(parse_site(Plant.OFFICE.site_file, {})[0], seed, on_progress)
    title = "Simulated office, integrated absolute error of its loops"
    draw_tracking(chart, title, trackings)
    return title, {
        name: {
            "heating_error_kh": round(tracking.heating_error_kh, 3),
            "ice_error_kh": round(tracking.error_kh(ICE_LOOP), 4),
            "limits_crossed": tracking.limits_crossed,
            "median_step_ms": round(1000 * median(tracking.step_times_s), 3),
        }
        for name, tracking in trackings.items()
    }


def faults(
    days: int | None, seed: int, chosen: list[Fault] | None, progress_bar: ProgressBar
) -> "FaultReport":
    from boilerhouse_models.simulation.evaluation.faults import HEALTHY_DAYS, evaluate_faults

    site, _ = parse_site(Plant.ESTATE.site_file, {})
    with _workers(progress_bar) as workers:
        return evaluate_faults(site, seed, days or HEALTHY_DAYS, chosen or list(Fault), *workers)


def for_mean_comfort(site: Site) -> Site:
    """Comfort is scored on each zone's mean, and that is what the rivals are tuned for."""
    zones = {name: z.model_copy(update={"coldest_weight": 0.0}) for name, z in site.zones.items()}
    return site.model_copy(update={"zones": zones})


def _climate(
    weather: Path | None,
    days: int | None,
    seed: int,
    first_day: int,
    warn: Warn,
    weeks: int | None = None,
) -> "Climate":
    from boilerhouse.operations.imports.weather import read_weather
    from boilerhouse_models.simulation.evaluation.climate import (
        measured_year,
        simulated_year,
        stretch,
    )

    hours, notes = read_weather(weather) if weather else (None, [])
    climate = stretch(
        measured_year(hours) if hours else simulated_year(seed), days, first_day, weeks
    )
    if climate.filled_hours:
        notes.append(
            f"{climate.filled_hours:,} missing hours of weather were taken from nearby days."
        )
    for note in notes:
        warn(note)
    return climate


@contextmanager
def _workers(progress_bar: ProgressBar) -> Iterator[tuple["Pool", Callable[[float], None]]]:
    from multiprocessing import get_context

    count = min(len(os.sched_getaffinity(0)), _MOST_WORKERS)
    with (
        progress_bar("Simulating") as on_progress,
        get_context("spawn").Pool(count, _ignore_interrupts) as pool,
    ):
        yield pool, on_progress


def _ignore_interrupts() -> None:
    """On Ctrl-C the parent ends the workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
