"""Chooses supply temperatures, sources and timing together, where there are heat pumps.

A kWh costs c(supply), and the supply rises with the heat q. Around a reference, the cost of a step
is c·q + k·(q² − q_ref·q), with k = dc/dq of the cheapest source. The first solve takes the steady
load as its reference, and the second takes the first's result.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.emitter import drive_at_supply_k, supply_for_drive_c
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.planning.inputs import PlanInputs, ZoneInputs
from boilerhouse_models.control.planning.problem import (
    STEPS,
    BufferProblem,
    HeatProblem,
    HeatSolution,
    Solver,
    Source,
    SupplyCost,
)
from boilerhouse_models.control.planning.solar_hold_back import KWH_PER_L_K
from boilerhouse_models.control.planning.sources import header_lead_k, performances, sources_of
from boilerhouse_models.control.source_outputs import NEARLY_K, reach_c

_USUAL_GAINS_K, _LEAST_LOAD_K = 3.0, 3.0
_IDLE_K = 0.3
# A plan that leaves its heat to the last hours has no reserve for a forecast's errors.
_UNEVEN_SHARE = 0.5
_PROBE_K, _RETURN_PER_SUPPLY = 6.0, 0.7
# Past a heat pump's reach the whole load goes to a dearer source. That step in the cost is spread
# over this share of the heat: wide in the first solve, and narrow once the sources are settled.
_STEP_WIDTHS = (0.25, 0.02)


def solve_with_heat_pumps(
    inputs: PlanInputs,
    problem: HeatProblem,
    names: list[str],
    least_header_c: Floats,
    return_c: Floats,
    solver: Solver,
) -> HeatSolution:
    """`names` are those of the problem's zones."""
    zones = [inputs.zones[name] for name in names]
    steady_k = [
        (np.mean(z.targets_c) - z.outdoor_c - _USUAL_GAINS_K).clip(min=_LEAST_LOAD_K) for z in zones
    ]
    drives_k = steady_k
    for width in _STEP_WIDTHS if zones else _STEP_WIDTHS[-1:]:
        calls_c = [
            _supplies_c(ahead, drive_k) + header_lead_k(inputs.site, ahead.zone)
            for ahead, drive_k in zip(zones, drives_k, strict=True)
        ]
        header_c = np.max(np.vstack([least_header_c, *calls_c]), axis=0)
        sources = sources_of(inputs, header_c, return_c)
        costs = _Costs(inputs, sources, header_c, return_c)
        parts = tuple(
            replace(part, supply_cost=costs.of_zone(ahead, steady, drive_k, width))
            for part, ahead, steady, drive_k in zip(
                problem.zones, zones, steady_k, drives_k, strict=True
            )
        )
        load_kw = problem.fixed_kw + sum(
            z.kw_per_k * steady for z, steady in zip(zones, steady_k, strict=True)
        )
        buffer = costs.of_buffer(
            load_kw, list(zip(zones, steady_k, drives_k, calls_c, strict=True))
        )
        posed = replace(problem, zones=parts, sources=sources, buffer=buffer)
        best = solver.heat(replace(posed, commits=width == _STEP_WIDTHS[-1]))
        drives_k = [
            np.where(heat_k > _IDLE_K, drive_k, steady)
            for heat_k, drive_k, steady in zip(best.heat_k, best.drive_k, steady_k, strict=True)
        ]
    return best


def buffer_targets_c(inputs: PlanInputs, best: HeatSolution) -> tuple[float, ...]:
    """For the end of each step, and 0 where no heat is kept in the buffer."""
    buffer = inputs.site.boiler_room.buffer
    if buffer is None or best.buffer_kwh is None:
        return ()
    return tuple((best.buffer_kwh / (buffer.volume_l * KWH_PER_L_K)).round(1).tolist())


def _supplies_c(ahead: ZoneInputs, drive_k: Floats) -> Floats:
    room_c = ahead.zone.comfort_c
    wanted_c = [supply_for_drive_c(ahead.emitter, each, room_c) for each in drive_k.tolist()]
    return np.array(wanted_c).clip(ahead.min_supply_c, ahead.max_supply_c)


def _supply_per_k(ahead: ZoneInputs, drive_k: Floats) -> Floats:
    emitter = ahead.emitter
    excess_k = emitter.excess_k * (drive_k / emitter.heat_k) ** (1 / emitter.exponent)
    return np.asarray(excess_k / (emitter.exponent * drive_k))


class _Costs:
    """Of the cheapest source in each step, in the optimiser's units."""

    def __init__(
        self, inputs: PlanInputs, sources: tuple[Source, ...], header_c: Floats, return_c: Floats
    ) -> None:
        self._site, self._header_c, self._now_c = inputs.site, header_c, inputs.header_c
        costs = np.array([source.cost_per_kwh for source in sources])
        able = np.array([np.full(STEPS, source.max_kw) > 0 for source in sources])
        offered = np.where(able, costs, np.inf)
        cheapest, steps = offered.argmin(axis=0), np.arange(STEPS)
        cost = costs[cheapest, steps]
        reaches_c = np.array([reach_c(self._site, s) for s in self._site.heat_sources.values()])
        self._reach_c = reaches_c[cheapest]
        hotter = np.where(reaches_c[:, None] > self._reach_c + NEARLY_K, offered, np.inf).min(
            axis=0
        )
        self._dearer = np.where(np.isfinite(hotter), hotter - cost, 0.0).clip(min=0)
        high_c = np.minimum(header_c + _PROBE_K, self._reach_c)
        low, high = (
            _efficiencies(performances(inputs, c, return_c + _RETURN_PER_SUPPLY * (c - header_c)))
            for c in (high_c - _PROBE_K, high_c)
        )
        self._per_k = (cost * (low / high - 1)[cheapest, steps] / _PROBE_K).clip(min=0)

    def of_zone(
        self, ahead: ZoneInputs, steady_k: Floats, drive_k: Floats, width: float
    ) -> SupplyCost:
        emitter, room_c = ahead.emitter, ahead.zone.comfort_c
        per_k2 = self._per_k * _supply_per_k(ahead, steady_k)
        tops_c = self._reach_c - header_lead_k(self._site, ahead.zone)
        reach_k = np.array([drive_at_supply_k(emitter, c, room_c) for c in tops_c.tolist()])
        uneven = _UNEVEN_SHARE * per_k2
        per_k = -per_k2 * drive_k - 2 * uneven * np.mean(drive_k)
        return SupplyCost(per_k2 + uneven, per_k, reach_k, self._dearer / width)

    def of_buffer(
        self, load_kw: Floats, zones: list[tuple[ZoneInputs, Floats, Floats, Floats]]
    ) -> BufferProblem | None:
        """Only circuits that mix their own supply can be fed from a hotter header.

        Each zone comes with its steady drive, and the drive and the call of the reference.
        """
        site, buffer = self._site, self._site.boiler_room.buffer
        mixed = all(zone.sets_supply for zone in site.zones.values())
        if not (buffer and mixed and site.commands_heat_sources and self._now_c is not None):
            return None
        kwh_per_k = buffer.volume_l * KWH_PER_L_K
        room_k = (np.minimum(self._reach_c, buffer.max_c) - self._header_c).clip(min=0)
        needed_c, per_k = self._header_c.clip(min=DESIGN_ROOM_C), np.zeros((len(zones), STEPS))
        free = np.ones(STEPS, dtype=bool)
        for row, (ahead, steady_k, drive_k, call_c) in zip(per_k, zones, strict=True):
            leads = free & (call_c >= self._header_c)
            row += leads * _supply_per_k(ahead, steady_k)
            needed_c, free = needed_c - row * drive_k, free & ~leads
        return BufferProblem(
            level_kwh=self._now_c * kwh_per_k,
            needed_kwh=needed_c * kwh_per_k,
            needed_per_k=per_k * kwh_per_k,
            capacity_kwh=room_k * kwh_per_k,
            # While it is hot, all the heat that is made pays the lower COP.
            holding_cost=self._per_k * load_kw / kwh_per_k,
        )


def _efficiencies(by_source: Mapping[str, tuple[Floats, Floats]]) -> Floats:
    return np.array([efficiency for _, efficiency in by_source.values()])
