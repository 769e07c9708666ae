"""What a building is made of, how it is heated, and what its residents ask for."""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

STEP_S, HOUR_S, DAY_S = 300, 3600, 86400
STEP_H, STEPS_A_DAY = STEP_S / HOUR_S, DAY_S // STEP_S
COMFORT_C, SETBACK_C, COMFORT_FROM_H, COMFORT_TO_H = 21.0, 18.0, 6, 22
STOREY_M, GROUND_C, FURNITURE_FACTOR = 2.7, 12.0, 6.0
AIR_J_M3_K = 1200.0
SIDES = ("south", "east", "north", "west")


@dataclass(frozen=True)
class Layer:
    thickness_m: float
    conductivity_w_m_k: float
    density_kg_m3: float
    heat_j_kg_k: float = 900.0


Layers = tuple[Layer, ...]
"""From the outside in."""


def resistance_m2_k_w(layers: Layers) -> float:
    return sum(layer.thickness_m / layer.conductivity_w_m_k for layer in layers)


def capacity_j_m2_k(layers: Layers) -> float:
    return sum(layer.thickness_m * layer.density_kg_m3 * layer.heat_j_kg_k for layer in layers)


def inside_insulation(layers: Layers) -> Layers:
    insulating = [index for index, layer in enumerate(layers) if layer.conductivity_w_m_k < 0.06]
    return layers[max(insulating, default=-1) + 1 :]


@dataclass(frozen=True)
class Construction:
    """`partition` and `slab` have rooms on both sides, and give the half that faces one."""

    wall: Layers
    roof: Layers
    floor: Layers
    partition: Layers
    slab: Layers
    window_w_m2_k: float
    air_changes_h: float
    solar_gain: float = 0.5


@dataclass(frozen=True)
class Room:
    """A house or a flat, as one square thermal zone. Each lies on top of the one before."""

    name: str
    floor_m2: float
    glazing: tuple[tuple[str, float], ...]
    """Each outside wall, with the share of it that is window."""
    emitter_size: float = 1.25
    """The emitter's rating over the design heat loss."""
    valve_c: float | None = None
    """A thermostatic valve is wide open 1 K below this, and shut 1 K above."""

    @property
    def wall_m2(self) -> float:
        return self.floor_m2**0.5 * STOREY_M

    @property
    def air_j_k(self) -> float:
        return self.floor_m2 * STOREY_M * AIR_J_M3_K


@dataclass(frozen=True)
class Climate:
    name: str
    utc_offset_h: int
    design_outdoor_c: float
    first_day: tuple[int, int]

    @property
    def start(self) -> datetime:
        zone = timezone(timedelta(hours=self.utc_offset_h))
        return datetime(2026, *self.first_day, tzinfo=zone)

    def hour(self, time_s: float) -> float:
        return (time_s / HOUR_S + self.utc_offset_h) % 24


@dataclass(frozen=True)
class Building:
    name: str
    climate: Climate
    construction: Construction
    rooms: tuple[Room, ...]
    design_supply_c: float
    design_return_c: float
    old_supply_c: float
    """Where the heating curve found on site ends, at the design outdoor temperature."""
    screed_m: float = 0.0
    """The thickness of a heated floor. Without one there are radiators."""
    damping_h: float = 2.0
    """How slowly the installed controller follows the outdoor temperature."""

    @property
    def has_valves(self) -> bool:
        return any(room.valve_c for room in self.rooms)

    @property
    def max_supply_c(self) -> float:
        return self.design_supply_c + (7 if self.screed_m else 5)

    @property
    def boiler_kw(self) -> float:
        return round(1.3 * sum(map(self.emitter_kw, self.rooms)))

    def envelope(self, room: Room) -> list[tuple[Layers, float]]:
        """The opaque surfaces that face the weather or the ground, with their areas."""
        made = self.construction
        walls = [(made.wall, room.wall_m2 * sum(1 - share for _, share in room.glazing))]
        roof = [(made.roof, room.floor_m2)] if room == self.rooms[-1] else []
        return walls + roof + ([(made.floor, room.floor_m2)] if room == self.rooms[0] else [])

    def inner_surfaces(self, room: Room) -> list[tuple[Layers, float]]:
        slabs = (room != self.rooms[0]) + (room != self.rooms[-1])
        partitions_m2 = 1.5 * room.floor_m2 + (4 - len(room.glazing)) * room.wall_m2
        made = self.construction
        return [(made.partition, partitions_m2)] + slabs * [(made.slab, room.floor_m2)]

    def window_w_k(self, room: Room) -> float:
        glazed = sum(share for _, share in room.glazing)
        return self.construction.window_w_m2_k * room.wall_m2 * glazed

    def leak_w_k(self, room: Room) -> float:
        return room.air_j_k * self.construction.air_changes_h / HOUR_S

    def emitter_kw(self, room: Room) -> float:
        opaque_w_k = sum(m2 / (0.17 + resistance_m2_k_w(made)) for made, m2 in self.envelope(room))
        loss_w_k = opaque_w_k + self.window_w_k(room) + self.leak_w_k(room)
        return room.emitter_size * loss_w_k * (20 - self.climate.design_outdoor_c) / 1000

    def target_c(self, time_s: float) -> float:
        comfort = COMFORT_FROM_H <= self.climate.hour(time_s) < COMFORT_TO_H
        return COMFORT_C if comfort else SETBACK_C
