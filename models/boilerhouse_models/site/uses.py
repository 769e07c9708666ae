"""Every place where one section names a point or an actuator."""

from collections.abc import Iterator, Mapping

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.fields import KeyPath, Section
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.sections.machine import MACHINE_ACTUATORS, MACHINE_POINTS

_HOT, _POWER, _STATE = (Quantity.TEMPERATURE,), (Quantity.POWER,), (Quantity.STATE,)
_COUNTED = (Quantity.ENERGY, Quantity.VOLUME, Quantity.COUNT)
_POINTS: Mapping[str, Mapping[str, tuple[Quantity, ...]]] = {
    "meters": {
        "register": _COUNTED,
        "per_interval": _COUNTED,
        "set_date_register": _COUNTED,
        "pipe": _HOT,
        "flow": (Quantity.FLOW, Quantity.STATE, Quantity.SHARE),
        "supply": _HOT,
        "return": _HOT,
    },
    "zones": {
        "temperature": _HOT,
        "outdoor": _HOT,
        "supply": _HOT,
        "heat": _POWER,
        "irradiance": (Quantity.IRRADIANCE,),
    },
    "solar": dict.fromkeys(("collector", "tank", "tank_top", "node", "store", "outdoor"), _HOT)
    | {"irradiance": (Quantity.IRRADIANCE,)},
    "boiler_room": {"header": _HOT},
    "building": {"outdoor": _HOT},
    "hot_water": {"temperature": _HOT, "heat": _POWER},
    "chillers": MACHINE_POINTS,
    "cooling": {"load": _POWER, "outdoor": _HOT, "supply": _HOT},
    "ice_store": {"level": (Quantity.SHARE,), "temperature": _HOT},
}
_FLOWING = (Quantity.FLOW,)
# What only the diagnostics read.
_WATCHED: Mapping[str, Mapping[str, tuple[Quantity, ...]]] = {
    "zones": {"return": _HOT, "position": (Quantity.SHARE,)},
    "boiler_room": {"pressure": (Quantity.PRESSURE,), "make_up": (Quantity.VOLUME,)},
    "hot_water": {"circulation": _HOT},
    "pipes": dict.fromkeys(("supply", "return", "ambient"), _HOT) | {"flow": (*_FLOWING, *_STATE)},
    "exchangers": dict.fromkeys(
        ("primary_in", "primary_out", "secondary_in", "secondary_out"), _HOT
    )
    | {"heat": _POWER, "primary_flow": _FLOWING, "secondary_flow": _FLOWING},
    "rules": {"point": (), "when": ()},
}
_INPUTS = {"heat": _POWER, "electricity": _POWER, "humidity": (Quantity.SHARE,)}
_ACTUATORS: Mapping[str, Mapping[str, str]] = {
    "zones": {"supply_setpoint": "number", "valve": "number", "pump": "switch"},
    "solar": dict.fromkeys(("pump", "bypass_valve", "tank_valve", "store_valve"), "switch")
    | {"speed": "number"},
    "hot_water": {"pump": "switch"},
    "chillers": MACHINE_ACTUATORS,
    "ice_store": {"mode": "switch", "pump": "number"},
}
# Sections that read stored history, and control nothing.
OF_HISTORY = ("meters", "building")
_BEFORE_SOURCES = ("meters", "zones", "solar")
_AFTER_SOURCES = ("hot_water", "chillers", "pipes", "exchangers", "rules")
_NOT_OF_THE_BOILER_ROOM = (*OF_HISTORY, "solar", "actuators")


def point_uses(site: Site) -> Iterator[tuple[KeyPath, str, tuple[Quantity, ...]]]:
    """Place, point, and the quantities that fit there; any, if none is listed."""
    for kind, path, section in _sections(site):
        keys = section.point_keys if isinstance(section, HeatSource) else _POINTS.get(kind, {})
        for key, quantities in keys.items():
            for place, name in _names(section, path, key):
                yield place, name, quantities
    for name, actuator in site.actuators.items():
        if actuator.feedback:
            state = (*_STATE, Quantity.SHARE) if actuator.kind == "switch" else ()
            yield ("actuators", name, "feedback"), actuator.feedback, state


def diagnostics_uses(site: Site) -> Iterator[tuple[KeyPath, str, tuple[Quantity, ...]]]:
    """As `point_uses`, of the points that no controller or meter needs."""
    for kind, path, section in _sections(site):
        keys = (
            section.diagnostics_point_keys
            if isinstance(section, HeatSource)
            else _WATCHED.get(kind, {})
        )
        for key, quantities in keys.items():
            for place, name in _names(section, path, key):
                yield place, name, quantities
    for name, point in site.points.items():
        for key, used in point.inputs.items():
            yield ("points", name), used, _INPUTS.get(key, _HOT)


def actuator_uses(site: Site) -> Iterator[tuple[KeyPath, str, str]]:
    """Place, actuator, and the kind that fits there."""
    for kind, path, section in _sections(site):
        keys = (
            section.actuator_keys if isinstance(section, HeatSource) else _ACTUATORS.get(kind, {})
        )
        for key, actuator_kind in keys.items():
            for place, name in _names(section, path, key):
                yield place, name, actuator_kind
    for name, zone in site.zones.items():
        if zone.steer:
            yield ("zones", name, "steer", "actuator"), zone.steer.actuator, "number"


def boiler_room_actuators(site: Site) -> list[str]:
    return [name for path, name, _ in actuator_uses(site) if path[0] != "solar"]


def boiler_room_points(site: Site) -> list[str]:
    """What the boiler service reads."""
    points = [name for path, name, _ in point_uses(site) if path[0] not in _NOT_OF_THE_BOILER_ROOM]
    for loop in (site.solar[tank.solar] for tank in site.hot_water.values() if tank.solar):
        points += filter(None, (loop.tank, loop.outdoor, loop.irradiance))
    points += (p.peak.power for p in site.prices.values() if p.peak and p.peak.power)
    feedback = (site.actuators[name].feedback for name in boiler_room_actuators(site))
    return list(dict.fromkeys([*points, *filter(None, feedback)]))


def _sections(site: Site) -> Iterator[tuple[str, KeyPath, Section]]:
    for kind in (*_BEFORE_SOURCES, *site.heat_source_sections, *_AFTER_SOURCES):
        for name, section in getattr(site, kind).items():
            yield kind, (kind, name), section
    yield "boiler_room", ("boiler_room",), site.boiler_room
    yield "building", ("building",), site.building
    if site.cooling:
        yield "cooling", ("cooling",), site.cooling
        if site.cooling.ice_store:
            yield "ice_store", ("cooling", "ice_store"), site.cooling.ice_store


def _names(section: Section, path: KeyPath, key: str) -> Iterator[tuple[KeyPath, str]]:
    value = getattr(section, f"{key}_point" if key in ("register", "return") else key)
    if isinstance(value, tuple):
        for index, name in enumerate(value):
            yield (*path, key, index), name
    elif value:
        yield (*path, key), value
