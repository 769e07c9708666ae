"""What one cycle has decided so far. Its parts add to it in turn."""

from dataclasses import dataclass, field

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.control.loops.layout import Target, from_percent, span_of
from boilerhouse_models.control.requests import REQUEST_LIFETIME_S, Priority, Request, Snapshot


@dataclass(frozen=True)
class Duty:
    """What the cascade asks of one heat source."""

    target_c: float
    most_kw: float
    # For a heat pump that is held below its full output: the electric power that goes with that.
    most_bought_kw: float | None = None


@dataclass
class Cycle:
    snapshot: Snapshot
    now_s: float
    requests: list[Request] = field(default_factory=list)
    targets: dict[str, Target] = field(default_factory=dict)
    alarms: list[Alarm] = field(default_factory=list)
    reasons: dict[str, str] = field(default_factory=dict)
    # Who calls for heat: the header temperature that each needs.
    calls_c: dict[str, float] = field(default_factory=dict)
    # The loops whose requests count as protections.
    protecting: set[str] = field(default_factory=set)
    set_aside: dict[str, str] = field(default_factory=dict)
    # What a kWh from each source costs, from this step on.
    heat_prices: dict[str, tuple[float, ...]] = field(default_factory=dict)
    on_buffer: bool = False
    # The heat pumps that must not run, each with the reason.
    obstacles: dict[str, str] = field(default_factory=dict)

    def ask(
        self,
        actuator: str | None,
        value: float,
        source: str,
        reason: str,
        priority: Priority = Priority.CONTROLLER,
    ) -> None:
        if actuator:
            expires_s = self.now_s + REQUEST_LIFETIME_S
            self.requests.append(
                Request(actuator, float(value), priority, source, reason, expires_s)
            )

    def position(
        self,
        actuator: str | None,
        percent: float,
        source: str,
        reason: str,
        priority: Priority = Priority.CONTROLLER,
    ) -> None:
        if actuator:
            value = from_percent(span_of(self.snapshot.site, actuator), percent)
            self.ask(actuator, round(value, 3), source, reason, priority)

    def alarm(self, kind: str, name: str, what: str, text: str) -> None:
        title = kind.replace("_", " ").capitalize()
        self.alarms.append(Alarm(f"{kind}.{name}:{what}", f"{title} '{name}': {text}."))

    def miss(self, kind: str, name: str, *points: str | None) -> None:
        """An alarm for each of the points that has no usable reading."""
        for point in points:
            if point and point not in self.snapshot.values:
                why = f", as {self.set_aside[point]}" if point in self.set_aside else ""
                self.alarm(kind, name, f"sensor.{point}", f"no usable reading from '{point}'{why}")
