"""What a solar loop has yielded, cost and saved, from stored history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from boilerhouse_models.accounting.metering.consumption import meter_intervals
from boilerhouse_models.accounting.metering.energy_content import GAS_CO2_KG_PER_KWH
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.intervals import Intervals
from boilerhouse_models.accounting.solar.collectors import expected_kw
from boilerhouse_models.basics.errors import BoilerhouseError, find
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import DAY_S, HOUR_S, format_time
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.solar_paths import Path, paths_of, positions

Commands = Callable[[str, float, float], Series]
"""An actuator's recorded commands in a range."""

_STEP_S = 60.0
_CHUNK_S = 7 * DAY_S
# A switch may report only when it changes, so its state holds while the collector reports.
_STATE_LASTS_S = DAY_S
_IDLING_SHARE = 0.1
# Without a pump to go by, less than this per square metre is a loop at rest.
_RESTING_KW_PER_M2 = 0.01


@dataclass(frozen=True)
class Yield:
    """A figure is None where the site lacks what it needs."""

    start: str
    end: str
    heat_kwh: float | None
    lost_kwh: float | None
    stores_kwh: dict[str, float]
    blank_minutes: int | None
    expected_kwh: float | None
    of_expected: float | None
    solar_fraction: float | None
    fuel_saved_kwh: float | None
    co2_saved_kg: float | None
    pump_hours: float | None
    pump_starts: int | None
    pump_kwh: float | None


@dataclass(frozen=True)
class YieldReport:
    loop: str
    total: Yield
    periods: list[Yield]


def yield_report(
    site: Site, name: str, history: History, commands: Commands, edges_s: Sequence[float]
) -> YieldReport:
    loop = find("solar loop", name, site.solar)
    if not (loop.meter or loop.pump):
        raise BoilerhouseError(f"Solar loop '{name}' has no 'meter', so its yield is not known.")
    edges, sums = np.array(edges_s), dict[str, Floats]()
    # A week at a time, so that memory does not grow with the range.
    for start_s, end_s in pairwise(
        [*np.arange(edges[0], edges[-1], _CHUNK_S).tolist(), edges_s[-1]]
    ):
        inside = edges[(edges > start_s) & (edges < end_s)]
        grid_s = np.unique([*np.arange(start_s, end_s, _STEP_S), *inside, end_s])
        periods = np.searchsorted(edges, grid_s[:-1], side="right") - 1
        for key, amounts in _Minutes(site, loop, history, commands, grid_s).amounts().items():
            by_period = np.bincount(periods, np.nan_to_num(amounts), len(edges) - 1)
            sums[key] = np.add(sums.get(key, 0.0), by_period, dtype=float)
    spans = list(pairwise(edges_s))
    return YieldReport(
        name,
        _yield(site, loop, (edges_s[0], edges_s[-1]), {k: float(v.sum()) for k, v in sums.items()}),
        [
            _yield(site, loop, s, {k: float(v[n]) for k, v in sums.items()})
            for n, s in enumerate(spans)
        ],
    )


class _Minutes:
    """The amounts between each two times of a grid. NaN where they are not known."""

    def __init__(
        self, site: Site, loop: SolarLoop, history: History, commands: Commands, grid_s: Floats
    ) -> None:
        self._site, self._loop, self._history, self._commands = site, loop, history, commands
        self._grid_s, self._hours = grid_s, np.diff(grid_s) / HOUR_S
        self._middles_s = (grid_s[:-1] + grid_s[1:]) / 2
        self._span_s = float(grid_s[0]), float(grid_s[-1])

    def amounts(self) -> dict[str, Floats]:
        loop, found = self._loop, dict[str, Floats]()
        if loop.pump:
            found |= self._of_the_pump(loop.pump)
        if not loop.meter:
            return found
        meter = self._site.meters[loop.meter]
        heat = meter_intervals(self._site, meter, self._history, *self._span_s)
        heat_kwh, known = self._spread(heat)
        bridged = heat.is_gap & ~np.isnan(heat.amounts) & (not heat.gaps_are_measured)
        bridged_h = self._on_grid(heat, np.diff(heat.times_s) / HOUR_S * bridged)
        found |= {"heat": heat_kwh, "known_h": known * self._hours, "bridged_h": bridged_h}
        net_kwh = heat_kwh
        if meter.flow:
            backwards = meter.model_copy(update={"kind": "cooling"})
            found["lost"] = self._spread(
                meter_intervals(self._site, backwards, self._history, *self._span_s)
            )[0]
            net_kwh = heat_kwh - found["lost"]
        found |= self._by_path(net_kwh)
        if backup := loop.backup_meter or self._site.building.hot_water_heat:
            intervals = meter_intervals(
                self._site, self._site.meters[backup], self._history, *self._span_s
            )
            backup_kwh, backup_known = self._spread(intervals)
            found |= {"backup": backup_kwh * known, "beside_backup": found["tank"] * backup_known}
        return found | self._against_the_curve(net_kwh, known, found.get("pump_h"))

    def _of_the_pump(self, pump: str) -> dict[str, Floats]:
        loop, states = self._loop, self._states(pump)
        running = self._held(states, _STATE_LASTS_S)
        unknown = np.isnan(running + self._reading(loop.collector))
        on_h = np.where(unknown, np.nan, running > 0) * self._hours
        starts_s = states.times_s[1:][(states.values[1:] > 0) & (states.values[:-1] == 0)]
        starts = np.diff(np.searchsorted(starts_s, self._grid_s)).astype(float)
        share = np.ones(len(on_h))
        if loop.speed and isinstance(speed := self._site.actuators[loop.speed], Number):
            share = np.nan_to_num(
                self._held(self._states(loop.speed), _STATE_LASTS_S) / speed.max, nan=1.0
            )
        at_full_power_h = on_h * (_IDLING_SHARE + (1 - _IDLING_SHARE) * share**3)
        return {
            "pump_h": on_h,
            "starts": starts,
            "pump_full_h": at_full_power_h,
            "pump_known": 1.0 - np.isnan(on_h),
        }

    def _by_path(self, net_kwh: Floats) -> dict[str, Floats]:
        """Heat in the bypass stays in the pipes. With no word of a valve, it is the tank's."""
        loop, found = self._loop, {"tank": net_kwh}
        valves = {valve: self._held(self._states(valve), _STATE_LASTS_S) for valve in loop.valves}
        opened = {
            path: np.all(
                [
                    np.where(on, valves[v] > 0, valves[v] == 0)
                    for v, on in positions(loop, path).items()
                ],
                axis=0,
            )
            for path in paths_of(loop)
        }
        if loop.store:
            found["store"] = net_kwh * (opened[Path.STORE] & ~opened[Path.TANK])
            found["tank"] = net_kwh - found["store"]
        if loop.has_bypass:
            found["tank"] = found["tank"] * (opened[Path.TANK] | ~opened[Path.BYPASS])
        return found

    def _against_the_curve(
        self, net_kwh: Floats, known: Floats, pump_h: Floats | None
    ) -> dict[str, Floats]:
        """While the fluid flows, as a full tank is no fault of the collectors."""
        loop = self._loop
        if not (loop.collectors and loop.meter and loop.irradiance and loop.outdoor):
            return {}
        meter = self._site.meters[loop.meter]
        in_fluid = [point for point in (meter.supply, meter.return_point) if point] or [
            loop.collector
        ]
        above_k = np.mean([self._reading(point) for point in in_fluid], axis=0) - self._reading(
            loop.outdoor
        )
        due_kwh = (
            expected_kw(loop.collectors, self._reading(loop.irradiance), above_k) * self._hours
        )
        flowing = np.abs(net_kwh) > _RESTING_KW_PER_M2 * loop.collectors.area_m2 * self._hours
        if pump_h is not None:
            flowing = np.where(np.isnan(pump_h), flowing, pump_h > 0)
        counts = flowing & (known > 0.5) & ~np.isnan(due_kwh)
        # A register that reports seldom spreads its heat over the pump's pauses too.
        measured = counts if meter.flow else ~np.isnan(due_kwh)
        return {"expected": due_kwh * counts, "beside_expected": net_kwh * measured}

    def _spread(self, intervals: Intervals) -> tuple[Floats, Floats]:
        """The amounts, and the share of each step that is known."""
        known_h = np.diff(intervals.times_s) / HOUR_S * ~np.isnan(intervals.amounts)
        amounts = self._on_grid(intervals, np.nan_to_num(intervals.amounts))
        return amounts, self._on_grid(intervals, known_h) / self._hours

    def _on_grid(self, intervals: Intervals, amounts: Floats) -> Floats:
        if not len(amounts):
            return np.zeros(len(self._hours))
        running = np.concatenate(([0.0], amounts.cumsum()))
        return np.diff(np.interp(self._grid_s, intervals.times_s, running))

    def _states(self, actuator: str) -> Series:
        """As the device reports them, or else as they were commanded."""
        span_s = self._span_s[0] - _STATE_LASTS_S, self._span_s[1]
        if feedback := self._site.actuators[actuator].feedback:
            return self._history.readings(feedback, *span_s)
        return (
            self._commands(actuator, *span_s) if self._site.site.mode == "auto" else Series.of([])
        )

    def _reading(self, point: str) -> Floats:
        max_age_s = self._site.points[point].max_age_s
        return self._held(
            self._history.readings(point, self._span_s[0] - max_age_s, self._span_s[1]), max_age_s
        )

    def _held(self, series: Series, lasts_s: float) -> Floats:
        return series.held_at(self._middles_s, lasts_s)


def _yield(
    site: Site, loop: SolarLoop, span_s: tuple[float, float], sums: dict[str, float]
) -> Yield:
    def amount(key: str, known_by: str, factor: float | None = 1.0) -> float | None:
        return (
            round(sums[key] * factor, 2) if key in sums and sums.get(known_by) and factor else None
        )

    def share(part: float, whole: float) -> float | None:
        return round(part / whole, 3) if whole > 0 else None

    stores_kwh = {
        key: kwh for key in ("tank", "store") if (kwh := amount(key, "known_h")) is not None
    }
    saved_kwh = sum(stores_kwh.values()) / loop.backup_efficiency if stores_kwh else None
    factors = (site.meters[name].co2_kg_per_kwh for name in site.building.fuel)
    co2_kg_per_kwh = next((factor for factor in factors if factor is not None), GAS_CO2_KG_PER_KWH)
    solar_kwh = sums.get("beside_backup", 0.0)
    read_h = sums.get("known_h", 0.0) - sums.get("bridged_h", 0.0)
    blank_h = (span_s[1] - span_s[0]) / HOUR_S - read_h
    return Yield(
        start=format_time(span_s[0], site.timezone),
        end=format_time(span_s[1], site.timezone),
        heat_kwh=amount("heat", "known_h"),
        lost_kwh=amount("lost", "known_h"),
        stores_kwh=stores_kwh,
        blank_minutes=round(60 * blank_h) if loop.meter else None,
        expected_kwh=amount("expected", "known_h"),
        of_expected=share(sums.get("beside_expected", 0.0), sums.get("expected", 0.0)),
        solar_fraction=share(max(solar_kwh, 0), max(solar_kwh, 0) + sums.get("backup", 0.0)),
        fuel_saved_kwh=None if saved_kwh is None else round(saved_kwh, 2),
        co2_saved_kg=None if saved_kwh is None else round(saved_kwh * co2_kg_per_kwh, 2),
        pump_hours=amount("pump_h", "pump_known"),
        pump_starts=round(sums["starts"]) if sums.get("pump_known") else None,
        pump_kwh=amount("pump_full_h", "pump_known", loop.pump_w and loop.pump_w / 1000),
    )
