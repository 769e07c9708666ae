"""What a meter counts, as its keys and its points imply."""

from collections.abc import Mapping
from typing import Literal

from boilerhouse_models.basics.errors import find
from boilerhouse_models.basics.units import UNITS, Quantity
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Kind, Meter

HotWaterMethod = Literal["calorimetric", "volume", "proportional"]
# The first is the default.
KINDS_BY_UNIT: Mapping[str, tuple[Kind, ...]] = {
    "kWh": ("heat", "cooling", "electricity", "gas", "oil", "hot_water"),
    "m3": ("water", "hot_water", "gas", "oil"),
    "units": ("allocator", "hot_water"),
    "Kh": ("hot_water",),
}


def find_meter(site: Site, meter_id: str) -> Meter:
    return find("meter", meter_id, site.meters)


def meter_unit(site: Site, meter: Meter) -> str:
    if not meter.counted_point:
        return "Kh" if meter.pipe else Quantity.ENERGY.value
    quantity = UNITS[meter.unit or site.points[meter.counted_point].unit].quantity
    return "units" if quantity is Quantity.COUNT else quantity.value


def meter_kind(site: Site, meter: Meter) -> Kind:
    default = "hot_water" if meter.counts_down else KINDS_BY_UNIT[meter_unit(site, meter)][0]
    return meter.kind or default


def hot_water_method(site: Site, meter: Meter) -> HotWaterMethod:
    unit = meter_unit(site, meter)
    return "calorimetric" if unit == "kWh" else "volume" if unit == "m3" else "proportional"


def price_error(site: Site, meter_id: str, per_kwh: bool) -> str | None:
    """Why a price per kWh, or else per m³, cannot be put on this meter."""
    meter = site.meters[meter_id]
    unit = meter_unit(site, meter)
    if unit == ("kWh" if per_kwh else "m3") or (per_kwh and meter.calorific):
        return None
    fix = {"kWh": "Use 'per_kwh'.", "m3": "Use 'per_m3', or give the meter 'calorific'."}
    return f"meter '{meter_id}' counts {unit}. {fix.get(unit, 'It can have no tariff.')}"
