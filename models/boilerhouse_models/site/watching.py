"""What is only watched: heat exchangers and users' own rules; and who is told of alarms."""

from typing import Literal, Self

from pydantic import Field, SecretStr, model_validator

from boilerhouse_models.billing.terms import Text
from boilerhouse_models.site.fields import Id, NonNegative, Positive, Section
from boilerhouse_models.site.schedule import ComfortPeriod, Schedule

Severity = Literal["info", "warning", "critical"]


class Exchanger(Section):
    """In counterflow. One of `heat` and the two flows is enough."""

    primary_in: Id
    primary_out: Id
    secondary_in: Id
    secondary_out: Id
    heat: Id | None = None
    primary_flow: Id | None = None
    secondary_flow: Id | None = None


class Band(Section):
    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("'min' must not be above 'max'.")
        return self


class NightBand(Band):
    during: Schedule = (ComfortPeriod.model_validate({"from": "22:00", "to": "06:00"}),)


class Rule(Band):
    """Limits are in the point's canonical unit."""

    point: Id
    night: NightBand | None = None
    drift: Positive | None = None
    drift_h: float = Field(4.0, gt=0, le=168)
    for_min: NonNegative = 5.0
    hysteresis: NonNegative = 0.0
    during: Schedule | None = None
    when: Id | None = None
    severity: Severity = "warning"
    cause: Text | None = None
    action: Text | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        bands = [band for band in (self, self.night) if band]
        if not (self.drift or any(b.min is not None or b.max is not None for b in bands)):
            raise ValueError("give 'min', 'max' or 'drift'.")
        for band in bands:
            low, high = band.min, band.max
            if low is not None and high is not None and 2 * self.hysteresis > high - low:
                raise ValueError("'hysteresis' is over half the band, so it could never clear.")
        return self


class AlarmTuning(Section):
    enabled: bool = True
    severity: Severity | None = None
    delay_min: NonNegative | None = None
    clear_min: NonNegative | None = None


class Receiver(Section):
    url: SecretStr
    severity: Severity = "warning"
    cleared: bool = True
    max_per_hour: int = Field(10, ge=1, le=3600)
    remind_h: float | None = Field(12.0, ge=0.25)
