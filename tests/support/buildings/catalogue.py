"""Common constructions and floor plans, and the quick buildings."""

from dataclasses import replace

from tests.support.buildings.description import Building, Climate, Construction, Layer, Room

_PLASTER, _BOARD = Layer(0.02, 0.7, 1400), Layer(0.018, 0.25, 900, 1000)
_TIMBER = Layer(0.022, 0.14, 550, 1600)


def _wool(thickness_m: float) -> Layer:
    return Layer(thickness_m, 0.04, 60)


def _brick(thickness_m: float) -> Layer:
    return Layer(thickness_m, 0.75, 1700)


def _concrete(thickness_m: float) -> Layer:
    return Layer(thickness_m, 1.5, 2200)


TIMBER_FRAME = Construction(
    wall=(_TIMBER, _wool(0.09), _BOARD),
    roof=(_TIMBER, _wool(0.14), _BOARD),
    floor=(_concrete(0.1), _wool(0.08), _TIMBER),
    partition=(_BOARD,),
    slab=(_wool(0.015), _TIMBER),
    window_w_m2_k=1.8,
    air_changes_h=0.6,
)
OLD_MASONRY = Construction(
    wall=(_PLASTER, _wool(0.03), _brick(0.3), _PLASTER),
    roof=(_wool(0.08), _concrete(0.15), _PLASTER),
    floor=(_concrete(0.15), _wool(0.04), _concrete(0.07)),
    partition=(_brick(0.07), _PLASTER),
    slab=(_wool(0.008), _concrete(0.09)),
    window_w_m2_k=2.4,
    air_changes_h=0.7,
)
NEW_MASONRY = replace(
    OLD_MASONRY,
    wall=(_PLASTER, _wool(0.1), _brick(0.24), _PLASTER),
    roof=(_wool(0.16), _concrete(0.15), _PLASTER),
    floor=(_concrete(0.15), _wool(0.1), _TIMBER),
    window_w_m2_k=1.4,
    air_changes_h=0.5,
)

HOUSE = (Room("room", 130, (("south", 0.3), ("east", 0.15), ("north", 0.1), ("west", 0.15))),)
# The top flat is the cold one: it is on a corner under the roof, and has little sun.
FLATS = (
    Room("flat_1", 75, (("south", 0.3), ("north", 0.2)), 1.15),
    Room("flat_2", 75, (("south", 0.3), ("west", 0.2)), 1.2),
    Room("flat_3", 75, (("east", 0.25), ("west", 0.25))),
    Room("flat_4", 75, (("east", 0.2), ("north", 0.25), ("west", 0.1)), 1.25),
)
FLATS_WITH_VALVES = tuple(
    replace(flat, valve_c=valve_c)
    for flat, valve_c in zip(FLATS, (20.0, 19.7, 20.2, 20.0), strict=True)
)

_INVENTED = Climate("invented", 1, -12.0, (2, 1))
QUICK = {
    building.name: building
    for building in (
        Building("quick-light-house", _INVENTED, TIMBER_FRAME, HOUSE, 70, 55, 60),
        Building("quick-floor-house", _INVENTED, NEW_MASONRY, HOUSE, 38, 31, 34.5, screed_m=0.07),
        Building("quick-block", _INVENTED, OLD_MASONRY, FLATS, 70, 55, 60),
        Building("quick-valve-block", _INVENTED, OLD_MASONRY, FLATS_WITH_VALVES, 70, 55, 68),
    )
}
