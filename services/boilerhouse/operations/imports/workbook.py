"""An XLSX file's sheets as records of text cells."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import MAXYEAR, datetime, time, timedelta
from decimal import Decimal
from math import isfinite
from pathlib import Path
from typing import Any

from boilerhouse.operations.imports.options import LogError
from boilerhouse.operations.imports.source import PROGRESS_LINES, Progress, Record

# A broken file fails in the archive, in the XML, or in what openpyxl makes of them.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    OSError,
    EOFError,
    LookupError,
    SyntaxError,
    TypeError,
    ValueError,
)


def sheet_names(path: Path) -> list[str]:
    with _open(path) as workbook:
        return [sheet.title for sheet in workbook.worksheets]


def sheet_records(path: Path, name: str, on_progress: Progress | None) -> Iterator[Record]:
    with _open(path) as workbook:
        sheet = workbook[name]
        rows = sheet.max_row or 0
        sheet.reset_dimensions()  # Some programs write wrong ones.
        for number, row in enumerate(sheet.iter_rows(), start=1):
            if on_progress and number % PROGRESS_LINES == 0:
                on_progress(number / max(rows, number))
            cells = [_text(cell) for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            yield number, cells


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    from openpyxl import load_workbook

    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        with (
            path.open("rb") as file,
            closing(load_workbook(file, read_only=True, data_only=True)) as workbook,
        ):
            yield workbook
    except _DAMAGE:
        raise LogError(
            f"{path} is an archive, but no whole XLSX file. Save it as CSV or XLSX."
        ) from None


def as_number_cell(text: str) -> str:
    """What a cell gives that holds this text as a number, if it is one."""
    return _without_a_mark(Decimal(text)) if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) else text


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime) and value.year < MAXYEAR:
        # A time is kept as a fraction of a day, and so is a few milliseconds off.
        value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not isfinite(value):
        return "" if value is None else str(value).strip()
    in_per_cent = "%" in cell.number_format.replace('"%"', "").replace("\\%", "")
    return _without_a_mark(Decimal(f"{value:.15g}") * (100 if in_per_cent else 1))


def _without_a_mark(number: Decimal) -> str:
    """So it reads the same whichever decimal mark the sheet's text cells use."""
    places = max(-int(number.normalize().as_tuple().exponent), 0)
    return f"{number.scaleb(places):.0f}" + (f"e-{places}" if places else "")
