"""The figures that each set of rules lays down."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import Allocation, AllocationError
from boilerhouse_models.accounting.metering.days import HEATING_PER_MILLE
from boilerhouse_models.site.sections.billing_terms import Deduction, Language

CZECH, GERMAN = "cz-269-2015", "de-heizkostenv"
REFUSAL_FACTOR = Decimal(3)
DEDUCTIONS: Mapping[Deduction, Decimal] = {
    "not_by_consumption": Decimal("0.15"),
    "no_remote_reading": Decimal("0.03"),
    "no_information": Decimal("0.03"),
    "no_co2_information": Decimal("0.03"),
}
LANGUAGES: Mapping[str, Language] = {CZECH: "cs", GERMAN: "de"}

_CZECH_AMENDED = date(2024, 1, 1)
_CZECH_SEASON_PER_MILLE = (190, 160, 140, 90, 20, 0, 0, 0, 10, 80, 140, 170)
_ENVELOPE_PERCENT = {"A": 60, "B": 60, "C": 60, "D": 50, "E": 50, "F": 40, "G": 40}


@dataclass(frozen=True)
class Rules:
    """`limits` are shares of the average cost per square metre."""

    edition: str | None
    heating_base: Decimal
    hot_water_base: Decimal
    season_per_mille: tuple[int, ...]
    limits: tuple[Decimal, Decimal] | None = None
    triples_refusals: bool = False
    periods_for_an_estimate: int = 1
    most_estimated_area: Decimal | None = None
    water_base: Decimal = Decimal(0)


def rules_of(allocation: Allocation) -> Rules:
    """Raises `AllocationError` for a choice that they do not allow."""
    if allocation.deductions and allocation.rules != GERMAN:
        raise AllocationError(("deductions",), f"they exist under {GERMAN} only. Remove them.")
    if allocation.rules == CZECH:
        return _czech(allocation)
    if allocation.rules == GERMAN:
        return _german(allocation)
    heating, hot_water = (
        _base_share(allocation, key, 30, 0, 100) for key in ("heating", "hot_water")
    )
    water = _base_share(allocation, "water", 0, 0, 100)
    return Rules(None, heating, hot_water, HEATING_PER_MILLE, water_base=water)


def _czech(allocation: Allocation) -> Rules:
    heating = allocation.heating
    amended = not allocation.period or allocation.period.start >= _CZECH_AMENDED
    usual, (least, most) = 40, (30, 50)
    if amended:
        least, most = (30, 70) if heating.wider_range else (40, 60)
        if heating.envelope_class:
            usual = _ENVELOPE_PERCENT[heating.envelope_class]
            least, most = max(least, usual - 10), min(most, usual + 10)
    if heating.base_by != "area":
        raise AllocationError(("heating", "base_by"), f"{CZECH} goes by chargeable area.")
    return Rules(
        edition="2024" if amended else "2016",
        heating_base=_base_share(allocation, "heating", usual, least, most),
        hot_water_base=_base_share(allocation, "hot_water", 30, 30, 30),
        season_per_mille=_CZECH_SEASON_PER_MILLE,
        limits=(Decimal("0.7" if amended else "0.8"), Decimal(2)),
        triples_refusals=True,
        periods_for_an_estimate=2,
        water_base=_base_share(allocation, "water", 0, 0, 0),
    )


def _german(allocation: Allocation) -> Rules:
    heating, hot_water = allocation.heating, allocation.hot_water
    least, most = 0 if heating.wider_range else 30, 30 if heating.below_1994_standard else 50
    return Rules(
        edition="2024",
        heating_base=_base_share(allocation, "heating", 30, least, most),
        hot_water_base=_base_share(
            allocation, "hot_water", 30, 0 if hot_water.wider_range else 30, 50
        ),
        season_per_mille=HEATING_PER_MILLE,
        most_estimated_area=Decimal("0.25"),
        water_base=_base_share(allocation, "water", 0, 0, 50),
    )


def _base_share(allocation: Allocation, service: str, usual: int, least: int, most: int) -> Decimal:
    """The three bounds are in per cent."""
    share: Decimal | None = getattr(allocation, service).base_share
    if share is None:
        return Decimal(usual) / 100
    if not least <= 100 * share <= most:
        allowed = f"{least / 100:g}" + (f" to {most / 100:g}" if most > least else " only")
        raise AllocationError(
            (service, "base_share"),
            f"here {allocation.rules} allows {allowed}, not {share}. It is the part that does not "
            "follow consumption.",
        )
    return share
