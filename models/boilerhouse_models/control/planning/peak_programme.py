"""The peak charge in the heat programme: one variable above each window's mean power.

minimise  cost·rise   with   mean of bought power in each window ≤ free + rise,  0 ≤ rise
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.planning.problem import STEPS, HeatProblem, PeakCost, Source
from boilerhouse_models.control.planning.programme import Programme


def peak_shape(sources: Sequence[Source]) -> Hashable:
    return tuple(source.peak and (source.peak.price, source.peak.sizes) for source in sources)


def add_peaks(
    programme: Programme, sources: Sequence[Source], output: Any, constraints: list[Any]
) -> Any:
    """Returns their cost."""
    cost = 0
    for price, peaks in _by_price(sources).items():
        sizes, rise = next(iter(peaks.values())).sizes, cp.Variable(nonneg=True)
        bought = sum(
            cp.multiply(programme.given(f"bought{index}", STEPS), output[index, :STEPS])
            for index in peaks
        )
        free = programme.given(f"peak_free_{price}", len(sizes))
        constraints.append(_means(sizes) @ bought <= free + rise)
        cost += programme.given(f"peak_cost_{price}") * rise
    return cost


def peak_values(sources: Sequence[Source], unit_kw: float) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for price, peaks in _by_price(sources).items():
        for index, peak in peaks.items():
            values[f"bought{index}"] = peak.bought_per_kw
            values[f"peak_free_{price}"] = peak.free_kw / unit_kw
        values[f"peak_cost_{price}"] = min(peak.cost_per_kw for peak in peaks.values())
    return values


def within_peaks(problem: HeatProblem, output_kw: Floats) -> HeatProblem:
    """For the commitment, which knows no peaks: each source may use only what is spare of one."""
    sources = list(problem.sources)
    for peaks in _by_price(sources).values():
        first = next(iter(peaks.values()))
        bought_kw = np.sum([p.bought_per_kw * output_kw[i] for i, p in peaks.items()], axis=0)
        spare_kw = first.free_kw - _means(first.sizes) @ bought_kw
        spare_kw = np.repeat(spare_kw - min(spare_kw.min(), 0.0), first.sizes) / len(peaks)
        for index, peak in peaks.items():
            source = sources[index]
            most_kw = (output_kw[index] + spare_kw / peak.bought_per_kw).clip(min=source.min_kw)
            sources[index] = replace(source, max_kw=np.minimum(source.max_kw, most_kw))
    return replace(problem, sources=tuple(sources))


def _by_price(sources: Sequence[Source]) -> dict[str, dict[int, PeakCost]]:
    found: dict[str, dict[int, PeakCost]] = {}
    for index, source in enumerate(sources):
        if source.peak:
            found.setdefault(source.peak.price, {})[index] = source.peak
    return found


def _means(sizes: tuple[int, ...]) -> Floats:
    return np.repeat(np.diag(1 / np.array(sizes)), sizes, axis=1)
