"""Panels that several dashboards share: commands, reported states and setpoints."""

from collections.abc import Iterator

from boilerhouse.infrastructure.measurements import COMMAND, SETPOINT
from boilerhouse.operations.dashboards.labels import CELSIUS, NUMBER, ON_OFF, UNITS
from boilerhouse.operations.dashboards.panels import Tile, figures, lines, timeline
from boilerhouse.operations.dashboards.queries import Names, Queries, given
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.settings import setpoints_of

_DECIDED = "What the gate decided. In shadow mode nothing is sent."


def switches(ask: Queries, title: str, actuators: Names) -> Tile | None:
    names = [name for name in given(actuators) if ask.site.actuators[name].kind == "switch"]
    return timeline(title, ON_OFF, ask.held(COMMAND, names), len(names), note=_DECIDED)


def levels(ask: Queries, title: str, actuators: Names) -> Iterator[Tile | None]:
    """The commands that are numbers, with what the devices report. A panel for each unit."""
    site = ask.site
    by_unit: dict[str, list[str]] = {}
    for name in given(actuators):
        if site.actuators[name].kind == "number":
            by_unit.setdefault(_unit_of(site, name), []).append(name)
    for unit, names in by_unit.items():
        commanded = ask.held(COMMAND, names)
        for query in commanded:
            query.alias += " commanded"  # A point may have an actuator's name.
        reported = ask.readings(site.actuators[name].feedback for name in names)
        shown = title if len(by_unit) == 1 else f"{title}: {', '.join(names)}"
        yield lines(shown, unit, commanded + reported, note=_DECIDED)


def reported_states(ask: Queries, title: str, points: Names, regular: bool) -> Tile | None:
    names = given(points)
    return timeline(title, ON_OFF, ask.reported_states(names, regular), len(names))


def setpoints(ask: Queries, owner: str, section: object) -> Tile | None:
    """`section` tells a zone's from those of a tank or a solar loop of the same name."""
    known = setpoints_of(ask.site)
    keys = {
        name: key
        for name in known
        if name.startswith(f"{owner}.") and hasattr(section, key := name.partition(".")[2])
    }
    units = {name: UNITS[known[name].unit] for name in keys}
    return figures("Setpoints", units, ask.newest(SETPOINT, keys), keys)


def _unit_of(site: Site, actuator: str) -> str:
    if feedback := site.actuators[actuator].feedback:
        return UNITS[site.points[feedback].quantity]
    temperatures = [zone.supply_setpoint for zone in site.zones.values()]
    steers = [zone.steer for zone in site.zones.values() if zone.steer]
    temperatures += [steer.actuator for steer in steers if steer.by != "curve_shift"]
    temperatures += [source.setpoint for source in site.heat_sources.values()]
    return CELSIUS if actuator in temperatures else NUMBER
