"""The overview dashboard, with only the panels that the site can fill."""

import hashlib
import json
from collections.abc import Iterator

from grafana_foundation_sdk.builders import common, dashboard, timeseries
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.common import DataSourceRef, GraphDrawStyle, LineInterpolation

from boilerhouse.dashboards.queries import InfluxQuery
from boilerhouse.measurements import COMMAND, CONSUMPTION_DAY, PIPE_LOSS, READING
from boilerhouse_models.metering.kinds import meter_unit
from boilerhouse_models.site.schema import Site
from boilerhouse_models.units import Quantity

DATA_SOURCE = DataSourceRef(type_val="influxdb", uid="boilerhouse")
_LONGEST_UID = 40
# A panel's title, and Grafana's name for the unit.
_QUANTITIES = {
    Quantity.TEMPERATURE: ("Temperatures", "celsius"),
    Quantity.POWER: ("Power", "kwatt"),
    Quantity.FLOW: ("Flow", "suffix:m³/h"),
    Quantity.PRESSURE: ("Pressure", "pressurebar"),
    Quantity.IRRADIANCE: ("Irradiance", "Wm2"),
    Quantity.SHARE: ("Levels", "percent"),
    Quantity.STATE: ("Reported states", "none"),
    Quantity.COUNT: ("Counts", "none"),
    Quantity.RATIO: ("Ratios", "none"),
    Quantity.SOUND: ("Noise", "dB"),
    Quantity.ENERGY: ("Energy registers", "kwatth"),
    Quantity.VOLUME: ("Volume registers", "m3"),
}
_METER_UNITS = {"kWh": "kwatth", "m3": "m3"}


def overview_json(site: Site) -> str:
    uid = f"boilerhouse-{site.id}"
    if len(uid) > _LONGEST_UID:
        uid = f"{uid[:31]}-{hashlib.sha256(uid.encode()).hexdigest()[:8]}"
    board = (
        dashboard.Dashboard(f"Boilerhouse: {site.id}")
        .uid(uid)
        .tags(["boilerhouse"])
        .timezone(site.site.timezone)
        .time("now-2d", "now")
        .refresh("1m")
    )
    for number, panel in enumerate(_panels(site), start=1):
        board.with_panel(panel.id(number).datasource(DATA_SOURCE).span(12).height(8))
    return json.dumps(board.build(), cls=JSONEncoder, indent=2, sort_keys=True) + "\n"


def _panels(site: Site) -> Iterator[timeseries.Panel]:
    shown = {meter.register_point for meter in site.meters.values()}
    groups = {f"Solar: {name}": loop.sensors for name, loop in site.solar.items()}
    groups = {f"Rooms: {name}": zone.temperature for name, zone in site.zones.items()} | groups
    for title, points in groups.items():
        if points:
            shown.update(points)
            yield _panel(title, "celsius", InfluxQuery(site.id, READING, points))
    for quantity, (title, unit) in _QUANTITIES.items():
        if rest := [n for n, p in site.points.items() if p.quantity is quantity and n not in shown]:
            yield _panel(title, unit, InfluxQuery(site.id, READING, rest))
    for kind, title in (("number", "Commanded setpoints"), ("switch", "Commanded switches")):
        if names := [name for name, actuator in site.actuators.items() if actuator.kind == kind]:
            panel = _panel(title, "none", InfluxQuery(site.id, COMMAND, names, "last"))
            yield panel.line_interpolation(LineInterpolation.STEP_AFTER)
    if site.pipes:
        yield _panel(
            "Expected pipe losses", "kwatt", InfluxQuery(site.id, PIPE_LOSS, [*site.pipes])
        )
    for (title, unit), names in _meter_groups(site).items():
        # The rollups start at local midnight, which grouping by 1d here would not.
        query = InfluxQuery(site.id, CONSUMPTION_DAY, names, aggregate=None)
        panel = _panel(f"Each day: {title}", _METER_UNITS.get(unit, "none"), query)
        style = GraphDrawStyle.BARS if len(names) == 1 else GraphDrawStyle.LINE
        yield panel.draw_style(style).fill_opacity(70 * (len(names) == 1)).min(0).time_from("14d")


def _meter_groups(site: Site) -> dict[tuple[str, str], list[str]]:
    """By title and unit. The flats' meters share panels, and any other has its own."""
    titles = {name: "flats' heating" for flat in site.flats.values() for name in flat.heating}
    titles |= {name: "flats' hot water" for flat in site.flats.values() for name in flat.hot_water}
    groups: dict[tuple[str, str], list[str]] = {}
    for name, meter in site.meters.items():
        groups.setdefault((titles.get(name, name), meter_unit(site, meter)), []).append(name)
    return groups


def _panel(title: str, unit: str, query: InfluxQuery) -> timeseries.Panel:
    legend = common.VizLegendOptions().show_legend(True)
    return timeseries.Panel().title(title).unit(unit).legend(legend).with_target(query)
