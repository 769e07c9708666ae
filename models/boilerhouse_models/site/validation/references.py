"""Checks across sections: every name refers to something that exists and is of the right kind."""

from collections.abc import Iterator

from boilerhouse_models.basics.errors import suggest
from boilerhouse_models.basics.units import SIGNALS, UNITS, conflicting_unit
from boilerhouse_models.site.fields import Finding, KeyPath
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.point_sources import Poll
from boilerhouse_models.site.sections.points_and_actuators import Number, Point, Switch
from boilerhouse_models.site.uses import OF_HISTORY, actuator_uses, diagnostics_uses, point_uses
from boilerhouse_models.site.validation.boiler_room import boiler_room_errors, boiler_room_warnings
from boilerhouse_models.site.validation.buses import bus_errors, bus_warnings
from boilerhouse_models.site.validation.diagnostics import (
    PatternCheck,
    diagnostics_errors,
    diagnostics_warnings,
)
from boilerhouse_models.site.validation.heat_pumps import heat_pump_errors, heat_pump_warnings
from boilerhouse_models.site.validation.meters import meter_errors
from boilerhouse_models.site.validation.prices import price_errors, price_warnings
from boilerhouse_models.site.validation.steering import steering_errors, steering_warnings


def broken_references(site: Site, pattern_error: PatternCheck | None) -> Iterator[Finding]:
    misused = list(_point_use_findings(site))
    yield from misused or list(meter_errors(site)) or diagnostics_errors(site, pattern_error)
    yield from bus_errors(site)
    yield from _actuator_findings(site)
    yield from _shared_topic_findings(site)
    yield from _point_findings(site)
    yield from boiler_room_errors(site)
    yield from heat_pump_errors(site)
    yield from price_errors(site)
    yield from steering_errors(site)


def _point_use_findings(site: Site) -> Iterator[Finding]:
    for path, name, quantities in (*point_uses(site), *diagnostics_uses(site)):
        if name not in site.points:
            fix = suggest(name, site.points) if site.points else "Add it under 'points'."
            yield path, f"there is no point '{name}'. {fix}"
        elif quantities and site.points[name].quantity not in quantities:
            units = ", ".join(
                u.name for u in UNITS.values() if u.quantity in quantities and u.name not in SIGNALS
            )
            yield path, f"point '{name}' is in {site.points[name].unit}. Use one in {units}."


def site_warnings(site: Site) -> Iterator[Finding]:
    """What is allowed, but often a slip."""
    if "timezone" not in site.site.model_fields_set:
        yield ("site", "timezone"), "not set, so days and schedules follow UTC."
    sources: dict[object, str] = {}
    for name, point in site.points.items():
        if point.topic and (first := sources.setdefault(point.place, name)) != name:
            yield ("points", name), f"it reads the same value as '{first}'."
    for path, used, _ in point_uses(site):
        if path[0] not in OF_HISTORY and not (site.points[used].topic or site.points[used].formula):
            yield path, f"point '{used}' has no 'topic', so live control never gets its value."
    yield from boiler_room_warnings(site)
    yield from heat_pump_warnings(site)
    yield from price_warnings(site)
    yield from steering_warnings(site)
    yield from bus_warnings(site)
    yield from diagnostics_warnings(site)
    for name, actuator in site.actuators.items():
        if site.site.mode == "auto" and not actuator.feedback:
            yield ("actuators", name), "no 'feedback', so a command that fails goes unnoticed."


def _actuator_findings(site: Site) -> Iterator[Finding]:
    owners: dict[str, KeyPath] = {}
    for path, name, kind in actuator_uses(site):
        if name not in site.actuators:
            fix = suggest(name, site.actuators) if site.actuators else "Add it under 'actuators'."
            yield path, f"there is no actuator '{name}'. {fix}"
        elif site.actuators[name].kind != kind:
            yield path, f"actuator '{name}' is a {site.actuators[name].kind}. Use a {kind}."
        elif owners.setdefault(name, path) != path:
            owner = ".".join(map(str, owners[name]))
            yield path, f"actuator '{name}' is already moved by {owner}. Use another."


def _shared_topic_findings(site: Site) -> Iterator[Finding]:
    """Actuators may share a topic only if their payloads say which is meant."""
    owners: dict[tuple[str, str], str] = {}
    for name, actuator in site.actuators.items():
        if actuator.bus:
            continue
        payload = actuator.payload_on if actuator.kind == "switch" else actuator.payload
        bare = payload == "{value}" or payload.isalnum()
        if (first := owners.setdefault((actuator.topic, "" if bare else payload), name)) != name:
            yield ("actuators", name, "topic"), f"'{first}' sends its commands there. Use another."


def _point_findings(site: Site) -> Iterator[Finding]:
    commanded = {actuator.topic: name for name, actuator in site.actuators.items()}
    for name, point in site.points.items():
        if point.topic in commanded:
            yield (
                ("points", name, "topic"),
                f"this is the command topic of '{commanded[point.topic]}', so it would only echo "
                "our own commands. Use the topic on which the device reports.",
            )
        if point.poll and any(_is_command(point.poll, each) for each in site.actuators.values()):
            yield (
                ("points", name, "poll"),
                "this would be a command, and polls go out in shadow too.",
            )
        if not point.bus and (shown := unit_in_path(point)):
            yield (
                ("points", name, "unit"),
                f"the unit is {point.unit}, but the path ends in "
                f"'_{(point.path or '').rpartition('_')[2]}'. Did you mean '{shown}'?",
            )


def _is_command(poll: Poll, actuator: Switch | Number) -> bool:
    """A device that takes JSON may be asked on the topic of its commands."""
    if poll.topic != actuator.topic:
        return False
    if not poll.payload.startswith("{"):
        return True
    if isinstance(actuator, Switch):
        return poll.payload in (actuator.payload_on, actuator.payload_off)
    before, _, after = actuator.payload.partition("{value}")
    return poll.payload.startswith(before) and poll.payload.endswith(after)


def unit_in_path(point: Point) -> str | None:
    """The unit that ends its path, if that is another than its own."""
    suffix = (point.path or "").rpartition("/")[2].partition("_")[2].rpartition("_")[2]
    # One letter is too often an index or a phase (power_l, temp_f) to be taken for a unit.
    shown = conflicting_unit(suffix, UNITS[point.unit]) if len(suffix) > 1 else None
    return shown.name if shown and point.scale == 1 else None
