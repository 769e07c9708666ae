"""The plan. It is stored, so add fields only with defaults. Series hold one value a step."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from boilerhouse_models.control.planning.problem import STEP_S, STEPS


@dataclass(frozen=True)
class PlanStep:
    """`room_c` is expected at the end of the step; the rest holds from `time_s`.

    `wish_c`, a stored key, is the requested supply before the equipment's limits, and None where no
    heat is needed.
    """

    time_s: float
    supply_c: float
    target_c: float
    outdoor_c: float
    room_c: float | None = None
    heat_kw: float | None = None
    wish_c: float | None = None


@dataclass(frozen=True)
class ZonePlan:
    method: Literal["mpc", "curve"]
    reason: str
    steps: tuple[PlanStep, ...]
    fallback: bool = False
    # Set where even the best plan leaves the rooms cold.
    shortage: str | None = None


@dataclass(frozen=True)
class SourcePlan:
    firing: tuple[bool, ...]
    output_kw: tuple[float, ...]
    # Where there are heat pumps: heat over energy bought, 0 where it cannot run; and a kWh's cost.
    efficiency: tuple[float, ...] = ()
    heat_price: tuple[float, ...] = ()


@dataclass(frozen=True)
class TankPlan:
    """Reheating starts below `start_c` and goes on to `stop_c`. The rest is what that leads to."""

    start_c: tuple[float, ...]
    stop_c: tuple[float, ...]
    demand_kw: tuple[float, ...]
    heat_kw: tuple[float, ...]
    tank_c: tuple[float, ...]
    solar_kw: tuple[float, ...] = ()
    # Where there are heat pumps: the hottest water that the source chosen for it can make.
    most_supply_c: tuple[float, ...] = ()


@dataclass(frozen=True)
class CoolingPlan:
    load_kw: tuple[float, ...]
    making_ice: tuple[bool, ...]
    chillers_kw: dict[str, tuple[float, ...]]
    ice_percent: tuple[float, ...]


@dataclass(frozen=True)
class Plan:
    made_s: float
    zones: dict[str, ZonePlan]
    # Heat sources of every kind, under the name by which they are stored.
    boilers: dict[str, SourcePlan] = field(default_factory=dict)
    tanks: dict[str, TankPlan] = field(default_factory=dict)
    cooling: CoolingPlan | None = None
    fuel_kwh: float | None = None
    electricity_kwh: float | None = None
    cost: Decimal | None = None
    weather_source: str = "history"
    fault: str | None = None
    # What the plant did when the plan came into force.
    reason: str = ""
    # The buffer's temperature at the end of each step; 0 where no heat is kept in it.
    buffer_c: tuple[float, ...] = ()
    # By price, where that has a peak charge.
    bought_kw: dict[str, tuple[float, ...]] = field(default_factory=dict)

    def step_at(self, now_s: float) -> int:
        return min(max(int(now_s // STEP_S - self.made_s // STEP_S), 0), STEPS - 1)


def step_times_s(now_s: float) -> list[float]:
    """Quarter-hours of elapsed time, so that a clock change moves the schedule and not the grid."""
    return [(now_s // STEP_S + step) * STEP_S for step in range(STEPS)]
