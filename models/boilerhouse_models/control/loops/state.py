"""What a group of loops remembers."""

from dataclasses import dataclass, field
from typing import Literal

from boilerhouse_models.control.loop_model import LoopModel

Method = Literal["pi", "gpc"]


@dataclass(frozen=True)
class Handover:
    """Which controller is in charge of a loop. The errors are mean distances from the setpoint."""

    controller: Method = "pi"
    # The fitted model that GPC's record belongs to.
    model: LoopModel | None = None
    turn_s: float = 0.0
    pi_error_k: float | None = None
    gpc_error_k: float | None = None
    recent_error_k: float = 0.0
    # How often in a row GPC has had to give way.
    setbacks: int = 0


@dataclass(frozen=True)
class PiTuning:
    """`boost` multiplies the gain. The rest is the error's present swing, and those before it."""

    boost: float = 1.0
    most_boost: float = 2.5
    peak_k: float = 0.0
    last_peak_k: float = 0.0
    # How many in a row have hardly died down.
    swings: int = 0
    swing_s: float = 0.0
    lingered_s: float = 0.0


@dataclass(frozen=True)
class LoopState:
    """Changes are newest first, and scaled as the loop's model takes them."""

    value_c: float
    setpoint_c: float
    percent: float
    changes_k: tuple[float, ...] = ()
    signal_changes: dict[str, tuple[float, ...]] = field(default_factory=dict)
    innovation_k: float = 0.0
    test_step: int | None = None
    holding: bool = False
    # For how long nothing but the loop has moved its actuator.
    undisturbed_s: float = 0.0
    # What PI aims at: within the limits, and the next setpoint shortly before it is due.
    aim_c: float | None = None


@dataclass(frozen=True)
class GroupState:
    """`signals` are as they were at the last step. Only loops in control are in `loops`."""

    stepped_s: float | None = None
    signals: dict[str, float] = field(default_factory=dict)
    loops: dict[str, LoopState] = field(default_factory=dict)
    handovers: dict[str, Handover] = field(default_factory=dict)
    pi_tunings: dict[str, PiTuning] = field(default_factory=dict)
