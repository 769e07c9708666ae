"""What each heat source can give towards one call for heat, where heat pumps are among them.

The plan and the cascade both ask here, so that they agree on who can do the job.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.heat_source import HeatSource, OperatingPoint
from boilerhouse_models.site.sections.points_and_actuators import Number

# A call this little above a heat pump's reach is not worth a boiler.
NEARLY_K = 2.0


class Condition(NamedTuple):
    """The factors are what the meters say of the data sheet. `limit_kw` is electric power."""

    usable: bool = True
    source_c: float | None = None
    limit_kw: float = math.inf
    cop_factor: float = 1.0
    capacity_factor: float = 1.0


class Output(NamedTuple):
    most_kw: float
    efficiency: float


def reach_c(site: Site, source: HeatSource) -> float:
    """The hottest water that it can be asked for."""
    setpoint = site.actuators.get(source.setpoint or "")
    return min(source.highest_setpoint_c, setpoint.max if isinstance(setpoint, Number) else 999.0)


def own_output(source: HeatSource, condition: Condition, at: OperatingPoint) -> Output:
    """At a supply that it can reach."""
    most_kw, efficiency = source.capacity_kw(at) * condition.usable, source.efficiency_at(at)
    if not isinstance(source, HeatPump):
        return Output(most_kw, efficiency)
    efficiency *= condition.cop_factor
    if most_kw:
        most_kw = min(max(most_kw * condition.capacity_factor, source.lowest_kw), source.max_kw)
    allowed_kw = condition.limit_kw * efficiency
    if allowed_kw < most_kw:
        can_be_held = (source.power_cap or source.limits_itself) and allowed_kw >= source.lowest_kw
        most_kw = allowed_kw if can_be_held else 0.0
    return Output(most_kw, efficiency)


def outputs(
    site: Site, conditions: Mapping[str, Condition], call_c: float, return_c: float
) -> dict[str, Output]:
    """A heat pump gives nothing into water that is hotter than it can make.

    The call is first cut to what the sources that can run are able to make.
    """
    result, reaches_c, hottest_c = {}, {}, 0.0
    for name, source in site.heat_sources.items():
        condition, reaches_c[name] = conditions[name], reach_c(site, source)
        at = OperatingPoint(min(call_c, reaches_c[name]), return_c, condition.source_c)
        result[name] = own_output(source, condition, at)
        hottest_c = max(hottest_c, reaches_c[name] if result[name].most_kw else 0.0)
    for name in site.heat_pumps:
        if min(call_c, hottest_c) > reaches_c[name] + NEARLY_K:
            result[name] = Output(0.0, result[name].efficiency)
    return result
