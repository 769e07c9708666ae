"""The block's true equations and all that happened to it, for those who may know the future."""

from typing import Any

import numpy as np

from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.simulation.evaluation.climate import START_S
from boilerhouse_models.simulation.evaluation.exact_model import (
    exact_model_of,
    exposure_kh,
    true_state,
)
from boilerhouse_models.simulation.evaluation.heating_curves import calendar_of
from boilerhouse_models.simulation.evaluation.hindsight_tuning import Case
from boilerhouse_models.simulation.evaluation.hybrid.trial import ZONE, Winter
from boilerhouse_models.simulation.plants.boilers import gross_efficiency
from boilerhouse_models.simulation.plants.hybrid.plant import BOILER_KW, BOILER_RETURN_K

_RETURNS_C = (25.0, 55.0)


def boiler_efficiency(buffer_c: Any) -> Any:
    efficiencies = [gross_efficiency(return_c) for return_c in _RETURNS_C]
    return np.interp(buffer_c - BOILER_RETURN_K, _RETURNS_C, efficiencies)


def record_case(winter: Winter) -> tuple[Case, float]:
    """From a run under the plant's own control. Also returns the block's loss in kW a kelvin."""
    block, zone, steps = winter.new_devices().block, winter.site.zones[ZONE], winter.scored.stop
    start, exposures = true_state(block.rooms), []
    for step in range(steps + 1):
        block.advance_to(START_S + step * STEP_S)
        exposures.append(exposure_kh(block.rooms))
    middles_s = [START_S + (step + 0.5) * STEP_S for step in range(steps + 96)]
    days = calendar_of(
        zone,
        [target_c(zone, time_s, winter.site.timezone) for time_s in middles_s],
        [winter.climate.at(time_s).outdoor_c for time_s in middles_s],
    )
    model, most_heat_k = (
        exact_model_of(block.rooms, start, exposures),
        BOILER_KW / block.loss_kw_per_k,
    )
    return Case(model, days, zone.design_supply_c, most_heat_k, winter.scored), block.loss_kw_per_k
