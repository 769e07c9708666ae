"""Zones that are heated through their installed controller, and what its actuator's values mean."""

from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.zones import SteerBy, Zone

# With no reading and no `safe`, the controller is told of weather that keeps the heat on.
_ASSUMED_OUTDOOR_C = 0.0


@dataclass(frozen=True)
class Steered:
    """`name` is the actuator's."""

    zone: Zone
    by: SteerBy
    name: str
    actuator: Number

    @property
    def sign(self) -> float:
        """The direction of more heat. A lower outdoor temperature heats more."""
        return -1.0 if self.by == "outdoor" else 1.0

    @property
    def warmest(self) -> float:
        return self.actuator.max if self.sign > 0 else self.actuator.min

    @property
    def coolest(self) -> float:
        return self.actuator.min if self.sign > 0 else self.actuator.max

    def own(self, values: Mapping[str, float]) -> float:
        """The value at which the controller does what it would do without Boilerhouse."""
        unset = {
            "outdoor": _ASSUMED_OUTDOOR_C,
            "curve_shift": 0.0,
            "room_setpoint": self.zone.comfort_c,
        }
        value = unset[self.by] if self.actuator.safe is None else self.actuator.safe
        if self.by == "outdoor":
            value = values.get(self.zone.outdoor, value)
        return min(max(value, self.actuator.min), self.actuator.max)


def steered_zones(site: Site) -> dict[str, Steered]:
    """By zone."""
    return {
        name: Steered(zone, zone.steer.by, zone.steer.actuator, actuator)
        for name, zone in site.zones.items()
        if zone.steer and isinstance(actuator := site.actuators.get(zone.steer.actuator), Number)
    }
