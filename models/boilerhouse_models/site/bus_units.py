"""The devices on field buses, and the internal topics that stand for them on the broker.

The fieldbus service publishes what it reads and writes what the gate publishes. So to every other
part, a point or an actuator on a bus is one with a topic.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.site.fields import TOPIC_ROOT
from boilerhouse_models.site.sections.buses import FieldBus
from boilerhouse_models.site.sections.points_and_actuators import Actuator, Point

# One poll may go missing.
_AGE_OVER_INTERVAL = 2.5


@dataclass(frozen=True)
class BusUnit:
    """One device on a bus, whose points are read together. `name` stands in its alarms."""

    name: str
    bus: str
    address: int | None
    secondary_address: str | None
    every_s: float
    points: Mapping[str, Point]

    @property
    def topic(self) -> str:
        return next(iter(self.points.values())).topic or ""

    @property
    def label(self) -> str:
        return f"address {self.secondary_address or self.address} on bus '{self.bus}'"


def bus_units(buses: Mapping[str, FieldBus], points: Mapping[str, Point]) -> list[BusUnit]:
    grouped: dict[tuple[str, int | None, str | None], dict[str, Point]] = {}
    for name, point in points.items():
        if point.bus and point.bus in buses:
            grouped.setdefault((point.bus, point.address, point.secondary_address), {})[name] = (
                point
            )
    units = []
    for (bus, address, secondary), own in grouped.items():
        names = filter(None, (point.gateway or point.device for point in own.values()))
        intervals_s = filter(None, (point.every_s for point in own.values()))
        name = next(names, f"{bus[:47]}-{secondary or address}")
        every_s = min(intervals_s, default=buses[bus].every_s)
        units.append(BusUnit(name, bus, address, secondary, every_s, own))
    return units


def points_with_topics(
    site_id: str, buses: Mapping[str, FieldBus], points: dict[str, Point]
) -> dict[str, Point]:
    changed = {}
    for unit in bus_units(buses, points):
        topic = f"{TOPIC_ROOT}/_/{site_id}/read/{unit.bus}/{unit.secondary_address or unit.address}"
        for name, point in unit.points.items():
            usual = {
                "max_age_s": max(point.max_age_s, _AGE_OVER_INTERVAL * unit.every_s),
                "power_on_check": False,
                "gateway": unit.name,
            }
            keys = {key: v for key, v in usual.items() if key not in point.model_fields_set}
            keys |= {"topic": topic, "path": f"/values/{name}", "time_path": "/time"}
            changed[name] = point.model_copy(update=keys)
    return points | changed


def actuator_with_topic(site_id: str, actuator: Actuator) -> Actuator:
    """The topic names the register, so that a changed site file lets go of the old one."""
    if not actuator.bus:
        return actuator
    place = (actuator.bus, actuator.address, actuator.table, actuator.first_register)
    topic = "/".join(map(str, (TOPIC_ROOT, "_", site_id, "write", *place)))
    return actuator.model_copy(update={"topic": topic})
