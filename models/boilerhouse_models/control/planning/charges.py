"""The charge on peak power and the fee for a warm return, as a plan weighs and pays them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.planning.inputs import PlanInputs
from boilerhouse_models.control.planning.peak_so_far import PeakSoFar, period_s, window_s
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.planning.problem import STEP_H, STEP_S, STEPS, PeakCost, Source


def return_fees(inputs: PlanInputs, price: str | None, return_c: Floats) -> Floats:
    """For each kWh that is bought."""
    if not (price and (fee := inputs.site.prices[price].return_fee)):
        return np.zeros(STEPS)
    return np.array([float(fee.per_kwh_k) * fee.charged_k(c) for c in return_c.tolist()])


def weights_with_fee(inputs: PlanInputs, price: str | None, return_c: Floats) -> Floats:
    weights = inputs.price_weights(price)
    return np.maximum(weights + return_fees(inputs, price, return_c), weights / 2)


def with_peak_costs(
    inputs: PlanInputs, sources: Sequence[Source], bought_per_kw: Mapping[str, Floats], unit: float
) -> tuple[Source, ...]:
    """`unit` is the money that the solver counts as 1 for a kWh.

    A higher peak serves all the period's remaining days, so one day's plan bears its share only.
    """
    site, result = inputs.site, []
    # A kW of heat never counts for more than a day of the dearest source, so comfort outweighs it.
    most_cost = max(STEPS, *(float(source.cost_per_kwh.sum()) for source in sources))
    for source, (name, described) in zip(sources, site.heat_sources.items(), strict=True):
        if (price := described.price) and (charge := site.prices[price].peak):
            left_s = period_s(charge, inputs.now_s, site.timezone)[1] - inputs.now_s
            cost = float(charge.per_kw) * min(DAY_S / left_s, 1.0) / unit / STEP_H
            cost = min(cost, most_cost / float(bought_per_kw[name].mean()))
            peak = PeakCost(price, cost, bought_per_kw[name], *_windows(inputs, price))
            source = replace(source, peak=peak)
        result.append(source)
    return tuple(result)


def with_charges(
    inputs: PlanInputs, plan: Plan, uses: Sequence[tuple[str | None, Floats]], return_c: Floats
) -> Plan:
    """Its cost gains the return fees, and what it adds to each peak's charge."""
    total, bought_kw = 0.0, {}
    for price in dict.fromkeys(name for name, _ in uses if name):
        power_kw = np.sum([kw for name, kw in uses if name == price], axis=0)
        total += STEP_H * float(power_kw @ return_fees(inputs, price, return_c))
        if charge := inputs.site.prices[price].peak:
            sizes, free_kw = _windows(inputs, price)
            means_kw = np.add.reduceat(power_kw, np.cumsum([0, *sizes[:-1]])) / sizes
            total += float(charge.per_kw) * max(float((means_kw - free_kw).max()), 0.0)
            bought_kw[price] = tuple(power_kw.round(2).tolist())
    cost = None if plan.cost is None else plan.cost + Decimal(f"{total:.2f}")
    return replace(plan, cost=cost, bought_kw=bought_kw)


def _windows(inputs: PlanInputs, price: str) -> tuple[tuple[int, ...], Floats]:
    """The steps in each averaging window, and the mean power in them that sets no new peak."""
    charge, timezone = inputs.site.prices[price].peak, inputs.site.timezone
    assert charge
    so_far = inputs.peaks.get(price, PeakSoFar())
    starts_s = [window_s(charge, time_s, timezone)[0] for time_s in inputs.times_s]
    sizes = np.unique(starts_s, return_counts=True)[1]
    peak_kw = max(so_far.peak_kw, charge.included_kw)
    free_kw = np.full(len(sizes), peak_kw - charge.other_kw)
    if so_far.seen_s and so_far.window_start_s == starts_s[0]:
        # What the present window has left over, or has overdrawn, goes to its remaining steps.
        gone = (inputs.times_s[0] - starts_s[0]) / STEP_S
        free_kw[0] += (peak_kw - so_far.window_kw) * gone / sizes[0]
    return tuple(sizes.tolist()), free_kw.clip(min=min(peak_kw - charge.other_kw, 0.0))
