"""`evaluate`: controllers compared in closed loop on a simulated plant."""

import os
from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated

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
from boilerhouse.cli.evaluate_faults import print_faults
from boilerhouse.cli.evaluate_hot_water import evaluate_hot_water
from boilerhouse.simulator import evaluations
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.simulation.plants.estate.faults import Fault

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
    "travel_k_per_day": ("Travel, K a day", ".0f"),
    "starts": ("Starts", ",.0f"),
    "electricity_kwh": ("Electricity, kWh", ",.0f"),
    "gas_kwh": ("Gas, kWh", ",.0f"),
    "cop": ("COP", ".2f"),
    "switchover_c": ("Switchover, °C", ".1f"),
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
    HYBRID = "hybrid"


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
    prices: Annotated[
        Path | None, typer.Option(help="For hybrid: market prices as CSV. Default: invented ones.")
    ] = None,
    weeks: Annotated[
        int | None, typer.Option(min=1, max=30, help="For hybrid: typical weeks. Default: 3.")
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
    if (prices or weeks) and scenario is not ScenarioName.HYBRID:
        raise BoilerhouseError("--prices and --weeks are for 'hybrid' only.")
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
        print_faults(evaluations.faults(days, seed, fault, progress_bar), as_json)
        return
    if scenario is ScenarioName.HYBRID:
        if chart or (days and weeks):
            raise BoilerhouseError("'hybrid' takes no --chart, and only one of --days and --weeks.")
        title, rows = evaluations.hybrid(weather, prices, days, weeks, seed, progress_bar, warn)
        if as_json:
            print_json({"scenario": "hybrid", "title": title, "controllers": rows})
        else:
            _print_table(title, rows)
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
        title, rows = evaluations.loops(chart, seed, progress_bar)
    else:
        plant = Plant(scenario.value)
        title, rows = evaluations.planning(plant, weather, days, chart, seed, progress_bar, warn)
    if as_json:
        print_json(
            {"scenario": scenario.value, "title": title, "chart": str(chart), "controllers": rows}
        )
    else:
        _print_table(title, rows)
        print(f"Wrote {chart}.")


def _solar(weather: Path | None, days: int, seed: int, as_json: bool) -> None:
    from boilerhouse_models.simulation.evaluation.solar import SUMMER_DAYS

    title, schemes, reheats = evaluations.solar(weather, days, seed, progress_bar, warn)
    if as_json:
        print_json(
            {"scenario": "solar", "title": title, "controllers": schemes, "reheating": reheats}
        )
    else:
        _print_table(title, schemes)
        _print_table(f"Reheating, in the first {counted(min(days, SUMMER_DAYS), 'day')}", reheats)


def _print_table(title: str, rows: Mapping[str, Mapping[str, float | None]]) -> None:
    keys = [key for key in next(iter(rows.values())) if key in _HEADINGS]
    cells = (
        (name, *("" if row[k] is None else format(row[k], _HEADINGS[k][1]) for k in keys))
        for name, row in rows.items()
    )
    print_table(title, ("", *(_HEADINGS[key][0] for key in keys)), cells, 1)
