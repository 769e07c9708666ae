"""Pipes: how one is built and laid, and a stretch of them in the plant."""

import math
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from boilerhouse_models.site.fields import Day, Id, Ids, Section

Placement = Literal[
    "indoors", "outdoors", "channel", "ventilated_channel", "walk_through", "collector", "buried"
]


class PlacementDefaults(NamedTuple):
    """The middles of K. Zelený's ranges (2007)."""

    fittings: float
    surface_w_m2_k: float
    ambient_c: float


PLACEMENT_DEFAULTS: dict[Placement, PlacementDefaults] = {
    "indoors": PlacementDefaults(0.2, 10.0, 20.0),
    "outdoors": PlacementDefaults(0.25, 25.0, 5.0),
    "channel": PlacementDefaults(0.2, 10.0, 5.0),
    "ventilated_channel": PlacementDefaults(0.2, 10.0, 5.0),
    "walk_through": PlacementDefaults(0.2, 10.0, 40.0),
    "collector": PlacementDefaults(0.2, 10.0, 30.0),
    "buried": PlacementDefaults(0.125, math.inf, 5.0),
}
_SOIL_C = 5.0


class Pipe(Section):
    """The descriptions are the help of `calc`."""

    placement: Placement = Field(description="Where it lies.")
    diameter_mm: float = Field(ge=4, le=20_000, description="Outside the bare pipe.")
    insulation_mm: float = Field(0.0, ge=0, le=1000, description="Its thickness.")
    conductivity: float = Field(0.04, ge=0.005, le=2, description="Of the insulation, W/(m·K).")
    length_m: float | None = Field(None, gt=0, le=100_000, description="Of the route.")
    ambient_c: float | None = Field(None, ge=-60, le=80, description="The air, or the soil.")
    fittings: float | None = Field(None, ge=0, le=2, description="Extra loss, as a share: z.")
    bare_valves: int = Field(0, ge=0, le=1000, description="On each pipe; each counts as 14 m.")
    surface_w_m2_k: float | None = Field(None, ge=1, le=200, description="Surface to air.")
    depth_m: float | None = Field(None, gt=0, le=30, description="Of the axis, below ground.")
    soil_conductivity: float = Field(1.7, ge=0.1, le=5, description="W/(m·K).")
    spacing_m: float | None = Field(None, gt=0, le=30, description="Between a buried pair's axes.")
    width_m: float | None = Field(None, ge=0.05, le=10, description="Inside the channel.")
    height_m: float | None = Field(None, ge=0.05, le=10, description="Inside the channel.")
    channel_c: float | None = Field(None, ge=-60, le=80, description="Its air, if that is known.")
    air_m_s: float = Field(0.1, ge=0, le=10, description="In a ventilated channel.")
    shaft_spacing_m: float = Field(60.0, ge=1, le=2000, description="Of its air shafts.")
    wall_mm: float | None = Field(None, gt=0, le=100, description="Of the steel, for cooling.")
    insulation_kg_m3: float = Field(80.0, gt=0, le=2000, description="For cooling.")

    @property
    def outer_m(self) -> float:
        return (self.diameter_mm + 2 * self.insulation_mm) / 1000

    @property
    def solves_channel(self) -> bool:
        return bool(self.width_m) and self.channel_c is None

    @property
    def surroundings_c(self) -> float:
        if self.channel_c is not None:
            return self.channel_c
        usual_c = _SOIL_C if self.solves_channel else PLACEMENT_DEFAULTS[self.placement].ambient_c
        return usual_c if self.ambient_c is None else self.ambient_c

    @property
    def with_fittings(self) -> float:
        return 1 + (
            PLACEMENT_DEFAULTS[self.placement].fittings if self.fittings is None else self.fittings
        )

    @model_validator(mode="after")
    def _fits_placement(self) -> Self:
        sizes = (self.width_m, self.height_m, self.depth_m)
        in_air, buried = self.placement in ("indoors", "outdoors"), self.placement == "buried"
        if in_air and any(sizes):
            raise ValueError(f"a pipe {self.placement} has no depth, width or height.")
        if self.channel_c is not None and (in_air or buried):
            raise ValueError("'channel_c' is for a channel. Give 'ambient_c'.")
        if buried and (self.width_m or self.height_m or not self.depth_m):
            raise ValueError("a buried pipe needs 'depth_m', and has no width or height.")
        needs_sizes = self.placement.endswith("channel") and self.channel_c is None
        if not (in_air or buried or all(sizes)) and (needs_sizes or any(sizes)):
            raise ValueError("a channel needs 'width_m', 'height_m' and 'depth_m'.")
        if self.spacing_m and not (buried and self.spacing_m >= self.outer_m):
            raise ValueError("'spacing_m' is for a buried pair, and at least their outer diameter.")
        if self.depth_m and self.depth_m <= (self.height_m or self.outer_m) / 2:
            raise ValueError("at that 'depth_m' it would stick out of the ground.")
        if self.width_m and self.height_m and min(self.width_m, self.height_m) < self.outer_m:
            raise ValueError("the insulated pipe does not fit into that channel.")
        if 0 < self.insulation_mm < 1:
            raise ValueError("'insulation_mm' is in millimetres, and at least 1.")
        if self.bare_valves and not self.length_m:
            raise ValueError("'bare_valves' needs 'length_m'.")
        if self.wall_mm and 2 * self.wall_mm >= self.diameter_mm:
            raise ValueError("'wall_mm' leaves no bore.")
        return self


class Segment(Pipe):
    """One pipe, or with `return` a pair."""

    length_m: float = Field(gt=0, le=100_000)
    supply: Id
    return_point: Id | None = Field(None, alias="return")
    ambient: Id | None = None
    flow: Id | None = None
    freezes_c: float = Field(0.0, ge=-60, le=10)
    price: Id | None = None
    source_meter: Id | None = None
    consumer_meters: Ids = ()
    baseline_from: Day | None = None

    @property
    def fluids(self) -> tuple[str, ...]:
        return (self.supply, self.return_point) if self.return_point else (self.supply,)

    @model_validator(mode="after")
    def _both_ends(self) -> Self:
        if bool(self.source_meter) != bool(self.consumer_meters):
            raise ValueError("give both 'source_meter' and 'consumer_meters', or neither.")
        return self
