"""What a kilowatt-hour of cold takes."""

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.sections.boiler_room import Chiller

_RATED_OUTDOOR_C = 30.0
_COP_PER_K = 0.025
ICE_COP_SHARE = 0.75
ICE_OUTPUT_SHARE = 0.7


def chiller_cop(chiller: Chiller, outdoor_c: Floats) -> Floats:
    return np.asarray(
        chiller.cop * (1 + _COP_PER_K * (_RATED_OUTDOOR_C - outdoor_c)).clip(0.6, 1.4)
    )
