"""The building, its flats, and the prices of what it buys."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from boilerhouse_models.site.fields import Day, Id, Ids, Positive, Section, by_start
from boilerhouse_models.site.sections.billing_terms import (
    Dwelling,
    Money,
    Tenancy,
    Terms,
    Text,
    in_sequence,
)

_Price = Annotated[Decimal, Field(ge=0, le=1_000_000, decimal_places=8)]


class Building(Section):
    name: Text | None = None
    area_m2: Positive | None = None
    capacity_kw: Positive | None = None
    outdoor: Id | None = None
    indoor_c: float = Field(20.0, ge=10, le=26)
    heating_limit_c: float = Field(15.0, ge=5, le=26)
    fuel: Ids = ()
    heating: Id | None = None
    hot_water_heat: Id | None = None
    hot_water: Id | None = None
    heats_water: bool = False


class Flat(Dwelling):
    heating: Ids = ()
    hot_water: Ids = ()
    tenants: Annotated[tuple[Tenancy, ...], AfterValidator(in_sequence)] = ()


class Billing(Terms):
    meters_in_control: bool = False


class Rate(Section):
    """A tariff's prices from one day on."""

    start: Day = Field(alias="from")
    per_kwh: _Price | None = None
    per_m3: _Price | None = None
    price: Id | None = None
    per_year: Money = Decimal(0)

    @model_validator(mode="after")
    def _one_price(self) -> Self:
        if (self.per_kwh, self.per_m3, self.price).count(None) != 2:
            raise ValueError("give either 'per_kwh' or 'per_m3', or else a 'price'.")
        return self


Rates = Annotated[tuple[Rate, ...], AfterValidator(by_start)]
