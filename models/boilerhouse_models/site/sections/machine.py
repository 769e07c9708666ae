"""What heat sources and chillers have in common."""

from collections.abc import Hashable, Mapping
from typing import ClassVar, Self

from pydantic import Field, model_validator

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.site.fields import Id, NonNegative, Positive, Section

PointKeys = Mapping[str, tuple[Quantity, ...]]
"""The keys that name a point, each with the quantities that fit there."""

MACHINE_POINTS: PointKeys = {
    "flow": (Quantity.STATE, Quantity.FLOW),
    "lockout": (Quantity.STATE,),
    "running": (Quantity.STATE, Quantity.SHARE, Quantity.RATIO),
}
MACHINE_ACTUATORS = {"enable": "switch", "pump": "switch"}


class Machine(Section):
    """Something that must not run without water flowing through it."""

    # A compressor is ruined without flow, so it never runs on the hope that there is some.
    needs_proven_flow: ClassVar[bool] = False

    max_kw: Positive
    min_on_s: float = Field(600.0, ge=0, le=14_400)
    min_off_s: float = Field(600.0, ge=0, le=14_400)
    enable: Id | None = None
    pump: Id | None = None
    flow: Id | None = None
    pump_run_on_s: NonNegative = 180.0
    lockout: Id | None = None
    running: Id | None = None

    @property
    def rotation_group(self) -> Hashable:
        """Machines for which this is equal take turns by run hours."""
        return type(self), self.max_kw

    @model_validator(mode="after")
    def _can_be_stopped(self) -> Self:
        if self.pump and not self.enable:
            raise ValueError("'pump' needs 'enable', the switch that stops the machine. Add it.")
        return self
