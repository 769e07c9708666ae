"""Numbers with either decimal mark and with digit grouping."""

import re
import unicodedata

_GROUPED = r"[+-]?[1-9]\d{0,2}(?:[%s ']\d{3})+(?:\%s\d*)?"
_PLAIN = r"[+-]?(?:\d+(?:\%s\d*)?|\%s\d+)(?:[eE][+-]?\d+)?"
_NUMBER = {
    mark: re.compile(f"{_PLAIN % (mark, mark)}|{_GROUPED % (grouping, mark)}", re.ASCII)
    for mark, grouping in ((".", ","), (",", "."))
}


def _ascii(cell: str) -> str:
    if cell.isascii():
        return cell
    return unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")


def possible_marks(cell: str) -> str:
    """The decimal marks under which the cell is a number. "1.234" gives both."""
    cell = _ascii(cell)
    return "".join(mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell))


def read_number(cell: str, mark: str) -> float | None:
    cell = _ascii(cell)
    if not _NUMBER[mark].fullmatch(cell):
        return None
    if mark == ",":
        cell = cell.replace(".", "").replace(",", ".")
    return float(cell.replace(",", "").replace(" ", "").replace("'", ""))
