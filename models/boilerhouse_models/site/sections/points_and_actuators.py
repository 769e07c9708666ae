"""What is read (points) and what is moved (actuators)."""

import math
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.basics.units import SIGNALS, UNITS, Quantity
from boilerhouse_models.site.fields import (
    Id,
    NonNegative,
    Pointer,
    Positive,
    Topic,
    UnitName,
    listed,
)
from boilerhouse_models.site.sections.buses import BusSource, BusTarget
from boilerhouse_models.site.sections.corrections import (
    FORMULA_UNITS,
    Cop,
    Formula,
    HeatRecovery,
    Humidifier,
    Mounting,
    Operative,
    Sensor,
)
from boilerhouse_models.site.sections.point_sources import (
    ANY_CHILD,
    OtherSource,
    Outgoing,
    Poll,
    Source,
    TextList,
)

# Flash that is rated for 100,000 writes lasts eleven years at this rate.
_STEERED_WRITES_PER_DAY = 24
_NOT_OFFSET = (Quantity.STATE, Quantity.ENERGY, Quantity.VOLUME, Quantity.COUNT)
_OF_MESSAGES = {*Source.model_fields, "also", "poll", "fault_words", "fault_path", "follow_unit"}
_ONE_OR_MORE_POINTERS = BeforeValidator(listed, json_schema_input_type=Pointer | list[Pointer])
_OF_MESSAGES |= {"loose_time", "on_change", "before", "after", "payload", "stop", "resume"}


def _refuse_message_keys(keys: Any) -> bool:
    """Returns whether these are the keys of something on a bus."""
    if not (isinstance(keys, dict) and keys.get("bus")):
        return False
    for key in sorted(_OF_MESSAGES & keys.keys()):
        raise ValueError(f"'{key}' is for a device on MQTT, and cannot stand beside 'bus'.")
    return True


class Point(BusSource, Source):
    """One measured value. `min`, `max` and `invalid` are in the point's own unit."""

    unit: UnitName
    device: Id | None = None
    reading: str | None = None
    channel: str | None = None
    also: tuple[OtherSource, ...] = ()
    states: dict[str, bool] = Field(default_factory=dict)
    fault_words: TextList = ()
    fault_path: Annotated[tuple[Pointer, ...], _ONE_OR_MORE_POINTERS] | None = None
    follow_unit: bool = False
    loose_time: bool = False
    on_change: bool = False
    poll: Poll | None = None
    column: str | None = None
    where: dict[str, str] = Field(default_factory=dict)
    min: float | None = None
    max: float | None = None
    invalid: Annotated[tuple[float, ...], BeforeValidator(listed)] = ()
    max_age_s: Positive = 900.0
    max_step: Positive | None = None
    power_on_check: bool = True
    gateway: Id | None = None

    sensor: Sensor | None = None
    terminals: Id | None = None
    terminals_c: float | None = Field(None, ge=-40, le=100)
    offset: float = Field(0.0, ge=-1e6, le=1e6)
    mounting: Mounting | None = None

    operative: Operative | None = None
    cop: Cop | None = None
    heat_recovery: HeatRecovery | None = None
    humidifier: Humidifier | None = None

    @property
    def quantity(self) -> Quantity:
        return UNITS[self.unit].quantity

    @property
    def sources(self) -> tuple[Source, ...]:
        return (self, *self.also) if self.topic else ()

    @property
    def is_plain(self) -> bool:
        """Whether every message on its topic should hold it, at one fixed place."""
        is_filtered = self.reading or self.match or self.also or self.format != "json"
        return not (is_filtered or ANY_CHILD in (self.path or ""))

    @property
    def is_corrected(self) -> bool:
        return bool(self.sensor or self.offset or self.mounting)

    @property
    def formula(self) -> Formula | None:
        return self.operative or self.cop or self.heat_recovery or self.humidifier

    @property
    def inputs(self) -> dict[str, str]:
        """By key, the points that its value depends on."""
        named = {"terminals": self.terminals, "ambient": self.mounting and self.mounting.ambient}
        named |= dict(self.formula or {})
        return {key: name for key, name in named.items() if isinstance(name, str)}

    @model_validator(mode="before")
    @classmethod
    def _one_way(cls, keys: Any) -> Any:
        _refuse_message_keys(keys)
        return keys

    @model_validator(mode="after")
    def _corrections_fit(self) -> Self:
        signal = self.sensor and ("mV" if self.sensor.startswith("type_") else "ohm")
        if signal and self.unit != signal:
            raise ValueError(f"a {self.sensor} gives {signal}. Write 'unit: {signal}'.")
        if not signal and self.unit in SIGNALS:
            raise ValueError(f"{self.unit} needs a 'sensor', such as pt100 or type_k. Add it.")
        if (signal == "mV") != bool(self.terminals or self.terminals_c is not None):
            raise ValueError(
                "a thermocouple, and nothing else, needs 'terminals' or 'terminals_c': the "
                "temperature of its cold junction, or 0 if the device makes up for that."
            )
        if self.mounting and self.quantity is not Quantity.TEMPERATURE:
            raise ValueError("'mounting' is for a temperature.")
        if self.offset and self.quantity in _NOT_OFFSET:
            raise ValueError("a state or a register takes no 'offset'.")
        formulas = [key for key in FORMULA_UNITS if getattr(self, key)]
        if formulas and (formulas[1:] or self.model_fields_set - {*formulas, "unit", "max_age_s"}):
            raise ValueError(f"beside '{formulas[0]}', only 'unit' and 'max_age_s' can stand.")
        if formulas and self.unit != FORMULA_UNITS[formulas[0]]:
            raise ValueError(f"its 'unit' must be {FORMULA_UNITS[formulas[0]]!r}.")
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.also and not self.topic:
            raise ValueError("'also' needs a 'topic' before it. Add it.")
        if (self.states or self.on_change) and self.quantity is not Quantity.STATE:
            raise ValueError("'states' and 'on_change' are for the unit bool.")
        if self.on_change and not self.device:
            raise ValueError("'on_change' needs a 'device', whose availability vouches for it.")
        if self.where and not self.column:
            raise ValueError("'where' needs 'column', the heading above the values. Add it.")
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError("'min' must be below 'max'.")
        return self


class _Actuator(BusTarget):
    topic: Topic
    feedback: Id | None = None
    feedback_timeout_s: Positive = 60.0
    repeat_s: Positive | None = 30.0
    min_write_interval_s: NonNegative = 0.0
    max_writes_per_day: int | None = Field(None, ge=4, le=1440)
    device: Id | None = None
    command: str | None = None
    channel: str | None = None
    before: tuple[Outgoing, ...] = ()
    after: tuple[Outgoing, ...] = ()
    dead_man_s: Annotated[float, Field(ge=1, le=64_800)] | None = None

    @property
    def topics(self) -> tuple[str, ...]:
        return self.topic, *(each.topic for each in (*self.before, *self.after))

    @property
    def repeats_per_day(self) -> int:
        if self.repeat_s is None:
            return 0
        return math.ceil(DAY_S / max(self.repeat_s, self.min_write_interval_s))

    def with_write_defaults(self, steers: bool) -> Self:
        """A value that need not be repeated may be in flash, so it is written sparingly."""
        given = self.model_fields_set
        if self.dead_man_s or ("repeat_s" in given and self.repeat_s):
            return self
        budget = self.max_writes_per_day
        if steers and "max_writes_per_day" not in given:
            budget = _STEERED_WRITES_PER_DAY
        if not (steers or budget):
            return self
        return self.model_copy(update={"max_writes_per_day": budget, "repeat_s": None})

    @model_validator(mode="before")
    @classmethod
    def _with_bus_defaults(cls, keys: Any) -> Any:
        """The site gives it its real topic."""
        if not _refuse_message_keys(keys):
            return keys
        usual: dict[str, Any] = {"payload_on": "1", "payload_off": "0"}
        if "step" in cls.model_fields:
            usual = {}
            if "float" not in str(keys.get("type")):
                with suppress(TypeError, ValueError):
                    scale = abs(float(keys.get("scale", 1)))
                    usual = {"step": scale} if 0.1 < scale < math.inf else {}
        return usual | keys | {"topic": "bus"}

    @model_validator(mode="after")
    def _repeated_in_time(self) -> Self:
        quiet_s = max(self.repeat_s or math.inf, self.min_write_interval_s)
        if self.dead_man_s and quiet_s >= self.dead_man_s:
            raise ValueError(
                f"the device drops a command after {self.dead_man_s:g} s. Keep 'repeat_s' and "
                "'min_write_interval_s' below that."
            )
        return self


class Switch(_Actuator):
    kind: Literal["switch"]
    safe: bool | None = False
    payload_on: str = "ON"
    payload_off: str = "OFF"
    min_on_s: NonNegative = 0.0
    min_off_s: NonNegative = 0.0

    @model_validator(mode="after")
    def _two_states(self) -> Self:
        if self.payload_on == self.payload_off:
            raise ValueError("'payload_on' and 'payload_off' must differ.")
        return self


class Number(_Actuator):
    kind: Literal["number"]
    min: float
    max: float
    safe: float | None = None
    step: Positive = 0.1
    max_change_per_min: Positive | None = None
    tolerance: NonNegative = 0.5
    payload: str = "{value}"
    # For heating that a low setpoint does not stop: sent in place of `payload`, and after it.
    stop: TextList = ()
    resume: TextList = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.min >= self.max:
            raise ValueError("'min' must be below 'max'.")
        if self.safe is not None and not self.min <= self.safe <= self.max:
            raise ValueError("'safe' must lie between 'min' and 'max'.")
        if self.max_change_per_min is not None and self.max_change_per_min < self.step:
            raise ValueError("'max_change_per_min' must be at least one 'step'.")
        if "{value}" not in self.payload:
            raise ValueError("'payload' must contain {value}, where the number goes.")
        return self


Actuator = Annotated[Switch | Number, Field(discriminator="kind")]
