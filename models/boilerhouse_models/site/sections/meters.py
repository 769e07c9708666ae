"""Meters, and the fluids that they measure."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.fields import (
    Day,
    Id,
    Moment,
    NonNegative,
    Positive,
    Section,
    UnitName,
    by_start,
)
from boilerhouse_models.site.sections.billing_terms import Text

GLYCOLS = ("propylene_glycol", "ethylene_glycol")
BUILT_IN_FLUIDS = ("water", *GLYCOLS)
Kind = Literal["heat", "cooling", "electricity", "gas", "oil", "water", "hot_water", "allocator"]

_DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_OF_A_REGISTER = ("per_pulse", "factor", "counts_down", "set_date", "set_date_register", "swaps")


def _check_set_date(text: str) -> str:
    match = re.fullmatch(r"(0[1-9]|1[0-2])-([0-3][0-9])", text)
    if not match or not 1 <= int(match[2]) <= _DAYS_IN_MONTH[int(match[1]) - 1]:
        raise ValueError(f"{excerpt(text)} is not a month and a day. Write it as 12-31.")
    return text


class Fluid(Section):
    """Properties against °C, from the maker's data sheet."""

    density_kg_m3: dict[float, Annotated[float, Field(ge=500, le=2000)]] = Field(min_length=1)
    heat_capacity_kj_kg_k: dict[float, Annotated[float, Field(ge=0.5, le=6)]] = Field(min_length=1)


class Swap(Section):
    """The last reading of the old meter and the first of the new, in the point's unit."""

    at: Moment
    old: NonNegative | None = None
    new: NonNegative = 0.0


class CalorificValue(Section):
    start: Day = Field(alias="from")
    kwh_per_m3: Positive
    correction: float = Field(1.0, gt=0, le=100)


class Meter(Section):
    """A register, the use in each interval, a flow with temperatures, or a sensor on a pipe."""

    kind: Kind | None = None
    label: Text | None = None
    parent: Id | None = None
    max_gap_s: Positive = 7200.0

    register_point: Id | None = Field(None, alias="register")
    max_power_kw: Positive = 10_000.0
    max_flow_m3h: Positive = 1_000.0
    max_units_per_h: Positive = 100.0
    modulus: Positive | None = None
    per_pulse: Positive | None = None
    unit: UnitName | None = None
    factor: Positive = 1.0
    counts_down: bool = False
    set_date: Annotated[str, AfterValidator(_check_set_date)] | None = None
    set_date_register: Id | None = None
    swaps: tuple[Swap, ...] = ()

    per_interval: Id | None = None
    time_marks: Literal["start", "end"] | None = None
    interval_s: float | None = Field(None, ge=1, le=366 * 86_400)

    flow: Id | None = None
    supply: Id | None = None
    return_point: Id | None = Field(None, alias="return")
    flow_sensor_at: Literal["supply", "return"] = "return"
    full_flow_m3h: Positive | None = None
    fluid: Id = "water"
    glycol_percent: float | None = Field(None, ge=5, le=60)

    pipe: Id | None = None
    hot_c: float = Field(55.0, ge=30, le=95)
    cold_c: float = Field(10.0, ge=0, le=29)
    accuracy_percent: float = Field(5.0, ge=0, le=100)
    spread_percent: float | None = Field(None, ge=0, le=200)

    calorific: Annotated[tuple[CalorificValue, ...], AfterValidator(by_start)] = ()
    calorific_basis: Literal["gross", "net"] | None = None
    co2_kg_per_kwh: NonNegative | None = None
    tariff: Id | None = None

    @property
    def counted_point(self) -> str | None:
        """The point that gives amounts, and so the meter's unit."""
        return self.register_point or self.per_interval

    @property
    def points(self) -> tuple[str, ...]:
        """All that it reads. The first is the register, the flow or the pipe."""
        inputs = (
            *(self.counted_point, self.set_date_register),
            *(self.flow, self.supply, self.return_point, self.pipe),
        )
        return tuple(point for point in inputs if point)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        has_return = self.return_point or self.kind == "hot_water"
        of_flow = self.flow or self.supply or self.return_point
        if sum(map(bool, (self.register_point, self.per_interval, of_flow, self.pipe))) != 1 or (
            of_flow and not (self.flow and self.supply and has_return)
        ):
            raise ValueError(
                "give 'register', or all of 'flow', 'supply' and 'return', or 'pipe', or "
                "'per_interval'."
            )
        for key in ("time_marks", "interval_s"):
            if getattr(self, key) and not self.per_interval:
                raise ValueError(f"'{key}' is for a meter with 'per_interval'. Remove it.")
        for key in _OF_A_REGISTER:
            point = self.counted_point if key in ("per_pulse", "factor") else self.register_point
            if key in self.model_fields_set and not point:
                raise ValueError(f"'{key}' is for a meter with a 'register'. Remove it.")
        return self

    @model_validator(mode="after")
    def _in_pairs(self) -> Self:
        pairs = (
            (self.per_pulse, self.unit, "'per_pulse' and 'unit', such as 10 and l"),
            (self.calorific, self.calorific_basis, "'calorific' and 'calorific_basis'"),
            (self.fluid in GLYCOLS, self.glycol_percent, "a glycol and 'glycol_percent'"),
        )
        for one, other, both in pairs:
            if bool(one) != bool(other):
                raise ValueError(f"give both or neither of {both}.")
        if self.set_date_register and not self.set_date:
            raise ValueError("'set_date_register' needs 'set_date'. Add it, such as 12-31.")
        if self.counts_down and (self.set_date or self.per_pulse or self.modulus):
            raise ValueError("an indicator that counts down has no set date, pulses or modulus.")
        if not all(swap.new for swap in self.swaps) and self.counts_down:
            raise ValueError("give each swap the 'new' indicator's density.")
        return self
