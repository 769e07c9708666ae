"""What a meter counts, what that is worth in heat and carbon, and how well it is known."""

import math
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from boilerhouse_models.basics.fluids import PURE_WATER, Liquid, from_table, glycol
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.meter_kinds import (
    HotWaterMethod,
    meter_kind,
    meter_unit,
)
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Meter

GAS_CO2_KG_PER_M3 = 1.91
GAS_KWH_PER_M3 = 10.55  # Gross.
GAS_CO2_KG_PER_KWH = GAS_CO2_KG_PER_M3 / GAS_KWH_PER_M3
# How far what a method assumes (a fixed warming; one flow at all taps) strays, in per cent.
_SPREAD_PERCENT: Mapping[HotWaterMethod, float] = {
    "calorimetric": 0.0,
    "volume": 50.0,
    "proportional": 20.0,
}


def meter_liquid(site: Site, meter: Meter) -> Liquid:
    if meter.glycol_percent:
        return glycol(meter.fluid, meter.glycol_percent)
    if table := site.fluids.get(meter.fluid):
        return from_table(table.density_kg_m3, table.heat_capacity_kj_kg_k)
    return PURE_WATER


def uncertainty_percent(
    method: HotWaterMethod, accuracy_percent: float = 5.0, spread_percent: float | None = None
) -> float:
    """Of the heat: the instrument's error and that of the method's assumption, in quadrature."""
    spread = _SPREAD_PERCENT[method] if spread_percent is None else spread_percent
    return round(math.hypot(accuracy_percent, spread), 1)


def hot_water_kwh_per_m3(meter: Meter) -> float:
    hot_c, cold_c = np.array([meter.hot_c]), np.array([meter.cold_c])
    return float(PURE_WATER.heat_kwh_per_m3(hot_c, cold_c, hot_c)[0])


def kwh_per_unit(site: Site, meter: Meter, days: Sequence[date]) -> Floats | None:
    """For each day; None if it counts no energy. The first calorific value also reaches back."""
    unit = meter_unit(site, meter)
    if meter.calorific:
        starts = [value.start.toordinal() for value in meter.calorific]
        values = np.array([value.kwh_per_m3 * value.correction for value in meter.calorific])
        in_force = np.searchsorted(starts, [day.toordinal() for day in days], side="right") - 1
        return np.asarray(values[in_force.clip(min=0)])
    if unit == "m3" and meter_kind(site, meter) == "hot_water":
        return np.full(len(days), hot_water_kwh_per_m3(meter))
    return np.ones(len(days)) if unit == "kWh" else None
