"""The header's temperature, the risk of frost, and the night cap."""

import math

from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.schedule import is_within

_FREEZING_WATER_C = 10.0


def header_c(snapshot: Snapshot) -> float | None:
    """The header's temperature, or else the hottest source's."""
    site, values = snapshot.site, snapshot.values
    sources_c = [
        values[source.temperature]
        for source in site.heat_sources.values()
        if source.temperature and source.temperature in values
    ]
    return values.get(site.boiler_room.header or "", max(sources_c, default=None))


def is_freezing(snapshot: Snapshot, state: BoilerRoomState) -> bool:
    """Whether something is near frost, or might be and nothing could tell."""
    water_c = header_c(snapshot)
    unmonitored = any(
        zone.temperature
        and state.zones[name].room_c is None
        and snapshot.values.get(zone.outdoor, -1) < 0
        for name, zone in snapshot.site.zones.items()
    )
    return (
        unmonitored
        or any(z.frost for z in state.zones.values())
        or (water_c is not None and water_c < _FREEZING_WATER_C)
    )


def cap_kw(snapshot: Snapshot, state: BoilerRoomState, time_s: float) -> float:
    cap = snapshot.site.boiler_room.night_cap
    if (
        cap
        and is_within(cap.periods, time_s, snapshot.site.timezone)
        and not is_freezing(snapshot, state)
    ):
        return cap.max_kw
    return math.inf
