"""`calc pipe-loss`: all that follows for one pipe or a pair."""

from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from boilerhouse_models.accounting.pipes import cooling
from boilerhouse_models.accounting.pipes.loss import (
    around_c,
    equivalent_m,
    insulation_r,
    losses_w_per_m,
    own_r,
)
from boilerhouse_models.site.sections.pipes import Pipe


class Duty(Pipe):
    """A pipe and what flows in it."""

    fluid_c: float = Field(ge=-50, le=650, description="In the pipe, or in a pair's supply.")
    return_c: float | None = Field(None, ge=-50, le=650, description="Makes it a pair.")
    flow_kg_s: float | None = Field(None, ge=1e-6, le=10_000, description="For the drop.")
    heat_capacity_kj_kg_k: float | None = Field(
        None, ge=0.5, le=20, description="Default: 4.19 for water, and 2.2 for steam."
    )
    saturation_c: float | None = Field(None, ge=30, le=350, description="Makes it steam.")
    standing_h: float | None = Field(None, ge=0, le=10_000, description="Time without flow.")

    @property
    def fluids_c(self) -> list[float]:
        return [self.fluid_c] if self.return_c is None else [self.fluid_c, self.return_c]

    @property
    def flow_kw_k(self) -> float:
        usual = 2.2 if self.saturation_c else cooling.WATER_KJ_KG_K
        return (self.flow_kg_s or 0.0) * (self.heat_capacity_kj_kg_k or usual)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.flow_kg_s or self.saturation_c) and not self.length_m:
            raise ValueError("the drop and the condensate need 'length_m'.")
        if self.saturation_c and self.saturation_c > self.fluid_c:
            raise ValueError("steam is no cooler than 'saturation_c'.")
        if self.saturation_c and self.standing_h is not None:
            raise ValueError("'standing_h' is for water.")
        if self.spacing_m and self.return_c is None:
            raise ValueError("'spacing_m' needs 'return_c', the other pipe's temperature.")
        return self


@dataclass(frozen=True)
class PipeLoss:
    """Figures by the metre leave the fittings out. None where an input is lacking."""

    loss_w_per_m: float
    supply_w_per_m: float | None
    return_w_per_m: float | None
    loss_kw: float | None
    loss_percent: float | None
    resistance_m_k_w: float
    ambient_c: float
    surface_c: float
    channel_c: float | None
    drop_k: float | None
    outlet_c: float | None
    condensate_kg_h: float | None
    standing_c: float | None
    hours_to_frost: float | None


def pipe_loss(duty: Duty, digits: int = 2) -> PipeLoss:
    def shown(value: float | None, more: int = 0) -> float | None:
        return None if value is None else round(value, digits + more)

    ambient_c, fluids_c = duty.surroundings_c, duty.fluids_c
    each_w = losses_w_per_m(duty, fluids_c, ambient_c)
    supply_kw, total_kw = (w * equivalent_m(duty) / 1000 for w in (each_w[0], sum(each_w)))
    air_c, steam_c = around_c(duty, fluids_c, ambient_c), duty.saturation_c
    drop_k = condensate_kg_h = standing_c = frost_h = None
    if duty.flow_kg_s:
        drop_k = cooling.drop_k(supply_kw, duty.flow_kw_k, duty.fluid_c - air_c)
    if steam_c:
        superheat_k = duty.fluid_c - steam_c
        condensate_kg_h = cooling.condensate_kg_h(supply_kw, duty.flow_kw_k * superheat_k, steam_c)
        drop_k = drop_k and min(drop_k, superheat_k)
    else:
        per_h = cooling.cooling_per_h(duty, len(fluids_c))
        frost_h = cooling.hours_to(per_h, min(fluids_c), ambient_c, 0.0)
        if duty.standing_h is not None:
            standing_c = cooling.standing_c(per_h, duty.fluid_c, ambient_c, duty.standing_h)
    is_pair = len(fluids_c) == 2
    carried_kw = 0.0 if steam_c else duty.flow_kw_k * (fluids_c[0] - fluids_c[-1])
    return PipeLoss(
        loss_w_per_m=round(sum(each_w), digits),
        supply_w_per_m=shown(each_w[0] if is_pair else None),
        return_w_per_m=shown(each_w[-1] if is_pair else None),
        loss_kw=shown(total_kw if duty.length_m else None, 1),
        loss_percent=shown(100 * total_kw / carried_kw if carried_kw > 0 else None),
        resistance_m_k_w=round(own_r(duty), digits + 2),
        ambient_c=round(ambient_c, digits),
        surface_c=round(duty.fluid_c - each_w[0] * insulation_r(duty), digits),
        channel_c=shown(air_c if duty.solves_channel else None),
        drop_k=shown(drop_k, 1),
        outlet_c=shown(None if drop_k is None else duty.fluid_c - drop_k),
        condensate_kg_h=shown(condensate_kg_h),
        standing_c=shown(standing_c),
        hours_to_frost=shown(frost_h),
    )
