"""The messages between services."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from boilerhouse.infrastructure.measurements import SAFE_NAME
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import LATEST_S
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.building.fit_result import Learned
from boilerhouse_models.control.forecasts.feeds import PriceSpan, WeatherForecast
from boilerhouse_models.control.gate.frost_detection import FrostState
from boilerhouse_models.control.gate.state import ActuatorState
from boilerhouse_models.control.loop_model import FittedLoop
from boilerhouse_models.control.requests import Priority, Request
from boilerhouse_models.control.solar.state import SolarState
from boilerhouse_models.diagnostics.alarms.states import CurrentAlarm, Event, Shelf
from boilerhouse_models.site.fields import Id
from boilerhouse_models.telemetry.quality.latest import PointState
from boilerhouse_models.telemetry.readings import Rejection

Instant = Annotated[float, Field(ge=0, lt=LATEST_S)]


class Message(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class Status(Message):
    """Retained, and repeated as a heartbeat. Each service fills in its own part."""

    online: bool = True
    connection: str = ""
    alarms: list[Alarm] = []
    counters: dict[str, float] = {}
    gauges: dict[str, float] = {}
    solar: dict[str, SolarState] = {}
    actuators: dict[str, ActuatorState] = {}
    overrides: dict[str, Request] = {}
    frost: FrostState | None = None
    supply_targets_c: dict[str, float] = {}
    standing: list[CurrentAlarm] = []
    shelves: dict[str, Shelf] = {}

    @property
    def sent_values(self) -> dict[str, float]:
        return {n: s.sent_value for n, s in self.actuators.items() if s.sent_value is not None}

    def differs_from(self, other: "Status") -> bool:
        """Whether it must be sent now. Numbers for monitoring can wait a moment."""
        urgent = type(self).model_fields.keys() - {"counters", "gauges"}
        return any(getattr(self, name) != getattr(other, name) for name in urgent)


class Requests(Message):
    """All of a service's requests, replacing those it sent before."""

    sender: str
    requests: list[Request]


class Commanded(Message):
    """What the gate decided, for ingest to store."""

    time_s: Instant
    values: dict[Id, float]


class Recorded(Message):
    """Measurement, name, time and value, for ingest to store."""

    samples: list[tuple[str, Annotated[str, Field(pattern=SAFE_NAME)], Instant, float]]


class LateData(Message):
    since_s: Instant


class Call(Message):
    id: str
    caller: Id
    body: Any = None


class Reply(Message):
    id: str
    body: Any = None
    error: str | None = None


class Nothing(Message):
    pass


class Backlog(Message):
    """Ingest's answer to a mark: all before it is on disk, and this much is not in the store."""

    readings: int


class PointStates(Message):
    points: dict[str, PointState]


class Rejections(Message):
    rejections: list[Rejection]


class Override(Message):
    """Without a value, it ends the override."""

    actuator: str
    value: float | None
    expires_s: float = 0.0
    source: str
    reason: str


class FrostEnd(Message):
    """Without a zone, it is for the boilers' water."""

    zone: str | None
    source: str


class PlanQuery(Message):
    """With a time, it asks for the plan of then in place of the present state."""

    at_s: float | None = None


class Attempt(Message):
    time_s: float
    objection: str | None


class BoilerRoomReport(Message):
    state: BoilerRoomState = BoilerRoomState()
    zone_models: dict[str, Learned] = {}
    loop_models: dict[str, FittedLoop] = {}
    attempts: dict[str, Attempt] = {}
    step_tests_s: dict[str, float] = {}
    weather: WeatherForecast | None = None
    prices: dict[str, tuple[PriceSpan, ...]] = {}


class StepTestRequest(Message):
    group: str
    run: bool


class WeatherFeed(Message):
    """Without a forecast, it withdraws the pushed one."""

    forecast: WeatherForecast | None


class PriceFeed(Message):
    """Without spans, it withdraws all that were pushed."""

    name: str
    spans: tuple[PriceSpan, ...]


class AlarmAction(Message):
    action: Literal["acknowledge", "shelve", "unshelve", "relearn"]
    id: str
    by: str
    note: str | None = None
    until_s: Instant = 0.0


class ActionResult(Message):
    """`missing` says why there was nothing to act on."""

    status: Status
    missing: str | None


class AlarmHistory(Message):
    events: list[Event]


class AuditQuery(Message):
    start_s: float
    end_s: float
    target: str | None
    limit: int
    by_people: bool = False


class AuditEntry(Message):
    """Also a stored format: add fields only with defaults."""

    time_s: float
    kind: Literal[
        "decision", "override", "readback", "setpoint", "schedule", "holiday", "prices",
        "step_test", "reading", "tariff", "tenant", "bill", "mode", "frost",
    ]  # fmt: skip
    target: str
    source: str
    reason: str
    value: float | None = None
    requested: float | None = None
    priority: Priority | None = None
    limited_by: str | None = None
    mode: Literal["shadow", "auto"] | None = None


class AuditPage(Message):
    entries: list[AuditEntry]
