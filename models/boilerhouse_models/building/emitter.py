"""Radiators: heat = design heat · (excess / design excess)^1.3, with excess = supply − room."""

from boilerhouse_models.site.controllers import Zone

DESIGN_ROOM_C = 20.0
EXPONENT = 1.3


def design_heat_k(zone: Zone) -> float:
    return DESIGN_ROOM_C - zone.design_outdoor_c


def heat_at_supply_k(zone: Zone, supply_c: float, room_c: float) -> float:
    excess = max(supply_c - room_c, 0.0) / (zone.design_supply_c - DESIGN_ROOM_C)
    return float(design_heat_k(zone) * excess**EXPONENT)


def supply_for_heat_c(zone: Zone, heat_k: float, room_c: float) -> float:
    load = max(heat_k, 0.0) / design_heat_k(zone)
    return float(room_c + (zone.design_supply_c - DESIGN_ROOM_C) * load ** (1 / EXPONENT))
