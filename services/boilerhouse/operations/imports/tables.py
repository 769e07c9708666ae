"""The ways in which a file might be a table: by encoding and separator, or by sheet."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.source import Progress, Record, Source, records
from boilerhouse.operations.imports.workbook import sheet_names, sheet_records
from boilerhouse_models.basics.errors import excerpt, suggest

_DELIMITERS = ",;\t|"
_MODELICA_LINES = 100
_MODELICA_TABLE = re.compile(r"\s*(double|float)\s")
_MODELICA_HEADING = re.compile(r"#(C\d+)\s+(.*)")


@dataclass(frozen=True)
class Table:
    """`read` starts from the top each time."""

    read: Callable[[Progress | None], Iterator[Record]]
    delimiter: str = ""
    sheet: str | None = None


def tables(path: Path, options: LogOptions) -> list[Table]:
    source = Source(path)
    if source.is_zip:
        names = sheet_names(path)
        if options.sheet is not None and options.sheet not in names:
            fix = suggest(options.sheet, names)
            raise LogError(f"{path} has no sheet {excerpt(options.sheet)}. {fix}")
        chosen = names if options.sheet is None else [options.sheet]
        return [Table(partial(sheet_records, path, name), sheet=name) for name in chosen]
    encodings = source.likely_encodings(options.encoding)
    top = list(islice(source.lines(encodings[0]), _MODELICA_LINES))
    if top and top[0].strip() == "#1" and any(map(_MODELICA_TABLE.match, top)):
        return [Table(partial(_modelica_records, source, encodings[0]), ",")]
    return [
        Table(partial(_text_records, source, encoding, delimiter), delimiter)
        for encoding in encodings
        for delimiter in _DELIMITERS
    ]


def _text_records(
    source: Source, encoding: str, delimiter: str, on_progress: Progress | None
) -> Iterator[Record]:
    return records(source.lines(encoding, on_progress), delimiter)


def _modelica_records(
    source: Source, encoding: str, on_progress: Progress | None
) -> Iterator[Record]:
    """Its columns are C1, C2 and so on, and its comments may describe them."""
    described: dict[str, str] | None = {}
    for number, line in enumerate(source.lines(encoding, on_progress), start=1):
        if _MODELICA_TABLE.match(line):
            if described is None:
                raise LogError(f"{source.path}, line {number}: a second table. Split the file.")
        elif described is not None and (heading := _MODELICA_HEADING.match(line)):
            described[heading[1]] = re.sub(r"[][()]", "", heading[2]).strip()
        elif not line.startswith("#") and (cells := re.findall(r"[^\s,;]+", line)):
            if described is not None:
                names = (f"C{index}" for index in range(1, len(cells) + 1))
                described.setdefault("C1", "time in seconds")
                yield number - 1, [f"{n} ({described[n]})" if n in described else n for n in names]
                described = None
            yield number, cells
