"""Parts that have left the site file, and what is still stored under their names."""

from collections.abc import Iterable
from typing import NamedTuple

from boilerhouse_models.site.schema import Site

SECTIONS = {
    **{kind: f"{kind}s" for kind in ("zone", "actuator", "meter", "point", "boiler", "chiller")},
    **{kind: f"{kind}s" for kind in ("flat", "tariff", "pipe")},
    **{kind: kind for kind in ("hot_water", "solar", "prices")},
}
_TITLES = {"hot_water": "Tank", "solar": "Solar loop", "prices": "Price"}


class StoredItem(NamedTuple):
    """Something kept under a name. A zone and a tank may share one, so `kinds` can be several."""

    kinds: tuple[str, ...]
    name: str
    what: str


class RemovedPart(NamedTuple):
    kind: str
    name: str
    left: tuple[str, ...]

    @property
    def part(self) -> str:
        return f"{self.kind}.{self.name}"

    @property
    def message(self) -> str:
        title = _TITLES.get(self.kind, self.kind.capitalize())
        said = f"{title} '{self.name}' is no longer in the site file."
        if self.kind == "actuator":
            said += " Its device keeps its safe value or last command, until its own timer ends."
        if not self.left:
            return f"{said} Whatever was recorded of it stays under that name."
        return f"{said} Kept under that name, and no longer used: {', '.join(self.left)}."


def parts_of(site: Site) -> set[str]:
    """Each as KIND.NAME. A tariff whose prices are all entered is named only by its meters."""
    parts = {f"{kind}.{name}" for kind, key in SECTIONS.items() for name in getattr(site, key)}
    return parts | {f"tariff.{meter.tariff}" for meter in site.meters.values() if meter.tariff}


def removed_parts(site: Site, known: set[str], stored: Iterable[StoredItem]) -> list[RemovedPart]:
    """`known` are the parts that the site has had, as far as they are remembered."""
    present = parts_of(site)
    left: dict[str, list[str]] = {part: [] for part in known - present}
    for each in stored:
        parts = [f"{kind}.{each.name}" for kind in each.kinds]
        if present.isdisjoint(parts):
            owner = next((part for part in parts if part in known), parts[0])
            left.setdefault(owner, []).append(each.what)
    return [
        RemovedPart(part.partition(".")[0], part.partition(".")[2], tuple(dict.fromkeys(things)))
        for part, things in sorted(left.items())
    ]
