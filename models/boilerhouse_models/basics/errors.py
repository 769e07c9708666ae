"""The root of the errors that are meant for the user's eyes."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")
_MOST_LISTED = 14


class BoilerhouseError(Exception):
    """Something the user can put right. The message names the place and the cause."""


class NotFoundError(BoilerhouseError):
    """A name that stands for nothing."""


def suggest(wrong: str, known: Iterable[str]) -> str:
    """A likely fix for a name that is not among the known ones."""
    names = list(known)
    by_folded = {name.casefold(): name for name in names}
    close = get_close_matches(wrong.casefold(), by_folded, n=1)
    if close:
        return f"Did you mean '{by_folded[close[0]]}'?"
    if not names:
        return "None is defined."
    more = ", …" if len(names) > _MOST_LISTED else "."
    return "Choose from: " + ", ".join(names[:_MOST_LISTED]) + more


def find(what: str, name: str, known: Mapping[str, T]) -> T:
    if name not in known:
        raise NotFoundError(f"There is no {what} {excerpt(name)}. {suggest(name, known)}")
    return known[name]


def excerpt(value: object, length: int = 60) -> str:
    """Outside text, shortened and escaped so that it is safe in a message or a log line."""
    text = repr(value)
    return text if len(text) <= length else text[: length - 1] + "…"
