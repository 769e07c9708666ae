"""`evaluate`: controllers compared in closed loop on a simulated plant."""

import os
import signal
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    print_json,
    print_table,
    progress_bar,
    warn,
)
from boilerhouse.cli.evaluate_faults import print_faults, run_faults
from boilerhouse.cli.evaluate_hot_water import evaluate_hot_water
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.site.parser import parse_site

if TYPE_CHECKING:
    from multiprocessing.pool import Pool

    from boilerhouse_models.simulation.evaluation.climate import Climate

_Rows = Mapping[str, Mapping[str, float | None]]
_MOST_WORKERS = 3
_YEAR_DAYS = 365
_HEADINGS = {
    "fuel_kwh": ("Fuel, kWh", ",.0f"),
    "above_bound_percent": ("Above bound, %", ".1f"),
    "cost": ("Cost", ",.0f"),
    "discomfort_kh": ("Discomfort, K·h", ".1f"),
    "yield_kwh": ("Yield, kWh", ",.0f"),
    "store_kwh": ("Of it to the pool", ",.0f"),
    "lost_from_tank_kwh": ("Lost from tank", ",.1f"),
    "pump_hours": ("Pump, h", ",.0f"),
    "cold_draws": ("Cold draws", ",.0f"),
    "reheats": ("Reheats", ",.0f"),
    "days_between_disinfections": ("Most days between disinfections", ".1f"),
    "starts": ("Starts", ",.0f"),
    "median_plan_s": ("Plan, s", ".3f"),
    "heating_error_kh": ("Heating loops, K·h", ".2f"),
    "ice_error_kh": ("Ice store, K·h", ".3f"),
    "limits_crossed": ("Limits crossed", ".0f"),
    "median_step_ms": ("Step, ms", ".2f"),
}


class ScenarioName(StrEnum):
    FLATS = "flats"
    OFFICE = "office"
    LOOPS = "loops"
    SOLAR = "solar"
    HOT_WATER = "hot-water"
    FAULTS = "faults"


def evaluate(
    scenario: ScenarioName,
    weather: Annotated[
        Path | None, typer.Option(help="EPW or CSV. Default: a simulated year.")
    ] = None,
    days: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=365,
            help="From 1 October; 212 is a season. Default: three typical weeks. "
            "For solar, from 1 April, and a year. For faults, the healthy days: 30.",
        ),
    ] = None,
    chart: Annotated[
        Path | None, typer.Option(help="PNG, SVG or PDF. Default: evaluate-SCENARIO.png.")
    ] = None,
    draws: Annotated[
        Path | None, typer.Option(help="For hot-water. Default: invented ones.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Chooses the building, its people and the errors.")] = 1,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    fault: Annotated[
        list[Fault] | None, typer.Option(metavar="NAME", help="Can be repeated. Default: all.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Try the controllers, the diagnostics or ways to meter hot water on a simulated plant."""
    if fault and scenario is not ScenarioName.FAULTS:
        raise BoilerhouseError("--fault is for 'faults' only.")
    if scenario is ScenarioName.HOT_WATER:
        if weather or chart:
            raise BoilerhouseError("'hot-water' takes no --weather or --chart.")
        evaluate_hot_water(draws, days, seed, as_json)
        return
    if draws:
        raise BoilerhouseError("--draws is for 'hot-water' only.")
    if scenario is ScenarioName.FAULTS:
        if weather or chart:
            raise BoilerhouseError("'faults' takes no --weather or --chart.")
        with _workers() as workers:
            report = run_faults(days, seed, fault, *workers)
        print_faults(report, as_json)
        return
    if scenario is ScenarioName.SOLAR:
        if chart:
            raise BoilerhouseError("'solar' takes no --chart.")
        _solar(weather, days or _YEAR_DAYS, seed, as_json)
        return
    chart = chart or Path(f"evaluate-{scenario.value}.png")
    # Both are found out now, not after minutes of work.
    if chart.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise BoilerhouseError(f"--chart {chart} must end in .png, .svg or .pdf.")
    if chart.is_dir() or not os.access(chart.parent, os.W_OK):
        raise BoilerhouseError(f"Cannot write {chart}. Choose another place with --chart.")
    if scenario is ScenarioName.LOOPS and (weather or days):
        raise BoilerhouseError("'loops' has a fixed course, and takes no --weather or --days.")
    if scenario is ScenarioName.LOOPS:
        title, rows = _loops(chart, seed)
    else:
        title, rows = _planning(Plant(scenario.value), weather, days, chart, seed)
    if as_json:
        print_json(
            {"scenario": scenario.value, "title": title, "chart": str(chart), "controllers": rows}
        )
    else:
        _print_table(title, rows)
        print(f"Wrote {chart}.")


def _climate(weather: Path | None, days: int | None, seed: int, first_day: int) -> "Climate":
    from boilerhouse.operations.imports.weather import read_weather
    from boilerhouse_models.simulation.evaluation.climate import (
        measured_year,
        simulated_year,
        stretch,
    )

    hours, notes = read_weather(weather) if weather else (None, [])
    climate = stretch(measured_year(hours) if hours else simulated_year(seed), days, first_day)
    if climate.filled_hours:
        notes.append(
            f"{climate.filled_hours:,} missing hours of weather were taken from nearby days."
        )
    for note in notes:
        warn(note)
    return climate


@contextmanager
def _workers() -> Iterator[tuple["Pool", Callable[[float], None]]]:
    from multiprocessing import get_context

    count = min(len(os.sched_getaffinity(0)), _MOST_WORKERS)
    with (
        progress_bar("Simulating") as on_progress,
        get_context("spawn").Pool(count, ignore_interrupts) as pool,
    ):
        yield pool, on_progress


def _solar(weather: Path | None, days: int, seed: int, as_json: bool) -> None:
    from boilerhouse_models.simulation.evaluation.solar import (
        FIRST_OF_APRIL,
        SUMMER_DAYS,
        compare_solar,
    )

    climate = _climate(weather, days, seed, FIRST_OF_APRIL)
    site = parse_site(Plant.SOLAR.site_file, {})[0]
    with _workers() as workers:
        schemes, reheats = compare_solar(site, climate, seed, *workers)
    title = (
        f"Simulated solar plant, {days} days of {weather.name if weather else 'simulated weather'}"
    )
    if as_json:
        print_json(
            {"scenario": "solar", "title": title, "controllers": schemes, "reheating": reheats}
        )
    else:
        _print_table(title, schemes)
        _print_table(f"Reheating, in the first {min(days, SUMMER_DAYS)} days", reheats)


def _planning(
    plant: Plant, weather: Path | None, days: int | None, chart: Path, seed: int
) -> tuple[str, _Rows]:
    from boilerhouse.operations.documents.evaluation_charts import draw_comparison
    from boilerhouse_models.simulation.evaluation.climate import FIRST_OF_OCTOBER
    from boilerhouse_models.simulation.evaluation.comparison import compare
    from boilerhouse_models.simulation.evaluation.trial import Scenario
    from boilerhouse_models.simulation.plants.office.own_control import under_own_control

    climate = _climate(weather, days, seed, FIRST_OF_OCTOBER)
    site = under_own_control(parse_site(plant.site_file, {})[0])
    scenario = Scenario(site, plant.factory, climate, seed)
    with _workers() as workers:
        outcomes = compare(scenario, *workers)
    span = f"{climate.days} days" if days else f"{climate.days // 7} typical weeks"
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
            "median_plan_s": round(median(outcome.solve_times_s), 4)
            if outcome.solve_times_s
            else None,
            "failed_plans": outcome.failed_plans,
        }
        for name, outcome in outcomes.items()
    }


def ignore_interrupts() -> None:
    """On Ctrl-C the parent ends the workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _loops(chart: Path, seed: int) -> tuple[str, _Rows]:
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


def _print_table(title: str, rows: _Rows) -> None:
    keys = [key for key in next(iter(rows.values())) if key in _HEADINGS]
    cells = (
        (name, *("" if row[k] is None else format(row[k], _HEADINGS[k][1]) for k in keys))
        for name, row in rows.items()
    )
    print_table(title, ("", *(_HEADINGS[key][0] for key in keys)), cells, 1)
