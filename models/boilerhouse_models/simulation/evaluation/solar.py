"""The pumped schemes, and ways to reheat, on the simulated solar house."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from multiprocessing.pool import Pool
from typing import Any

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController
from boilerhouse_models.control.boiler_room.plan_inputs import gather
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.planner import make_plan
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.simulation.evaluation.climate import Climate
from boilerhouse_models.simulation.plants.solar.devices import SolarDevices
from boilerhouse_models.site.schema import Site

FIRST_OF_APRIL, SUMMER_DAYS = 90, 183
_STEP_S, _NIGHT_STEP_S = 60.0, 300.0
_FORECAST_EVERY_S = 3 * HOUR_S
_HOLD_S = 1800.0
_NO_STORE = dict.fromkeys(("store", "store_valve"))
_NO_BYPASS = _NO_STORE | dict.fromkeys(("node", "bypass_valve", "tank_valve"))
_PLAIN = {"speed": None, "collector_cooling": False, "meter": None}
SCHEMES: Mapping[str, Mapping[str, Any]] = {
    "thermostat": _NO_BYPASS,
    "differential": _NO_BYPASS,
    "bypass": _NO_STORE | {"node": None},
    "three_sensor": _NO_STORE,
    "two_level": {},
}
REHEATS: Mapping[str, Mapping[str, Any]] = {
    "thermostat": {"solar": None},
    "low_thermostat": {"solar": None, "max_c": 53.0},
    "solar_aware": {},
}


@dataclass(frozen=True)
class Run:
    """Without `reheat`, a plain thermostat in the plant itself reheats the tank."""

    site: Site
    climate: Climate
    seed: int
    days: int
    scheme: str
    reheat: str | None = None


def with_scheme(site: Site, scheme: str, **keys: Any) -> Site:
    """The example site, with the parts of that scheme alone."""
    changes = _PLAIN | {"scheme": scheme, **SCHEMES[scheme]} | keys
    loop = site.solar["roof"].model_copy(update=changes)
    used = {loop.pump, loop.speed, *loop.valves, "reheat_pump"}
    actuators = {name: each for name, each in site.actuators.items() if name in used}
    return site.model_copy(update={"solar": {"roof": loop}, "actuators": actuators})


class SolarSimulation:
    """The house under the real controllers and gate, a minute at a time."""

    def __init__(self, site: Site, devices: SolarDevices) -> None:
        self.devices, self.house = devices, devices.house
        room = (
            BoilerRoomController(site, lambda *now: make_plan(gather(*now), None))
            if site.hot_water
            else None
        )
        self.controllers = Controllers(site, room)
        self.house.settings.tank_valve = not site.solar["roof"].tank_valve
        self.misread: Callable[[dict[str, float]], dict[str, float]] = dict

    def step(self) -> dict[str, float]:
        """Returns the readings that it went by."""
        house, values = self.house, self.misread(self.devices.readings())
        for command in self.controllers.step(values, house.time_s):
            self.devices.obey(command.topic, command.payload)
        if not self.controllers.controller:
            house.settings.reheat_pump = values["tank_upper"] < (
                60 if house.settings.reheat_pump else 50
            )
        at_rest = not (
            house.sun_w_m2
            or self.controllers.solar_states["roof"].path
            or house.settings.reheat_pump
        )
        house.advance_to(house.time_s + (_NIGHT_STEP_S if at_rest else _STEP_S))
        return values


def run_house(run: Run) -> dict[str, float]:
    site = with_scheme(run.site, run.scheme)
    if run.reheat:
        heater = site.hot_water["tank"].model_copy(update=REHEATS[run.reheat])
        site = site.model_copy(update={"hot_water": {"tank": heater}})
    else:
        actuators = {name: each for name, each in site.actuators.items() if name != "reheat_pump"}
        site = site.model_copy(update={"hot_water": {}, "actuators": actuators})
    start_s = run.climate.first_midnight_s
    simulated = SolarSimulation(
        site, SolarDevices(start_s, site.timezone, run.seed, run.climate.at)
    )
    house, hot_since_s, disinfected_s, longest_s = simulated.house, start_s, start_s, 0.0
    while (now_s := house.time_s) < start_s + run.days * DAY_S:
        if run.reheat and now_s % _FORECAST_EVERY_S < _STEP_S:
            simulated.controllers.models_and_forecasts = ModelsAndForecasts(
                weather=run.climate.forecast(now_s, run.seed)
            )
        simulated.step()
        # Judged by the water itself, and not by what the controller believes.
        hot_since_s = hot_since_s if house.tank.layers_c[7] >= 64.8 else now_s
        disinfected_s = now_s if now_s - hot_since_s >= _HOLD_S else disinfected_s
        longest_s = max(longest_s, now_s - disinfected_s)
    counts, tank = house.counts, house.tank
    if run.reheat:
        return {
            "fuel_kwh": round(tank.fuel_kwh, 1),
            "yield_kwh": round(counts.to_tank_kwh - counts.from_tank_kwh, 1),
            "cold_draws": tank.cold_draws,
            "draws": tank.draws,
            "reheats": tank.reheats,
            "days_between_disinfections": round(longest_s / DAY_S, 1),
        }
    return {
        "yield_kwh": round(counts.to_tank_kwh - counts.from_tank_kwh + counts.to_store_kwh, 1),
        "store_kwh": round(counts.to_store_kwh, 1),
        "lost_from_tank_kwh": round(counts.from_tank_kwh, 1),
        "fuel_kwh": round(tank.fuel_kwh, 1),
        "pump_hours": round(counts.pump_hours, 1),
        "starts": counts.pump_starts,
    }


def compare_solar(
    site: Site,
    climate: Climate,
    seed: int,
    pool: Pool,
    on_progress: Callable[[float], None],
) -> tuple[dict[str, dict[str, float]], dict[str, dict[str, float]]]:
    """From 1 April: the schemes, and for the summer's part of that the ways to reheat."""
    days = climate.days
    runs = [
        Run(site, climate, seed, min(days, SUMMER_DAYS), "differential", way) for way in REHEATS
    ]
    runs += [Run(site, climate, seed, days, scheme) for scheme in SCHEMES]
    results = []
    for result in pool.imap(run_house, runs):
        results.append(result)
        on_progress(len(results) / len(runs))
    reheats, schemes = results[: len(REHEATS)], results[len(REHEATS) :]
    return dict(zip(SCHEMES, schemes, strict=True)), dict(zip(REHEATS, reheats, strict=True))
