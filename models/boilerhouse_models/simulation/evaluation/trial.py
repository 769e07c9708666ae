"""One controller through one stretch of weather, and its score."""

from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.simulation.closed_loop import CYCLE_S, ClosedLoop
from boilerhouse_models.simulation.evaluation.climate import START_S, Climate
from boilerhouse_models.simulation.plants.interface import PlantFactory, SimulatedPlant
from boilerhouse_models.site.schema import Site


@dataclass(frozen=True)
class Scenario:
    site: Site
    factory: PlantFactory
    climate: Climate
    seed: int

    @property
    def site_on_curves(self) -> Site:
        zones = {
            name: z.model_copy(update={"control": "curve"}) for name, z in self.site.zones.items()
        }
        return self.site.model_copy(update={"zones": zones})

    def new_simulation(self) -> SimulatedPlant:
        return self.factory(START_S, self.site.timezone, self.seed, self.climate.at)


@dataclass
class Outcome:
    """Discomfort is how far and long a zone's true mean lies below its target.

    The lists hold a value for each step from the start; fuel and discomfort are running totals.
    """

    fuel_kwh: list[float] = field(default_factory=list)
    zone_discomfort_kh: dict[str, list[float]] = field(default_factory=dict)
    room_c: dict[str, list[float]] = field(default_factory=dict)
    starts: int = 0
    # How far the supply that is asked for moves, as a mean over the zones.
    travel_k: float = 0.0
    solve_times_s: list[float] = field(default_factory=list)
    failed_plans: int = 0

    @property
    def discomfort_kh(self) -> float:
        return fmean(totals[-1] for totals in self.zone_discomfort_kh.values())


def run_trial(
    scenario: Scenario, loop: ClosedLoop, before_step: Callable[[Outcome], None] = lambda _: None
) -> Outcome:
    simulation, site, climate = loop.simulation, scenario.site, scenario.climate
    rooms = simulation.sensed_rooms
    outcome = Outcome([], {name: [] for name in rooms}, {name: [] for name in rooms})
    totals_kh, fuel_before_kwh, starts_before = dict.fromkeys(rooms, 0.0), 0.0, 0
    asked_c: dict[str, float] = {}
    while simulation.time_s < climate.end_s:
        before_step(outcome)
        scored = simulation.time_s >= climate.scored_s
        for _ in range(round(STEP_S / CYCLE_S)):
            middle_s = simulation.time_s + CYCLE_S / 2
            loop.run_until(simulation.time_s + CYCLE_S)
            for name in rooms if scored else ():
                wanted_c = target_c(site.zones[name], middle_s, site.timezone)
                cold_k = max(wanted_c - fmean(room.air_c for room in rooms[name]), 0.0)
                totals_kh[name] += cold_k * CYCLE_S / HOUR_S
        if not scored:
            fuel_before_kwh, starts_before = simulation.fuel_kwh, simulation.starts
        outcome.fuel_kwh.append(simulation.fuel_kwh - fuel_before_kwh)
        if plan := loop.state.plan:
            step = plan.step_at(simulation.time_s - CYCLE_S)
            for name in rooms:
                steps = plan.zones[name].steps
                supply_c = steps[min(step, len(steps) - 1)].supply_c
                outcome.travel_k += (
                    scored * abs(supply_c - asked_c.get(name, supply_c)) / len(rooms)
                )
                asked_c[name] = supply_c
        outcome.failed_plans += bool(loop.state.plan and loop.state.plan.fault)
        for name in rooms:
            outcome.zone_discomfort_kh[name].append(totals_kh[name])
            outcome.room_c[name].append(fmean(room.air_c for room in rooms[name]))
    outcome.starts = simulation.starts - starts_before
    return outcome
