"""Measured against expected heat in strong sun, after the power check of ISO 24194."""

from dataclasses import replace

import numpy as np

from boilerhouse_models.accounting.metering.energy_content import meter_liquid
from boilerhouse_models.accounting.metering.heat_from_flow import flow_m3h, heat_kwh_per_m3
from boilerhouse_models.accounting.metering.stored_register import register_scale
from boilerhouse_models.accounting.solar.collectors import expected_kw
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.solar.limits import Values
from boilerhouse_models.control.solar.state import YieldTotals
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Meter
from boilerhouse_models.site.sections.solar import SolarLoop

_STEP_S = 300.0
_STRONG_W_M2 = 500.0
_MEMORY_H, _ENOUGH_H = 8.0, 4.0
# The curve knows nothing of pipes, dirt and a slanting sun, so some shortfall is usual.
_LEAST_SHARE = 0.55


def updated_totals(
    site: Site, loop: SolarLoop, values: Values, steady: bool, last: YieldTotals, now_s: float
) -> YieldTotals:
    """`steady` says that the loop has been charging for some time."""
    if not (loop.collectors and loop.meter and loop.irradiance and loop.outdoor):
        return last
    meter = site.meters[loop.meter]
    known = all(p in values for p in (*meter.points, loop.collector, loop.irradiance, loop.outdoor))
    if not (steady and known and values[loop.irradiance] >= _STRONG_W_M2):
        return replace(last, counted_s=None)
    if (step_s := elapsed_s(last.counted_s, now_s)) < _STEP_S:
        return last
    register_kwh = (
        values[meter.register_point] * register_scale(meter) if meter.register_point else None
    )
    fresh = replace(last, counted_s=now_s, register_kwh=register_kwh)
    fluid_c = float(
        np.mean(
            [values[p] for p in (meter.supply, meter.return_point) if p] or values[loop.collector]
        )
    )
    due_kw = expected_kw(loop.collectors, values[loop.irradiance], fluid_c - values[loop.outdoor])
    step_h = step_s / HOUR_S
    if step_s > 3 * _STEP_S or due_kw <= 0:
        return fresh
    if register_kwh is None:
        heat_kwh = _power_kw(site, meter, values) * step_h
    else:
        heat_kwh = register_kwh - (last.register_kwh or 0.0)
    # A false zero or a spike of the register says nothing about the collectors.
    if register_kwh is not None and not 0 <= heat_kwh <= 2 * loop.collectors.area_m2:
        return fresh
    kept = 1 - step_h / _MEMORY_H
    return replace(
        fresh,
        measured_kwh=kept * last.measured_kwh + heat_kwh,
        expected_kwh=kept * last.expected_kwh + due_kw * step_h,
        hours=min(last.hours + step_h, _MEMORY_H),
    )


def shortfall(tally: YieldTotals) -> float | None:
    """The share of the expected heat that came, if that is too little."""
    if tally.hours < _ENOUGH_H or tally.measured_kwh >= _LEAST_SHARE * tally.expected_kwh:
        return None
    return max(tally.measured_kwh / tally.expected_kwh, 0.0)


def _power_kw(site: Site, meter: Meter, values: Values) -> float:
    flow, *temperatures = (np.array([values[point]]) for point in meter.points)
    kwh_per_m3 = heat_kwh_per_m3(meter, meter_liquid(site, meter), *temperatures)
    return float((flow_m3h(site, meter, flow) * kwh_per_m3)[0])
