"""`import` and `replay`."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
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
    progress_bar,
    warn,
)
from boilerhouse.cli.log_options import (
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    NameColumnOption,
    SheetOption,
    TimeColumnOption,
    TimeOriginOption,
    TimezoneOption,
    ValueColumnOption,
)
from boilerhouse.infrastructure.context import Context
from boilerhouse.operations.imports.log_file import LogFile, ProblemCount
from boilerhouse.operations.imports.options import (
    LogError,
    LogOptions,
    with_times,
)
from boilerhouse.operations.imports.report import file_report, import_report
from boilerhouse_models.basics.plurals import counted

if TYPE_CHECKING:
    from boilerhouse.operations.imports.importer import Imported

_FILES = "CSV, TSV or XLSX; text may be gzipped."
_MOST_NAMED = 30


def import_logs(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=_FILES)],
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    timezone: TimezoneOption = None,
    time_column: TimeColumnOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: Annotated[
        list[str] | None, typer.Option(help="A sheet to read. Can be repeated.")
    ] = None,
    name_column: NameColumnOption = None,
    value_column: ValueColumnOption = None,
    time_origin: TimeOriginOption = None,
    problems: Annotated[
        Path | None, typer.Option(help="A new file to list every skipped row and value in.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Load log files into the store, by each point's 'column'."""
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse.operations.imports.importer import import_with_rollups

    context = open_context(site, data_dir)
    options = LogOptions(
        None, time_column, date_order, decimal, encoding, None, name_column, value_column
    )
    options = with_times(options, context.site.timezone, timezone, time_origin)
    sheets: Sequence[str | None] = sheet or (None,)
    # All are surveyed first, so that an ambiguous file stops the import before it starts.
    logs = [
        _surveyed(path, context, replace(options, sheet=name)) for path in files for name in sheets
    ]
    with ExitStack() as stack:
        listing = stack.enter_context(problems.open("x", encoding="utf-8")) if problems else None
        store = stack.enter_context(closing(open_store(context)))
        store.prepare()
        reports = [
            _import_report(
                context,
                log,
                import_with_rollups(context, store, log, listing, progress_bar),
                as_json,
            )
            for log in logs
        ]
    if as_json:
        print_json({"files": reports})
    if empty := [str(report["file"]) for report in reports if not report["readings"]]:
        raise LogError(f"Nothing could be imported from {', '.join(empty)}.")


def _surveyed(path: Path, context: Context, options: LogOptions) -> LogFile:
    with progress_bar(f"Checking {path.name}") as on_progress:
        return LogFile(path, context.site, options, context.clock.now_s(), on_progress)


def replay(
    file: Annotated[Path, typer.Argument(help=_FILES)],
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_live: Annotated[
        bool,
        typer.Option("--as-live", help="Drop the log's times: controllers will act on the values."),
    ] = False,
    rate: Annotated[float | None, typer.Option(min=0.001, help="Most rows a second.")] = None,
    timezone: TimezoneOption = None,
    time_column: TimeColumnOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    name_column: NameColumnOption = None,
    value_column: ValueColumnOption = None,
    time_origin: TimeOriginOption = None,
    as_json: JsonOption = False,
) -> None:
    """Publish a log over MQTT, oldest row first, as the site's devices would."""
    import asyncio
    import logging

    from boilerhouse.operations.imports.replayer import replay_rows

    logging.disable(logging.ERROR)  # Whatever stops a replay is reported once, as its error.
    context = open_context(site, data_dir)
    options = LogOptions(
        None, time_column, date_order, decimal, encoding, sheet, name_column, value_column
    )
    log = _surveyed(
        file, context, with_times(options, context.site.timezone, timezone, time_origin)
    )
    rows = sorted(log.rows(), key=lambda row: row.time_s)
    with progress_bar(file.name) as on_progress:
        result = asyncio.run(replay_rows(context, rows, as_live, rate, on_progress))
    if as_json:
        print_json(file_report(log) | {"rows": len(rows)} | asdict(result))
    else:
        print(
            f"{file}: published {counted(len(rows), 'row')} as "
            f"{counted(result.messages, 'message')}."
        )
        _print_file_notes(log)
    if not result.ingest_answered:
        warn("No ingest service answered, so these may never be stored. Start it and replay again.")
    elif result.readings_not_yet_stored:
        warn(
            "Ingest's spool still holds "
            f"{counted(result.readings_not_yet_stored, 'reading')} for the store."
        )


def _import_report(
    context: Context, log: LogFile, result: "Imported", quiet: bool
) -> dict[str, object]:
    report = import_report(log, result, context.site.timezone)
    if not quiet:
        span = f", {report['from']} to {report['to']}" if report["from"] else ""
        print(
            f"{log.name}: stored {counted(result.readings, 'reading')} from "
            f"{counted(result.rows, 'row')}{span}."
        )
        _print_file_notes(log)
        if silent := report["without_readings"]:
            print(f"  No readings for: {_some(silent)}.")
        _print_problems("Values set aside", result.rejected)
    for warning in result.warnings:
        warn(warning)
    return report


def _print_file_notes(log: LogFile) -> None:
    pairs = _some([f"{point} from {column!r}" for point, column in log.columns.items()])
    clock = repr(log.time_column) if log.time_column else "the column with no heading"
    print(f"  Time from {clock}, {pairs}.")
    if log.zone_shown:
        print(f"  Times without an offset are in {log.zone_shown}, as the heading says.")
    if log.absent_columns:
        print(f"  Not in this file: {_some([*map(repr, log.absent_columns)])}.")
    _print_problems("Rows skipped", log.skipped)


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _print_problems(title: str, problems: ProblemCount) -> None:
    if problems.count:
        more = ["…"] if problems.count > len(problems.examples) else []
        print(f"  {title}: {problems.count:,}", *problems.examples, *more, sep="\n    ")
