"""Splitting the cost of a boiler that makes both heating and hot water."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from boilerhouse_models.accounting.billing.allocation_file import Allocation, AllocationError, Fuel
from boilerhouse_models.accounting.billing.bill import CostItem, Split, SplitMethod
from boilerhouse_models.accounting.billing.money import money, rounded, to_cents, total
from boilerhouse_models.accounting.billing.rules import GERMAN

# Net calorific values of HeizkostenV § 9: per litre of oil, m³ of gas, and kg of the others.
_KWH_PER_UNIT: Mapping[Fuel, str] = {
    "oil": "10", "heavy_oil": "10.9", "gas_h": "10", "gas_l": "9", "lpg": "13", "coke": "8",
    "lignite": "5.5", "hard_coal": "8", "wood": "4.1", "pellets": "5",
}  # fmt: skip
_SOURCE_FACTORS = {
    "gas_gross": ("×", Decimal("1.11")),
    "purchased": ("÷", Decimal("1.15")),
    "heat_pump": ("×", Decimal("0.30")),
}
_KWH_PER_M3_K, _COLD_C, _KWH_PER_M2_YEAR = Decimal("2.5"), Decimal(10), Decimal(32)
_DEFAULT_PERCENT = Decimal(40)
_YEAR_DAYS = 365
_MOST_EFFICIENT = Decimal("1.2")

_Formula = tuple[str, list[Decimal]]
_NONE: _Formula = ("", [])
_Way = tuple[SplitMethod, _Formula, Decimal, Decimal]
"""The method, how it came to hot water's part, that part, and the whole."""


def split_shared(
    allocation: Allocation,
    items: list[CostItem],
    volume_m3: Decimal | None,
    flats_kwh: Decimal | None,
) -> Split:
    """`volume_m3` is all the hot water drawn, and `flats_kwh` all the flats' heating, if known."""
    method, (formula, terms), part, whole = _way(allocation, volume_m3, flats_kwh)
    if part > whole:
        raise AllocationError(
            ("shared",),
            f"hot water comes to {part:,} kWh, which is more than all the fuel, {whole:,} kWh. "
            "Check both, or give 'hot_water_share'.",
        )
    cost, amount = total(item.amount for item in items), allocation.shared.fuel_amount
    hot_water = money(to_cents(Fraction(cost) * Fraction(part) / Fraction(whole)))
    return Split(
        items=items,
        cost=cost,
        method=method,
        formula=formula,
        terms=terms,
        part=part,
        whole=whole,
        fuel=[amount, whole / amount] if amount and whole == _fuel_kwh(allocation) else [],
        hot_water=hot_water,
        heating=cost - hot_water,
        by_flats=method == "meters" and not allocation.heating.energy_kwh,
    )


def _way(allocation: Allocation, volume_m3: Decimal | None, flats_kwh: Decimal | None) -> _Way:
    shared, german = allocation.shared, allocation.rules == GERMAN
    hot_water_kwh, heating_kwh = allocation.hot_water.energy_kwh, allocation.heating.energy_kwh
    if shared.hot_water_share is not None:
        return "given", _NONE, 100 * shared.hot_water_share, Decimal(100)
    fuel_kwh = _fuel_kwh(allocation)
    heat_kwh = (hot_water_kwh or 0) + (heating_kwh or flats_kwh or 0)
    # No boiler gives that much more than its fuel holds, so such a plant has a heat pump.
    pumped = shared.source in ("heat_pump", "mixed") or bool(
        fuel_kwh and not shared.source and heat_kwh > _MOST_EFFICIENT * fuel_kwh
    )
    heating_kwh = heating_kwh or (flats_kwh if pumped else None)
    # The German rules go by fuel where there is a boiler, and by heat where there is none.
    by_fuel = german and fuel_kwh and not pumped and shared.source != "purchased"
    if hot_water_kwh is not None and heating_kwh and not by_fuel:
        return "meters", _NONE, hot_water_kwh, hot_water_kwh + heating_kwh
    if fuel_kwh and shared.summer and not german:
        summer, days = shared.summer, Decimal(_days(allocation))
        formula = "{} ÷ {} × {}", [summer.fuel_kwh, Decimal(summer.days), days]
        return "summer", formula, rounded(summer.fuel_kwh / summer.days * days), fuel_kwh
    # A heat pump's electricity is no measure of the heat that it gives.
    if fuel_kwh and hot_water_kwh is not None and shared.source != "heat_pump":
        return "fuel", _NONE, hot_water_kwh, fuel_kwh
    if german and fuel_kwh and hot_water_kwh is not None:
        # § 9(2) prefers the meter to its formulas, whose factor turns heat into electricity.
        factor = _SOURCE_FACTORS["heat_pump"][1]
        return "fuel", ("{} × {}", [hot_water_kwh, factor]), hot_water_kwh * factor, fuel_kwh
    if not german:
        return "default", _NONE, _DEFAULT_PERCENT, Decimal(100)
    if not fuel_kwh:
        raise AllocationError(
            ("shared",),
            "the split needs the fuel that was used. Give 'fuel_kwh', or 'fuel' and "
            "'fuel_amount', or else 'hot_water_share'.",
        )
    return *_by_formula(allocation, volume_m3), fuel_kwh


def _by_formula(
    allocation: Allocation, volume_m3: Decimal | None
) -> tuple[SplitMethod, _Formula, Decimal]:
    method: SplitMethod
    if volume_m3 is not None:
        hot_c = allocation.hot_water.temperature_c
        method, heat_kwh = "volume", _KWH_PER_M3_K * volume_m3 * (hot_c - _COLD_C)
        formula, terms = "{} × {} × ({} − {})", [_KWH_PER_M3_K, volume_m3, hot_c, _COLD_C]
    else:
        served = (flat for flat in allocation.flats if flat.hot_water_reading != "disconnected")
        area_m2 = total(
            f.area_m2 if f.hot_water_area_m2 is None else f.hot_water_area_m2 for f in served
        )
        method, heat_kwh = "area", _KWH_PER_M2_YEAR * area_m2
        formula, terms = "{} × {}", [_KWH_PER_M2_YEAR, area_m2]
        if (days := _days(allocation)) not in (_YEAR_DAYS, _YEAR_DAYS + 1):
            heat_kwh *= Decimal(days) / _YEAR_DAYS
            formula, terms = formula + " × {} ÷ {}", [*terms, Decimal(days), Decimal(_YEAR_DAYS)]
    if correction := _SOURCE_FACTORS.get(allocation.shared.source or ""):
        sign, factor = correction
        heat_kwh = heat_kwh * factor if sign == "×" else heat_kwh / factor
        formula, terms = f"{formula} {sign} {{}}", [*terms, factor]
    return method, (formula, terms), rounded(heat_kwh)


def _fuel_kwh(allocation: Allocation) -> Decimal | None:
    shared = allocation.shared
    if not shared.fuel_amount:
        return shared.fuel_kwh
    per_unit = shared.kwh_per_unit or (shared.fuel and Decimal(_KWH_PER_UNIT[shared.fuel]))
    if not per_unit:
        raise AllocationError(("shared", "fuel_amount"), "add 'fuel' or 'kwh_per_unit'.")
    return shared.fuel_amount * per_unit


def _days(allocation: Allocation) -> int:
    period = allocation.period
    return (period.end - period.start).days + 1 if period else _YEAR_DAYS
