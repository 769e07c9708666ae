"""Forecasts and prices as they are pushed over MQTT or REST, and as they are kept."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, StrictFloat, StrictStr, model_validator

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import DAY_S, HOUR_S, TimeError, parse_time
from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.sections.weather_and_prices import PricePerKwh, Tariff

PUSHED = "pushed"
_MOST_STEPS = 2000
# Well beyond the limits that the European auction sets itself.
MOST_EUR_PER_MWH = 20_000


class FeedError(BoilerhouseError):
    """A forecast or a price list that cannot be used."""


@dataclass(frozen=True)
class WeatherForecast:
    """Stored. Each series is (time, value), to be interpolated."""

    source: str
    received_s: float
    outdoor_c: tuple[tuple[float, float], ...]
    sun_w_m2: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class PriceSpan:
    """Stored."""

    start_s: float
    end_s: float
    per_kwh: Decimal


class _Step(Section):
    time: StrictStr | StrictFloat


class WeatherStep(_Step):
    outdoor_c: float = Field(ge=-70, le=60, strict=True)
    irradiance_w_m2: float | None = Field(None, ge=0, le=1500, strict=True)


class PriceStep(_Step):
    """`per_kwh` is what is paid; `eur_per_mwh` is the market's price, before fees and tax."""

    per_kwh: PricePerKwh | None = None
    eur_per_mwh: Decimal | None = Field(None, ge=-MOST_EUR_PER_MWH, le=MOST_EUR_PER_MWH)

    @model_validator(mode="after")
    def _one_price(self) -> Self:
        if (self.per_kwh is None) == (self.eur_per_mwh is None):
            raise ValueError("give either 'per_kwh' or 'eur_per_mwh'")
        return self


class WeatherPush(Section):
    steps: Annotated[list[WeatherStep], Field(min_length=2, max_length=_MOST_STEPS)]

    def forecast(self, timezone: tzinfo, now_s: float) -> WeatherForecast:
        timed = list(zip(_times_s(self.steps, timezone), self.steps, strict=True))
        if timed[-1][0] <= now_s:
            raise FeedError("steps: all of them are in the past.")
        sun = tuple((t, s.irradiance_w_m2) for t, s in timed if s.irradiance_w_m2 is not None)
        return WeatherForecast(PUSHED, now_s, tuple((t, s.outdoor_c) for t, s in timed), sun)


class PricePush(Section):
    """Each price holds until the next; the last for as long as the one before it, or an hour."""

    steps: Annotated[list[PriceStep], Field(min_length=1, max_length=_MOST_STEPS)]

    def is_of_the_market(self, tariff: Tariff) -> bool:
        kinds = {step.per_kwh is None for step in self.steps}
        if len(kinds) > 1:
            raise FeedError("steps: give all of them 'per_kwh', or all 'eur_per_mwh'.")
        if True in kinds and not tariff.day_ahead:
            raise FeedError("steps: 'eur_per_mwh' needs 'day_ahead' in the site file's price.")
        return True in kinds

    def spans(self, timezone: tzinfo, now_s: float) -> tuple[PriceSpan, ...]:
        """The market's prices come in euros per kWh."""
        starts_s = _times_s(self.steps, timezone)
        ends_s = [
            *starts_s[1:],
            starts_s[-1] + (starts_s[-1] - starts_s[-2] if starts_s[1:] else HOUR_S),
        ]
        if ends_s[-1] <= now_s:
            raise FeedError("steps: all of them are in the past.")
        prices = (
            (step.eur_per_mwh or Decimal(0)) / 1000 if step.per_kwh is None else step.per_kwh
            for step in self.steps
        )
        return tuple(map(PriceSpan, starts_s, ends_s, prices))


def merged_spans(
    old: Sequence[PriceSpan], new: Sequence[PriceSpan], now_s: float
) -> tuple[PriceSpan, ...]:
    """The new prices over the old, so that tomorrow's list does not replace today's."""
    start_s, end_s = new[0].start_s, new[-1].end_s
    before = [PriceSpan(s.start_s, min(s.end_s, start_s), s.per_kwh) for s in old]
    after = [PriceSpan(max(s.start_s, end_s), s.end_s, s.per_kwh) for s in old]
    return tuple(s for s in (*before, *new, *after) if s.end_s > max(s.start_s, now_s - DAY_S))


def _times_s(steps: Sequence[_Step], timezone: tzinfo) -> list[float]:
    times_s: list[float] = []
    for index, step in enumerate(steps):
        text = step.time if isinstance(step.time, str) else f"{step.time:.0f}"
        # Of a local hour that comes twice, the one that keeps the list's rhythm is meant.
        near_s = 2 * times_s[-1] - times_s[-2] if index > 1 else None
        try:
            times_s.append(parse_time(text, timezone, near_s))
        except TimeError as error:
            raise FeedError(f"steps.{index}.time: {error}") from None
    for index, (earlier_s, later_s) in enumerate(pairwise(times_s), start=1):
        if later_s <= earlier_s:
            raise FeedError(f"steps.{index}.time: it must be later than the step before it.")
    return times_s
