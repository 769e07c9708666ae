"""Runs EnergyPlus, and asks a controller for the supply temperature at every step."""

import json
import tempfile
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pyenergyplus.api import EnergyPlusAPI

from benchmarks.energyplus.building import ZONE, Objects, building
from benchmarks.energyplus.heating import heating
from benchmarks.energyplus.weather import EPW, Stretch
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.simulation.closed_loop import CYCLE_S
from boilerhouse_models.simulation.plants.weather import wander

# EnergyPlus repeats the first day until the walls settle. Meanwhile the valves hold the rooms, so
# that every controller starts from the same building.
_SETTLING = {"supply": 55.0, "valves": 20.5, "presence": 0.7, "appliances": 0.5}
_WIDE_OPEN_C = 60.0
_HOURS = (0, 6, 7, 9, 15, 18, 22, 24)
_HABITS = {
    "presence": (1.0, 1.0, 1.0, 0.35, 0.35, 0.9, 1.0, 1.0),
    "appliances": (0.25, 0.25, 0.7, 0.35, 0.35, 1.0, 0.7, 0.25),
}
# Each of `Sample`'s fields, with the factor to its unit.
_OUTPUTS = (
    ("Zone Mean Air Temperature", ZONE, 1.0),
    ("Site Outdoor Air Drybulb Temperature", "Environment", 1.0),
    ("Boiler Outlet Temperature", "boiler", 1.0),
    ("Boiler Inlet Temperature", "boiler", 1.0),
    ("Boiler Heating Rate", "boiler", 0.001),
    ("Boiler NaturalGas Rate", "boiler", 0.001),
)


class Sample(NamedTuple):
    """True means over a step; or, for a whole run, an array of them in each field."""

    room_c: Any
    outdoor_c: Any
    supply_c: Any
    return_c: Any
    heat_kw: Any
    gas_kw: Any


Control = Callable[[float, Sample], float]
"""From the time and the step that has just ended, to the supply setpoint."""


def simulate(stretch: Stretch, control: Control) -> Sample:
    api = EnergyPlusAPI()
    state, exchange = api.state_manager.new_state(), api.exchange
    samples: list[Sample] = []
    failures: list[BaseException] = []
    sensors: list[tuple[int, float]] = []
    schedules: dict[str, int] = {}

    def step() -> None:
        if not sensors:
            sensors.extend((exchange.get_variable_handle(state, n, k), f) for n, k, f in _OUTPUTS)
            for name in _SETTLING:
                handle = exchange.get_actuator_handle
                schedules[name] = handle(state, "Schedule:Constant", "Schedule Value", name)
        samples.append(Sample(*(exchange.get_variable_value(state, h) * f for h, f in sensors)))
        now_s = stretch.start_s + len(samples) * CYCLE_S
        values = {"supply": control(now_s, samples[-1]), "valves": _WIDE_OPEN_C}
        for name, value in (values | _use(now_s - stretch.start_s, now_s)).items():
            exchange.set_actuator_value(state, schedules[name], value)

    def guarded(_: object) -> None:
        if failures or exchange.warmup_flag(state) or not exchange.api_data_fully_ready(state):
            return
        try:
            step()
        except BaseException as failure:  # It cannot pass through the C library.
            failures.append(failure)
            api.runtime.stop_simulation(state)

    for name, key, _ in _OUTPUTS:
        exchange.request_variable(state, name, key)
    api.runtime.set_console_output_status(state, False)
    api.runtime.callback_end_zone_timestep_after_zone_reporting(state, guarded)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "block.epJSON")
        model.write_text(json.dumps(building() | heating() | _settings(stretch)))
        status = api.runtime.run_energyplus(state, ["-w", str(EPW), "-d", folder, str(model)])
        api.state_manager.delete_state(state)
        api.runtime.clear_callbacks()
        messages = Path(folder, "eplusout.err").read_text()
    if failures:
        raise failures[0]
    if status or "** Severe" in messages or len(samples) != stretch.days * DAY_S / CYCLE_S:
        raise RuntimeError(f"EnergyPlus failed after {len(samples)} steps:\n{messages}")
    return Sample(*np.transpose(samples))


def _use(since_midnight_s: float, now_s: float) -> dict[str, float]:
    """No two days are alike, so that a learned daily profile is never exact."""
    hour = since_midnight_s / HOUR_S % 24
    return {
        name: float(np.interp(hour, _HOURS, shares)) * (1 + 0.5 * wander(0, name, now_s / 7200))
        for name, shares in _HABITS.items()
    }


def _settings(stretch: Stretch) -> Objects:
    days = {"begin": stretch.start, "end": stretch.start + timedelta(days=stretch.days - 1)}
    period: dict[str, Any] = {"use_weather_file_daylight_saving_period": "No"}
    for edge, day in days.items():
        period |= {f"{edge}_month": day.month, f"{edge}_day_of_month": day.day}
        period[f"{edge}_year"] = day.year
    constants = _SETTLING | {"always": 1.0, "activity": 100.0}
    return {
        "Timestep": {"step": {"number_of_timesteps_per_hour": round(HOUR_S / CYCLE_S)}},
        # One plant step to a zone step, so that the rates that are read hold for all of it.
        "ConvergenceLimits": {"limits": {"minimum_system_timestep": round(CYCLE_S / 60)}},
        "RunPeriod": {"stretch": period},
        "Schedule:Constant": {name: {"hourly_value": value} for name, value in constants.items()},
    }
