"""What the service asks of each kind of bus."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from importlib import import_module
from typing import ClassVar

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.bus_units import BusUnit
from boilerhouse_models.site.sections.buses import BusTarget, FieldBus
from boilerhouse_models.telemetry.decoding.bus_messages import Values


class NoAnswerError(BoilerhouseError):
    """One device gave no usable answer. Its text is a clause, such as "no answer within 1 s"."""


class LinkError(BoilerhouseError):
    """The port or the connection failed, so no device can answer. Its text is a clause."""


class RefusedError(BoilerhouseError):
    """The device answered, and did not take a write. Its text is a clause."""


@dataclass(frozen=True)
class Answer:
    """`values` has every point of the device. Each warning is a clause, and raises an alarm."""

    values: Values
    warnings: tuple[str, ...] = ()
    # All that a meter holds, as a label and a text each. Only `read_all` gives them.
    records: tuple[tuple[str, str], ...] = ()


class Driver(ABC):
    """One thread makes all its calls, so they may block. It opens its link when it needs it."""

    # Whether devices may run on batteries. Neither a restart nor a failure then hurries a poll.
    is_rationed: ClassVar[bool] = False

    def __init__(self, bus: FieldBus) -> None:
        self.bus = bus
        # By a unit's topic, the number of the meter that answered its last poll.
        self.meter_ids: dict[str, str] = {}

    @abstractmethod
    def read(self, unit: BusUnit) -> Answer:
        """Never changes a setting. Raises `NoAnswerError` or `LinkError`."""

    @abstractmethod
    def close(self) -> None:
        """Closes the link, if it is open."""

    def read_all(self, unit: BusUnit) -> Answer:
        """As `read`, with whatever else the device offers, for a person to see."""
        return self.read(unit)

    def holds(self, target: BusTarget, value: float) -> bool:
        """Whether the device has this value now. Raises as `write` does."""
        raise RefusedError("this bus is only read")

    def write(self, target: BusTarget, value: float) -> None:
        """Raises `RefusedError`, `NoAnswerError` or `LinkError`."""
        raise RefusedError("this bus is only read")


def driver_for(bus: FieldBus) -> Driver:
    """Imports only the library that the site needs."""
    module = import_module(f"boilerhouse.fieldbus.{bus.protocol}.driver")
    driver: Driver = getattr(module, f"{bus.protocol.capitalize()}Driver")(bus)
    return driver
