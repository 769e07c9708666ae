"""Heat from a flow and two temperatures: Q = ∫ V̇·ρ·(h_supply − h_return) dτ (EN 1434)."""

import numpy as np
from numpy.typing import NDArray

from boilerhouse_models.accounting.metering.intervals import Intervals
from boilerhouse_models.basics.fluids import Liquid
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Meter

# A silence this many times those around it is a gap, and bridging it an estimate.
_GAP_FACTOR = 4
_SHORTEST_GAP_S = 300.0


def flow_m3h(site: Site, meter: Meter, shown: Floats) -> Floats:
    """Where no flow is measured, it is taken to follow the pump's state or speed."""
    if not (meter.full_flow_m3h and meter.flow):
        return shown
    return (
        shown
        * meter.full_flow_m3h
        / (100 if site.points[meter.flow].quantity is Quantity.SHARE else 1)
    )


def heat_kwh_per_m3(
    meter: Meter, liquid: Liquid, supply_c: Floats, return_c: Floats | None = None
) -> Floats:
    """Without a return, against the fixed `cold_c`."""
    return_c = np.full(len(supply_c), meter.cold_c) if return_c is None else return_c
    # Drawn hot water has no return in which a flow sensor could sit.
    tapped = meter.kind == "hot_water" and "flow_sensor_at" not in meter.model_fields_set
    sensor_c = supply_c if tapped or meter.flow_sensor_at == "supply" else return_c
    return liquid.heat_kwh_per_m3(supply_c, return_c, sensor_c) * (
        -1 if meter.kind == "cooling" else 1
    )


def flow_intervals(meter: Meter, liquid: Liquid, *inputs: Series) -> Intervals:
    """From the flow in m³/h, the supply and, if it is measured, the return.

    The sensors need not report together. As in a heat meter, only positive power counts.
    """
    if any(len(series.times_s) < 2 for series in inputs):
        return Intervals(np.empty(0), np.empty(0), np.empty(0, bool), gaps_are_measured=False)
    times_s = np.unique(np.concatenate([series.times_s for series in inputs]))
    flow, *temperatures_c = (np.interp(times_s, *series) for series in inputs)
    kwh_per_m3 = heat_kwh_per_m3(meter, liquid, *temperatures_c).clip(min=0)
    # A pump's state holds until the next one, and may be reported only as it changes.
    held = bool(meter.full_flow_m3h)
    flow = (np.nan_to_num(inputs[0].held_at(times_s, np.inf)) if held else flow).clip(min=0)
    twice_kw = flow[:-1] * kwh_per_m3[:-1] + (flow[:-1] if held else flow[1:]) * kwh_per_m3[1:]
    heat_kwh = twice_kw / 2 * np.diff(times_s) / HOUR_S
    is_gap = np.zeros(len(heat_kwh), bool)
    for series in inputs:
        silences_s = np.concatenate(([np.inf], np.diff(series.times_s), [np.inf]))
        position = np.searchsorted(series.times_s, times_s[:-1], side="right")
        heat_kwh[silences_s[position] > meter.max_gap_s] = np.nan
        is_gap |= _is_outlier(silences_s)[position] & (not held or series is not inputs[0])
    return Intervals(times_s, heat_kwh, is_gap, gaps_are_measured=False)


def _is_outlier(silences_s: Floats) -> NDArray[np.bool_]:
    """Judged by its neighbours alone, so that the range asked for makes no difference."""
    padded = np.pad(silences_s, 1, constant_values=np.inf)
    usual_s = np.minimum(padded[:-2], padded[2:])
    return np.asarray(silences_s > np.maximum(_GAP_FACTOR * usual_s, _SHORTEST_GAP_S))
