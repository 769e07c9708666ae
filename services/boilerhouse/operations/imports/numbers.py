"""Numbers with either decimal mark and with digit grouping."""

import re
import unicodedata

_GROUPED = r"[+-]?[1-9]\d{0,2}(?:[%s ']\d{3})+(?:\%s\d*)?"
_PLAIN = r"[+-]?(?:\d+(?:\%s\d*)?|\%s\d+)(?:[eE][+-]?\d+)?"
_NUMBER = {
    mark: re.compile(f"{_PLAIN % (mark, mark)}|{_GROUPED % (grouping, mark)}", re.ASCII)
    for mark, grouping in ((".", ","), (",", "."))
}
_TRAILING_SIGN = re.compile(r"\(([\d.,' ]+)\)|([\d.,' ]+)-")


def _normal(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    # Accountants write (0.4) and 0.4- for −0.4.
    if cell[-1:] in ")-" and (match := _TRAILING_SIGN.fullmatch(cell)):
        return "-" + (match[1] or match[2])
    return cell


def possible_marks(cell: str) -> str:
    """The decimal marks under which the cell is a number. "1.234" gives both."""
    cell = _normal(cell)
    return "".join(mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell))


def read_number(cell: str, mark: str) -> float | None:
    # Nearly every cell is plain digits, and this is several times as quick for those.
    if cell.isascii() and cell.replace(mark, "", 1).isdigit():
        return float(cell.replace(",", "."))
    cell = _normal(cell)
    if not _NUMBER[mark].fullmatch(cell):
        return None
    if mark == ",":
        cell = cell.replace(".", "").replace(",", ".")
    return float(cell.replace(",", "").replace(" ", "").replace("'", ""))
