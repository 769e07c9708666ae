"""The allocation file: one period's costs, readings and tenants."""

import re
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from boilerhouse_models.basics.errors import BoilerhouseError, excerpt
from boilerhouse_models.site.fields import Day, DayRange, KeyPath, Section, listed
from boilerhouse_models.site.sections.billing_terms import (
    Amount,
    Dwelling,
    HeatingTerms,
    HotWaterTerms,
    Money,
    Share,
    SharedTerms,
    SignedMoney,
    Size,
    Tenancy,
    Terms,
    Text,
    WaterTerms,
    in_sequence,
)

ALLOCATION_FORMAT = 1
Status = Literal["read", "failed", "refused", "impossible", "disconnected"]
Measure = Literal["heating_units", "hot_water_m3", "hot_water_kwh", "tap_units"]
Fuel = Literal[
    "oil", "heavy_oil", "gas_h", "gas_l", "lpg", "coke", "lignite", "hard_coal", "wood", "pellets"
]

_LONGEST_PERIOD_DAYS = 731


class AllocationError(BoilerhouseError):
    """Facts that the rules cannot work with. `path` is their place in the allocation file."""

    def __init__(self, path: KeyPath, message: str) -> None:
        super().__init__(f"{'.'.join(map(str, path))}: {message}")
        self.path, self.message = path, message


def _check_month(text: str) -> str:
    if not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", text):
        raise ValueError(f"{excerpt(text)} is not a month. Write it as 2026-01.")
    return text


_ByMonth = dict[Annotated[str, AfterValidator(_check_month)], Amount]


class Period(DayRange):
    @model_validator(mode="after")
    def _billable(self) -> Self:
        if (self.end - self.start).days >= _LONGEST_PERIOD_DAYS:
            raise ValueError("a period is two years at most. Check the years.")
        if not 1973 < self.start.year <= self.end.year < 2199:
            raise ValueError("the years must lie between 1974 and 2198.")
        return self


class Item(Section):
    name: Text
    amount: SignedMoney


class Cost(Section):
    """`cost` and the `items` add up."""

    cost: Money | None = None
    items: tuple[Item, ...] = Field((), max_length=200)

    @property
    def is_given(self) -> bool:
        return self.cost is not None or bool(self.items)


class Heating(Cost, HeatingTerms):
    energy_kwh: Amount | None = None
    unit: Literal["units", "kWh", "MWh", "GJ"] = "units"


class HotWater(Cost, HotWaterTerms):
    energy_kwh: Amount | None = None
    volume_m3: Amount | None = None
    uncertainty_percent: Amount | None = None


class Water(Cost, WaterTerms):
    pass


class Co2(Section):
    """The carbon that the period's fuel costs include. It is also stored in bills."""

    kg: Amount
    cost: Money
    area_m2: Size | None = None
    building: Literal["residential", "non_residential"] = "residential"
    restriction: Literal["none", "building", "supply", "both"] = "none"
    exempt: Literal["new_heat_connection", "no_heating_bill"] | None = None
    landlord_share: Share | None = None
    part_of: Literal["shared", "heating", "hot_water"] | None = None


class Summer(Section):
    fuel_kwh: Amount
    days: int = Field(ge=1, le=366)


class Shared(Cost, SharedTerms):
    """What a boiler for both heating and hot water cost."""

    fuel_kwh: Size | None = None
    fuel: Fuel | None = None
    fuel_amount: Size | None = None
    kwh_per_unit: Size | None = None
    summer: Summer | None = None


class Climate(Section):
    degree_days: Size | None = None
    monthly_degree_days: _ByMonth = Field(default_factory=dict)
    monthly_heating_days: _ByMonth = Field(default_factory=dict)


class Readings(Section):
    heating_units: Amount | None = None
    hot_water_m3: Amount | None = None
    hot_water_kwh: Amount | None = None
    tap_units: Amount | None = None

    def reading(self, measure: Measure) -> Decimal | None:
        value: Decimal | None = getattr(self, measure)
        return value


class Previous(Readings):
    degree_days: Size | None = None


_Earlier = Annotated[tuple[Previous, ...], BeforeValidator(listed), Field(max_length=10)]


class Tenant(Tenancy, Readings):
    advance: Money | None = None
    previous: _Earlier = ()


class Tap(Section):
    """What a pipe sensor has summed, or an optical indicator's density at both ends."""

    units: Amount | None = None
    initial: Amount | None = None
    final: Amount | None = None

    @property
    def value(self) -> Decimal:
        return self.units or (self.initial or Decimal(0)) - (self.final or 0)

    @model_validator(mode="before")
    @classmethod
    def _bare_number(cls, given: object) -> object:
        return given if isinstance(given, dict | cls) else {"units": given}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = [value is not None for value in (self.units, self.initial, self.final)]
        if given not in ([True, False, False], [False, True, True]):
            raise ValueError("give a number, or both 'initial' and 'final'.")
        if self.value < 0:
            raise ValueError("an indicator fades, so 'final' cannot be above 'initial'.")
        return self


class Exchange(Section):
    on: Day
    old: Amount | None = None
    new: Amount = Decimal(0)


class Device(Section):
    """A meter or an allocator. It is also stored in bills: add keys only with defaults."""

    name: Text
    measure: Measure = "heating_units"
    start: Amount | None = Decimal(0)
    end: Amount | None = None
    factor: Size = Decimal(1)
    exchanges: tuple[Exchange, ...] = Field((), max_length=20)
    used: Amount | None = None

    @property
    def amount(self) -> Decimal:
        if self.used is not None:
            return self.used
        carried = sum((each.old or 0) - each.new for each in self.exchanges)
        return ((self.end or Decimal(0)) - (self.start or 0) + carried) * self.factor

    @model_validator(mode="after")
    def _gives_an_amount(self) -> Self:
        shown = (self.start, self.end, *(each.old for each in self.exchanges))
        if self.used is None and None in shown:
            raise ValueError("give its 'end', and each exchange's 'old'; or else 'used'.")
        if self.amount < 0:
            raise ValueError("its 'end' is below its 'start'. If it was replaced, add 'exchanges'.")
        return self


class FlatFacts(Dwelling, Readings):
    id: Text
    taps: Annotated[tuple[Tap, ...], BeforeValidator(listed)] = ()
    devices: tuple[Device, ...] = Field((), max_length=200)
    tap_count: int | None = Field(None, ge=0, le=1000)
    heating_reading: Status = "read"
    hot_water_reading: Status = "read"
    water_reading: Status | None = None
    heating_estimated: Amount = Decimal(0)
    hot_water_estimated: Amount = Decimal(0)
    heating_estimated_m2: Amount | None = None
    hot_water_estimated_m2: Amount | None = None
    # What meters counted before they failed. No estimate is less.
    recorded: Readings = Readings()
    failed_meters: Annotated[tuple[Text, ...], BeforeValidator(listed)] = ()
    previous: _Earlier = ()
    tenant: Text | None = None
    persons: Amount | None = None
    advance: Money | None = None
    tenants: tuple[Tenant, ...] = Field((), max_length=400)

    def reading(self, measure: Measure) -> Decimal | None:
        if measure == "tap_units" and self.taps:
            return sum((tap.value for tap in self.taps), Decimal(0))
        amounts = [device.amount for device in self.devices if device.measure == measure]
        own = super().reading(measure)
        return sum(amounts, Decimal(0)) if own is None and amounts else own

    @model_validator(mode="after")
    def _given_once(self) -> Self:
        in_sequence(self.tenants)
        if self.tenant and self.tenants:
            raise ValueError("give 'tenant' or 'tenants', not both.")
        if self.taps and (self.tap_units is not None or self.tap_count is not None):
            raise ValueError("give 'taps', or 'tap_units' with 'tap_count', not both.")
        return self


class Allocation(Terms):
    version: int = Field(ALLOCATION_FORMAT, ge=1)
    currency: Annotated[Text, Field(max_length=8)] | None = None
    issued: Day | None = None
    building: Text | None = None
    period: Period | None = None
    heating: Heating = Heating()
    hot_water: HotWater = HotWater()
    water: Water = Water()
    co2: Co2 | None = None
    shared: Shared = Shared()
    climate: Climate = Climate()
    flats: tuple[FlatFacts, ...] = Field(min_length=1)

    @field_validator("version")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version > ALLOCATION_FORMAT:
            raise ValueError(
                f"this release reads version {ALLOCATION_FORMAT}. Upgrade Boilerhouse."
            )
        return version
