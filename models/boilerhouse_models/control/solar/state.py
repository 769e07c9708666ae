"""What a solar loop's controller remembers, and publishes."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.site.solar_paths import Path


class Mode(StrEnum):
    """Stored by position, so a new one goes last."""

    IDLE = "idle"
    WARMING = "warming"
    CHARGING = "charging"
    TANK_FULL = "tank_full"
    OVERHEATED = "overheated"
    SENSOR_LOST = "sensor_lost"
    RUNNING_ON = "running_on"
    RESTING = "resting"
    PAUSING = "pausing"
    FILLING = "filling"
    DRAINING = "draining"
    FROST = "frost"
    COOLING_COLLECTOR = "cooling_collector"
    COOLING_TANK = "cooling_tank"
    KICK = "kick"
    EXERCISE = "exercise"


class Action(NamedTuple):
    """Without a path the fluid stands. It is `borrowed` if the tank could not be served."""

    mode: Mode
    reason: str
    path: Path | None = None
    borrowed: bool = False


@dataclass(frozen=True)
class Comparisons:
    """Each has a hysteresis, and so needs its last result."""

    collector_leads: frozenset[Path] = frozenset()
    node_leads: frozenset[Path] = frozenset()
    triggered: bool = False
    tank_satisfied: bool = False
    tank_full: bool = False
    tank_at_limit: bool = False
    store_full: bool = False
    overheated: bool = False
    frosty: bool = False


@dataclass(frozen=True)
class Speed:
    """As shares of the full speed. `settled` is the integral part."""

    share: float = 1.0
    settled: float = 0.0
    set_s: float | None = None


@dataclass(frozen=True)
class YieldTotals:
    """Heat in strong sun, as measured and as expected. Older hours fade."""

    measured_kwh: float = 0.0
    expected_kwh: float = 0.0
    hours: float = 0.0
    counted_s: float | None = None
    register_kwh: float | None = None


@dataclass(frozen=True)
class FaultState:
    """By symptom: since when it has shown, and when it last had shown for long enough."""

    since_s: dict[str, float] = field(default_factory=dict)
    proven_s: dict[str, float] = field(default_factory=dict)
    stagnant_days: tuple[int, ...] = ()
    tally: YieldTotals = YieldTotals()


@dataclass(frozen=True)
class SolarState:
    mode: Mode = Mode.IDLE
    reason: str = "Waiting for the first readings"
    since_s: float | None = None
    compared: Comparisons = Comparisons()
    path: Path | None = None
    path_since_s: float | None = None
    # Kept open until the valve of the new path has travelled.
    former_path: Path | None = None
    pumping: bool = False
    pump_since_s: float | None = None
    borrowed_since_s: float | None = None
    speed: Speed = Speed()
    watch: FaultState = FaultState()
    alarms: tuple[Alarm, ...] = ()
