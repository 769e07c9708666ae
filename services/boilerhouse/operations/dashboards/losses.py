"""Losses: of the pipes, between a meter and those below it, and of water."""

from collections.abc import Iterator, Sequence

from boilerhouse.infrastructure.measurements import PIPE_LOSS
from boilerhouse.operations.dashboards.labels import CELSIUS, KW, KWH, UNITS, meter_labels
from boilerhouse.operations.dashboards.layout import Sections
from boilerhouse.operations.dashboards.panels import Tile, daily_bars, lines
from boilerhouse.operations.dashboards.queries import Queries
from boilerhouse_models.site.meter_kinds import meter_unit

_EXPECTED = "Worked out from the pipes' sizes and temperatures, while diagnostics runs."
_BALANCE = "It includes the meters' errors. A day on which one has no figure is left out."


def sections(ask: Queries) -> Sections:
    room = ask.site.boiler_room
    yield "Pipes", _pipes(ask)
    yield "Meter balances", _balances(ask)
    water = [
        daily_bars("Make-up water each day", UNITS["m3"], ask.daily_rise(room.make_up)),
        lines("Pressure", UNITS["bar"], ask.readings([room.pressure])),
    ]
    yield "Heating water", water


def _pipes(ask: Queries) -> Iterator[Tile | None]:
    pipes = ask.site.pipes
    yield lines("Expected loss", KW, ask.means(PIPE_LOSS, pipes), note=_EXPECTED)
    yield daily_bars("Expected loss each day", KWH, ask.daily_pipe_losses([*pipes]), note=_EXPECTED)
    points = (point for pipe in pipes.values() for point in (*pipe.fluids, pipe.ambient))
    yield lines("Temperatures", CELSIUS, ask.readings(points))
    for name, pipe in pipes.items():
        if pipe.source_meter:
            title = f"Measured loss each day: {name}"
            yield _balance(ask, title, pipe.source_meter, pipe.consumer_meters)


def _balances(ask: Queries) -> Iterator[Tile | None]:
    site = ask.site
    for name, parent in site.meters.items():
        below = {n: meter_unit(site, m) for n, m in site.meters.items() if m.parent == name}
        # An allocator's units cannot be taken from kilowatt-hours.
        if set(below.values()) == {meter_unit(site, parent)}:
            label = meter_labels(site, [name]).get(name, name)
            yield _balance(ask, f"{label}, less its submeters", name, [*below])


def _balance(ask: Queries, title: str, source: str, consumers: Sequence[str]) -> Tile | None:
    unit = UNITS[meter_unit(ask.site, ask.site.meters[source])]
    return daily_bars(title, unit, ask.daily_balance(source, consumers), note=_BALANCE)
