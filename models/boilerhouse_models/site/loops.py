"""Which point each control loop holds, and with which actuator."""

from typing import NamedTuple

from boilerhouse_models.site.schema import Site

ICE_LOOP = "ice_store.temperature"


class Pairing(NamedTuple):
    point: str
    actuator: str


def loop_pairings(site: Site) -> dict[str, Pairing]:
    """By the loop's name. There is a loop wherever the site file names both of a pair."""
    pairs: dict[str, tuple[str | None, str | None]] = {}
    for name, boiler in site.boilers.items():
        if not boiler.setpoint:
            pairs[f"{name}.temperature"] = boiler.temperature, boiler.firing
        if boiler.lowest_return_c:
            pairs[f"{name}.return"] = boiler.return_point, boiler.return_valve
    for name, zone in site.zones.items():
        pairs[f"{name}.supply"] = zone.supply, zone.valve
    if site.cooling and (store := site.cooling.ice_store) and store.temperature and store.pump:
        pairs[ICE_LOOP] = store.temperature, store.pump
    return {
        name: Pairing(point, actuator)
        for name, (point, actuator) in pairs.items()
        if point and actuator
    }
