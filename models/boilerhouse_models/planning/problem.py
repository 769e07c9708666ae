"""What the controller asks of an optimiser. Apart from it, so that asking does not import cvxpy."""

from collections.abc import Callable
from dataclasses import dataclass

STEP_S = 900.0
STEPS = 96


class PlanningError(Exception):
    """No plan that can be trusted."""


@dataclass(frozen=True)
class Problem:
    """Lists hold one value a step. Heat is in kelvin, as in the building model."""

    states: tuple[float, ...]
    outdoor_with_gains_c: list[float]
    target_c: list[float]
    design_heat_k: float
    max_heat_k: float
    previous_heat_k: float


@dataclass(frozen=True)
class Solution:
    """The heat during each step, and the room temperature at its end."""

    heat_k: list[float]
    room_c: list[float]


Solve = Callable[[Problem], Solution]
