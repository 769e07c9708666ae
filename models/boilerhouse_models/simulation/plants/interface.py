"""A simulated plant, as controllers and evaluations see it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import tzinfo
from typing import Protocol

from boilerhouse_models.simulation.plants.rooms import Room
from boilerhouse_models.simulation.plants.weather import WeatherAt

Message = tuple[str, str]
DEAD_MAN_S = 600.0


class SimulatedPlant(Protocol):
    @property
    def time_s(self) -> float: ...

    @property
    def command_topics(self) -> Sequence[str]: ...

    @property
    def sensed_rooms(self) -> Mapping[str, Sequence[Room]]:
        """By zone, the rooms that have a sensor."""
        ...

    @property
    def loss_kw_per_k(self) -> Mapping[str, float]: ...

    @property
    def fuel_kwh(self) -> float: ...

    @property
    def starts(self) -> int: ...

    def advance_to(self, time_s: float) -> None: ...

    def telemetry(self) -> list[Message]: ...

    def command(self, topic: str, payload: str) -> list[Message]:
        """Obeys a command and returns the device's answer. An invalid one is ignored."""
        ...


PlantFactory = Callable[[float, tzinfo, int, WeatherAt], SimulatedPlant]
"""Takes the start, the time zone, a seed and the weather."""
