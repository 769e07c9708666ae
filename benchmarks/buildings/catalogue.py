"""The buildings. Those that are held out must never be used in tuning."""

from tests.support.buildings.catalogue import (
    FLATS,
    FLATS_WITH_VALVES,
    HOUSE,
    NEW_MASONRY,
    OLD_MASONRY,
    QUICK,
    TIMBER_FRAME,
)
from tests.support.buildings.description import Building, Climate

_CHICAGO = Climate("USA_IL_Chicago-OHare.Intl.AP.725300_TMY3", -6, -20.0, (1, 26))
_WASHINGTON = Climate("USA_VA_Sterling-Washington.Dulles.Intl.AP.724030_TMY3", -5, -12.0, (1, 24))


def _named(*buildings: Building) -> dict[str, Building]:
    return {building.name: building for building in buildings}


OPEN = _named(
    Building("light-house", _CHICAGO, TIMBER_FRAME, HOUSE, 70, 55, 56.5, damping_h=1),
    Building("floor-house", _WASHINGTON, NEW_MASONRY, HOUSE, 38, 31, 33, screed_m=0.07),
    Building("heavy-block", _WASHINGTON, OLD_MASONRY, FLATS, 70, 55, 57.5, damping_h=3),
    Building("valve-block", _CHICAGO, OLD_MASONRY, FLATS_WITH_VALVES, 75, 60, 72),
)
HELD_OUT = _named(
    Building("heavy-house", _WASHINGTON, OLD_MASONRY, HOUSE, 60, 48, 48.5, damping_h=4),
    Building("light-floor-block", _CHICAGO, TIMBER_FRAME, FLATS, 40, 33, 37, screed_m=0.045),
)
BUILDINGS = OPEN | HELD_OUT | QUICK
