"""The one interface of everything that heats the header: what it gives, how hot, at what cost.

The rest of the product reads `Site.heat_sources`. A new kind of source is a subclass, and a section
of `Site` that `heat_source_sections` names. It is commanded by `enable`, `setpoint` and `pump`
unless it has a driver in `control/boiler_room/source_drivers.py`.
"""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Annotated, ClassVar, NamedTuple

from pydantic import Field

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.fields import Id, NonNegative
from boilerhouse_models.site.sections.machine import (
    MACHINE_ACTUATORS,
    MACHINE_POINTS,
    Machine,
    PointKeys,
)


class OperatingPoint(NamedTuple):
    """`source_c` is the temperature at the source's `source_point`, or None if that is unknown."""

    supply_c: float
    return_c: float
    source_c: float | None = None


class HeatSource(Machine):
    """`max_kw` is its rating. What it can give at given temperatures is `capacity_kw`."""

    # Its alarms' ids and the sender of its requests begin with this.
    kind: ClassVar[str]
    uses_electricity: ClassVar[bool] = False
    point_keys: ClassVar[PointKeys] = {
        **MACHINE_POINTS,
        "temperature": (Quantity.TEMPERATURE,),
        "return": (Quantity.TEMPERATURE,),
    }
    diagnostics_point_keys: ClassVar[PointKeys] = {
        "heat": (Quantity.POWER, Quantity.ENERGY),
        "fuel": (Quantity.POWER, Quantity.ENERGY, Quantity.VOLUME),
    }
    actuator_keys: ClassVar[Mapping[str, str]] = MACHINE_ACTUATORS | {"setpoint": "number"}

    min_kw: NonNegative | None = None
    price: Id | None = None
    start_cost: Annotated[Decimal, Field(ge=0, le=1_000_000)] | None = None
    temperature: Id | None = None
    return_point: Id | None = Field(None, alias="return")
    setpoint: Id | None = None
    heat: Id | None = None
    fuel: Id | None = None

    # What it can give.

    def capacity_kw(self, at: OperatingPoint) -> float:
        """Zero where it cannot run."""
        return self.max_kw if at.supply_c <= self.highest_setpoint_c else 0.0

    @property
    def lowest_kw(self) -> float:
        return self.min_kw or 0.0

    # At what temperature.

    @property
    @abstractmethod
    def limit_c(self) -> float:
        """The water temperature at which the gate stops it."""

    @property
    @abstractmethod
    def highest_setpoint_c(self) -> float:
        """The hottest water that it is asked for, far enough below `limit_c` not to trip."""

    @property
    def lowest_c(self) -> float:
        """The coolest water that it may make while it runs."""
        return 0.0

    def reachable_c(self, wanted_c: float) -> float:
        return min(max(wanted_c, self.lowest_c), self.highest_setpoint_c)

    # At what cost. Energy is what is bought at `price`.

    @abstractmethod
    def efficiency_at(self, at: OperatingPoint) -> float:
        """Heat over energy bought, above zero: an efficiency or a COP."""

    @property
    @abstractmethod
    def seasonal_efficiency(self) -> float:
        """The same over a year, for estimates that know no temperatures."""

    @property
    def efficiency_loss_per_k(self) -> float:
        """The share of its efficiency that each kelvin of a warmer return costs."""
        return 0.0

    @property
    def running_loss_kw(self) -> float:
        """The heat that it loses while it runs, whatever its output."""
        return 0.0

    @property
    def default_start_kwh(self) -> float:
        """The losses and wear of a start, as energy bought, where there is no `start_cost`."""
        return 0.0

    # Its points and actuators, beyond the fields above.

    @property
    def source_point(self) -> str | None:
        """The point with the temperature of the air, brine or water that it takes heat from."""
        return None

    @property
    def output_actuators(self) -> tuple[str, ...]:
        """Those that set its output directly."""
        return ()

    @property
    def shown_temperatures(self) -> tuple[str | None, ...]:
        return self.temperature, self.return_point, self.source_point

    @property
    def shown_switches(self) -> tuple[str | None, ...]:
        return self.enable, self.pump

    @property
    def is_commanded(self) -> bool:
        return bool(self.enable or self.setpoint)

    @property
    def noun(self) -> str:
        """What messages call it."""
        return self.kind.replace("_", " ")

    @property
    def symbol(self) -> str:
        """What the plant's schematic draws for it."""
        return self.kind

    @property
    def rotation_group(self) -> Hashable:
        return super().rotation_group, self.price, self.seasonal_efficiency


def hottest_supply_c(sources: Iterable[HeatSource]) -> float:
    """A call for more is cut to this, so that it does not rule out every source."""
    return max(source.highest_setpoint_c for source in sources)
