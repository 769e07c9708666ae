"""The overview: the plant at a glance, and every point that no other dashboard shows."""

from collections.abc import Iterator

from boilerhouse.operations.dashboards.alarms import standing_alarms
from boilerhouse.operations.dashboards.equipment import levels, reported_states, switches
from boilerhouse.operations.dashboards.labels import CELSIUS, KW, UNITS
from boilerhouse.operations.dashboards.layout import Sections
from boilerhouse.operations.dashboards.panels import Tile, figures, lines
from boilerhouse.operations.dashboards.queries import Queries, given
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.schema import Site

_TITLES = {
    Quantity.TEMPERATURE: "Temperatures",
    Quantity.POWER: "Power",
    Quantity.FLOW: "Flow",
    Quantity.PRESSURE: "Pressure",
    Quantity.IRRADIANCE: "Irradiance",
    Quantity.SHARE: "Levels",
    Quantity.COUNT: "Counts",
    Quantity.RATIO: "Ratios",
    Quantity.SOUND: "Noise",
    Quantity.ENERGY: "Energy registers",
    Quantity.VOLUME: "Volume registers",
}
_MOST_FIGURES, _MOST_LINES = 10, 12


def sections(ask: Queries) -> Sections:
    """To be drawn last, when `ask` knows what the others show."""
    site, zones = ask.site, ask.site.zones.values()
    units = {name: UNITS[site.points[name].quantity] for name in _main_points(site)}
    note = "At the end of the range. A point whose reading is stale is left out."
    yield "", [figures("Now", units, ask.fresh_readings(units), note=note), standing_alarms(ask)]
    water = [site.boiler_room.header, *(zone.supply for zone in zones)]
    water += [point for tank in site.hot_water.values() for point in tank.temperature]
    water += [point for loop in site.solar.values() for point in (loop.tank, loop.tank_top)]
    heat = [source.heat for source in site.heat_sources.values()] + [zone.heat for zone in zones]
    heat += [tank.heat for tank in site.hot_water.values()]
    plant = [
        lines("Rooms", CELSIUS, ask.readings(p for zone in zones for p in zone.temperature)),
        lines("Outdoors", CELSIUS, ask.readings(_outdoors(site))),
        lines("Supply and tanks", CELSIUS, ask.readings(water)),
        lines("Heat", KW, ask.readings(heat)),
    ]
    yield "Plant", plant
    commands = levels(ask, "Commanded values", site.actuators)
    yield "Commands", [switches(ask, "Commanded switches", site.actuators), *commands]
    yield "Other readings", list(_other_readings(ask))


def _outdoors(site: Site) -> list[str]:
    named = [site.building.outdoor, *(zone.outdoor for zone in site.zones.values())]
    return given([*named, *(loop.outdoor for loop in site.solar.values())])


def _main_points(site: Site) -> list[str]:
    named = [*_outdoors(site), site.boiler_room.header, site.boiler_room.pressure]
    named += [
        point for zone in site.zones.values() for point in (*zone.temperature[:1], zone.supply)
    ]
    named += [tank.temperature[-1] for tank in site.hot_water.values()]
    named += [point for loop in site.solar.values() for point in (loop.collector, loop.tank)]
    numbers = [n for n, p in site.points.items() if p.topic and p.quantity is not Quantity.STATE]
    return (given(named) or numbers)[:_MOST_FIGURES]


def _other_readings(ask: Queries) -> Iterator[Tile | None]:
    site, meters = ask.site, ask.site.meters.values()
    registers = {p for meter in meters for p in (meter.counted_point, meter.set_date_register)}
    rest = {n: p.quantity for n, p in site.points.items() if n not in ask.charted | registers}
    for quantity, title in _TITLES.items():
        names = [name for name, its in rest.items() if its is quantity]
        for first in range(0, len(names), _MOST_LINES):
            some = names[first : first + _MOST_LINES]
            shown = title if some == names else f"{title} from {some[0]}"
            yield lines(shown, UNITS[quantity], ask.readings(some))
    states = (name for name, its in rest.items() if its is Quantity.STATE)
    yield reported_states(ask, "Reported states", states, regular=False)
