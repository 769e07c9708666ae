"""Boilers, zones, tanks and chillers, each with its plan against the outcome."""

from collections.abc import Iterator

from boilerhouse.infrastructure.measurements import AHEAD_S, PLAN, PLAN_AHEAD, PRICE
from boilerhouse.operations.dashboards.equipment import reported_states, setpoints, switches
from boilerhouse.operations.dashboards.labels import CELSIUS, KW, NUMBER, PERCENT, UNITS
from boilerhouse.operations.dashboards.layout import Sections
from boilerhouse.operations.dashboards.panels import Tile, lines
from boilerhouse.operations.dashboards.queries import Queries, Targets
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.sections.zones import Zone

_AHEAD = f"{AHEAD_S / HOUR_S:g} h before"
_NOTE = (
    "Solid: measured. Dashed: the latest plan for each quarter-hour. "
    f"Dotted: what the plan of {_AHEAD} expected."
)


def sections(ask: Queries) -> Sections:
    site = ask.site
    for name, source in site.heat_sources.items():
        yield f"{source.noun.capitalize()}: {name}", _source(ask, name, source)
    for name, zone in site.zones.items():
        yield f"Zone: {name}", _zone(ask, name, zone)
    for name, tank in site.hot_water.items():
        yield f"Hot water: {name}", _tank(ask, name, tank)
    yield "Cooling", _cooling(ask)


def _plan(ask: Queries, figure: str) -> Targets:
    return [
        *ask.planned(PLAN, figure, "latest plan", "dashed"),
        *ask.planned(PLAN_AHEAD, figure, f"plan of {_AHEAD}", "dotted"),
    ]


def _source(ask: Queries, name: str, source: HeatSource) -> Iterator[Tile | None]:
    planned = _plan(ask, f"boiler.{name}.output_kw")
    is_power = source.heat and ask.site.points[source.heat].quantity is Quantity.POWER
    measured = ask.readings([source.heat] if is_power else [])
    yield lines("Output", KW, measured + planned, note=_NOTE)
    if source.price and ask.site.prices[source.price].day_ahead:
        price = ask.planned(PRICE, source.price, "price of a kWh", "steps")
        yield lines("Price", NUMBER, price, note="With fees and tax, in the site's currency.")
    yield lines("Temperatures", CELSIUS, ask.readings(source.shown_temperatures))
    yield switches(ask, "Commanded", list(source.shown_switches))
    running = source.running
    if running and (quantity := ask.site.points[running].quantity) is not Quantity.STATE:
        yield lines("Firing rate", UNITS[quantity], ask.readings([running]))
        running = None
    states = [running, source.flow, source.lockout]
    yield reported_states(ask, "Reported", states, regular=True)


def _zone(ask: Queries, name: str, zone: Zone) -> Iterator[Tile | None]:
    figure = f"zone.{name}"
    # Only the optimiser predicts the rooms. A curve knows kilowatts only from a design load.
    is_optimised = zone.control == "mpc" and bool(zone.temperature) and not zone.air_handler
    rooms = ask.readings(zone.temperature) + ask.planned(
        PLAN, f"{figure}.target_c", "target", "steps"
    )
    rooms += _plan(ask, f"{figure}.room_c") if is_optimised else []
    yield lines("Rooms", CELSIUS, rooms, note=_NOTE)
    supply = ask.readings([zone.supply, zone.return_point]) + _plan(ask, f"{figure}.supply_c")
    yield lines("Supply", CELSIUS, supply, note=_NOTE)
    heat = _plan(ask, f"{figure}.heat_kw") if is_optimised or zone.design_heat_kw else []
    yield lines("Heat", KW, ask.readings([zone.heat]) + heat, note=_NOTE)
    outdoors = ask.readings([zone.outdoor]) + _plan(ask, f"{figure}.outdoor_c")
    yield lines("Outdoors", CELSIUS, outdoors, note=_NOTE)
    yield setpoints(ask, name, zone)


def _tank(ask: Queries, name: str, tank: HotWater) -> Iterator[Tile | None]:
    measured = ask.readings([*tank.temperature, tank.circulation])
    yield lines("Tank", CELSIUS, measured + _plan(ask, f"hot_water.{name}.tank_c"), note=_NOTE)
    reheating = ask.readings([tank.heat]) + _plan(ask, f"hot_water.{name}.heat_kw")
    yield lines("Reheating", KW, reheating, note=_NOTE)
    yield switches(ask, "Commanded", [tank.pump])
    yield setpoints(ask, name, tank)


def _cooling(ask: Queries) -> Iterator[Tile | None]:
    chillers, cooling = ask.site.chillers, ask.site.cooling
    if cooling:
        power = ask.readings([cooling.load])
        for name in chillers:
            power += ask.planned(PLAN, f"chiller.{name}.output_kw", f"{name} planned", "dashed")
        yield lines("Load and chillers", KW, power)
        ice = cooling.ice_store
        water = [cooling.supply, ice.temperature if ice else None]
        yield lines("Temperatures", CELSIUS, ask.readings(water))
        yield lines("Ice", PERCENT, ask.readings([ice.level] if ice else []))
    yield switches(ask, "Commanded", (a for c in chillers.values() for a in (c.enable, c.pump)))
    states = (point for c in chillers.values() for point in (c.running, c.flow, c.lockout))
    yield reported_states(ask, "Reported", states, regular=True)
