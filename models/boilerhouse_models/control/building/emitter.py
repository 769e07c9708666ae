"""From supply temperature to heat and back (see `parameters.Emitter`)."""

from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C, Emitter
from boilerhouse_models.site.sections.zones import Zone

_USUAL_DROP_SHARE = 0.3


def drive_at_supply_k(emitter: Emitter, supply_c: float, room_c: float) -> float:
    excess = max(supply_c - room_c, 0.0) / emitter.excess_k
    return float(emitter.heat_k * excess**emitter.exponent)


def supply_for_drive_c(emitter: Emitter, drive_k: float, room_c: float) -> float:
    load = max(drive_k, 0.0) / emitter.heat_k
    return float(room_c + emitter.excess_k * load ** (1 / emitter.exponent))


def return_at_supply_c(zone: Zone, supply_c: float) -> float:
    """At constant flow the water's drop goes with the heat, as it does at the design point."""
    design_excess_k = zone.design_supply_c - DESIGN_ROOM_C
    drop_k = _USUAL_DROP_SHARE * design_excess_k
    if zone.design_return_c:
        drop_k = zone.design_supply_c - zone.design_return_c
    load = drive_at_supply_k(Emitter(1.0, design_excess_k), supply_c, DESIGN_ROOM_C)
    return supply_c - drop_k * load
