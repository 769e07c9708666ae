"""Which readings outlast the site's `retention`."""

from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import OF_HISTORY, point_uses
from boilerhouse_models.units import Quantity

# A register that no meter reads today may have been billed from, or may be later.
_REGISTERS = (Quantity.ENERGY, Quantity.VOLUME, Quantity.COUNT)


def thinnable_points(site: Site) -> list[str]:
    """Those that no bill or report can need. A point that has left the site file is not one."""
    needed = {name for path, name, _ in point_uses(site) if path[0] in OF_HISTORY}
    return [n for n, p in site.points.items() if n not in needed and p.quantity not in _REGISTERS]
