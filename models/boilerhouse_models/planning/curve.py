"""The comfort target and the heating curve, which runs whenever the planner cannot."""

from datetime import tzinfo

from boilerhouse_models.building.emitter import supply_for_heat_c
from boilerhouse_models.site.controllers import Zone
from boilerhouse_models.site.schedule import is_comfort_time


def target_c(zone: Zone, time_s: float, timezone: tzinfo) -> float:
    if is_comfort_time(zone.schedule, time_s, timezone):
        return zone.comfort_c
    return min(zone.setback_c, zone.comfort_c)


def curve_supply_c(zone: Zone, room_target_c: float, outdoor_c: float) -> float:
    """The supply temperature that holds the target in a steady state without gains."""
    if outdoor_c >= room_target_c:
        return room_target_c
    return supply_for_heat_c(zone, room_target_c - outdoor_c, room_target_c) + zone.curve_shift_k
