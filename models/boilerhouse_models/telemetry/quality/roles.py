"""What each point measures in the plant, and so which values it can have."""

from typing import NamedTuple

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import diagnostics_uses, point_uses


class Role(NamedTuple):
    """A change of more than `spike` from one reading to the next is not natural."""

    what: str
    low: float
    high: float
    spike: float
    unit: str = "°C"

    def range_error(self, value: float) -> str | None:
        if self.low <= value <= self.high:
            return None
        return f"it reads {value:g} {self.unit}, which {self.what} cannot have"


ROOM = Role("a room", -10, 50, 8)
OUTDOOR = Role("outdoor air", -55, 55, 8)
HEATING_WATER = Role("heating water", -15, 160, 40)
# However high it reads, a tank's sensor must reach the limit that stops the charging.
_TANK = Role("a tank", -15, 400, 40)
_EXCHANGED = Role("heating or tap water", -15, 300, 40)
_OTHER = Role("it", -70, 400, 100)
SUN = Role("sunlight", -50, 1800, 1800, "W/m²")
_OVER_RATING = 5.0


def temperature_roles(site: Site) -> dict[str, Role]:
    roles = {}
    for path, name, _ in (*point_uses(site), *diagnostics_uses(site)):
        section, keys = path[0], path[2:]
        is_temperature = site.points[name].quantity is Quantity.TEMPERATURE
        if not is_temperature or section in ("rules", "actuators"):
            continue
        if path[-1] == "outdoor":
            roles[name] = OUTDOOR
        elif section == "zones" and "temperature" in keys:
            roles[name] = ROOM
        elif section == "hot_water":
            roles[name] = _TANK
        elif section in ("zones", "boiler_room") or (
            section in site.heat_source_sections and path[-1] in ("temperature", "return")
        ):
            roles[name] = _TANK if roles.get(name) is _TANK else HEATING_WATER
        elif section == "exchangers" and roles.get(name, _OTHER) is _OTHER:
            roles[name] = _EXCHANGED
        elif section != "cooling" and "ambient" not in keys:
            roles.setdefault(name, _OTHER)
    for loop in site.solar.values():
        roles |= dict.fromkeys(filter(None, (loop.tank, loop.tank_top, loop.store)), _TANK)
    return roles


def roles_of(site: Site) -> dict[str, Role]:
    roles = temperature_roles(site)
    lit = [
        *(z.irradiance for z in site.zones.values()),
        *(s.irradiance for s in site.solar.values()),
    ]
    roles |= dict.fromkeys(filter(None, lit), SUN)
    rated_kw = sum(source.max_kw for source in site.heat_sources.values())
    ratings_kw = {z.heat: max(rated_kw, z.design_heat_kw or 0) for z in site.zones.values()}
    ratings_kw |= {tank.heat: max(rated_kw, tank.coil_kw) for tank in site.hot_water.values()}
    for point, rating_kw in ratings_kw.items():
        if point and (most_kw := _OVER_RATING * rating_kw):
            roles[point] = Role("a plant of this size", -most_kw, most_kw, 2 * most_kw, "kW")
    return roles
