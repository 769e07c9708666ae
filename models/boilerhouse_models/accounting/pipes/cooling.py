"""How the fluid cools: on its way, as steam, and standing."""

import math

from boilerhouse_models.accounting.pipes.loss import effective_r
from boilerhouse_models.site.sections.pipes import Pipe

WATER_KJ_KG_K = 4.1868
_STEEL_KG_M3, _STEEL_KJ_KG_K = 7850.0, 0.452
_WATER_KJ_M3_K = 4200.0
# On the whole, the insulation is a little under half as warm as the fluid.
_INSULATION_KJ_KG_K, _INSULATION_SHARE = 0.8, 0.46
_CRITICAL_C = 373.95


def drop_k(loss_kw: float, flow_kw_k: float, excess_k: float) -> float:
    """Q/(ṁc) at a good flow, and never more than the fluid is above its surroundings."""
    if excess_k * loss_kw <= 0:
        return loss_kw / flow_kw_k
    return -excess_k * math.expm1(-loss_kw / (flow_kw_k * excess_k))


def condensate_kg_h(loss_kw: float, superheat_kw: float, saturation_c: float) -> float:
    # Watson's rule is within 2 % up to 300 °C.
    latent_kj_kg = 2257 * math.pow((_CRITICAL_C - saturation_c) / (_CRITICAL_C - 100), 0.35)
    return 3600 * max(loss_kw - superheat_kw, 0) / latent_kj_kg


def heat_capacity_kj_m_k(pipe: Pipe) -> float:
    """Of a steel pipe full of water."""
    wall_mm = pipe.wall_mm or min(2 + pipe.diameter_mm / 64, pipe.diameter_mm / 8)
    bore_m2, steel_m2, outer_m2 = (
        math.pi / 4 * metres**2
        for metres in (
            (pipe.diameter_mm - 2 * wall_mm) / 1000,
            pipe.diameter_mm / 1000,
            pipe.outer_m,
        )
    )
    insulation_kg = (outer_m2 - steel_m2) * pipe.insulation_kg_m3
    return (
        (steel_m2 - bore_m2) * _STEEL_KG_M3 * _STEEL_KJ_KG_K
        + bore_m2 * _WATER_KJ_M3_K
        + _INSULATION_SHARE * insulation_kg * _INSULATION_KJ_KG_K
    )


def cooling_per_h(pipe: Pipe, pipes: int = 1) -> float:
    return 3.6 / (effective_r(pipe, pipes) * heat_capacity_kj_m_k(pipe))


def standing_c(per_h: float, fluid_c: float, ambient_c: float, hours: float) -> float:
    return ambient_c + (fluid_c - ambient_c) * math.exp(-per_h * hours)


def hours_to(per_h: float, fluid_c: float, ambient_c: float, reached_c: float) -> float | None:
    """None if the surroundings are too warm for it to get there."""
    if ambient_c >= reached_c:
        return None
    return (
        math.log(max(fluid_c - ambient_c, reached_c - ambient_c) / (reached_c - ambient_c)) / per_h
    )
