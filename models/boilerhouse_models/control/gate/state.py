"""What the gate remembers about each actuator, and what it sends."""

from dataclasses import dataclass

from boilerhouse_models.control.requests import LOOP_SOURCE, Priority
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch


@dataclass(frozen=True)
class Decision:
    """The value in force and who wanted what. No value: the device is left to itself."""

    value: float | None = None
    requested: float | None = None
    priority: Priority = Priority.FALLBACK
    source: str = "gate"
    reason: str = "Nothing has been requested yet"
    limited_by: str | None = None

    def differs_from(self, other: "Decision") -> bool:
        """Whether it is worth an audit entry. A reworded reason is not, nor a loop's next move."""
        if self.source.startswith(LOOP_SOURCE) and self.source == other.source:
            return self.priority != other.priority
        return (self.value, self.requested, self.priority, self.source) != (
            other.value,
            other.requested,
            other.priority,
            other.source,
        )


@dataclass(frozen=True)
class ActuatorState:
    decision: Decision = Decision()
    # The last value that was in force, and since when. It is kept through a period with no value.
    held_value: float | None = None
    changed_s: float | None = None
    sent_value: float | None = None
    sent_s: float | None = None
    # Under a budget: the value in the device, whether a protection put it there, and the times of
    # the writes that count.
    written_value: float | None = None
    written_to_protect: bool = False
    writes_s: tuple[float, ...] = ()
    reported: float | None = None
    unconfirmed_since_s: float | None = None
    disobeying: bool = False
    overheated: bool = False
    tank_full: bool = False
    store_full: bool = False
    frosty: bool = False
    # For a pump: whether its burner or compressor may be running, and when it stopped.
    needed: bool = False
    needed_until_s: float | None = None


@dataclass(frozen=True)
class Command:
    actuator: str
    topic: str
    payload: str


def payload_for(actuator: Switch | Number, value: float) -> str:
    if isinstance(actuator, Switch):
        return actuator.payload_on if value else actuator.payload_off
    return actuator.payload.replace("{value}", f"{value:.10g}")
