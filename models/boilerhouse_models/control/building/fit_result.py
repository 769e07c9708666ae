"""What came of a fit. Both classes are stored, so add fields only with defaults."""

from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.control.building.emitter import supply_for_drive_c
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C, ZoneModel, design_emitter
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.zones import Zone


class CannotLearnError(BoilerhouseError):
    """The history does not hold what a fit needs."""


class HistoryAwayError(CannotLearnError):
    """The store cannot be read just now."""


@dataclass(frozen=True)
class Score:
    """Root-mean-square errors 1 to 24 hours ahead, on data that the fit has not seen."""

    model_k: float
    no_change_k: float
    yesterday_k: float
    predictions: int


@dataclass(frozen=True)
class Learned:
    model: ZoneModel
    score: Score
    fitted_s: float
    days: float
    # The points that it was fitted on. With others, it describes another zone.
    sources: str


def sources_of(zone: Zone) -> str:
    return f"{zone.outdoor} {zone.irradiance} {zone.heat or zone.supply or zone.supply_setpoint}"


def models_in_use(site: Site, stored: Mapping[str, Learned]) -> dict[str, Learned]:
    zones = site.zones
    return {
        n: model
        for n, model in stored.items()
        if n in zones and model.sources == sources_of(zones[n])
    }


def summary_of(zone: Zone, learned: Learned) -> dict[str, dict[str, float | None]]:
    """The figures that people are shown."""
    model, score = learned.model, learned.score
    design_k, loss_kw_per_k = design_emitter(zone).heat_k, model.loss_kw_per_k
    return {
        "error_k": {
            "model": score.model_k,
            "no_change": score.no_change_k,
            "yesterday": score.yesterday_k,
        },
        "data": {"fitted_days": learned.days, "tested_predictions": score.predictions},
        "building": {
            "time_constant_h": round(model.fabric.time_constant_h, 1),
            "loss_kw_per_k": loss_kw_per_k and round(loss_kw_per_k, 3),
            "design_heat_kw": loss_kw_per_k and round(loss_kw_per_k * design_k, 1),
            "gains_k": round(model.gains_k[0], 1),
            "heat_gain_spread": model.heat_gain_spread,
        },
        "emitter": {
            "design_supply_c": round(supply_for_drive_c(model.emitter, design_k, DESIGN_ROOM_C), 1)
            if model.emitter != design_emitter(zone)
            else None,
            "exponent": round(model.emitter.exponent, 2)
            if model.emitter != design_emitter(zone)
            else None,
            "lag_h": round(model.fabric.emitter_lag_h, 2),
        },
    }
