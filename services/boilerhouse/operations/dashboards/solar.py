"""The solar loops: temperatures, what the controller does, and the yield."""

from collections.abc import Iterator

from boilerhouse.infrastructure.measurements import CONSUMPTION_DAY, SOLAR_STATE
from boilerhouse.operations.dashboards.equipment import levels, setpoints, switches
from boilerhouse.operations.dashboards.labels import CELSIUS, KWH, SOLAR_MODES, UNITS, meter_labels
from boilerhouse.operations.dashboards.layout import Sections
from boilerhouse.operations.dashboards.panels import Tile, daily_bars, lines, timeline
from boilerhouse.operations.dashboards.queries import Queries, given
from boilerhouse_models.site.sections.solar import SolarLoop


def sections(ask: Queries) -> Sections:
    for name, loop in ask.site.solar.items():
        yield f"Solar: {name}", _loop(ask, name, loop)


def _loop(ask: Queries, name: str, loop: SolarLoop) -> Iterator[Tile | None]:
    yield lines("Temperatures", CELSIUS, ask.readings(loop.sensors))
    yield lines("Irradiance", UNITS["W/m2"], ask.readings([loop.irradiance]))
    yield timeline("State", SOLAR_MODES, ask.held(SOLAR_STATE, [name]), 1)
    yield switches(ask, "Pump and valves", [loop.pump, *loop.valves])
    yield from levels(ask, "Pump speed", [loop.speed])
    meters = given([loop.meter, loop.backup_meter])
    days = ask.days(CONSUMPTION_DAY, meters)
    yield daily_bars("Heat each day", KWH, days, meter_labels(ask.site, meters))
    yield setpoints(ask, name, loop)
