"""`calc insulation` and `calc payback`: how thick, and whether it pays."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from boilerhouse_models.accounting.pipes.calculator import Duty, PipeLoss, pipe_loss
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.fields import Section

STOCK_MM = (0, 10, 15, 20, 25, *range(30, 90, 10), *range(100, 220, 20), *range(250, 550, 50))
_FINE_DIGITS = 9


class InsulationCriteria(Section):
    new_conductivity: float | None = Field(
        None, ge=0.005, le=2, description="Of the new insulation. Default: as the present."
    )
    max_surface_c: float | None = Field(None, ge=-60, le=650, description="A limit to meet.")
    max_drop_k: float | None = Field(None, gt=0, le=500, description="A limit to meet.")
    max_loss_w_per_m: float | None = Field(None, gt=0, le=1e6, description="A limit to meet.")
    price_per_kwh: float | None = Field(None, gt=0, le=100_000, description="Of the heat.")
    annuity: float = Field(0.1, gt=0, le=1, description="The yearly share of an investment.")
    cost_per_m2: float = Field(0.0, ge=0, le=1e9, description="Of the outer surface, installed.")
    cost_per_m2_cm: float = Field(0.0, ge=0, le=1e9, description="More, for each centimetre.")
    cost_per_m3: float = Field(0.0, ge=0, le=1e9, description="Of the insulation itself.")


class InsulationTask(InsulationCriteria, Duty):
    """`insulation_mm` and `conductivity` are of what the pipe has now."""

    hours_per_year: float = Field(5000.0, gt=0, le=8784, description="At these temperatures.")

    @property
    def has_costs(self) -> bool:
        return bool(self.cost_per_m2 or self.cost_per_m2_cm or self.cost_per_m3)

    @property
    def limits(self) -> dict[str, float]:
        keys = ("surface_c", "drop_k", "loss_w_per_m")
        return {key: most for key in keys if (most := getattr(self, f"max_{key}")) is not None}

    @model_validator(mode="after")
    def _has_a_criterion(self) -> Self:
        if not (self.limits or self.has_costs):
            raise ValueError(
                "give a limit such as 'max_surface_c', or a cost such as 'cost_per_m3'."
            )
        if self.has_costs and not self.price_per_kwh:
            raise ValueError("the economic thickness needs 'price_per_kwh'.")
        if self.max_drop_k and not self.flow_kg_s:
            raise ValueError("'max_drop_k' needs 'flow_kg_s' and 'length_m'.")
        if self.fluid_c <= self.surroundings_c:
            raise ValueError("the pipe is no warmer than its surroundings, so it loses no heat.")
        return self


@dataclass(frozen=True)
class Insulation:
    """The figures are for `stock_mm`, and the savings for `for_length_m`."""

    limit_mm: float | None
    economic_mm: float | None
    stock_mm: float
    loss_w_per_m: float
    surface_c: float
    present_w_per_m: float
    fluid_c: float
    hours_per_year: float
    keep_present: bool
    for_length_m: float
    saved_kwh_per_year: float
    saved_per_year: float | None
    investment: float | None
    payback_years: float | None


class Investment(Section):
    investment: float = Field(ge=0, le=1e15, description="What it costs.")
    saved_kwh_per_year: float = Field(gt=0, le=1e15, description="What it saves.")
    price_per_kwh: float = Field(gt=0, le=100_000, description="Of the heat.")


@dataclass(frozen=True)
class Payback:
    saved_per_year: float
    payback_years: float


def payback(given: Investment) -> Payback:
    saved = given.saved_kwh_per_year * given.price_per_kwh
    return Payback(round(saved, 2), round(given.investment / max(saved, 1e-9), 2))


def insulation(task: InsulationTask) -> Insulation:
    def with_mm(thickness_mm: float) -> PipeLoss:
        conductivity = task.new_conductivity or task.conductivity
        new = {"insulation_mm": thickness_mm, "conductivity": conductivity}
        return pipe_loss(task.model_copy(update=new), _FINE_DIGITS)

    def yearly_kwh(loss: PipeLoss) -> float:
        return loss.loss_w_per_m * task.hours_per_year / 1000

    def yearly_cost(thickness_mm: float) -> float:
        heat = yearly_kwh(with_mm(thickness_mm)) * (task.price_per_kwh or 0.0)
        return heat + task.annuity * _cost_per_m(task, thickness_mm)

    def is_enough(thickness_mm: float) -> bool:
        loss = with_mm(thickness_mm)
        return all(getattr(loss, key) <= most for key, most in task.limits.items())

    room_mm = _room_mm(task)
    fitting = [size for size in STOCK_MM if size <= room_mm and is_enough(size)]
    if not fitting:
        raise BoilerhouseError(f"No stock size up to {room_mm:.0f} mm meets that limit.")
    limit_mm = _thinnest_mm(is_enough, fitting[0]) if task.limits else None
    economic_mm = min(range(int(room_mm) + 1), key=yearly_cost) if task.has_costs else None
    stock_mm = min(fitting, key=yearly_cost) if task.has_costs else fitting[0]
    new, present, metres = with_mm(stock_mm), pipe_loss(task, _FINE_DIGITS), task.length_m or 1.0
    saved_kwh = (yearly_kwh(present) - yearly_kwh(new)) * metres
    saved = task.price_per_kwh and saved_kwh * task.price_per_kwh
    investment = _cost_per_m(task, stock_mm) * metres if task.has_costs else None
    return Insulation(
        limit_mm=limit_mm,
        economic_mm=economic_mm,
        stock_mm=stock_mm,
        loss_w_per_m=round(new.loss_w_per_m, 2),
        surface_c=round(new.surface_c, 2),
        present_w_per_m=round(present.loss_w_per_m, 2),
        fluid_c=round(task.fluid_c, 1),
        hours_per_year=round(task.hours_per_year),
        keep_present=all(getattr(present, key) <= most for key, most in task.limits.items())
        and (saved or 0.0) <= task.annuity * (investment or math.inf),
        for_length_m=metres,
        saved_kwh_per_year=round(saved_kwh, 1),
        saved_per_year=saved and round(saved, 2),
        investment=investment and round(investment, 2),
        payback_years=round(investment / saved, 1) if investment and saved and saved > 0 else None,
    )


def _cost_per_m(task: InsulationTask, thickness_mm: float) -> float:
    bare_m, outer_m = task.diameter_mm / 1000, (task.diameter_mm + 2 * thickness_mm) / 1000
    jacket = math.pi * outer_m * (task.cost_per_m2 + task.cost_per_m2_cm * thickness_mm / 10)
    filling = math.pi / 4 * (outer_m**2 - bare_m**2) * task.cost_per_m3
    return (jacket + filling) * len(task.fluids_c) * bool(thickness_mm)


def _room_mm(task: InsulationTask) -> float:
    """The thickest insulation that the channel, the other pipe and the ground leave room for."""
    across_m = (
        task.height_m,
        task.width_m and task.width_m / len(task.fluids_c),
        task.spacing_m,
        task.depth_m and 1.9 * task.depth_m,
    )
    rooms_mm = ((1000 * each - task.diameter_mm) / 2 for each in across_m if each)
    return max(min((STOCK_MM[-1], *rooms_mm)), 0)


def _thinnest_mm(is_enough: Callable[[float], bool], enough_mm: float) -> float:
    too_thin_mm = 0.0
    for _ in range(20):
        middle_mm = (too_thin_mm + enough_mm) / 2
        if is_enough(middle_mm):
            enough_mm = middle_mm
        else:
            too_thin_mm = middle_mm
    return round(enough_mm, 2)
