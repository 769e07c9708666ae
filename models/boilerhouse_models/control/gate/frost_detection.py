"""Which rooms, coils and boiler water are near frost. Only a warm reading or a person ends that."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from statistics import median_low

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import DAY_S, elapsed_s
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.zones import Zone

Values = Mapping[str, float]

WATER_C = 30.0
COIL_SUPPLY_C = 20.0
_ROOM_HYSTERESIS_K = 2.0
# Each pair is where a rule starts and where it ends.
_WATER_FROST_C = 5.0, 15.0
_COIL_AIR_C = 3.0, 4.0
_COIL_WATER_C = 15.0, 25.0
_OTHERS_OVER_COMFORT_K = 3.0, 1.0
_BELOW_LIMIT_K = 3.0
_IGNORED_S = DAY_S
_SHORT_K, _NEXT_BOILER_S = 10.0, 600.0


@dataclass(frozen=True)
class FrostState:
    """It goes by sensor where it can, so that it outlasts the renaming of a zone."""

    cold_rooms: tuple[str, ...] = ()
    # Room sensors that read cold when a person ended the protection, and when that was.
    ignored_s: dict[str, float] = field(default_factory=dict)
    # The zones under protection, each with the least supply temperature that it gets.
    supply_c: dict[str, float] = field(default_factory=dict)
    # Those of them whose other rooms are too warm for full heat.
    eased: tuple[str, ...] = ()
    # The air handlers that draw freezing air, and whether the boilers must fire for them.
    coils: tuple[str, ...] = ()
    coils_need_heat: bool = False
    cold_water: bool = False
    boiler_count: int = 1
    short_since_s: float | None = None

    @property
    def wanted_c(self) -> float | None:
        """The water that the heat source must make, if any."""
        floors_c = [WATER_C] if self.cold_water or self.coils_need_heat else []
        return max([*self.supply_c.values(), *floors_c], default=None)


def frost_points(site: Site) -> list[str | None]:
    points: list[str | None] = []
    for zone in site.zones.values():
        points += [*zone.temperature, zone.outdoor, zone.supply]
    for unit in site.heat_pumps.values():
        points += [unit.source, unit.blocked, unit.limited, unit.power_limit]
    return points + [source.lockout for source in site.heat_sources.values()]


def water_c(site: Site, values: Values) -> float | None:
    """The header's temperature, or else the hottest source's."""
    sources_c = [
        values[p]
        for source in site.heat_sources.values()
        if (p := source.temperature or "") in values
    ]
    return values.get(site.boiler_room.header or "", max(sources_c, default=None))


def watch_frost(snapshot: Snapshot, state: FrostState, now_s: float) -> FrostState:
    site, values = snapshot.site, snapshot.values
    state = _watch_rooms(site, values, state, now_s)
    header_c = water_c(site, values)
    measured = site.boiler_room.header or any(
        source.temperature for source in site.heat_sources.values()
    )
    coils = tuple(
        name
        for name, zone in site.zones.items()
        if zone.air_handler
        and _is_below(values.get(zone.outdoor), _COIL_AIR_C, name in state.coils)
    )
    cool = not measured or _is_below(header_c, _COIL_WATER_C, state.coils_need_heat)
    cold = bool(measured) and _is_below(header_c, _WATER_FROST_C, state.cold_water)
    state = replace(state, coils=coils, coils_need_heat=bool(coils) and cool, cold_water=cold)
    return _stage(site, header_c, state, now_s)


def end_frost(snapshot: Snapshot, state: FrostState, zone: str | None, now_s: float) -> FrostState:
    """A person's word, for a zone or else for the heating water. Fresh cold starts it again,
    except from a room sensor that reads cold now, since that is what the person has judged."""
    if zone is None:
        return replace(state, cold_water=False)
    rooms = [room for room in snapshot.site.zones[zone].temperature if room in state.cold_rooms]
    return replace(
        state,
        cold_rooms=tuple(room for room in state.cold_rooms if room not in rooms),
        ignored_s=state.ignored_s | {room: now_s for room in rooms if room in snapshot.values},
        coils=tuple(name for name in state.coils if name != zone),
    )


def frost_alarms(snapshot: Snapshot, state: FrostState) -> Iterator[Alarm]:
    shadow = " Nothing is sent in shadow mode." if snapshot.site.site.mode == "shadow" else ""
    for name, zone in snapshot.site.zones.items():
        if cold := [room for room in zone.temperature if room in state.cold_rooms]:
            text = f"Zone '{name}': a room has fallen below {zone.frost_c:g} °C ({_listed(cold)})."
            if silent := [room for room in cold if room not in snapshot.values]:
                text += (
                    f" With no reading from {_listed(silent)}, frost protection holds until a "
                    "warm one comes, or until you end it."
                )
            if name in state.eased:
                text += " The other rooms are too warm for full heat, so the sensor may be wrong."
            yield Alarm(f"zone.{name}:frost", text + shadow)
        if ignored := [room for room in zone.temperature if room in state.ignored_s]:
            yield Alarm(
                f"zone.{name}:frost_ignored",
                f"Zone '{name}': frost protection was ended by hand, and ignores "
                f"{_listed(ignored)} for up to a day.",
            )
    if state.cold_water:
        text = f"The heating water has fallen below {_WATER_FROST_C[0]:g} °C."
        yield Alarm("boiler_room.header:frost", text + shadow)


def _watch_rooms(site: Site, values: Values, state: FrostState, now_s: float) -> FrostState:
    cold: list[str] = []
    ignored_s = {}
    for zone in site.zones.values():
        held = any(room in state.cold_rooms for room in zone.temperature)
        warm_c = zone.frost_c + _ROOM_HYSTERESIS_K
        limits_c = warm_c if held else zone.frost_c, warm_c
        for room in zone.temperature:
            lately = elapsed_s(state.ignored_s.get(room), now_s) < _IGNORED_S
            if lately and _is_below(values.get(room), limits_c, True):
                ignored_s[room] = state.ignored_s[room]
            elif _is_below(values.get(room), limits_c, room in state.cold_rooms):
                cold.append(room)
    supply_c, eased = {}, []
    for name, zone in site.zones.items():
        if any(room in cold for room in zone.temperature):
            if _others_are_too_warm(site, zone, values, cold, name in state.eased):
                eased.append(name)
            supply_c[name] = _supply_c(site, zone, values, name in eased)
    return replace(
        state, cold_rooms=tuple(cold), ignored_s=ignored_s, supply_c=supply_c, eased=tuple(eased)
    )


def _others_are_too_warm(
    site: Site, zone: Zone, values: Values, cold: list[str], already: bool
) -> bool:
    """The zone's other rooms, or those of a zone that has no way to refuse the boilers' heat."""
    exposed = [z for z in site.zones.values() if not (z.sets_supply or z.pump)]
    for each in (zone, *exposed):
        rooms_c = [values[r] for r in each.temperature if r in values and r not in cold]
        if rooms_c and median_low(rooms_c) >= each.comfort_c + _OTHERS_OVER_COMFORT_K[already]:
            return True
    return False


def _supply_c(site: Site, zone: Zone, values: Values, eased: bool) -> float:
    """The zone's highest. Eased, it is the share of that which the weather calls for."""
    actuator = site.actuators.get(zone.supply_setpoint or "")
    highest_c = actuator.max if isinstance(actuator, Number) else zone.design_supply_c
    if zone.max_supply_c:
        highest_c = min(highest_c, zone.max_supply_c - _BELOW_LIMIT_K)
    if not eased:
        return highest_c
    load = (zone.comfort_c - values.get(zone.outdoor, 0.0)) / (
        zone.comfort_c - zone.design_outdoor_c
    )
    curve_c = zone.comfort_c + max(load, 0.0) * (zone.design_supply_c - zone.comfort_c)
    return min(float(round(curve_c)), highest_c)


def _stage(site: Site, header_c: float | None, state: FrostState, now_s: float) -> FrostState:
    """One more boiler for each period in which the water is not seen to get there."""
    if (wanted_c := state.wanted_c) is None:
        return replace(state, boiler_count=1, short_since_s=None)
    reached = header_c is not None and header_c >= wanted_c - _SHORT_K
    if reached or state.boiler_count >= len(site.heat_sources):
        return replace(state, short_since_s=None)
    if state.short_since_s is None:
        return replace(state, short_since_s=now_s)
    if elapsed_s(state.short_since_s, now_s) < _NEXT_BOILER_S:
        return state
    return replace(state, boiler_count=state.boiler_count + 1, short_since_s=now_s)


def _is_below(value_c: float | None, limits_c: tuple[float, float], already: bool) -> bool:
    """Without a reading, the last result holds."""
    return already if value_c is None else value_c < limits_c[already]


def _listed(points: list[str]) -> str:
    return ", ".join(f"'{point}'" for point in points)
