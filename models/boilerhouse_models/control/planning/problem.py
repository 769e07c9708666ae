"""What is asked of the solver. Apart from it, so that asking does not import cvxpy.

Arrays hold one value a step. Costs are relative: the costliest hour of the best source is about 1.
"""

from dataclasses import dataclass
from typing import Protocol

from boilerhouse_models.basics.series import Floats

STEP_S = 900.0
STEP_H = 0.25
STEPS = 96
COMMITTED_STEPS = 16


class PlanningError(Exception):
    """No plan that can be trusted."""


@dataclass(frozen=True)
class Dynamics:
    """x⁺ = transition·x + heat_input·heat + forcing. Air is the first state, emitted the last."""

    transition: Floats
    heat_input: Floats
    prompt_share: float
    air_capacity_h: float
    start: Floats
    forcing: Floats


@dataclass(frozen=True)
class SupplyCost:
    """What a hotter supply adds: per_k2·heat² + per_k·heat + beyond_per_k·(drive − reach_k)⁺."""

    per_k2: Floats
    per_k: Floats
    reach_k: Floats
    beyond_per_k: Floats


@dataclass(frozen=True)
class BufferProblem:
    """It holds needed_kwh + Σ needed_per_k·drive for the circuits' sake, and a surplus on top.

    `capacity_kwh` and `holding_cost` are those of the surplus.
    """

    level_kwh: float
    needed_kwh: Floats
    needed_per_k: Floats
    capacity_kwh: Floats
    holding_cost: Floats


@dataclass(frozen=True)
class ZoneProblem:
    """Heat is in kelvin, as in the building model. The limits are for the end of each step."""

    dynamics: Dynamics
    lowest_c: Floats
    comfort_c: float
    max_drive_k: float
    kw_per_k: float
    # The efficiency lost to a warmer return, and the rise of the supply, for each kelvin of heat.
    loss_per_k: float
    supply_per_k: float
    # The cost of a step with the rooms too cold, as so many kelvin of heat.
    cold_per_k: float
    cold_per_k2: float
    # The cost of heat that departs from what the emitters give off. It keeps the supply steady.
    move_per_k2: float = 0.01
    supply_cost: SupplyCost | None = None


@dataclass(frozen=True)
class PeakCost:
    """Sources of one `price` share a peak. `sizes` and `free_kw` are by averaging window."""

    price: str
    cost_per_kw: float
    bought_per_kw: Floats
    sizes: tuple[int, ...]
    free_kw: Floats


@dataclass(frozen=True)
class Source:
    """A heat source as the solver sees it. `max_kw` may differ from step to step."""

    min_kw: float
    max_kw: float | Floats
    cost_per_kwh: Floats
    start_cost: float = 0.0
    running_cost_per_h: float = 0.0
    min_on_steps: int = 1
    min_off_steps: int = 1
    on: bool = False
    held_steps: int = 0
    peak: PeakCost | None = None


@dataclass(frozen=True)
class HeatProblem:
    """`fixed_kw` is the load that cannot be moved: hot water, and zones on their curve."""

    zones: tuple[ZoneProblem, ...]
    sources: tuple[Source, ...]
    fixed_kw: Floats
    cap_kw: Floats
    header_loss_kw_per_k: float
    least_header_excess_k: Floats
    buffer: BufferProblem | None = None
    # False for a first look, in which sources have no minimum output or times.
    commits: bool = True


@dataclass(frozen=True)
class HeatSolution:
    """By zone or source, then by step. `firing` is firm for the committed steps only."""

    heat_k: Floats
    drive_k: Floats
    room_c: Floats
    output_kw: Floats
    firing: Floats
    # All the heat in the buffer, where it has a surplus, and else 0.
    buffer_kwh: Floats | None = None


@dataclass(frozen=True)
class StoreProblem:
    """A store of heat or cold. Load is met from the store, or by one of the direct machines."""

    level_kwh: float
    capacity_kwh: float
    loss_per_h: float
    load_kw: Floats
    max_draw_kw: Floats
    max_charge_kw: Floats
    charge_cost: Floats
    direct_kw: Floats
    direct_cost: Floats
    change_cost: float = 0.0


@dataclass(frozen=True)
class StoreSolution:
    level_kwh: Floats
    charge_kw: Floats
    direct_kw: Floats


class Solver(Protocol):
    """Both raise `PlanningError`."""

    def heat(self, problem: HeatProblem) -> HeatSolution: ...

    def store(self, problem: StoreProblem) -> StoreSolution: ...
