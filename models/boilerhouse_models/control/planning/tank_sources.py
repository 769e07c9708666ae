"""Which source reheats a tank in each step, where there are heat pumps, and at what cost."""

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.inputs import PlanInputs
from boilerhouse_models.control.planning.problem import STEPS
from boilerhouse_models.control.planning.sources import performances
from boilerhouse_models.control.planning.tanks import COIL_LEAD_K, LEAST_LEAD_K, thermostat_c
from boilerhouse_models.control.source_outputs import reach_c
from boilerhouse_models.site.sections.boiler_room import HotWater

_LEAST_RISE_K = 2.0


def reheating(inputs: PlanInputs, tank: HotWater) -> tuple[Floats, Floats]:
    """The cost of a kWh and the hottest water on offer, from the cheapest that can do the job."""
    (low_c, high_c), site = thermostat_c(tank), inputs.site
    costs, reaches_c, able = [], [], []
    for name, source in site.heat_sources.items():
        reaches_c.append(reach_c(site, source))
        supply_c = np.full(STEPS, min(reaches_c[-1], high_c + COIL_LEAD_K))
        most_kw, efficiency = performances(inputs, supply_c, supply_c - COIL_LEAD_K)[name]
        costs.append(inputs.price_weights(source.price) / efficiency)
        able.append(most_kw > 0)
    hot_enough = np.array(reaches_c)[:, None] >= low_c + _LEAST_RISE_K + LEAST_LEAD_K
    offered = np.where(np.array(able) & hot_enough, costs, np.inf)
    hottest = (np.array(able) * np.array(reaches_c)[:, None]).argmax(axis=0)
    chosen = np.where(np.isfinite(offered.min(axis=0)), offered.argmin(axis=0), hottest)
    cost = np.array(costs)[chosen, np.arange(STEPS)]
    # A step in which nothing can run is the worst time to count on.
    return np.where(np.any(able, axis=0), cost, 10 * cost.max()), np.array(reaches_c)[chosen]
