"""Corrects a heat pump's data sheet from its meters.

Each factor is a ratio of two sums that fade over a week, with a few hours of the data sheet added
to both. So it starts at 1, and returns there while the heat pump rests.
"""

import math
from dataclasses import replace

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.control.boiler_room.header import header_c
from boilerhouse_models.control.boiler_room.state import HeatPumpState, MachineState
from boilerhouse_models.control.gate.grid_limits import signalled_limit_kw
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.heat_source import OperatingPoint

_MEMORY_S = 7 * DAY_S
_TRUSTED_FULL_LOAD_H = 2.0
_LOWEST_FACTOR, _HIGHEST_FACTOR = 0.6, 1.3
# Beyond these, a meter is likelier to be wrong than the data sheet.
_CREDIBLE = (0.35, 2.5)
_FLAT_OUT_K, _FLAT_OUT_AFTER_S = 3.0, 900.0
_LONGEST_REPORT_H = 2.0


def cop_factor(unit: HeatPump, state: HeatPumpState) -> float:
    prior_kwh = _TRUSTED_FULL_LOAD_H * unit.max_kw / unit.seasonal_efficiency
    return _factor(state.expected_kwh, state.taken_kwh, prior_kwh)


def capacity_factor(unit: HeatPump, state: HeatPumpState) -> float:
    return _factor(state.flat_out_kwh, state.rated_kwh, _TRUSTED_FULL_LOAD_H * unit.max_kw)


def _factor(above: float, below: float, prior: float) -> float:
    if not _CREDIBLE[0] * below <= above <= _CREDIBLE[1] * below:
        return 1.0
    return round(min(max((above + prior) / (below + prior), _LOWEST_FACTOR), _HIGHEST_FACTOR), 3)


def observe_meters(
    snapshot: Snapshot,
    unit: HeatPump,
    state: HeatPumpState,
    machine: MachineState,
    now_s: float,
    step_s: float,
) -> HeatPumpState:
    if not unit.heat:
        return state
    values, kept = snapshot.values, math.exp(-step_s / _MEMORY_S)
    heat_kwh, taken_kwh = (
        _used_kwh(snapshot, unit, point, state, step_s) for point in (unit.heat, unit.electricity)
    )
    supply_c = values.get(unit.temperature or "", header_c(snapshot))
    expected_kwh = flat_out_kwh = rated_kwh = counted_kwh = 0.0
    runs = values.get(unit.running or "", machine.on or not unit.is_commanded)
    is_alone = values.get(unit.backup_heater or "", 0.0) < 0.5
    if runs and is_alone and heat_kwh is not None and supply_c and unit.source in values:
        at = OperatingPoint(min(supply_c, unit.max_supply_c), supply_c, values[unit.source])
        if taken_kwh is not None:
            expected_kwh, counted_kwh = heat_kwh / unit.efficiency_at(at), taken_kwh
        behind = snapshot.commands.get(unit.setpoint or "", 0.0) - supply_c > _FLAT_OUT_K
        free = signalled_limit_kw(unit, values) == math.inf
        if behind and free and now_s - (machine.since_s or now_s) > _FLAT_OUT_AFTER_S:
            flat_out_kwh, rated_kwh = heat_kwh, unit.capacity_kw(at) * step_s / HOUR_S
    return replace(
        state,
        readings={p: values[p] for p in (unit.heat, unit.electricity) if p and p in values},
        expected_kwh=kept * state.expected_kwh + expected_kwh,
        taken_kwh=kept * state.taken_kwh + counted_kwh,
        flat_out_kwh=kept * state.flat_out_kwh + flat_out_kwh,
        rated_kwh=kept * state.rated_kwh + rated_kwh,
    )


def _used_kwh(
    snapshot: Snapshot, unit: HeatPump, point: str | None, state: HeatPumpState, step_s: float
) -> float | None:
    """Since the last cycle. None after a gap, and where a register was reset or has jumped."""
    if not (point and step_s and point in snapshot.values and point in state.readings):
        return None
    value = snapshot.values[point]
    if snapshot.site.points[point].quantity is Quantity.POWER:
        return value * step_s / HOUR_S if abs(value) <= 2 * unit.max_kw else None
    used_kwh = value - state.readings[point]
    return used_kwh if abs(used_kwh) <= _LONGEST_REPORT_H * unit.max_kw else None
