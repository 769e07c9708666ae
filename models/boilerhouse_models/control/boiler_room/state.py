"""What the boiler room's controller remembers."""

from dataclasses import dataclass, field

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.control.boiler_room.cross_checks import Balance
from boilerhouse_models.control.building.parameters import Estimate
from boilerhouse_models.control.feedback.zone_feedback import Feedback
from boilerhouse_models.control.forecasts.demand import Demand
from boilerhouse_models.control.forecasts.weather import HourLog
from boilerhouse_models.control.loops.state import GroupState
from boilerhouse_models.control.planning.peak_so_far import PeakSoFar
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.steering.state import SteeringState


@dataclass(frozen=True)
class ZoneState:
    estimate: Estimate | None = None
    frost: bool = False
    summer: bool = False
    # In summer mode, rooms that have gone cold are heated all the same.
    chilled: bool = False
    # Each room's last difference from their mean, to carry that mean over a lost sensor.
    offsets_k: dict[str, float] = field(default_factory=dict)
    room_c: float | None = None
    balance: Balance | None = None
    # The curve takes the weather to be this much colder, because the rooms have stayed cold.
    raised_k: float = 0.0
    feedback: Feedback | None = None


@dataclass(frozen=True)
class TankState:
    charging_since_s: float | None = None
    has_priority: bool = False
    demand: Demand = field(default_factory=Demand)
    # The start of the present window of the energy balance: time, temperature, and whether
    # unmetered heat has gone in.
    window: tuple[float, float, bool] | None = None
    disinfected_s: float | None = None
    disinfecting_since_s: float | None = None
    hot_since_s: float | None = None
    failed_s: float | None = None
    # The reading that has not moved since the charging began, and for how long it was charged.
    unmoved: tuple[float, float] | None = None
    unresponsive: bool = False


@dataclass(frozen=True)
class MachineState:
    """`on` means that the cascade has chosen it; `burning` that its burner is let run."""

    on: bool = False
    since_s: float | None = None
    run_h: float = 0.0
    counted_s: float | None = None
    burning: bool = False
    second_stage: bool = False
    warming: bool = False
    stalled_since_s: float | None = None
    # When it last failed to start, and why. That stands until it runs.
    gave_up: tuple[float, str] | None = None
    # An SG Ready block: when the present one began, and when those of the last day ended.
    blocked_since_s: float | None = None
    block_ends_s: tuple[float, ...] = ()


@dataclass(frozen=True)
class HeatPumpState:
    """Fading sums: electricity by the data sheet and as metered; the same of heat at full load."""

    readings: dict[str, float] = field(default_factory=dict)
    expected_kwh: float = 0.0
    taken_kwh: float = 0.0
    rated_kwh: float = 0.0
    flat_out_kwh: float = 0.0


@dataclass(frozen=True)
class Staging:
    """Machines called in beyond the plan, as the temperature shows that the plan falls short."""

    extra: int = 0
    # When the present shortfall began, and the temperature then.
    short_since: tuple[float, float] | None = None
    enough_since_s: float | None = None
    # With heat pumps: when `extra` last changed, and how long it stays at least.
    changed_s: float | None = None
    hold_s: float = 0.0


@dataclass(frozen=True)
class Failure:
    """A source that left the water cold with no signal, and has not been seen to heat since."""

    seen_s: float
    # Its own sensors showed it, and not only the plant's water.
    is_certain: bool = False
    # The present watch for its heat: the time and temperature at the start, and the sum over the
    # cycles of how far it was above the call.
    watched_since: tuple[float, float] | None = None
    margin_sum_k: float = 0.0


@dataclass(frozen=True)
class BoilerRoomState:
    started_s: float | None = None
    stepped_s: float | None = None
    logs: dict[str, HourLog] = field(default_factory=dict)
    # Why the controller's own checks have set readings aside, by point.
    set_aside: dict[str, str] = field(default_factory=dict)
    zones: dict[str, ZoneState] = field(default_factory=dict)
    tanks: dict[str, TankState] = field(default_factory=dict)
    machines: dict[str, MachineState] = field(default_factory=dict)
    heat_pumps: dict[str, HeatPumpState] = field(default_factory=dict)
    heating: Staging = Staging()
    failures: dict[str, Failure] = field(default_factory=dict)
    cooling: Staging = Staging()
    cooling_demand: Demand = field(default_factory=Demand)
    cooling_seen_s: float | None = None
    groups: dict[str, GroupState] = field(default_factory=dict)
    steering: dict[str, SteeringState] = field(default_factory=dict)
    peaks: dict[str, PeakSoFar] = field(default_factory=dict)
    plan: Plan | None = None
    planned_for: int = 0
    # What each boiler, tank and chiller is doing, and why.
    reasons: dict[str, str] = field(default_factory=dict)
    reason: str = ""
    alarms: tuple[Alarm, ...] = ()
