"""Matching a point's `column` with the names in a log."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

_BRACKETED = re.compile(r"(.*?)\s*[\[(]([^\])]*)[\])]")


def plain(name: str) -> str:
    return " ".join(
        unicodedata.normalize("NFKC", name).casefold().lstrip("#").replace("_", " ").split()
    )


def bracketed(name: str) -> str:
    """What stands in brackets at its end, which is usually the unit."""
    return match[2] if (match := _BRACKETED.fullmatch(name)) else ""


class Names:
    def __init__(self, names: Sequence[str]) -> None:
        self._by_strictness: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(4)]
        exact, folded, without_unit, endings = self._by_strictness
        for index, name in enumerate(names):
            simple = plain(name)
            bare = match[1] if (match := _BRACKETED.fullmatch(simple)) else simple
            exact[name].append(index)
            folded[simple].append(index)
            without_unit[bare].append(index)
            for space in re.finditer(" ", bare[:200]):
                endings[bare[space.end() :]].append(index)

    def fitting(self, column: str, simple: str | None = None) -> list[int]:
        """Those that fit, by the strictest test that any passes. `simple` is `plain(column)`."""
        exact, folded, without_unit, endings = self._by_strictness
        simple = plain(column) if simple is None else simple
        # "Sensor 1" finds "Temperatur Sensor 1 [°C]". One word alone would match too much.
        ending = endings.get(simple) if " " in column else None
        return exact.get(column) or folded.get(simple) or without_unit.get(simple) or ending or []
