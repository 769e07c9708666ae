"""Telling how a text is encoded, and how deeply it is nested."""

import codecs
import re
from itertools import accumulate

from boilerhouse_models.basics.errors import excerpt

DEEPEST_JSON = 32
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"^[ \t]*#.*?coding[:=][ \t]*([-\w.]+)", re.MULTILINE)
# Quoted text, so that it is passed over, or a comment.
_QUOTED_OR_COMMENT = re.compile(rb"""("[^"]*"|'[^']*')|(?:^|\s)#.*""")


class UndecidedTextError(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def decode_yaml(content: bytes) -> str:
    """Unicode, a declared encoding, or a Windows code page where it cannot matter which."""
    encoding = unicode_encoding(content)
    if not encoding and (declared := _DECLARED.search(content)):
        encoding = declared[1].decode()
    try:
        if encoding:
            return content.decode(encoding)
    except LookupError:
        raise UndecidedTextError(1, f"the encoding {encoding} is unknown. Try cp1250.") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"this line is not valid {encoding}. Save the file as UTF-8."
        raise UndecidedTextError(line, message) from None
    for number, raw in enumerate(content.splitlines(), start=1):
        said = _QUOTED_OR_COMMENT.sub(lambda match: match[1] or b"", raw).strip()
        words = b" ".join(word for word in said.split() if not word.isascii())
        central, western = (words.decode(page, "replace") for page in ("cp1250", "cp1252"))
        if central != western or "\ufffd" in central or re.search(rb"[\x80-\xff]{3}|\xc3", said):
            raise UndecidedTextError(
                number,
                f"the file is not UTF-8, and this line may hold {excerpt(central)} (cp1250), "
                f"{excerpt(western)} (cp1252) or something else. Save the file as UTF-8, or "
                "start it with a line such as '# encoding: cp1250'.",
            )
    return content.decode("cp1250", "replace")


def unicode_encoding(head: bytes) -> str | None:
    """The Unicode encoding of a file that starts with `head`; None for a legacy code page."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Mostly Latin text in UTF-16 has a zero in every other byte.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return None
    return "utf-8"


def is_too_deep(document: bytes) -> bool:
    """Whether JSON is nested over `DEEPEST_JSON` levels, found without parsing it."""
    if document.count(b"[") + document.count(b"{") <= DEEPEST_JSON:
        return False
    # Without escapes, every other piece between quotes is the inside of a string.
    plain = document.replace(b"\\\\", b"").replace(b'\\"', b"")
    brackets = b"".join(plain.split(b'"')[::2]).translate(None, _NOT_BRACKETS)
    depths = accumulate(1 if bracket in b"[{" else -1 for bracket in brackets)
    return any(depth > DEEPEST_JSON for depth in depths)
