"""The ways that the fluid can take, and the valves that open them.

Three-way valves are in series: `tank_valve` leaves the bypass, and `store_valve` then turns from
the tank to the store.
"""

from collections.abc import Callable
from enum import StrEnum

from boilerhouse_models.site.sections.solar import SolarLoop


class Path(StrEnum):
    BYPASS = "bypass"
    TANK = "tank"
    STORE = "store"


def paths_of(loop: SolarLoop) -> list[Path]:
    there = {Path.BYPASS: loop.has_bypass, Path.TANK: True, Path.STORE: loop.store}
    return [path for path, exists in there.items() if exists]


def positions(loop: SolarLoop, path: Path) -> dict[str, bool]:
    """Of the valves that matter for the path to be open."""
    wanted: dict[str | None, bool]
    if loop.has_solenoids:
        wanted = {getattr(loop, f"{path}_valve"): True}
    elif path is Path.BYPASS:
        wanted = {loop.tank_valve: False}
    else:
        wanted = {loop.tank_valve: True, loop.store_valve: path is Path.STORE}
    return {valve: on for valve, on in wanted.items() if valve}


def open_paths(loop: SolarLoop, is_at: Callable[[str, bool], bool]) -> set[Path]:
    """`is_at` tells whether a valve counts as being in a position."""
    return {p for p in paths_of(loop) if all(is_at(*each) for each in positions(loop, p).items())}


def sensor_of(loop: SolarLoop, path: Path | None) -> str:
    """Of what the path leads to; the tank's, unless that is the store."""
    return loop.store if loop.store and path is Path.STORE else loop.tank
