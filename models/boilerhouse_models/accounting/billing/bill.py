"""The result of an allocation. It is also a stored format: add fields only with defaults."""

from datetime import date
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, ConfigDict

from boilerhouse_models.accounting.billing.allocation_file import Co2, Device
from boilerhouse_models.site.sections.billing_terms import Deduction, Language, RulesName

BILL_FORMAT = 1
Service = Literal["heating", "hot_water", "water"]
Basis = Literal[
    "area", "volume", "taps", "persons", "readings", "refused", "average", "lower_limit",
    "upper_limit", "disconnected",
]  # fmt: skip
TimeKey = Literal["readings", "degree_days", "heating_days", "season", "days", "person_days"]
Origin = Literal["read", "given", "history", "average", "refused", "disconnected"]
SplitMethod = Literal["given", "meters", "fuel", "summer", "volume", "area", "default"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Finding(Record):
    """`params` are words, ISO days and decimal numbers. `text` is for the manager."""

    id: str
    severity: Literal["warning", "note"] = "note"
    flat: str | None = None
    params: dict[str, str] = {}
    text: str = ""


class CostItem(Record):
    """Without a name it is the cost as given. With a price, it comes from a tariff."""

    name: str | None = None
    amount: Decimal
    start: date | None = None
    end: date | None = None
    quantity: Decimal | None = None
    unit: str | None = None
    price: Decimal | None = None
    volume_m3: Decimal | None = None
    # Of a standing charge, whose quantity is days and whose price is for a year.
    year_days: int | None = None
    is_carbon_share: bool = False


class Split(Record):
    """Hot water takes `cost × part ÷ whole`. `formula`, with the `terms` in it, gave `part`."""

    items: list[CostItem]
    cost: Decimal
    method: SplitMethod
    formula: str
    terms: list[Decimal]
    part: Decimal
    whole: Decimal
    # The fuel in its own unit, and the kWh of one, where the whole is their product.
    fuel: list[Decimal]
    hot_water: Decimal
    heating: Decimal
    # The flats' heat meters stood in for that of the heating.
    by_flats: bool = False


class CarbonCosts(Record):
    """The step's bounds are in kg per m², shortened for a part of a year."""

    given: Co2
    area_m2: Decimal
    years: Decimal
    kg_per_m2: Decimal
    step: int | None
    step_from: Decimal
    step_below: Decimal | None
    step_share: Decimal
    landlord_share: Decimal
    landlord: Decimal
    tenants: Decimal
    landlord_by_pool: dict[str, Decimal]
    tenants_by_pool: dict[str, Decimal]


class ServiceCost(Record):
    """`set_apart` is what flats at a limit or without a reading pay of `consumption`."""

    service: Service
    items: list[CostItem]
    from_shared: Decimal | None
    cost: Decimal
    base_share: Decimal
    base: Decimal
    consumption: Decimal
    set_apart: Decimal
    readings_set_aside: bool
    unit: str
    units: Decimal
    corrected_units: Decimal
    # The flats that have units, and their area.
    counted_flats: int
    counted_m2: Decimal
    refused_m2: Decimal
    energy_kwh: Decimal | None
    volume_m3: Decimal | None
    uncertainty_percent: Decimal | None


class Charge(Record):
    """`flat_amount` is `pool × factor × own ÷ whole − less`, to within a cent."""

    service: Service
    part: Literal["base", "consumption"]
    basis: Basis
    pool: Decimal
    factor: Decimal = Decimal(1)
    own: Decimal
    whole: Decimal
    unit: str
    less: Decimal = Decimal(0)
    flat_amount: Decimal


class Line(Charge):
    """`amount` is `flat_amount × key_own ÷ key_whole` where the flat changed hands."""

    key: TimeKey | None = None
    key_own: Decimal | None = None
    key_whole: Decimal | None = None
    amount: Decimal


class Reading(Record):
    """The flat's, for the whole period."""

    service: Service
    origin: Origin
    unit: str
    units: Decimal | None
    factor: Decimal
    corrected: Decimal | None
    estimated: Decimal


class RoomArea(Record):
    name: str | None
    area_m2: Decimal
    coefficient: Decimal


class Comparison(Record):
    """`corrected` is `before × degree_days ÷ degree_days_before`."""

    service: Service
    unit: str
    now: Decimal
    before: Decimal
    corrected: Decimal | None = None
    degree_days: Decimal | None = None
    degree_days_before: Decimal | None = None


class Deducted(Record):
    reason: Deduction
    share: Decimal
    amount: Decimal
    # What it is a share of, where that is not the whole of the tenant's costs.
    of: Decimal | None = None


class Statement(Record):
    """A positive `balance` is still to be paid. A `vacant` flat's goes to the owner."""

    id: str
    flat: str
    tenant: str | None
    address: str | None
    vacant: bool
    language: Language
    start: date | None
    end: date | None
    area_m2: Decimal
    chargeable_area_m2: Decimal
    rooms: list[RoomArea]
    persons: Decimal | None
    devices: list[Device]
    readings: list[Reading]
    lines: list[Line]
    total: Decimal
    deductions: list[Deducted]
    advance: Decimal
    balance: Decimal
    comparisons: list[Comparison]
    # It only tells someone whom the last revision billed that this one does not.
    cancelled: bool = False
    replaced_total: Decimal | None = None
    replaced_balance: Decimal | None = None
    # The carbon costs within `total`.
    co2_cost: Decimal | None = None

    def amount_for(self, service: Service) -> Decimal:
        return sum((line.amount for line in self.lines if line.service == service), Decimal("0.00"))


class FlatTotal(Record):
    id: str
    total: Decimal
    heating: Decimal
    hot_water: Decimal
    water: Decimal


class Bill(Record):
    """A draft has no `revision`."""

    format: int = BILL_FORMAT
    revision: int | None = None
    issued: date | None = None
    reason: str | None = None
    rules: RulesName
    edition: str | None
    currency: str
    language: Language
    building: str | None
    issuer: str | None
    notes: list[str]
    start: date | None
    end: date | None
    area_m2: Decimal
    chargeable_area_m2: Decimal
    total: Decimal
    split: Split | None
    costs: list[ServiceCost]
    flats: list[FlatTotal]
    statements: list[Statement]
    warnings: list[str]
    co2: CarbonCosts | None = None
    # The warnings by id, and what the statements say of estimates and fallbacks.
    findings: list[Finding] = []
    remarks: list[Finding] = []
