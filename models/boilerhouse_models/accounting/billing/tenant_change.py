"""The keys by which a flat's charges are shared between those who had it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation_file import (
    Allocation,
    AllocationError,
    FlatFacts,
    Measure,
    Tenant,
)
from boilerhouse_models.accounting.billing.bill import Charge, Reading, Service, TimeKey
from boilerhouse_models.accounting.billing.degree_days import by_month, by_table
from boilerhouse_models.accounting.billing.money import rounded, total
from boilerhouse_models.accounting.billing.occupancy import Occupancy, persons_of
from boilerhouse_models.accounting.billing.rules import CZECH, GERMAN, Rules

Weights = tuple[TimeKey, list[Decimal]]
_Candidate = tuple[TimeKey, Sequence[Decimal | None]]


@dataclass(frozen=True)
class TenantShares:
    allocation: Allocation
    rules: Rules
    index: int
    occupancies: Sequence[Occupancy[Tenant]]

    @property
    def _flat(self) -> FlatFacts:
        return self.allocation.flats[self.index]

    def of_charge(
        self, charge: Charge, measure: Measure | None, reading: Reading | None
    ) -> Weights:
        if charge.part == "base":
            return self._by_time(charge.service, is_base=True, occupancies=self.occupancies)
        by_meter = charge.basis in ("readings", "lower_limit", "upper_limit")
        if by_meter and measure and reading and (used := self.used(measure, reading)):
            return "readings", used
        return self._by_time(charge.service, charge.basis in ("area", "volume"), self.occupancies)

    def used(self, measure: Measure, reading: Reading) -> list[Decimal] | None:
        """What each used, if there are interim readings. Those without one share what is left."""
        own = [
            occupancy.tenant.reading(measure) if occupancy.tenant else None
            for occupancy in self.occupancies
        ]
        if not reading.units or all(units is None for units in own):
            return None
        left = reading.units - total(units for units in own if units is not None)
        unread = [
            occupancy
            for occupancy, units in zip(self.occupancies, own, strict=True)
            if units is None
        ]
        if not unread and left:
            raise AllocationError(
                ("flats", self.index, measure),
                f"it is {left} more than its tenants' together. Correct it, or leave it out.",
            )
        weights = self._by_time(reading.service, False, unread)[1] if unread else []
        shares = iter([rounded(left * weight / total(weights), 6) for weight in weights])
        return [next(shares) if units is None else units for units in own]

    def _by_time(
        self, service: Service, is_base: bool, occupancies: Sequence[Occupancy[Tenant]]
    ) -> Weights:
        """The first key that is known for all of them, and is not nothing for all."""
        keys = (
            self._of_heating(is_base, occupancies)
            if service == "heating"
            else self._of_water(is_base, occupancies)
        )
        for key, weights in keys:
            if any(weights) and None not in weights:
                return key, [rounded(weight or Decimal(0)) for weight in weights]
        return "days", [Decimal(occupancy.days) for occupancy in occupancies]

    def _of_heating(
        self, is_base: bool, occupancies: Sequence[Occupancy[Tenant]]
    ) -> Iterator[_Candidate]:
        allocation, czech = self.allocation, self.allocation.rules == CZECH
        climate = allocation.climate
        period = allocation.period
        chosen = allocation.heating.tenant_change_by
        usual = "degree_days" if allocation.rules == GERMAN or not is_base else "days"
        if not czech and (chosen or usual) == "days":
            return
        if period and czech and is_base:
            days = climate.monthly_heating_days
            yield "heating_days", [by_month(days, period, s.first, s.last) for s in occupancies]
        elif period and allocation.rules != GERMAN:
            cold = climate.monthly_degree_days
            yield "degree_days", [by_month(cold, period, s.first, s.last) for s in occupancies]
        yield (
            "season",
            [by_table(self.rules.season_per_mille, s.first, s.last) for s in occupancies],
        )

    def _of_water(
        self, is_base: bool, occupancies: Sequence[Occupancy[Tenant]]
    ) -> Iterator[_Candidate]:
        if not is_base and self.allocation.rules != GERMAN:
            persons = [persons_of(self._flat, occupancy) for occupancy in occupancies]
            yield (
                "person_days",
                [
                    n and n * occupancy.days
                    for n, occupancy in zip(persons, occupancies, strict=True)
                ],
            )
