"""One controller through one stretch of weather and prices, and its score."""

from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.simulation.closed_loop import CYCLE_S
from boilerhouse_models.simulation.evaluation.climate import START_S, Climate
from boilerhouse_models.simulation.plants.hybrid.devices import HybridDevices
from boilerhouse_models.simulation.plants.hybrid.plant import HybridBlock
from boilerhouse_models.site.schema import Site

ZONE = "flats"


@dataclass(frozen=True)
class Winter:
    """`power_per_kwh` has the price with fees and tax for each step from `START_S`."""

    site: Site
    climate: Climate
    power_per_kwh: Floats
    seed: int

    @property
    def gas_per_kwh(self) -> float:
        return float(self.site.prices["gas"].per_kwh)

    @property
    def scored(self) -> range:
        return range(step_at(self.climate.scored_s), step_at(self.climate.end_s))

    def new_devices(self) -> HybridDevices:
        return HybridDevices(START_S, self.site.timezone, self.seed, self.climate.at, False)


def step_at(time_s: float) -> int:
    return int((time_s - START_S) // STEP_S)


@dataclass
class Score:
    """`stored_kwh` is how much more heat the plant holds at the end than at the start."""

    paid: float = 0.0
    discomfort_kh: float = 0.0
    electricity_kwh: float = 0.0
    gas_kwh: float = 0.0
    heat_pump_kwh: float = 0.0
    boiler_kwh: float = 0.0
    stored_kwh: float = 0.0
    heat_pump_starts: int = 0
    boiler_starts: int = 0
    notes: dict[str, float] = field(default_factory=dict)

    @property
    def cost(self) -> float:
        """Heat that is left over, or used up, counts at the run's mean price of heat."""
        heat_kwh = self.heat_pump_kwh + self.boiler_kwh
        return self.paid * (1 - self.stored_kwh / heat_kwh) if heat_kwh > 1 else self.paid


def run_winter(winter: Winter, block: HybridBlock, cycle: Callable[[], None]) -> Score:
    """`cycle` decides, and lets the plant run on for `CYCLE_S`."""
    site, pump, boiler = winter.site, block.heat_pump, block.boiler
    while block.time_s < winter.climate.scored_s:
        cycle()
    before, paid, cold_kh = _totals(block), 0.0, 0.0
    while block.time_s < winter.climate.end_s:
        now_s, electricity_kwh, gas_kwh = block.time_s, pump.electricity_kwh, boiler.gas_kwh
        cycle()
        paid += float(winter.power_per_kwh[step_at(now_s)]) * (
            pump.electricity_kwh - electricity_kwh
        )
        paid += winter.gas_per_kwh * (boiler.gas_kwh - gas_kwh)
        wanted_c = target_c(site.zones[ZONE], now_s + CYCLE_S / 2, site.timezone)
        cold_kh += max(wanted_c - fmean(r.air_c for r in block.rooms), 0.0) * CYCLE_S / HOUR_S
    *amounts, pump_starts, boiler_starts = (
        late - early for early, late in zip(before, _totals(block), strict=True)
    )
    electricity_kwh, gas_kwh, pump_kwh, boiler_kwh, stored_kwh = amounts
    return Score(
        *(paid, cold_kh, electricity_kwh, gas_kwh, pump_kwh, boiler_kwh, stored_kwh),
        heat_pump_starts=round(pump_starts),
        boiler_starts=round(boiler_starts),
    )


def _totals(block: HybridBlock) -> tuple[float, ...]:
    pump, boiler = block.heat_pump, block.boiler
    bought_kwh = pump.electricity_kwh, boiler.gas_kwh
    return *bought_kwh, pump.heat_kwh, boiler.heat_kwh, block.stored_kwh, pump.starts, boiler.starts
