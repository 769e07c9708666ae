"""A building's fabric and heating, stepped together under a controller."""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self

from tests.support.buildings.description import STEP_S, STEPS_A_DAY, Building
from tests.support.buildings.heating import Heating
from tests.support.buildings.quick_fabric import QuickFabric
from tests.support.buildings.weather import Weather, invented_weather


class Sample(NamedTuple):
    """The truth about the step that ends at `time_s`."""

    time_s: float
    rooms_c: list[float]
    outdoor_c: float
    sun_w_m2: float
    setpoint_c: float
    supply_c: float
    return_c: float
    heat_kw: float
    fuel_kw: float
    given_kw: list[float]
    emitters_kwh: float


Control = Callable[[Sample], float]


class Plant:
    def __init__(self, building: Building, weather: Weather | None = None, fabric=QuickFabric):
        self.building, self.weather = building, weather or invented_weather(building.climate)
        self.heating = Heating(building)
        self.fabric = fabric(building, self.weather, self.heating.emitters[0].radiant_share)
        self._step, self._rooms_c = 0, [21.0] * len(building.rooms)
        self.last = self._advance(35.0)

    def run(self, control: Control, days: float) -> list[Sample]:
        """Goes on from where the last run ended. Whole days end at midnight."""
        end, samples = self._step + round(days * STEPS_A_DAY) - (self._step == 1), []
        while self._step < end:
            self.last = self._advance(control(self.last))
            samples.append(self.last)
        return samples

    @contextmanager
    def branch(self) -> Iterator[Self]:
        """A copy to try something on, which leaves this plant where it is."""
        twin = copy.copy(self)
        twin.heating = copy.deepcopy(self.heating)
        with self.fabric.branch() as twin.fabric:
            yield twin

    def _advance(self, setpoint_c: float) -> Sample:
        *water, given_kw = self.heating.step(setpoint_c, self._rooms_c)
        self._rooms_c = self.fabric.step(given_kw)
        self._step += 1
        step, weather = self._step, self.weather
        outside = weather.outdoor_c[step], weather.sun_w_m2[step]
        time_s, stored_kwh = weather.start_s + step * STEP_S, self.heating.stored_kwh()
        return Sample(time_s, self._rooms_c, *outside, setpoint_c, *water, given_kw, stored_kwh)
