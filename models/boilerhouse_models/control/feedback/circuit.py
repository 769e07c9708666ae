"""What room feedback is given."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from typing import Literal

from boilerhouse_models.control.feedback.old_curve import Curve, OldCurve, design_curve
from boilerhouse_models.site.sections.zones import Zone

_STARVED_K = 8.0


@dataclass(frozen=True)
class Circuit:
    zone: Zone
    timezone: tzinfo
    old: OldCurve | None
    highest_c: float

    @property
    def curve(self) -> Curve:
        return (self.old and self.old.curve) or design_curve(self.zone, self.highest_c)


@dataclass(frozen=True)
class Seen:
    """`asked_c` is None while no heat is asked for, and `method` while nothing is controlled."""

    time_s: float
    rooms_c: Mapping[str, float]
    mean_c: float
    outdoor_c: float
    asked_c: float | None
    supply_c: float | None
    method: Literal["mpc", "curve"] | None

    @property
    def given_c(self) -> float:
        """Water that is warmer than was asked for is only cooling down."""
        return min(self.supply_c or math.inf, self.asked_c or self.mean_c)

    @property
    def is_starved(self) -> bool:
        return self.asked_c is not None and self.asked_c - self.given_c > _STARVED_K
