"""The Czech limits on a flat's heating cost.

The decree pins offenders to a limit round by round, and gives no order where both limits are
breached; pinning all at once can leave money unallocated. So this finds the one price per unit at
which the flats' amounts, each clamped to its limits, add up to the pool. Where only one limit is
breached, that is what the rounds come to.
"""

from bisect import bisect_left
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

Side = Literal["lower_limit", "upper_limit"]


class Bounds(NamedTuple):
    """Of a flat's consumption part, in cents."""

    least: int
    most: int

    def clamped(self, cents: Fraction) -> Fraction | int:
        return self.least if cents < self.least else self.most if cents > self.most else cents

    def at(self, side: Side) -> int:
        return self.least if side == "lower_limit" else self.most


def can_be_kept(cents: int, bounds: Mapping[str, Bounds]) -> bool:
    least, most = map(sum, zip(*bounds.values(), strict=True))
    return least <= cents <= most and all(each.least <= each.most for each in bounds.values())


def pin(
    cents: int,
    units: Mapping[str, Decimal],
    areas_m2: Mapping[str, Decimal],
    bounds: Mapping[str, Bounds],
) -> tuple[dict[str, Side], bool]:
    """The flats at a limit, and whether the others share by their units or else by area.

    They share by area when every flat that used any heat is at its upper limit.
    """
    users = {flat for flat in units if units[flat]}
    reach = sum(each.most if flat in users else each.least for flat, each in bounds.items())
    if users and reach >= cents:
        return _pinned(cents, units, bounds), True
    rest = cents - sum(bounds[flat].most for flat in users)
    idle_m2 = {flat: areas_m2[flat] for flat in units if flat not in users}
    full: dict[str, Side] = dict.fromkeys(users, "upper_limit")
    # At one price per square metre, no flat breaches a limit but by rounding.
    return full | _pinned(rest, idle_m2, bounds), False


def _pinned(
    cents: int, units: Mapping[str, Decimal], bounds: Mapping[str, Bounds]
) -> dict[str, Side]:
    weights = {flat: Fraction(value) for flat, value in units.items()}

    def raises_enough(price: Fraction) -> bool:
        return sum(bounds[flat].clamped(price * w) for flat, w in weights.items()) >= cents

    # Between two of these prices, the same flats are at a limit.
    turns = {bound / w for flat, w in weights.items() if w for bound in bounds[flat]}
    prices = sorted(turns | {Fraction(0)})
    enough = min(bisect_left(prices, True, key=raises_enough), len(prices) - 1)
    price = (prices[max(enough - 1, 0)] + prices[enough]) / 2
    pinned: dict[str, Side] = {}
    for flat, weight in weights.items():
        if price * weight < bounds[flat].least:
            pinned[flat] = "lower_limit"
        elif price * weight > bounds[flat].most:
            pinned[flat] = "upper_limit"
    return pinned
