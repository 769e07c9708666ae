"""Checks of heat pumps that span sections."""

from collections.abc import Iterator

from boilerhouse_models.site.fields import Finding
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_pump_table import CopRow
from boilerhouse_models.site.sections.heat_source import hottest_supply_c
from boilerhouse_models.site.sections.points_and_actuators import Number

_POOR_SHARE, _LEAST_LIFT_K, _WIDEST_RANGE = 0.15, 20.0, 100


def _is_poor(row: CopRow) -> bool:
    """At a small lift, Carnot's COP is far above any real one."""
    lift_k = row.supply_c - row.source_c
    return lift_k >= _LEAST_LIFT_K and row.cop < _POOR_SHARE * (row.supply_c + 273.15) / lift_k


def heat_pump_errors(site: Site) -> Iterator[Finding]:
    for name, unit in site.heat_pumps.items():
        place = ("heat_pumps", name)
        setpoint = site.actuators.get(unit.setpoint or "")
        if isinstance(setpoint, Number) and setpoint.min > unit.max_supply_c:
            yield (*place, "max_supply_c"), f"it is below the 'min' of '{unit.setpoint}'."
        if unit.source == unit.temperature:
            yield (*place, "source"), "this is its supply. Name the air's or the brine's point."
        if unit.heat and unit.heat == unit.electricity:
            yield (*place, "electricity"), "this point is its 'heat' too. Name the other meter."
        block = site.actuators.get(unit.sg_ready_1 or "")
        if block and block.safe is True:
            yield (
                (*place, "sg_ready_1"),
                "it would stay blocked when Boilerhouse stops. Give the actuator 'safe: false'.",
            )


def heat_pump_warnings(site: Site) -> Iterator[Finding]:
    if site.boiler_room.buffer and not site.heat_pumps:
        yield ("boiler_room", "buffer"), "heat is stored in it only where there are 'heat_pumps'."
    if not site.heat_pumps:
        return
    if site.boiler_room.buffer and not all(zone.sets_supply for zone in site.zones.values()):
        yield ("boiler_room", "buffer"), "a zone cannot mix its supply, so no heat is stored here."
    hottest_c = hottest_supply_c(site.heat_sources.values())
    fuel_prices = {s.price for s in site.heat_sources.values() if not s.uses_electricity}
    for name, unit in site.heat_pumps.items():
        place = ("heat_pumps", name)
        if fuel_prices and not unit.price:
            yield place, "no 'price', so a kWh of electricity counts as much as one of fuel."
        elif unit.price in fuel_prices:
            yield (*place, "price"), "a boiler has this price too. Is its fuel electricity?"
        if any(_is_poor(row) for row in unit.cop):
            yield (*place, "cop"), "a row is below 15 % of Carnot's COP. Is it the COP?"
        if unit.min_kw and unit.max_kw > _WIDEST_RANGE * unit.min_kw:
            yield (*place, "max_kw"), "it is over 100 times 'min_kw'. Are both in kW?"
        if (unit.limited or unit.power_limit) and not (unit.power_cap or unit.limits_itself):
            yield place, "no 'power_cap', so it is stopped whenever it might pass a power limit."
        for key in ("sg_ready_1", "sg_ready_2"):
            contact = site.actuators.get(getattr(unit, key) or "")
            if contact and contact.safe is not False:
                yield (*place, key), "it may stay on when Boilerhouse stops. Give it 'safe: false'."
    for name, tank in site.hot_water.items():
        if tank.disinfection and tank.disinfection.temperature_c >= hottest_c:
            yield (
                ("hot_water", name, "disinfection"),
                f"no heat source makes more than {hottest_c:g} °C, so it cannot succeed. If the "
                "tank has a heater of its own for that, set this to null.",
            )
        if tank.min_c >= hottest_c:
            yield ("hot_water", name, "min_c"), f"no heat source makes more than {hottest_c:g} °C."
