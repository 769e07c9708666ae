"""What is remembered of a zone's installed controller. It is stored: new fields need defaults."""

from dataclasses import dataclass
from typing import Literal

from boilerhouse_models.control.steering.response import Response

# Why the supply does not follow: there is no heat, or the controller is at a limit of its own.
Stuck = Literal["no_heat", "highest", "lowest"]


@dataclass(frozen=True)
class Window:
    """Sums over the present quarter-hour, each weighted by its hours."""

    hours: float = 0.0
    supply_c: float = 0.0
    pushes: tuple[float, ...] = (0.0,) * 4
    colds: tuple[float, ...] = (0.0,) * 4


@dataclass(frozen=True)
class Learned:
    # What it was learned of. Another actuator, way or sensor starts anew.
    subject: str
    response: Response
    # The push and the cold behind each lag, as of `seen_s`.
    pushes: tuple[float, ...]
    colds: tuple[float, ...]
    seen_s: float
    window: Window = Window()
    # Quarter-hours in which the supply was watched, and those of them in which it was steered.
    watched: int = 0
    steered: int = 0
    # The last window's supply, and the extremes of the last days.
    last_c: float | None = None
    lowest_c: float | None = None
    highest_c: float | None = None
    stuck: Stuck | None = None
    # What is asked beyond the wanted supply, to get a stuck one moving.
    boost_k: float = 0.0
    # A highest supply that the whole boost did not lift. It is tried again every two days.
    ceiling_c: float | None = None


@dataclass(frozen=True)
class Write:
    time_s: float
    value: float


@dataclass(frozen=True)
class SteeringState:
    learned: Learned | None = None
    wanted_c: float | None = None
    # The value that is asked for. None: the controller has its own.
    value: float | None = None
    changed_s: float | None = None
    # The quarter-hour and the plan for which it was chosen, and the writes foreseen then.
    chosen_for: tuple[float, ...] = ()
    writes: tuple[Write, ...] = ()
    # The hottest supply that the next warm-up can count on.
    reach_c: float | None = None
    reason: str = ""
