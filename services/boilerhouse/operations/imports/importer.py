"""Loading a log straight into the store. Loading it again changes nothing."""

from dataclasses import dataclass, field
from operator import itemgetter
from tempfile import TemporaryFile
from typing import TextIO

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store.interface import (
    BATCH_SAMPLES,
    Sample,
    Store,
    samples_of,
    to_us,
)
from boilerhouse.operations.imports.log_file import LogFile, ProblemCount
from boilerhouse.operations.imports.reading_count import ReadingCount
from boilerhouse.operations.imports.source import Progress
from boilerhouse.operations.progress import ProgressBar
from boilerhouse.operations.rollups import redo_rollups
from boilerhouse_models.accounting.metering.interval_use import register_warning
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.conversion import PointCheck
from boilerhouse_models.telemetry.decoding.derived import Deriver, Results
from boilerhouse_models.telemetry.readings import BadValueError, Reading, Rejection


@dataclass
class Imported:
    rows: int = 0
    readings: int = 0
    first_s: float | None = None
    last_s: float | None = None
    rejected: ProblemCount = field(default_factory=ProblemCount)
    points: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


def import_log(log: LogFile, site: Site, store: Store, on_progress: Progress) -> Imported:
    with TemporaryFile() as scratch:
        return _import(log, site, store, ReadingCount(scratch), on_progress)


def _import(
    log: LogFile, site: Site, store: Store, count: ReadingCount, on_progress: Progress
) -> Imported:
    result = Imported(rejected=ProblemCount(sink=log.skipped.sink))
    checks = {point: PointCheck(site.points[point]) for point in log.columns}
    deriver = Deriver(site, site.points)
    batch: list[Sample] = []
    lines: dict[int, int] = {}

    def flush() -> None:
        refusals = store.write(batch)
        for (_, point, time_us, _), why in refusals:
            result.rejected.add(lines[time_us], f"{point}: the store refused it: {why}")
        refused = {sample for sample, _ in refusals}
        if stored := [s for s in batch if s not in refused] if refused else batch:
            count.add(stored, min(lines), max(lines))
        result.points.update(map(itemgetter(1), batch))
        batch.clear()
        lines.clear()

    for row in log.rows(on_progress):
        result.rows += 1
        result.first_s = min(result.first_s or row.time_s, row.time_s)
        result.last_s = max(result.last_s or row.time_s, row.time_s)
        time_us = to_us(row.time_s)
        lines[time_us] = row.line
        checked: Results = []
        for point, raw in row.values.items():
            try:
                if point in deriver.involved:
                    checked.append(checks[point].reading(point, row.time_s, raw))
                else:  # The usual case, for which a `Reading` would only cost time.
                    batch.append((READING, point, time_us, checks[point].canonical(raw)))
            except BadValueError as bad:
                checked.append(Rejection(point, row.time_s, bad.reason, bad.detail))
        for each in deriver.applied_to(checked) if checked else ():
            if isinstance(each, Reading):
                batch += samples_of(each, time_us)
            elif each.point in checks:
                result.rejected.add(row.line, f"{each.point}: {each.detail}")
        if max(len(batch), len(lines)) >= BATCH_SAMPLES:
            flush()
    flush()
    result.readings = count.total()
    return result


def import_with_rollups(
    context: Context, store: Store, log: LogFile, listing: TextIO | None, progress_bar: ProgressBar
) -> Imported:
    """Every skipped row and value is written to `listing`."""
    site = context.site
    if listing:
        log.skipped.sink = lambda problem: listing.write(f"{log.name}, {problem}\n")
    with progress_bar(f"Storing {log.name}") as on_progress:
        result = import_log(log, site, store, on_progress)
    meters = [name for name, meter in site.meters.items() if result.points & set(meter.points)]
    with progress_bar("Rollups") as on_progress:
        for done, name in enumerate(meters):
            on_progress(done / len(meters))
            redo_rollups(site, store, name, result.first_s or 0.0, context.clock.now_s())
            if warning := register_warning(site, name, store, (result.last_s or 0.0) + 1):
                result.warnings.append(warning)
    return result
