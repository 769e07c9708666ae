"""What is read (points) and what is moved (actuators)."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from boilerhouse_models.site.fields import (
    Id,
    NonNegative,
    Pointer,
    Positive,
    Section,
    Topic,
    UnitName,
    listed,
)
from boilerhouse_models.units import UNITS, Quantity


class Point(Section):
    """One measured value. `min`, `max` and `invalid` are in the point's own unit."""

    unit: UnitName
    topic: Topic | None = None
    path: Pointer | None = None
    time_path: Pointer | None = None
    unit_path: Pointer | None = None
    column: str | None = None
    where: dict[str, str] = Field(default_factory=dict)
    min: float | None = None
    max: float | None = None
    invalid: Annotated[tuple[float, ...], BeforeValidator(listed)] = ()
    max_age_s: Positive = 900.0
    power_on_check: bool = True

    @property
    def quantity(self) -> Quantity:
        return UNITS[self.unit].quantity

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.path and not self.topic:
            raise ValueError("'path' needs a 'topic'. Add the topic that carries the JSON.")
        if (self.time_path or self.unit_path) and not self.path:
            raise ValueError("'time_path' and 'unit_path' need a 'path' to the value. Add it.")
        if self.where and not self.column:
            raise ValueError("'where' needs 'column', the heading above the values. Add it.")
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError("'min' must be below 'max'.")
        return self


class _Actuator(Section):
    topic: Topic
    feedback: Id | None = None
    feedback_timeout_s: Positive = 60.0
    repeat_s: Positive | None = 30.0
    min_write_interval_s: NonNegative = 0.0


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
