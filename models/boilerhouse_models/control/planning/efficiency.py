"""What a kilowatt-hour of heat or cold takes. Efficiencies are on the gross calorific value."""

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.sections.boiler_room import Boiler, Chiller

_DRY_EFFICIENCY = {"condensing": 0.88, "conventional": 0.82, "district": 0.98}
_DEW_POINT_C = 55.0
CONDENSING_GAIN_PER_K = 0.003
_MOST_CONDENSING_GAIN = 0.1
# What a firing boiler loses through its casing, as a share of its size. It makes part load dearer.
CASING_LOSS = 0.005
_RATED_OUTDOOR_C = 30.0
_COP_PER_K = 0.025
ICE_COP_SHARE = 0.75
ICE_OUTPUT_SHARE = 0.7


def boiler_efficiency(boiler: Boiler, return_c: Floats) -> Floats:
    dry = boiler.efficiency or _DRY_EFFICIENCY[boiler.type]
    below_k = _DEW_POINT_C - np.maximum(return_c, boiler.lowest_return_c or 0.0)
    gain = (CONDENSING_GAIN_PER_K * below_k).clip(0, _MOST_CONDENSING_GAIN)
    return np.asarray((dry + gain * (boiler.type == "condensing")).clip(max=1.0))


def casing_loss_kw(boiler: Boiler) -> float:
    return 0.0 if boiler.type == "district" else CASING_LOSS * boiler.max_kw


def chiller_cop(chiller: Chiller, outdoor_c: Floats) -> Floats:
    return np.asarray(
        chiller.cop * (1 + _COP_PER_K * (_RATED_OUTDOOR_C - outdoor_c)).clip(0.6, 1.4)
    )
