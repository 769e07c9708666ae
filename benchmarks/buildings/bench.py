"""One building, brought through its history under the old curve, and its cached yardstick."""

import copy
import hashlib
import os
import pickle
from functools import cached_property
from pathlib import Path

from benchmarks.buildings.energyplus import EnergyPlusFabric, typical_weather
from benchmarks.buildings.frontier import tuned
from benchmarks.buildings.score import LEAD_IN_STEPS, as_trace
from tests.support.buildings.catalogue import QUICK
from tests.support.buildings.description import Building
from tests.support.buildings.installed import InstalledController
from tests.support.buildings.plant import Control, Plant, Sample

RUN_IN_DAYS, HISTORY_DAYS, SCORED_DAYS = 4, 18, 7
# Raise it after a change to the thermostat or its search. A changed plant changes the history.
_YARDSTICK_VERSION = 1


def cache_path(name: str, *contents: object) -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = home / "boilerhouse-buildings"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / f"{name}-{hashlib.sha256(repr(contents).encode()).hexdigest()[:12]}"


class Bench:
    def __init__(self, building: Building) -> None:
        self.building, self._installed = building, InstalledController(building)
        if building.name in QUICK:
            self.plant = Plant(building)
        else:
            self.plant = Plant(building, typical_weather(building.climate), EnergyPlusFabric)
        self.plant.run(self._installed, RUN_IN_DAYS)
        self.history = self.plant.run(self._installed, HISTORY_DAYS)

    def installed(self) -> InstalledController:
        """As it stands at the end of the history."""
        return copy.deepcopy(self._installed)

    def trial(self, control: Control, days: int = SCORED_DAYS) -> Sample:
        with self.plant.branch() as plant:
            return as_trace(self.history[-LEAD_IN_STEPS:] + plant.run(control, days))

    @cached_property
    def yardstick(self) -> tuple[Sample, list[tuple[dict[str, float], Sample]]]:
        """The old curve's run, and the thermostat's tunings with theirs."""
        burned_kw = round(sum(sample.fuel_kw for sample in self.history), 1)
        key = self.building, burned_kw, SCORED_DAYS, _YARDSTICK_VERSION
        path = cache_path(f"{self.building.name}-yardstick", *key)
        if not path.exists():
            old = self.trial(self.installed())
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_bytes(pickle.dumps((old, tuned(self.plant, self.trial, old))))
            draft.replace(path)
        return pickle.loads(path.read_bytes())

    def close(self) -> None:
        self.plant.fabric.close()
