"""What the site file and the allocation file both say: rules, areas and tenancies."""

import re
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.fields import UNPRINTABLE, Day, Section, listed

RulesName = Literal["cz-269-2015", "de-heizkostenv", "proportional"]
Language = Literal["en", "cs", "de"]
Deduction = Literal[
    "not_by_consumption", "no_remote_reading", "no_information", "no_co2_information"
]
RoomUse = Literal[
    "flat", "store", "office", "clinic", "kindergarten", "exhibition", "shop", "classroom", "gym",
    "workshop", "restaurant", "cafe",
]  # fmt: skip


def _check_text(text: str) -> str:
    text = text.strip()
    if not text or UNPRINTABLE.search(text.replace("\n", "")):
        raise ValueError(f"{excerpt(text)} is empty or holds a control character.")
    return text


def _check_cents(value: object) -> object:
    # 100.000 is a hundred thousand to many, and must not pass for a hundred.
    if re.search(r"\.\d{3}", str(value)):
        raise ValueError(
            f"{excerpt(str(value))} has over two decimals. Write money as 100000 or 1234.50."
        )
    return value


def _check_share(share: Decimal) -> Decimal:
    if share > 1:
        raise ValueError(f"a share is at most 1. For {share} %, write {share / 100}.")
    return share


def _whole_number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


Text = Annotated[
    str, Field(max_length=200), AfterValidator(_check_text), BeforeValidator(_whole_number_as_text)
]
LongText = Annotated[str, Field(max_length=4000), AfterValidator(_check_text)]
SignedMoney = Annotated[
    Decimal, Field(gt=-(10**12), lt=10**12, decimal_places=2), BeforeValidator(_check_cents)
]
Money = Annotated[SignedMoney, Field(ge=0)]
Amount = Annotated[Decimal, Field(ge=0, lt=10**12, decimal_places=18)]
Size = Annotated[Decimal, Field(gt=0, lt=10**9, decimal_places=18)]
Share = Annotated[Decimal, Field(ge=0, lt=10**9, decimal_places=18), AfterValidator(_check_share)]


class Room(Section):
    """A room, for the chargeable area of the Czech decree's annex 1."""

    name: Text | None = None
    area_m2: Size
    use: RoomUse = "flat"
    heated_sides: int | None = Field(None, ge=0, le=12)
    bare_pipe_m2: Amount = Decimal(0)
    design_c: Decimal | None = Field(None, ge=0, le=30)
    height_m: Size | None = None
    coefficient: Amount | None = None


class Dwelling(Section):
    area_m2: Size
    chargeable_area_m2: Size | None = None
    hot_water_area_m2: Amount | None = None
    volume_m3: Size | None = None
    rooms: tuple[Room, ...] = Field((), max_length=100)
    position_factor: Decimal = Field(Decimal(1), gt=0, le=10, decimal_places=6)

    @model_validator(mode="after")
    def _one_chargeable_area(self) -> Self:
        if self.rooms and self.chargeable_area_m2:
            raise ValueError("give 'rooms' or 'chargeable_area_m2', not both.")
        return self


class Tenancy(Section):
    """It lasts until `to`, which is included, or else until the next one starts."""

    name: Text
    address: Text | None = None
    start: Day | None = Field(None, alias="from")
    end: Day | None = Field(None, alias="to")
    persons: Amount | None = None
    advance_per_month: Money | None = None
    language: Language | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("'to' is before 'from'.")
        return self


AnyTenancy = TypeVar("AnyTenancy", bound=Tenancy)


def in_sequence(tenancies: tuple[AnyTenancy, ...]) -> tuple[AnyTenancy, ...]:
    ordered = tuple(sorted(tenancies, key=lambda tenancy: tenancy.start or date.min))
    for earlier, later in pairwise(ordered):
        if not later.start or later.start <= (earlier.end or earlier.start or date.min):
            raise ValueError(
                f"{excerpt(earlier.name)} and {excerpt(later.name)} overlap. Give the later one "
                "a 'from' that is after the other's last day."
            )
    return ordered


class HeatingTerms(Section):
    base_share: Share | None = None
    wider_range: bool = False
    base_by: Literal["area", "volume"] = "area"
    envelope_class: Literal["A", "B", "C", "D", "E", "F", "G"] | None = None
    below_1994_standard: bool = False
    tenant_change_by: Literal["degree_days", "days"] | None = None
    season_outdoor_c: Decimal = Field(Decimal(4), ge=-20, le=15)
    usual_height_m: Size = Decimal("2.6")


class HotWaterTerms(Section):
    base_share: Share | None = None
    wider_range: bool = False
    temperature_c: Decimal = Field(Decimal(60), ge=30, le=95)


class WaterTerms(Section):
    base_share: Share | None = None


class SharedTerms(Section):
    source: Literal["boiler", "gas_gross", "purchased", "heat_pump", "mixed"] | None = None
    hot_water_share: Share | None = None


class Terms(Section):
    rules: RulesName = "proportional"
    language: Language | None = None
    issuer: LongText | None = None
    notes: Annotated[tuple[LongText, ...], BeforeValidator(listed), Field(max_length=20)] = ()
    deductions: Annotated[frozenset[Deduction], BeforeValidator(listed)] = frozenset()
    heating: HeatingTerms = HeatingTerms()
    hot_water: HotWaterTerms = HotWaterTerms()
    water: WaterTerms = WaterTerms()
    shared: SharedTerms = SharedTerms()
