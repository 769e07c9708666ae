"""The electric power that the grid operator leaves a heat pump."""

import math
from collections.abc import Mapping
from datetime import tzinfo

from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.schedule import is_within


def signalled_limit_kw(unit: HeatPump, values: Mapping[str, float]) -> float:
    """A signal with no reading limits nothing, since no single sensor may turn the heat off."""
    if values.get(unit.blocked or ""):
        return 0.0
    limit_kw = max(values.get(unit.power_limit or "", math.inf), 0.0)
    return min(limit_kw, unit.limited_kw or 0.0) if values.get(unit.limited or "") else limit_kw


def grid_limit_kw(
    unit: HeatPump, values: Mapping[str, float], time_s: float, timezone: tzinfo
) -> float:
    if unit.blocked_periods and is_within(unit.blocked_periods, time_s, timezone):
        return 0.0
    return signalled_limit_kw(unit, values)
