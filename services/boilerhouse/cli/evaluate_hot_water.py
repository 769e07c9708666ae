"""`evaluate hot-water`."""

from pathlib import Path

from boilerhouse.cli.common import print_json, print_table, progress_bar
from boilerhouse_models.basics.plurals import counted

_DAYS = 28


def evaluate_hot_water(draws: Path | None, days: int | None, seed: int, as_json: bool) -> None:
    from boilerhouse.operations.imports.hot_water_draws import read_draws
    from boilerhouse_models.simulation.evaluation.hot_water import compare_methods
    from boilerhouse_models.simulation.plants.flats.taps import invented_households

    households, days = read_draws(draws) if draws else invented_households(seed), days or _DAYS
    with progress_bar("Simulating") as on_progress:
        trial = compare_methods(households, days, seed, on_progress)
    title = (
        f"Simulated block, {counted(days, 'day')} of "
        f"{draws.name if draws else 'invented draws'}: error, %"
    )
    errors = {method: trial.errors_percent(method) for method in trial.found_kwh}
    methods = {
        method: {
            "errors_percent": each.round(1).tolist(),
            "rms_percent": round(float((each**2).mean() ** 0.5), 1),
            "worst_percent": round(float(abs(each).max()), 1),
        }
        for method, each in errors.items()
    }
    if as_json:
        true_kwh = trial.true_kwh.round(1).tolist()
        print_json(
            {"scenario": "hot-water", "title": title, "true_kwh": true_kwh, "methods": methods}
        )
        return
    rows = [
        (index + 1, f"{true_kwh:,.0f}", *(f"{each[index]:+.1f}" for each in errors.values()))
        for index, true_kwh in enumerate(trial.true_kwh)
    ]
    summary = ("Root mean square", "", *(method["rms_percent"] for method in methods.values()))
    print_table(title, ("Flat", "True, kWh", *map(str.capitalize, errors)), [*rows, summary], 1)
