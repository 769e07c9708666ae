"""The boiler room around its heat sources: header, hot-water tanks, chillers and an ice store."""

from collections.abc import Hashable
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from boilerhouse_models.site.fields import Id, Ids, NonNegative, Positive, Section
from boilerhouse_models.site.sections.machine import Machine
from boilerhouse_models.site.sections.schedule import ClockTime, Schedule, Weekday


class NightCap(Section):
    max_kw: NonNegative
    periods: Schedule


class Buffer(Section):
    volume_l: float = Field(ge=20, le=10_000_000)
    max_c: float = Field(60.0, ge=30, le=95)


class BoilerRoom(Section):
    header: Id | None = None
    buffer: Buffer | None = None
    pressure: Id | None = None
    min_pressure_bar: Positive = 0.8
    make_up: Id | None = None
    header_loss_kw_per_k: NonNegative = 0.0
    rotation_h: Positive = 100.0
    night_cap: NightCap | None = None
    loop_step_s: float = Field(20.0, ge=5, le=60)
    plan_time_limit_s: float = Field(5.0, ge=1, le=60)

    @model_validator(mode="after")
    def _buffer_is_measured(self) -> Self:
        if self.buffer and not self.header:
            raise ValueError("'buffer' needs 'header', the point with its temperature. Add it.")
        return self


class Disinfection(Section):
    day: Weekday = "sun"
    at: ClockTime = "02:00"
    temperature_c: float = Field(65.0, ge=60, le=80)
    hold_min: float = Field(30.0, ge=1, le=180)


class HotWater(Section):
    temperature: Annotated[Ids, Field(min_length=1)]
    volume_l: Positive
    coil_kw: Positive
    pump: Id | None = None
    heat: Id | None = None
    persons: Positive | None = None
    priority: bool = True
    min_c: float = Field(50.0, ge=35, le=65)
    max_c: float = Field(60.0, ge=40, le=75)
    limit_c: float = Field(80.0, ge=50, le=95)
    disinfection: Disinfection | None = Disinfection()
    hygiene_c: float = Field(50.0, ge=30, le=70)
    circulation: Id | None = None
    solar: Id | None = None
    solar_volume_l: NonNegative = 0.0
    hold_back_k: float = Field(5.0, ge=0, le=10)

    @property
    def idle_keys(self) -> set[str]:
        """The thresholds that play no part for this tank."""
        return set() if self.solar else {"hold_back_k"}

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_c >= self.max_c:
            raise ValueError("'min_c' must be below 'max_c'.")
        hottest_c = max(self.max_c, self.disinfection.temperature_c if self.disinfection else 0)
        if self.limit_c < hottest_c + 5:
            raise ValueError("'limit_c' must be 5 K above 'max_c' and the disinfection.")
        return self


class Chiller(Machine):
    needs_proven_flow: ClassVar[bool] = True

    cop: float = Field(3.5, ge=1, le=12)
    price: Id | None = None

    @property
    def rotation_group(self) -> Hashable:
        return super().rotation_group, self.price, self.cop

    @model_validator(mode="after")
    def _proves_flow(self) -> Self:
        if self.enable and not self.flow:
            raise ValueError("a compressor may start only on proven flow. Add 'flow'.")
        return self


class IceStore(Section):
    capacity_kwh: Positive
    level: Id
    mode: Id
    max_charge_kw: Positive | None = None
    max_melt_kw: Positive | None = None
    temperature: Id | None = None
    pump: Id | None = None
    charge_c: float = Field(-3.0, ge=-10, le=-1)

    @model_validator(mode="after")
    def _has_loop(self) -> Self:
        if self.pump and not self.temperature:
            raise ValueError("'pump' holds the store's 'temperature'. Add that point.")
        return self


class Cooling(Section):
    load: Id
    outdoor: Id | None = None
    supply: Id | None = None
    supply_c: float = Field(7.0, ge=2, le=20)
    ice_store: IceStore | None = None
