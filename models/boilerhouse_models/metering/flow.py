"""Heat from a flow and two temperatures: Q = ∫ V̇·ρ·(h_supply − h_return) dτ (EN 1434)."""

import numpy as np

from boilerhouse_models.fluids import heat_kwh_per_m3
from boilerhouse_models.metering.intervals import Intervals
from boilerhouse_models.series import Floats, Series
from boilerhouse_models.site.equipment import Meter
from boilerhouse_models.times import HOUR_S

# A silence this many times a sensor's usual interval is a gap, and bridging it an estimate.
_GAP_FACTOR = 4


def flow_intervals(meter: Meter, flow: Series, supply: Series, back: Series) -> Intervals:
    """Sensors need not report together. As in a heat meter, only positive power counts."""
    inputs = (flow, supply, back)
    if any(len(series.times_s) < 2 for series in inputs):
        return Intervals(np.empty(0), np.empty(0), np.empty(0, bool), gaps_are_measured=False)
    times_s = np.unique(np.concatenate([series.times_s for series in inputs]))
    flow_m3h, supply_c, return_c = (np.interp(times_s, *series) for series in inputs)
    sensor_c = supply_c if meter.flow_sensor_at == "supply" else return_c
    power_kw = flow_m3h.clip(min=0) * heat_kwh_per_m3(supply_c, return_c, sensor_c).clip(min=0)
    heat_kwh = (power_kw[:-1] + power_kw[1:]) / 2 * np.diff(times_s) / HOUR_S
    is_gap = np.zeros(len(heat_kwh), bool)
    for series in inputs:
        silence_s = _silence_s(series, times_s[:-1])
        heat_kwh[silence_s > meter.max_gap_s] = np.nan
        is_gap |= silence_s > _GAP_FACTOR * np.median(np.diff(series.times_s))
    return Intervals(times_s, heat_kwh, is_gap, gaps_are_measured=False)


def _silence_s(series: Series, starts_s: Floats) -> Floats:
    """For each interval, the time between the sensor's readings on either side of it."""
    between_s = np.concatenate(([np.inf], np.diff(series.times_s), [np.inf]))
    return np.asarray(between_s[np.searchsorted(series.times_s, starts_s, side="right")])
