"""Matching a point's `column` with the names in a log."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

_SELECTORS = "\u034f\ufe0e\ufe0f"
_BRACKETED = re.compile(r"(.*?)\s*[\[(]([^\])]*)[\])]")


def visible(text: str) -> str:
    """Without direction marks, soft hyphens, zero-width spaces and control characters."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(
        " " if char.isspace() else char
        for char in unicodedata.normalize("NFKC", text)
        if char.isspace() or not (unicodedata.category(char) in ("Cf", "Cc") or char in _SELECTORS)
    )


def plain(name: str) -> str:
    return " ".join(visible(name).casefold().lstrip("#").replace("_", " ").split())


class Names:
    def __init__(self, names: Sequence[str]) -> None:
        self._by_strictness: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(5)]
        exact, folded, without_unit, before_comma, endings = self._by_strictness
        for index, name in enumerate(names):
            simple = plain(name)
            bare = match[1] if (match := _BRACKETED.fullmatch(simple)) else simple
            exact[name].append(index)
            folded[simple].append(index)
            without_unit[bare].append(index)
            if ", " in bare:
                before_comma[bare.rpartition(", ")[0]].append(index)
            for space in re.finditer(" ", bare[:200]):
                endings[bare[space.end() :]].append(index)

    def fitting(self, column: str, simple: str | None = None) -> list[int]:
        """Those that fit, by the strictest test that any passes. `simple` is `plain(column)`."""
        exact, folded, without_unit, before_comma, endings = self._by_strictness
        simple = plain(column) if simple is None else simple
        # "Sensor 1" finds "Temperatur Sensor 1 [°C]". One word alone would match too much.
        ending = endings.get(simple) if " " in column else None
        found = exact.get(column) or folded.get(simple) or without_unit.get(simple)
        return found or ending or before_comma.get(simple) or []
