"""What is only watched: heat exchangers and users' own rules; and who is told of alarms."""

from typing import Literal, Self

from pydantic import Field, SecretStr, model_validator

from boilerhouse_models.site.fields import Id, LanguageCode, NonNegative, Positive, Section
from boilerhouse_models.site.sections.billing_terms import Text
from boilerhouse_models.site.sections.schedule import ComfortPeriod, Schedule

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

    def limits(self, at_night: bool) -> tuple[float | None, float | None]:
        night = self.night if at_night and self.night else self
        return (
            self.min if night.min is None else night.min,
            self.max if night.max is None else night.max,
        )

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        bands = [band for band in (self, self.night) if band]
        if not (self.drift or any(b.min is not None or b.max is not None for b in bands)):
            raise ValueError("give 'min', 'max' or 'drift'.")
        for low, high in (self.limits(False), self.limits(True)):
            if low is not None and high is not None and low > high:
                raise ValueError(
                    "at night, where the day's other limit holds too, 'min' is above 'max'."
                )
            if low is not None and high is not None and 2 * self.hysteresis > high - low:
                raise ValueError("'hysteresis' is over half the band, so it could never clear.")
        if self.drift and self.hysteresis >= self.drift:
            raise ValueError("'hysteresis' must be below 'drift', or it could never clear.")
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
    language: LanguageCode | None = None
