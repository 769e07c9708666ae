"""What collectors should give: η0·G − a1·ΔT − a2·ΔT² (ISO 9806)."""

from typing import TypeVar

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.sections.solar import Collectors

Number = TypeVar("Number", float, Floats)


def expected_kw(collectors: Collectors, sun_w_m2: Number, above_outdoor_k: Number) -> Number:
    """Negative where they lose more than they catch."""
    lost_w_m2 = (
        collectors.a1_w_m2_k + collectors.a2_w_m2_k2 * abs(above_outdoor_k)
    ) * above_outdoor_k
    return collectors.area_m2 * (collectors.eta0 * sun_w_m2 - lost_w_m2) / 1000
