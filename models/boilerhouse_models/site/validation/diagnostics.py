"""Checks of derived points, pipes, rules and alarm tuning that span sections."""

from collections.abc import Callable, Iterator

from boilerhouse_models.basics.errors import suggest
from boilerhouse_models.site.fields import Finding
from boilerhouse_models.site.meter_kinds import meter_unit
from boilerhouse_models.site.schema import Site

PatternCheck = Callable[[Site, str], str | None]
"""Why an id or a pattern under `alarms` can match no alarm of the site."""


def diagnostics_errors(site: Site, pattern_error: PatternCheck | None) -> Iterator[Finding]:
    """Every point that is named must exist by now."""
    for name, point in site.points.items():
        for key, used in point.inputs.items():
            other = site.points[used]
            if other.formula or (other.inputs and not point.formula):
                yield ("points", name), f"its '{key}', '{used}', depends on other points itself."
    for pattern in site.alarms:
        if pattern_error and (error := pattern_error(site, pattern)):
            yield ("alarms", pattern), error
    ends: dict[str, tuple[str, ...]] = {}
    for name, segment in site.pipes.items():
        if segment.price and segment.price not in site.prices:
            fix = suggest(segment.price, site.prices)
            yield ("pipes", name, "price"), f"there is no price '{segment.price}'. {fix}"
        if segment.spacing_m and not segment.return_point:
            yield ("pipes", name), "'spacing_m' needs 'return', the other pipe's temperature."
        source, consumers = segment.source_meter, segment.consumer_meters
        for meter in (source, *consumers) if source else ():
            if meter not in site.meters:
                yield ("pipes", name), f"there is no meter '{meter}'. {suggest(meter, site.meters)}"
            elif meter_unit(site, site.meters[meter]) != "kWh":
                yield ("pipes", name), f"meter '{meter}' does not count heat."
        if source and source in consumers:
            yield ("pipes", name), f"meter '{source}' is at both of its ends."
        if source and ends.setdefault(source, consumers) != consumers:
            yield ("pipes", name), f"pipes behind '{source}' need the same 'consumer_meters'."


def diagnostics_warnings(site: Site) -> Iterator[Finding]:
    has_source_signal = site.boiler_room.header or any(
        source.temperature or source.running for source in site.heat_sources.values()
    )
    for name, zone in site.zones.items():
        if not (
            zone.temperature or zone.supply or zone.heat or zone.return_point or has_source_signal
        ):
            said = "no 'temperature', 'supply', 'return' or 'heat', so no alarm can show it cold."
            yield ("zones", name), said
        if zone.air_handler and zone.circuit in ("diverting", "throttling"):
            yield (
                ("zones", name, "circuit"),
                "the flow through its coil falls with the load, so outdoor air can freeze it.",
            )
    for kind in (*site.heat_source_sections, "chillers"):
        for name, machine in getattr(site, kind).items():
            if machine.flow and not machine.enable:
                yield (kind, name, "flow"), "with no 'enable', a lack of flow is only an alarm."
