"""Follows the power that is bought at each price with a peak charge."""

from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.planning.peak_so_far import PeakSoFar, observe_peak
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.schema import Site

# The solver reckons with an estimate of the supply, and so of the COP. Less is only its error.
_MEANT_AS_A_RISE = 1.25


def observe_peaks(
    snapshot: Snapshot, state: BoilerRoomState, now_s: float, step_s: float
) -> dict[str, PeakSoFar]:
    """Without a reading, the plan is taken to have been followed."""
    site, plan, peaks = snapshot.site, state.plan, {}
    for name, tariff in site.prices.items():
        if charge := tariff.peak:
            power_kw = snapshot.values.get(charge.power or "")
            if power_kw is None and plan and name in plan.bought_kw:
                power_kw = plan.bought_kw[name][plan.step_at(now_s - step_s)] + charge.other_kw
            old = state.peaks.get(name, PeakSoFar())
            peaks[name] = observe_peak(charge, old, power_kw, site.timezone, now_s, step_s)
    return peaks


def within_peak_kw(
    site: Site, state: BoilerRoomState, plan: Plan, name: str, now_s: float, most_kw: float | None
) -> float | None:
    """A source's share of the power that is paid for already, or that the plan means to buy."""
    price, index = site.heat_sources[name].price or "", plan.step_at(now_s)
    if price not in plan.bought_kw or not (charge := site.prices[price].peak):
        return most_kw
    paid_kw = max(state.peaks.get(price, PeakSoFar()).peak_kw, charge.included_kw) - charge.other_kw
    outputs_kw = {
        other: plan.boilers[other].output_kw[index]
        for other, source in site.heat_sources.items()
        if source.price == price and other in plan.boilers
    }
    share = outputs_kw[name] / sum(outputs_kw.values()) if outputs_kw.get(name) else 1.0
    planned_kw = plan.bought_kw[price][index]
    own_kw = share * (planned_kw if planned_kw > _MEANT_AS_A_RISE * paid_kw else paid_kw)
    return own_kw if most_kw is None else min(own_kw, most_kw)
