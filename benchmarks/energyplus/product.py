"""Boilerhouse's decoder, controller and gate on the EnergyPlus block: rows `design` and `mpc`."""

import random
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np

from benchmarks.energyplus import weather
from benchmarks.energyplus.building import ZONE
from benchmarks.energyplus.plant import Sample, simulate
from benchmarks.energyplus.weather import SCHOOLING, TRIAL, Stretch
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.boiler_room.controller import (
    BoilerRoomController,
    Planner,
    optimising,
)
from boilerhouse_models.control.building.fit_result import Learned
from boilerhouse_models.control.building.learning import learn
from boilerhouse_models.control.building.zone_history import read_record
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.optimiser import Optimiser
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.evaluation.heating_curves import by_rule
from boilerhouse_models.simulation.plants.interface import Message, SimulatedPlant
from boilerhouse_models.site.parser import parse_site

SITE, _ = parse_site(Path(__file__).with_name("site.yaml").read_bytes(), {})
_SEED = 1
# Generous, so that a busy computer does not change the result.
_TIME_LIMIT_S = 60.0


class _Devices:
    """What a `ClosedLoop` uses of a plant. EnergyPlus keeps the time, and calls in."""

    def __init__(self) -> None:
        self.time_s, self.setpoint_c = 0.0, 20.0
        self._messages: list[Message] = []
        self._random = random.Random(_SEED)

    def measure(self, now_s: float, true: Sample) -> None:
        noise = self._random.gauss
        values = {
            "room": true.room_c + noise(0, 0.05),
            "outdoor": true.outdoor_c + noise(0, 0.2),
            "supply": true.supply_c + noise(0, 0.2),
            "heat": true.heat_kw * noise(1, 0.02),
            "irradiance": weather.sun_w_m2(np.array(now_s)) * noise(1, 0.05),
        }
        self.time_s = now_s
        self._messages = [(topic, f"{value:.1f}") for topic, value in values.items()]

    def telemetry(self) -> list[Message]:
        return self._messages

    def command(self, _topic: str, payload: str) -> list[Message]:
        self.setpoint_c = float(payload)
        return []

    def advance_to(self, _time_s: float) -> None:
        """EnergyPlus does so once the cycle has returned."""


class _Installation:
    def __init__(self, planner: Planner, models_and_forecasts: ModelsAndForecasts) -> None:
        self._devices = _Devices()
        controller = BoilerRoomController(SITE, planner)
        self.loop = ClosedLoop(SITE, cast(SimulatedPlant, self._devices), controller, logged=True)
        self.loop.models_and_forecasts = models_and_forecasts
        self.fallback_cycles = 0

    def run(self, stretch: Stretch) -> Sample:
        return simulate(stretch, self._cycle)

    def _cycle(self, now_s: float, true: Sample) -> float:
        loop = self.loop
        if now_s % HOUR_S == 0:
            loop.models_and_forecasts = replace(
                loop.models_and_forecasts, weather=weather.forecast(now_s, _SEED)
            )
        self._devices.measure(now_s, true)
        loop.cycle()
        assert loop.state.plan
        self.fallback_cycles += loop.state.plan.zones[ZONE].fallback
        return self._devices.setpoint_c


def run_design() -> Sample:
    return _Installation(by_rule(), ModelsAndForecasts()).run(TRIAL)


def schooled() -> Learned:
    """From the sensors' log of two earlier weeks on the design curve."""
    installation, zone = _Installation(by_rule(), ModelsAndForecasts()), SITE.zones[ZONE]
    installation.run(SCHOOLING)
    logs = installation.loop.readings, installation.loop.commands
    record = read_record(zone, SITE.timezone, *logs, SCHOOLING.settled_s, SCHOOLING.end_s)
    trial = learn(zone, record, None, SCHOOLING.end_s)
    if trial.objection:
        raise RuntimeError(f"The learned model was refused: {trial.objection}.")
    return trial.learned


def run_mpc(learned: Learned) -> tuple[Sample, int]:
    """The run, and the number of cycles in which it fell back on the heating curve."""
    models_and_forecasts = ModelsAndForecasts(zone_models={ZONE: learned.model})
    installation = _Installation(optimising(Optimiser(_TIME_LIMIT_S)), models_and_forecasts)
    return installation.run(TRIAL), installation.fallback_cycles
