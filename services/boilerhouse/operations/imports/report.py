"""What came of reading a log, as the command line's `--json` and REST give it."""

from datetime import tzinfo
from typing import TYPE_CHECKING, Any

from boilerhouse.operations.imports.log_file import LogFile, ProblemCount
from boilerhouse_models.basics.times import format_time

if TYPE_CHECKING:
    from boilerhouse.operations.imports.importer import Imported


def file_report(log: LogFile) -> dict[str, Any]:
    return {
        "file": log.name,
        "time_column": log.time_column,
        "columns": log.columns,
        "absent_columns": log.absent_columns,
        "skipped_rows": _counted(log.skipped),
    }


def import_report(log: LogFile, result: "Imported", zone: tzinfo) -> dict[str, Any]:
    first, last = (format_time(t, zone) if t else None for t in (result.first_s, result.last_s))
    return file_report(log) | {
        "rows": result.rows,
        "readings": result.readings,
        "from": first,
        "to": last,
        "rejected_values": _counted(result.rejected),
        "without_readings": [point for point in log.columns if point not in result.points],
        "warnings": result.warnings,
    }


def _counted(problems: ProblemCount) -> dict[str, object]:
    return {"count": problems.count, "examples": problems.examples}
