"""The comfort target and the heating curve, which runs whenever the planner cannot."""

from datetime import datetime, tzinfo

from boilerhouse_models.control.building.emitter import supply_for_drive_c
from boilerhouse_models.control.building.parameters import design_emitter
from boilerhouse_models.site.sections.schedule import is_holiday
from boilerhouse_models.site.sections.zones import Zone


def is_comfort_time(zone: Zone, local: datetime) -> bool:
    return any(p.covers(local) for p in zone.schedule) and not is_holiday(zone.holidays, local)


def target_c(zone: Zone, time_s: float, timezone: tzinfo) -> float:
    return local_target_c(zone, datetime.fromtimestamp(time_s, timezone))


def local_target_c(zone: Zone, local: datetime) -> float:
    if is_comfort_time(zone, local):
        return zone.comfort_c
    lowest_c = min(zone.setback_c, zone.comfort_c)
    return min(zone.holiday_c, lowest_c) if is_holiday(zone.holidays, local) else lowest_c


def curve_supply_c(zone: Zone, room_target_c: float, outdoor_c: float) -> float:
    """The supply temperature that holds the target in a steady state without gains."""
    if outdoor_c >= room_target_c:
        return room_target_c
    supply_c = supply_for_drive_c(design_emitter(zone), room_target_c - outdoor_c, room_target_c)
    return supply_c + zone.curve_shift_k


def curve_request_c(zone: Zone, local: datetime, outdoor_c: float) -> float | None:
    """None where no heat is needed. An air handler runs within its schedule only."""
    room_c = local_target_c(zone, local)
    if outdoor_c >= room_c or (zone.air_handler and not is_comfort_time(zone, local)):
        return None
    return curve_supply_c(zone, room_c, outdoor_c)
