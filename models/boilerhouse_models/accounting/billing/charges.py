"""One service's cost, shared between the flats."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Literal

from boilerhouse_models.accounting.billing.bill import Basis, Charge, Reading, Service
from boilerhouse_models.accounting.billing.czech_limits import Bounds, can_be_kept, pin
from boilerhouse_models.accounting.billing.money import apportion, money, to_cents, total
from boilerhouse_models.accounting.billing.rules import REFUSAL_FACTOR, Rules

_UNITS: Mapping[Basis, str] = {"area": "m2", "volume": "m3", "taps": "taps", "persons": "persons"}
# No id is empty, so this can stand for all the metered flats together.
_METERED = ""


@dataclass(frozen=True)
class AllocationKey:
    basis: Basis
    by_flat: Mapping[str, Decimal]


@dataclass
class Sharing:
    """`fallback` shares the consumption part where there are no `readings` to do so."""

    service: Service
    rules: Rules
    cents: int
    base_share: Decimal
    base_by: AllocationKey
    fallback: AllocationKey
    areas_m2: Mapping[str, Decimal]
    readings: Mapping[str, Reading]
    disconnected: frozenset[str]
    base: dict[str, Charge] = field(default_factory=dict)
    consumption: dict[str, Charge] = field(default_factory=dict)

    @property
    def base_cents(self) -> int:
        return to_cents(Fraction(money(self.cents)) * Fraction(self.base_share))

    def share(self) -> None:
        self.base = self._pro_rata("base", self.base_cents, self.base_by)
        pool = self.cents - self.base_cents
        served = [flat for flat in self.areas_m2 if flat not in self.disconnected]
        units = {f: r.corrected for f, r in self.readings.items() if r.corrected is not None}
        if total(self.areas_m2[flat] for flat in units):
            pool = self._charge_the_unmetered(pool, served, units)
            self._charge_the_metered(pool, units)
        else:
            weights = {flat: self.fallback.by_flat[flat] for flat in served}
            by = (
                AllocationKey(self.fallback.basis, weights)
                if any(weights.values())
                else self.base_by
            )
            self.consumption = self._pro_rata("consumption", pool, by)
        for flat in self.areas_m2.keys() - self.consumption.keys():
            self._charge(flat, "disconnected", 0, 0, Decimal(0), Decimal(1))

    def _charge_the_unmetered(
        self, pool: int, served: list[str], units: Mapping[str, Decimal]
    ) -> int:
        """They pay the others' rate per square metre, or three times that. Returns the rest."""
        factors = {
            flat: REFUSAL_FACTOR if self.readings[flat].origin == "refused" else Decimal(1)
            for flat in served
            if flat not in units
        }
        weights = {flat: factor * self.areas_m2[flat] for flat, factor in factors.items()}
        weights[_METERED] = total(self.areas_m2[flat] for flat in units)
        shares, whole_m2 = apportion(pool, weights), total(weights.values())
        for flat, factor in factors.items():
            basis: Basis = "refused" if factor > 1 else "average"
            self._charge(flat, basis, shares[flat], pool, self.areas_m2[flat], whole_m2, factor)
        return shares[_METERED]

    def _charge_the_metered(self, pool: int, units: Mapping[str, Decimal]) -> None:
        by_units = any(units.values())
        if self.rules.limits and self.service == "heating" and pool:
            refusers = {flat for flat, each in self.readings.items() if each.origin == "refused"}
            # The building's average leaves out those who refused. Should unheated flats drag
            # it so low that the limits cannot hold the cost, that of the metered flats is used.
            for reference in (self.areas_m2.keys() - refusers, set(units)):
                if limited := self._limit(pool, units, reference, self.rules.limits):
                    pool, by_units = limited
                    break
        free = [flat for flat in units if flat not in self.consumption]
        weights = {flat: (units if by_units else self.areas_m2)[flat] for flat in free}
        if weights:
            by = AllocationKey("readings" if by_units else "area", weights)
            self.consumption |= self._pro_rata("consumption", pool, by)

    def _limit(
        self,
        pool: int,
        units: Mapping[str, Decimal],
        reference: set[str],
        limits: tuple[Decimal, Decimal],
    ) -> tuple[int, bool] | None:
        """Charges the flats at a limit. Returns the rest, and whether it goes by units."""
        charged = (
            c for part in (self.base, self.consumption) for f, c in part.items() if f in reference
        )
        cents = pool + sum(to_cents(charge.flat_amount) for charge in charged)
        whole_m2 = total(self.areas_m2[flat] for flat in reference)
        lower, upper = (cents * Fraction(limit) / Fraction(whole_m2) for limit in limits)
        bounds = {}
        for flat in units:
            area_m2, base = Fraction(self.areas_m2[flat]), to_cents(self.base[flat].flat_amount)
            # Rounded inwards, so that the amounts keep the limits to the cent.
            bounds[flat] = Bounds(
                max(ceil(lower * area_m2) - base, 0), floor(upper * area_m2) - base
            )
        if not can_be_kept(pool, bounds):
            return None
        pinned, by_units = pin(pool, units, self.areas_m2, bounds)
        for flat, side in pinned.items():
            factor, less = limits[side == "upper_limit"], self.base[flat].flat_amount
            amount = bounds[flat].at(side)
            self._charge(flat, side, amount, cents, self.areas_m2[flat], whole_m2, factor, less)
            pool -= amount
        return pool, by_units

    def _charge(
        self,
        flat: str,
        basis: Basis,
        cents: int,
        pool: int,
        own_m2: Decimal,
        whole_m2: Decimal,
        factor: Decimal = Decimal(1),
        less: Decimal = Decimal(0),
    ) -> None:
        self.consumption[flat] = Charge(
            service=self.service,
            part="consumption",
            basis=basis,
            pool=money(pool),
            factor=factor,
            own=own_m2,
            whole=whole_m2,
            unit="m2",
            less=less,
            flat_amount=money(cents),
        )

    def _pro_rata(
        self, part: Literal["base", "consumption"], pool: int, by: AllocationKey
    ) -> dict[str, Charge]:
        whole = total(by.by_flat.values()) or Decimal(1)
        return {
            flat: Charge(
                service=self.service,
                part=part,
                basis=by.basis,
                pool=money(pool),
                own=by.by_flat[flat],
                whole=whole,
                unit=_UNITS.get(by.basis) or self.readings[flat].unit,
                flat_amount=money(cents),
            )
            for flat, cents in apportion(pool, by.by_flat).items()
        }
