"""A log file as numbered records of text cells."""

import csv
import gzip
import io
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import BinaryIO, cast

from boilerhouse.operations.imports.options import LogError
from boilerhouse_models.basics.text import unicode_encoding

Record = tuple[int, list[str]]
"""The line on which it starts, and its cells."""
Progress = Callable[[float], None]

_HEAD_BYTES = 262_144
_LEGACY_ENCODINGS = (
    "cp1252", "cp1250", "cp1251", "iso8859-2", "cp852", "cp850", "mac-roman", "cp1253", "cp1254",
    "cp1257", "cp932", "gb18030",
)  # fmt: skip
_LINES_IN_A_CELL = 10
PROGRESS_LINES = 2000


class Source:
    def __init__(self, path: Path) -> None:
        self.path = path
        if path.exists() and not path.is_file():
            raise LogError(f"{path} is not a regular file. Logs are read twice, so save it first.")
        with self._open() as (_, content):
            self._head = content.read(_HEAD_BYTES)
        self.is_zip = self._head.startswith(b"PK\x03\x04")
        if self._head.startswith(b"\xd0\xcf\x11\xe0"):
            raise LogError(f"{path} is an old or a locked spreadsheet. Save it as CSV or XLSX.")

    def likely_encodings(self, given: str | None) -> tuple[str, ...]:
        """Numbers and dates read the same in every code page; the header tells them apart."""
        if given is None:
            found = unicode_encoding(self._head)
            return (found,) if found else _LEGACY_ENCODINGS
        try:
            "a".encode(given)
        except LookupError:
            raise LogError(f"--encoding {given} is unknown. Try utf-8 or cp1250.") from None
        return (given,)

    def lines(self, encoding: str, on_progress: Progress | None = None) -> Iterator[str]:
        size = max(self.path.stat().st_size, 1)
        with self._open() as (file, content):
            for number, line in enumerate(io.TextIOWrapper(content, encoding, errors="replace")):
                if on_progress and number % PROGRESS_LINES == 0:
                    on_progress(file.tell() / size)
                yield line.lstrip("\ufeff").rstrip("\n\0\x1a")

    @contextmanager
    def _open(self) -> Iterator[tuple[BinaryIO, BinaryIO]]:
        try:
            with self.path.open("rb") as file:
                packed = file.peek(2).startswith(b"\x1f\x8b")
                yield file, cast(BinaryIO, gzip.GzipFile(fileobj=file)) if packed else file
        except (OSError, EOFError, zlib.error, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise LogError(f"Cannot read {self.path}: {cause}.") from None


def records(lines: Iterable[str], delimiter: str) -> Iterator[Record]:
    """A quoted cell may span a few lines, but a stray quote never swallows the file."""
    numbered = enumerate(lines, start=1)
    ahead: deque[tuple[int, str]] = deque()
    while current := ahead.popleft() if ahead else next(numbered, None):
        number, line = current
        if '"' not in line:
            yield number, [cell.strip() for cell in line.split(delimiter)]
            continue
        cells = _split(line, delimiter, strict=True)
        if cells is None and line.count('"') % 2:
            ahead += islice(numbered, _LINES_IN_A_CELL - len(ahead))
            texts = [text for _, text in ahead]
            taken = next((i for i, text in enumerate(texts, start=1) if text.count('"') % 2), 0)
            if cells := _split("\n".join([line, *texts[:taken]]), delimiter, strict=True):
                ahead = deque(islice(ahead, taken, None))
        yield number, cells or _split(line, delimiter, strict=False) or [line]


def _split(text: str, delimiter: str, strict: bool) -> list[str] | None:
    try:
        reader = csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=strict)
        return [cell.strip() for cell in next(reader)]
    except csv.Error:
        return None
