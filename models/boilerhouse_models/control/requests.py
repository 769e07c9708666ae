"""What controllers and the gate have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Protocol, TypeVar

from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.site.schema import Site

State = TypeVar("State")

# A controller repeats its requests; one that falls silent for this long has lost control.
REQUEST_LIFETIME_S = 120.0
LOOP_SOURCE, ZONE_SOURCE = "loop:", "zone:"


class Priority(StrEnum):
    """Strongest first."""

    PROTECTION = "protection"
    MANUAL = "manual"
    CONTROLLER = "controller"
    FALLBACK = "fallback"


@dataclass(frozen=True, slots=True)
class Request:
    """A request for one actuator. Switches are 0 or 1."""

    actuator: str
    value: float
    priority: Priority
    source: str
    reason: str
    expires_s: float


@dataclass(frozen=True, slots=True)
class Snapshot:
    """The inputs of one cycle: the site as tuned, fresh readings only, and commands in force."""

    site: Site
    values: Mapping[str, float]
    commands: Mapping[str, float] = field(default_factory=dict)
    models_and_forecasts: ModelsAndForecasts = field(default_factory=ModelsAndForecasts)
    # The zones under the gate's frost protection, each with its least supply. None: no gate says.
    frost_supply_c: Mapping[str, float] | None = None
    # By actuator, the times of the writes that the gate counts against its budget.
    writes_s: Mapping[str, tuple[float, ...]] = field(default_factory=dict)


class Controller(Protocol[State]):
    def step(self, snapshot: Snapshot, state: State, now_s: float) -> tuple[list[Request], State]:
        """Decide, without I/O and without a clock."""
        ...
