"""`import` and `replay`."""

import re
from contextlib import closing
from dataclasses import asdict
from datetime import datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zoneinfo import ZoneInfo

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
from boilerhouse.logs.options import DateOrder, DecimalMark, LogError, LogOptions
from boilerhouse.logs.reader import LogFile, Tally
from boilerhouse.runtime.context import Context
from boilerhouse_models.site.fields import check_timezone
from boilerhouse_models.times import format_time

if TYPE_CHECKING:
    from boilerhouse.logs.importer import Imported

_Timezone = Annotated[
    str | None,
    typer.Option(help="For times without an offset: a zone or +01:00. Default: the site's."),
]
_TimeColumn = Annotated[str | None, typer.Option(help="Heading of the time column.")]
_DateOrder = Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2026.")]
_Decimal = Annotated[DecimalMark | None, typer.Option(help="How to read 1.234.")]
_Encoding = Annotated[str | None, typer.Option(help="Text encoding, such as cp1250.")]


def import_logs(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="CSV or TSV, or gzipped.")],
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    timezone: _Timezone = None,
    time_column: _TimeColumn = None,
    date_order: _DateOrder = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    as_json: JsonOption = False,
) -> None:
    """Load log files into the store, by each point's 'column'."""
    from boilerhouse.logs.importer import import_log
    from boilerhouse.metering.rollups import redo_rollups
    from boilerhouse.store import open_store

    context = open_context(site, data_dir)
    options = LogOptions(_zone(timezone), time_column, date_order, decimal, encoding)
    now_s = context.clock.now_s()
    # All are surveyed first, so that an ambiguous file stops the import before it starts.
    logs = [LogFile(path, context.site, options, now_s) for path in files]
    reports = []
    with closing(open_store(context)) as store:
        store.prepare()
        for log in logs:
            with progress_bar(log.path.name) as on_progress:
                result = import_log(log, context.site, store, on_progress)
                for name, meter in context.site.meters.items():
                    if result.first_s and log.columns.keys() & meter.points:
                        redo_rollups(context.site, store, name, result.first_s, now_s)
            reports.append(_import_report(context, log, result, quiet=as_json))
    if as_json:
        print_json({"files": reports})
    if empty := [str(report["file"]) for report in reports if not report["readings"]]:
        raise LogError(f"Nothing could be imported from {', '.join(empty)}.")


def replay(
    file: Annotated[Path, typer.Argument(help="CSV or TSV, or gzipped.")],
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_live: Annotated[
        bool,
        typer.Option("--as-live", help="Drop the log's times: controllers will act on the values."),
    ] = False,
    rate: Annotated[float | None, typer.Option(min=0.001, help="Most rows a second.")] = None,
    timezone: _Timezone = None,
    time_column: _TimeColumn = None,
    date_order: _DateOrder = None,
    decimal: _Decimal = None,
    encoding: _Encoding = None,
    as_json: JsonOption = False,
) -> None:
    """Publish a log over MQTT, oldest row first, as the site's devices would."""
    import asyncio
    import logging

    from boilerhouse.logs.replayer import replay_rows

    logging.disable(logging.ERROR)  # Whatever stops a replay is reported once, as its error.
    context = open_context(site, data_dir)
    options = LogOptions(_zone(timezone), time_column, date_order, decimal, encoding)
    log = LogFile(file, context.site, options, context.clock.now_s())
    rows = sorted(log.rows(), key=lambda row: row.time_s)
    with progress_bar(file.name) as on_progress:
        result = asyncio.run(replay_rows(context, rows, as_live, rate, on_progress))
    if as_json:
        print_json(_file_report(log) | {"rows": len(rows)} | asdict(result))
    else:
        print(f"{file}: published {len(rows):,} rows as {result.messages:,} messages.")
        _print_file_notes(log)
    if not result.ingest_answered:
        warn("No ingest service answered, so these may never be stored. Start it and replay again.")
    elif result.readings_not_yet_stored:
        warn(f"{result.readings_not_yet_stored:,} readings wait in ingest's spool for the store.")


def _zone(text: str | None) -> tzinfo | None:
    try:
        if text and re.fullmatch(r"[+-]\d\d:?\d\d", text):
            return datetime.strptime(text, "%z").tzinfo
        return ZoneInfo(check_timezone(text)) if text else None
    except ValueError as error:
        raise LogError(f"--timezone: {error}") from None


def _file_report(log: LogFile) -> dict[str, object]:
    return {
        "file": str(log.path),
        "time_column": log.time_column,
        "columns": log.columns,
        "absent_columns": log.absent_columns,
        "skipped_rows": asdict(log.skipped),
    }


def _import_report(
    context: Context, log: LogFile, result: "Imported", quiet: bool
) -> dict[str, object]:
    first, last = (
        format_time(time_s, context.site.timezone) if time_s else None
        for time_s in (result.first_s, result.last_s)
    )
    if not quiet:
        span = f", {first} to {last}" if first else ""
        print(f"{log.path}: stored {result.readings:,} readings from {result.rows:,} rows{span}.")
        _print_file_notes(log)
        _print_tally("Values set aside", result.rejected)
    counts = {"rows": result.rows, "readings": result.readings, "from": first, "to": last}
    return _file_report(log) | counts | {"rejected_values": asdict(result.rejected)}


def _print_file_notes(log: LogFile) -> None:
    pairs = ", ".join(f"{point} from {column!r}" for point, column in log.columns.items())
    clock = repr(log.time_column) if log.time_column else "the column with no heading"
    print(f"  Time from {clock}, {pairs}.")
    if log.absent_columns:
        print(f"  Not in this file: {', '.join(map(repr, log.absent_columns))}.")
    _print_tally("Rows skipped", log.skipped)


def _print_tally(title: str, tally: Tally) -> None:
    if tally.count:
        more = ["…"] if tally.count > len(tally.examples) else []
        print(f"  {title}: {tally.count:,}", *tally.examples, *more, sep="\n    ")
