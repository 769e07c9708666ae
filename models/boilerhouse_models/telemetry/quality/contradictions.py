"""Believable readings that the plant's other readings contradict.

Only a reading that would take heat away, or let a tank overheat, is ever outvoted. A cold room and
a hot tank are always believed.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from statistics import median_low

from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.schedule import is_holiday
from boilerhouse_models.site.sections.zones import Zone

Values = Mapping[str, float]
HEATING_WEATHER_C = 15.0
# The most by which one sensor can move a zone's temperature from that of its middle room.
ONE_SENSOR_K = 1.5
_WARM_ROOM_C, _HOT_ROOM_C, _UNHEATED_BELOW_C = 25.0, 32.0, 23.0
_OVERHEATED_C = 27.0
_ROOMS_APART_K, _ROOM_OVER_OUTDOOR_K = 6.0, 25.0
_OUTDOORS_APART_K, _OUTDOOR_OVER_ROOMS_K, _COLD_K = 10.0, 4.0, 2.0
_WATER_APART_K, _WATER_MOVED_K, _WATER_DELAY_S = 15.0, 3.0, 900.0
_HOT_COLLECTOR_C, _COLLECTOR_OVER_AIM_K, _COLLECTOR_DELAY_S = 85.0, 20.0, 1800.0
_ANY = 1e9


@dataclass(frozen=True)
class Contradiction:
    """A stored format. It counts once it has lasted `delay_s`.

    It then stands while the reading stays between `low` and `high`, since the fallback that it
    brings about also removes the evidence.
    """

    why: str
    low: float = 0.0
    high: float = 0.0
    delay_s: float = 0.0
    until_s: float | None = None


Contradictions = Iterator[tuple[str, Contradiction]]


def above(why: str, low: float, until_s: float | None = None) -> Contradiction:
    return Contradiction(why, low, _ANY, until_s=until_s)


def rooms_are_cold(site: Site, zone: Zone, room_c: float, now_s: float) -> bool:
    """Colder than any setback explains, that of a holiday just ended included."""
    if room_c >= (lowest_c := min(zone.setback_c, zone.comfort_c)) - _COLD_K:
        return False
    days = (datetime.fromtimestamp(max(s, 0), site.timezone) for s in (now_s, now_s - DAY_S))
    if any(is_holiday(zone.holidays, day) for day in days):
        lowest_c = min(lowest_c, zone.holiday_c)
    return room_c < lowest_c - _COLD_K


def warm_rooms(site: Site, values: Values) -> Contradictions:
    for zone in site.zones.values():
        rooms_c = {room: values[room] for room in zone.temperature if room in values}
        outdoor_c = values.get(zone.outdoor, -math.inf)
        for room, room_c in rooms_c.items():
            if room_c <= _WARM_ROOM_C:
                continue
            others_c = [c for other, c in rooms_c.items() if other != room]
            usual_c = median_low(others_c) if others_c else -math.inf
            if room_c <= usual_c + _ROOMS_APART_K:
                continue
            reads = f"it reads {room_c:g} °C while"
            # In warm weather one room may well be hot, and it decides nothing.
            matters = outdoor_c < HEATING_WEATHER_C or usual_c < zone.setback_c
            # One other sensor may itself read low, and this room be overheated because of it.
            ambiguous = len(others_c) == 1 and room_c < (
                _HOT_ROOM_C if usual_c < zone.frost_c + _COLD_K else _OVERHEATED_C
            )
            if others_c and usual_c < _UNHEATED_BELOW_C and matters and not ambiguous:
                yield room, Contradiction(f"{reads} the zone's other rooms read {usual_c:g} °C")
            elif zone.outdoor in values and room_c > max(
                _HOT_ROOM_C, outdoor_c + _ROOM_OVER_OUTDOOR_K
            ):
                yield room, Contradiction(f"{reads} it is {outdoor_c:g} °C outdoors")


def warm_outdoors(site: Site, values: Values, sensors: list[str], now_s: float) -> Contradictions:
    known_c = {point: values[point] for point in sensors if point in values}
    for point, outdoor_c in known_c.items():
        if others := sorted((c, other) for other, c in known_c.items() if other != point):
            other_c, other = others[len(others) // 2]
            if other_c < min(HEATING_WEATHER_C, outdoor_c - _OUTDOORS_APART_K):
                why = f"it reads {outdoor_c:g} °C while '{other}' reads {other_c:g} °C"
                yield point, Contradiction(why)
    for name, zone in site.zones.items():
        rooms_c = [values[room] for room in zone.temperature if room in values]
        if not rooms_c or zone.outdoor not in values:
            continue
        # One cold room among warm ones says nothing of the weather.
        room_c, outdoor_c = sorted(rooms_c)[len(rooms_c) // 2], values[zone.outdoor]
        warm = outdoor_c > max(HEATING_WEATHER_C, room_c + _OUTDOOR_OVER_ROOMS_K)
        if warm and rooms_are_cold(site, zone, room_c, now_s):
            why = f"it read {outdoor_c:g} °C while the rooms of '{name}' were at {room_c:g} °C"
            yield zone.outdoor, above(why, outdoor_c - _OUTDOOR_OVER_ROOMS_K)


def mixed_water(site: Site, values: Values) -> Contradictions:
    """Water cools on its way from boiler to header to circuit, so two can outvote the third."""
    header = site.boiler_room.header or ""
    sources = [source.temperature or "" for source in site.heat_sources.values()]
    if not sources or header in sources or any(p not in values for p in (header, *sources)):
        return
    header_c, boiler_c = values[header], max(values[point] for point in sources)
    for zone in site.zones.values():
        if not (zone.valve and zone.supply and zone.supply in values):
            continue
        supply_c = values[zone.supply]
        at_limit = zone.max_supply_c is not None and supply_c >= zone.max_supply_c
        if min(supply_c, boiler_c) > header_c + _WATER_APART_K:
            why = f"it read {header_c:g} °C while the boilers and '{zone.supply}' were far warmer"
            yield header, _until_it_moves(why, header_c, _WATER_DELAY_S)
        elif supply_c > max(header_c, boiler_c) + _WATER_APART_K and not at_limit:
            why = f"it read {supply_c:g} °C while the header that feeds it was at {header_c:g} °C"
            yield zone.supply, _until_it_moves(why, supply_c, _WATER_DELAY_S)


def cool_solar_tanks(site: Site, values: Values) -> Contradictions:
    """While its pump runs, a collector is only a little warmer than the tank."""
    for loop in site.solar.values():
        feedback = site.actuators[loop.pump].feedback if loop.pump else None
        if loop.valves or loop.tank_top or not values.get(feedback or ""):
            continue
        tank_c, collector_c = values.get(loop.tank), values.get(loop.collector)
        if tank_c is None or collector_c is None or tank_c >= loop.tank_max_c:
            continue
        lead_k = loop.aim_difference_k + _COLLECTOR_OVER_AIM_K
        if collector_c >= max(_HOT_COLLECTOR_C, loop.tank_max_c + _WATER_APART_K, tank_c + lead_k):
            why = (
                f"it read {tank_c:g} °C while the pump ran and '{loop.collector}' read "
                f"{collector_c:g} °C, so one of them is wrong or nothing flows"
            )
            yield loop.tank, _until_it_moves(why, tank_c, _COLLECTOR_DELAY_S)


def _until_it_moves(why: str, value_c: float, delay_s: float) -> Contradiction:
    return Contradiction(why, value_c - _WATER_MOVED_K, value_c + _WATER_MOVED_K, delay_s)
