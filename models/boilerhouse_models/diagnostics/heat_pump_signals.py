"""What the checks of a heat pump read from its points."""

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.heat_source import HeatSource, OperatingPoint

# Standby and a crankcase heater stay under this share of the rating.
_LEAST_LOAD = 0.03


def is_power(site: Site, point: str | None) -> bool:
    return bool(point and site.points[point].quantity is Quantity.POWER)


def running_point(site: Site, source: HeatSource) -> str | None:
    bought = source.electricity if isinstance(source, HeatPump) else source.fuel
    return source.running or next((p for p in (bought, source.heat) if is_power(site, p)), None)


def is_running(site: Site, source: HeatSource, moment: Moment) -> bool | None:
    point = running_point(site, source)
    if not point or point not in moment.values:
        return None
    return moment.values[point] > (0 if source.running else _LEAST_LOAD * source.max_kw)


def is_on(moment: Moment, point: str | None) -> bool:
    return moment.values.get(point or "", 0.0) > 0


def backup_is_on(site: Site, pump: HeatPump, moment: Moment) -> bool:
    idle = 0.3 if is_power(site, pump.backup_heater) else 0.0
    return moment.values.get(pump.backup_heater or "", 0.0) > idle


def operating_point(pump: HeatPump, moment: Moment, supply_c: float) -> OperatingPoint:
    """The return is taken to be the usual 5 K cooler."""
    return OperatingPoint(supply_c, supply_c - 5, moment.values[pump.source])
