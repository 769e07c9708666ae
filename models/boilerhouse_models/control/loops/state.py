"""What a group of loops remembers."""

from dataclasses import dataclass, field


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


@dataclass(frozen=True)
class GroupState:
    """`signals` are as they were at the last step. Only loops in control have an entry."""

    stepped_s: float | None = None
    signals: dict[str, float] = field(default_factory=dict)
    loops: dict[str, LoopState] = field(default_factory=dict)
