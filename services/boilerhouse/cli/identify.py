"""`identify` and `tune`."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    open_context,
    print_json,
    require_data,
    with_settings,
)
from boilerhouse.infrastructure.context import Context
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import DAY_S, parse_time
from boilerhouse_models.site.schema import Site

if TYPE_CHECKING:
    from boilerhouse_models.control.building.learning import Trial

_LONGEST_LOOP_LOG_DAYS = 7


def identify(
    zone: str,
    until: Annotated[
        str | None,
        typer.Option(help="Fit on the time before this, test on the rest, and keep nothing."),
    ] = None,
    predictions: Annotated[
        Path | None, typer.Option(help="CSV file for the test's predictions.")
    ] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Learn a zone's model from stored history, and keep it if it is the best so far."""
    from boilerhouse.boiler.database import FILE_NAME, BoilerDatabase
    from boilerhouse.boiler.fitting import fit_zone
    from boilerhouse.operations.documents.predictions import write_predictions
    from boilerhouse_models.control.building.fit_result import CannotLearnError, summary_of
    from boilerhouse_models.control.building.trust import why_not_safe

    context = open_context(site, data_dir)
    if zone not in context.site.zones:
        raise BoilerhouseError(
            f"There is no zone {excerpt(zone)}. {suggest(zone, context.site.zones)}"
        )
    until_s = None if until is None else max(parse_time(until, context.site.timezone), 1.0)
    require_data(context)
    with closing(BoilerDatabase(context.path(FILE_NAME))) as database:
        try:
            trial = fit_zone(context, _as_tuned(context), database, zone, until_s)
        except CannotLearnError as error:
            raise BoilerhouseError(f"Cannot learn '{zone}': {error}.") from None
    if predictions:
        write_predictions(predictions, trial)
    figures = summary_of(context.site.zones[zone], trial.learned)
    kept = not (until or trial.objection)
    doubt = why_not_safe(trial.learned.model)
    if as_json:
        verdict = {"kept": kept, "objection": trial.objection, "safe_to_plan": not doubt}
        print_json({"zone": zone, **verdict, **figures})
        return
    _print_model(zone, trial, figures["building"] | figures["emitter"])
    if trial.objection:
        print(f"Not kept: {trial.objection}.")
    else:
        print(
            "Kept. A running boiler service takes it up."
            if kept
            else "Good enough; but with --until nothing is kept."
        )
        if doubt:
            print(f"It is not safe to plan with yet, as {doubt}. Room feedback stays in charge.")


def tune(
    loops: Annotated[
        list[str] | None,
        typer.Argument(metavar="[LOOP]...", help="Or a group: heating, ice. Default: all."),
    ] = None,
    start: Annotated[str | None, typer.Option("--from", help="Default: a day before --to.")] = None,
    end: Annotated[str | None, typer.Option("--to", help="Default: now.")] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Fit the loops' models to stored history, and keep those that are better."""
    from boilerhouse.boiler.database import FILE_NAME, BoilerDatabase
    from boilerhouse.boiler.fitting import fit_logged_loop
    from boilerhouse_models.control.building.fit_result import CannotLearnError
    from boilerhouse_models.control.loops.layout import loops_of

    context = with_settings(open_context(site, data_dir))
    known, timezone = loops_of(context.site), context.site.timezone
    if not known:
        raise BoilerhouseError(
            "The site has no loops: nothing has a 'valve', 'firing' or 'return_valve'."
        )
    names = [*known, *{loop.group for loop in known.values()}]
    for name in loops or ():
        if name not in names:
            raise BoilerhouseError(f"There is no loop {excerpt(name)}. {suggest(name, names)}")
    end_s = parse_time(end, timezone) if end else context.clock.now_s()
    start_s = parse_time(start, timezone) if start else end_s - DAY_S
    if not 0 < end_s - start_s <= _LONGEST_LOOP_LOG_DAYS * DAY_S:
        raise BoilerhouseError(
            f"--from must be before --to, by {_LONGEST_LOOP_LOG_DAYS} days at most."
        )
    require_data(context)
    reports = {}
    with closing(BoilerDatabase(context.path(FILE_NAME))) as database:
        for name in (n for n in known if not loops or {n, known[n].group} & set(loops)):
            try:
                fitted, objection = fit_logged_loop(context, database, name, start_s, end_s)
            except CannotLearnError as error:
                fitted, objection = None, str(error)
            reports[name] = {
                "kept": not objection,
                "objection": objection,
                "fit": fitted and asdict(fitted),
            }
            if not as_json and fitted and not objection:
                model = fitted.model
                print(
                    f"{name}: kept. {model.gains[known[name].actuator]:.2f} K per %, lag "
                    f"{model.lag_s + model.second_lag_s:.0f} s, dead time {model.dead_s:.0f} s. "
                    f"Error {fitted.error_k:.2f} K; of 'no change', {fitted.no_change_k:.2f} K."
                )
            elif not as_json:
                print(f"{name}: not kept, as {objection}.")
    if as_json:
        print_json({"loops": reports})


def _as_tuned(context: Context) -> Site:
    """With the holidays that were set through REST, as the boiler service last heard them."""
    from boilerhouse.infrastructure.runtime.saved_state import SavedState
    from boilerhouse_models.site.settings import Settings

    with closing(SavedState(context, "boiler")) as saved_state:
        return saved_state.load("settings", Settings, Settings()).applied_to(context.site)


def _print_model(zone: str, trial: "Trial", figures: dict[str, float | None]) -> None:
    score = trial.learned.score
    print(f"Zone '{zone}', fitted on {counted(trial.learned.days, 'day', 'g')}.")
    print(
        f"Error 1 to 24 hours ahead, over {counted(score.predictions, 'prediction')} of later days:"
    )
    rows = {"This model": score.model_k, "The model in use": trial.incumbent_k}
    for label, error_k in (
        rows | {"No change": score.no_change_k, "Same as yesterday": score.yesterday_k}
    ).items():
        if error_k is not None:
            print(f"  {label:<20}{error_k:.3f} K")
    print("Figures:")
    for key, value in figures.items():
        if value is not None:
            print(f"  {key:<20}{value:g}")
