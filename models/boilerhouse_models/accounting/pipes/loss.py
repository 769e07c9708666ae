"""The steady loss of a metre of pipe: q = (t − t0)/Σr, with resistances in m·K/W."""

import math
from collections.abc import Sequence
from typing import TypeVar

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.sections.pipes import PLACEMENT_DEFAULTS, Pipe

Number = TypeVar("Number", float, Floats)
_GROUND_W_M2_K = 17.0
_AIR_J_M3_K = 1300.0
_BARE_VALVE_M = 14.0


def insulation_r(pipe: Pipe) -> float:
    return math.log(1000 * pipe.outer_m / pipe.diameter_mm) / (2 * math.pi * pipe.conductivity)


def outside_r(pipe: Pipe) -> float:
    """From the insulation's surface to the air, or through the soil."""
    if pipe.placement == "buried":
        return math.log(4 * _depth_m(pipe) / pipe.outer_m) / (2 * math.pi * pipe.soil_conductivity)
    return 1 / (math.pi * pipe.outer_m * _surface_w_m2_k(pipe))


def own_r(pipe: Pipe) -> float:
    return insulation_r(pipe) + outside_r(pipe)


def channel_r(pipe: Pipe) -> tuple[float, float]:
    """Of the channel's wall, and of the soil around it."""
    assert pipe.width_m
    assert pipe.height_m
    width, height = pipe.width_m, pipe.height_m
    shape = math.log(3.5 * _depth_m(pipe) / (height**0.75 * width**0.25))
    soil_r = max(shape, 0.0) / (pipe.soil_conductivity * (5.7 + 0.5 * width / height))
    return 1 / (2 * (width + height) * _surface_w_m2_k(pipe)), soil_r


def ventilation_w_m_k(pipe: Pipe, pipes: int) -> float:
    if pipe.placement != "ventilated_channel" or not (pipe.width_m and pipe.height_m):
        return 0.0
    free_m2 = max(pipe.width_m * pipe.height_m - pipes * math.pi / 4 * pipe.outer_m**2, 0.0)
    return _AIR_J_M3_K * free_m2 * pipe.air_m_s / pipe.shaft_spacing_m


def around_c(pipe: Pipe, fluids_c: Sequence[Number], ambient_c: Number) -> Number:
    """A channel's air settles between the pipes and the soil."""
    if not pipe.solves_channel:
        return ambient_c
    away = 1 / sum(channel_r(pipe)) + ventilation_w_m_k(pipe, len(fluids_c))
    weighted_c = away * ambient_c
    for fluid_c in fluids_c:
        weighted_c = weighted_c + fluid_c / own_r(pipe)
    return weighted_c / (len(fluids_c) / own_r(pipe) + away)


def losses_w_per_m(pipe: Pipe, fluids_c: Sequence[Number], ambient_c: Number) -> list[Number]:
    """Of one pipe or of each of a pair, without the fittings."""
    r, outside_c = own_r(pipe), around_c(pipe, fluids_c, ambient_c)
    excess_k = [fluid_c - outside_c for fluid_c in fluids_c]
    if not pipe.spacing_m or len(fluids_c) == 1:
        return [each / r for each in excess_k]
    # Each of a buried pair warms the other's soil.
    reach = math.hypot(1, 2 * _depth_m(pipe) / pipe.spacing_m)
    mutual_r = math.log(reach) / (2 * math.pi * pipe.soil_conductivity)
    return [
        (own * r - other * mutual_r) / (r**2 - mutual_r**2)
        for own, other in zip(excess_k, reversed(excess_k), strict=True)
    ]


def equivalent_m(pipe: Pipe) -> float:
    """The length of plain pipe that loses as much, with the fittings and the bare valves."""
    return (pipe.length_m or 0.0) * pipe.with_fittings + _BARE_VALVE_M * pipe.bare_valves


def loss_kw(pipe: Pipe, fluids_c: Sequence[Number], ambient_c: Number) -> Number:
    first, *other = losses_w_per_m(pipe, fluids_c, ambient_c)
    return (first + other[0] if other else first) * equivalent_m(pipe) / 1000


def effective_r(pipe: Pipe, pipes: int = 1) -> float:
    """From the fluid to the surroundings, with all pipes equally warm."""
    return 1 / losses_w_per_m(pipe, [1.0] * pipes, 0.0)[0]


def _surface_w_m2_k(pipe: Pipe) -> float:
    return pipe.surface_w_m2_k or PLACEMENT_DEFAULTS[pipe.placement].surface_w_m2_k


def _depth_m(pipe: Pipe) -> float:
    """The ground's surface counts as a little more soil."""
    assert pipe.depth_m
    return pipe.depth_m + pipe.soil_conductivity / _GROUND_W_M2_K
