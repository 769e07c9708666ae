"""Which readings outlast the site's `retention`."""

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import OF_HISTORY, actuator_uses, diagnostics_uses, point_uses

# A register that no meter reads today may have been billed from, or may be later.
_REGISTERS = (Quantity.ENERGY, Quantity.VOLUME, Quantity.COUNT)
_REPORTED = (*OF_HISTORY, "solar", "pipes")


def thinnable_points(site: Site) -> list[str]:
    """Those that no bill or report can need. A point that has left the site file is not one."""
    uses = (*point_uses(site), *diagnostics_uses(site))
    needed: set[str | None] = {name for path, name, _ in uses if path[0] in _REPORTED}
    needed |= {
        site.actuators[n].feedback for path, n, _ in actuator_uses(site) if path[0] == "solar"
    }
    return [n for n, p in site.points.items() if n not in needed and p.quantity not in _REGISTERS]
