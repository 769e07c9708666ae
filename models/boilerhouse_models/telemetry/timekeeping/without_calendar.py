"""The site as it is run while the hour and the day are not known."""

from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.schedule import ComfortPeriod

_ALL_DAY = (ComfortPeriod.model_validate({"from": "00:00", "to": "24:00"}),)


def without_calendar(site: Site) -> Site:
    """Comfort all day, no holidays, and no disinfection, which could fall at shower time."""
    zones = {
        name: zone.model_copy(update={"schedule": zone.schedule and _ALL_DAY, "holidays": ()})
        for name, zone in site.zones.items()
    }
    solar = {name: loop.model_copy(update={"holidays": ()}) for name, loop in site.solar.items()}
    tanks = {
        n: tank.model_copy(update={"disinfection": None}) for n, tank in site.hot_water.items()
    }
    return site.model_copy(update={"zones": zones, "solar": solar, "hot_water": tanks})
