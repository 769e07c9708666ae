"""Sharing whole cents, so that the parts always add up to the whole."""

from collections.abc import Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from math import floor, lcm
from typing import TypeVar

Key = TypeVar("Key", str, int)


def to_cents(amount: Decimal | Fraction) -> int:
    """Half a cent goes away from zero, as in commerce."""
    cents = floor(abs(Fraction(amount)) * 100 + Fraction(1, 2))
    return cents if amount >= 0 else -cents


def money(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def rounded(value: Decimal | float, places: int = 3) -> Decimal:
    """A quantity is rounded before it is used, so that a statement shows what was used."""
    exact = Decimal(f"{value:.6f}") if isinstance(value, float) else Decimal(value)
    return exact.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def total(values: Iterable[Decimal]) -> Decimal:
    return sum(values, Decimal(0))


def apportion(cents: int, weights: Mapping[Key, Decimal]) -> dict[Key, int]:
    """Each share is rounded down, and the cents left go to the largest remainders.

    Equal remainders go by key, so the order of the weights makes no difference.
    """
    ratios = {key: weight.as_integer_ratio() for key, weight in weights.items()}
    common = lcm(*(below for _, below in ratios.values()))
    scaled = {key: above * common // below for key, (above, below) in ratios.items()}
    whole = sum(scaled.values())
    if not cents:
        return dict.fromkeys(weights, 0)
    parts = {key: divmod(cents * weight, whole) for key, weight in scaled.items()}
    left = cents - sum(share for share, _ in parts.values())
    rounded_up = set(sorted(parts, key=lambda key: (-parts[key][1], key))[:left])
    return {key: share + (key in rounded_up) for key, (share, _) in parts.items()}
