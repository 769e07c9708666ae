"""A site's equipment, arranged as the circuits of a schematic."""

from collections.abc import Iterator
from typing import Literal, cast

from pydantic import BaseModel

from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.sections.machine import Machine
from boilerhouse_models.site.sections.zones import Zone

PartKind = Literal[
    "boiler",
    "district",
    "heat_pump",
    "zone",
    "air_handler",
    "hot_water",
    "collector",
    "solar_tank",
    "solar_store",
    "chiller",
    "ice_store",
    "cooling_load",
    "primary",
    "secondary",
]


class Link(BaseModel):
    """A point or an actuator, and the key of the site file that names it."""

    role: str
    id: str


class Part(BaseModel):
    """`id` is null for what has no name of its own in the site file."""

    kind: PartKind
    id: str | None
    max_kw: float | None
    points: list[Link]
    actuators: list[Link]


class Circuit(BaseModel):
    """`points` are of the circuit as a whole."""

    kind: Literal["heating", "solar", "cooling", "exchanger"]
    id: str | None = None
    points: list[Link]
    sources: list[Part]
    consumers: list[Part]


def circuits_of(site: Site) -> list[Circuit]:
    return [*_heating(site), *_exchangers(site), *_solar(site), *_cooling(site)]


def _heating(site: Site) -> Iterator[Circuit]:
    sources = [_source(name, source) for name, source in site.heat_sources.items()]
    consumers = [_zone(name, zone) for name, zone in site.zones.items()]
    consumers += [
        _part("hot_water", name, tank, "temperature circulation heat", "pump")
        for name, tank in site.hot_water.items()
    ]
    if sources or consumers:
        outdoors = dict.fromkeys(zone.outdoor for zone in site.zones.values())
        points = [Link(role="outdoor", id=name) for name in outdoors]
        points += _links(site.boiler_room, "header pressure")
        yield Circuit(kind="heating", points=points, sources=sources, consumers=consumers)


def _zone(name: str, zone: Zone) -> Part:
    kind: PartKind = "air_handler" if zone.air_handler else "zone"
    part = _part(
        kind, name, zone, "temperature supply return heat position", "pump valve supply_setpoint"
    )
    if zone.steer:
        part.actuators.append(Link(role=f"steer_{zone.steer.by}", id=zone.steer.actuator))
    return part


def _source(name: str, source: HeatSource) -> Part:
    """With those of the keys that its kind has."""
    known = {*source.point_keys, *source.diagnostics_point_keys, *source.actuator_keys}
    points, actuators = (
        " ".join(key for key in keys.split() if key in known)
        for keys in (
            "temperature return flue heat electricity running defrosting blocked lockout",
            "pump enable setpoint firing second_stage return_valve sg_ready_1 sg_ready_2 power_cap",
        )
    )
    return _part(cast(PartKind, source.symbol), name, source, points, actuators)


def _exchangers(site: Site) -> Iterator[Circuit]:
    """Each by itself, since the site file does not say what it is joined to."""
    for name, each in site.exchangers.items():
        yield Circuit(
            kind="exchanger",
            id=name,
            points=_links(each, "heat"),
            sources=[_part("primary", None, each, "primary_in primary_out primary_flow")],
            consumers=[_part("secondary", None, each, "secondary_out secondary_in secondary_flow")],
        )


def _solar(site: Site) -> Iterator[Circuit]:
    for name, loop in site.solar.items():
        consumers = [_part("solar_tank", None, loop, "tank_top tank", "tank_valve")]
        if loop.store:
            consumers.append(_part("solar_store", None, loop, "store", "store_valve"))
        yield Circuit(
            kind="solar",
            id=name,
            points=_links(loop, "outdoor irradiance"),
            sources=[_part("collector", None, loop, "collector node", "pump speed bypass_valve")],
            consumers=consumers,
        )


def _cooling(site: Site) -> Iterator[Circuit]:
    sources = [
        _part("chiller", name, chiller, "running lockout", "pump enable")
        for name, chiller in site.chillers.items()
    ]
    consumers = []
    if cooling := site.cooling:
        consumers.append(_part("cooling_load", None, cooling, "supply load"))
        if store := cooling.ice_store:
            consumers.append(_part("ice_store", None, store, "level temperature", "pump mode"))
    if sources or consumers:
        yield Circuit(kind="cooling", points=[], sources=sources, consumers=consumers)


def _part(
    kind: PartKind, name: str | None, section: Section, points: str, actuators: str = ""
) -> Part:
    return Part(
        kind=kind,
        id=name,
        max_kw=section.max_kw if isinstance(section, Machine) else None,
        points=_links(section, points),
        actuators=_links(section, actuators),
    )


def _links(section: Section, keys: str) -> list[Link]:
    links: list[Link] = []
    for key in keys.split():
        named = getattr(section, "return_point" if key == "return" else key) or ()
        names = (named,) if isinstance(named, str) else named
        links += [Link(role=key, id=name) for name in names]
    return links
