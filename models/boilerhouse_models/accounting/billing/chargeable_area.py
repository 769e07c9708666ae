"""Chargeable area, by annex 1 of the Czech decree."""

from decimal import Decimal

from boilerhouse_models.accounting.billing.bill import RoomArea
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.site.sections.billing_terms import Dwelling, HeatingTerms, Room

_USES = {
    use: Decimal(coefficient)
    for coefficient, uses in {
        "1.0": ("flat", "store"),
        "1.2": ("office", "clinic", "kindergarten", "exhibition"),
        "1.3": ("shop", "classroom", "gym", "workshop"),
        "1.4": ("restaurant", "cafe"),
    }.items()
    for use in uses
}
# A room without a radiator, by how many of its surfaces adjoin heated rooms.
_UNHEATED = tuple(map(Decimal, ("0", "0.1", "0.2", "0.35", "0.5", "0.75")))
_USUAL_INDOOR_C = 20
_BARE_PIPE_FACTOR = 5


def room_areas(flat: Dwelling, heating: HeatingTerms) -> list[RoomArea]:
    return [
        RoomArea(name=room.name, area_m2=room.area_m2, coefficient=_coefficient(room, heating))
        for room in flat.rooms
    ]


def chargeable_area_m2(flat: Dwelling, heating: HeatingTerms) -> Decimal:
    if flat.rooms:
        return rounded(total(room.area_m2 * room.coefficient for room in room_areas(flat, heating)))
    return flat.chargeable_area_m2 or flat.area_m2


def _coefficient(room: Room, heating: HeatingTerms) -> Decimal:
    if room.coefficient is not None:
        return room.coefficient
    if room.heated_sides is None:
        coefficient = _USES[room.use]
        if room.design_c is not None:
            outdoor_c = heating.season_outdoor_c
            cooler = (room.design_c - outdoor_c) / (_USUAL_INDOOR_C - outdoor_c)
            coefficient *= min(max(cooler, Decimal(0)), Decimal(1))
    else:
        coefficient = _UNHEATED[min(room.heated_sides, len(_UNHEATED) - 1)]
        if room.bare_pipe_m2:
            weighted_m2 = room.area_m2 * coefficient
            rise = (
                _BARE_PIPE_FACTOR * room.bare_pipe_m2 / weighted_m2 if weighted_m2 else Decimal(1)
            )
            coefficient = min(coefficient + rise, Decimal(1))
    return rounded(
        coefficient * (room.height_m or heating.usual_height_m) / heating.usual_height_m, 4
    )
