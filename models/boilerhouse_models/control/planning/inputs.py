"""What a plan starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.parameters import Emitter
from boilerhouse_models.control.planning.peak_so_far import PeakSoFar
from boilerhouse_models.control.planning.problem import STEPS, Dynamics
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.zones import Zone

# Free or paid-for energy would make any waste look good.
_LEAST_PRICE_SHARE = 0.02


@dataclass(frozen=True)
class ZoneInputs:
    """`targets_c` has a value for each step's start, and one for the end of the last.

    Without `dynamics` the curve runs, and `why_curve` says why.
    """

    zone: Zone
    targets_c: list[float]
    outdoor_c: Floats
    min_supply_c: float
    max_supply_c: float
    emitter: Emitter
    kw_per_k: float
    kw_known: bool
    dynamics: Dynamics | None
    why_curve: str | None
    resting: bool
    # How far above its target the rooms' mean is held, for the sake of the coldest.
    above_k: float = 0.0
    # The curve's supply with room feedback, where the rooms are measured.
    feedback_c: list[float | None] | None = None
    # From 0 for room sensors that show tenths of a kelvin, to 1 for those that show halves.
    coarseness: float = 0.0

    def limited_c(self, supply_c: float | None) -> float:
        return round(min(max(supply_c or 0.0, self.min_supply_c), self.max_supply_c), 1)


@dataclass(frozen=True)
class MachineInputs:
    available: bool
    on: bool
    unchanged_s: float
    # What the rotation by run hours adds to its cost.
    rotation_penalty: float
    # For each step, the temperature of what a heat source takes its heat from.
    source_c: Floats | None = None
    # A heat pump's: the electric power that the grid leaves it, and what its meters say.
    limit_kw: Floats | None = None
    cop_factor: float = 1.0
    capacity_factor: float = 1.0


@dataclass(frozen=True)
class TankInputs:
    tank_c: float
    charging: bool
    demand_kw: Floats
    disinfection_step: int | None
    solar_kw: Floats | None = None


@dataclass(frozen=True)
class CoolingInputs:
    load_kw: Floats
    outdoor_c: Floats
    ice_percent: float | None


@dataclass(frozen=True)
class PlanInputs:
    """`moments` are the local times at which the steps start, and the end of the last."""

    site: Site
    now_s: float
    times_s: list[float]
    moments: list[datetime]
    zones: Mapping[str, ZoneInputs]
    machines: Mapping[str, MachineInputs]
    tanks: Mapping[str, TankInputs]
    cooling: CoolingInputs | None
    prices: Mapping[str, list[Decimal]]
    cap_kw: Floats
    weather_source: str
    header_c: float | None = None
    peaks: Mapping[str, PeakSoFar] = field(default_factory=dict)

    def price_weights(self, price: str | None) -> Floats:
        """Prices as the optimiser sees them: positive, and 1 where there is none."""
        if price is None:
            return np.ones(STEPS)
        weights = np.array(self.prices[price], dtype=float)
        return weights.clip(min=_LEAST_PRICE_SHARE * (np.abs(weights).max() or 1.0))
