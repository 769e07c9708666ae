"""Measured against expected loss: source heat less the consumers', by regression over days.

missing = k · expected + b · delivered. The bias b is that of the meters, and k the loss as a
multiple of the calculation, with one value for the first weeks and one for the last.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from boilerhouse_models.accounting.metering.consumption import meter_intervals
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.intervals import sum_over_periods
from boilerhouse_models.accounting.pipes.segments import expected_kwh
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, midnight_s
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.pipes import Segment

WET_FROM = 1.3
BASELINE_DAYS, RECENT_DAYS = 28, 7
_LEAST_BASELINE_DAYS, _LEAST_RECENT_DAYS = 21, 5
_LEAST_COVERAGE = 0.98
# Days are not independent, and so the plain standard error flatters.
_MARGIN = 3.0


@dataclass(frozen=True)
class Balance:
    """`baseline` and `recent` are the measured loss as a multiple of the expected."""

    verdict: Literal["sound", "wet", "not_resolvable", "too_few_days"]
    text: str
    baseline: float | None = None
    recent: float | None = None
    uncertainty: float | None = None
    meter_bias_percent: float | None = None
    extra_kwh_per_day: float | None = None


def balance(site: Site, segment: Segment, history: History, now_s: float) -> Balance:
    """Segments that share a source meter are judged together."""
    assert segment.source_meter
    start_s, end_s = _first_s(site, segment, history), now_s // DAY_S * DAY_S
    recent_s = end_s - RECENT_DAYS * DAY_S
    if start_s is None or recent_s < start_s + BASELINE_DAYS * DAY_S:
        needed = BASELINE_DAYS + RECENT_DAYS
        return Balance("too_few_days", f"The balance needs {needed} days of readings.")
    return judged(
        _days(site, segment, history, start_s, BASELINE_DAYS),
        _days(site, segment, history, recent_s, RECENT_DAYS),
    )


def judged(first: Floats, last: Floats) -> Balance:
    """A row for each day: the missing, the expected and the delivered heat."""
    if len(first) < _LEAST_BASELINE_DAYS or len(last) < _LEAST_RECENT_DAYS:
        return Balance("too_few_days", "Too few of the days have heat and whole readings.")
    missing, expected, delivered = np.vstack((first, last)).T
    is_recent = np.arange(len(missing)) >= len(first)
    terms = np.column_stack((expected, expected * is_recent, delivered))
    (baseline, growth, bias), *_ = np.linalg.lstsq(terms, missing)
    scatter = np.sum((missing - terms @ (baseline, growth, bias)) ** 2) / (len(missing) - 3)
    errors = _MARGIN * np.sqrt(scatter * np.diag(np.linalg.pinv(terms.T @ terms, rcond=1e-15)))
    separable = np.linalg.cond(terms / np.linalg.norm(terms, axis=0)) < 1e4
    if not separable or max(errors[:2]) > (WET_FROM - 1) * baseline:
        return Balance(
            "not_resolvable",
            "The meters cannot resolve this loss: their errors are of its own size, or the load "
            "has varied too little to tell the two apart.",
        )
    ratio = 1 + growth / baseline
    text = (
        f"The loss is {ratio:.2f} times that of its first {BASELINE_DAYS} days, when it was "
        f"{baseline:.2f} ± {errors[0]:.2f} times the calculated one"
    )
    return Balance(
        "wet" if ratio >= WET_FROM else "sound",
        text + ".",
        baseline=round(float(baseline), 2),
        recent=round(float(baseline + growth), 2),
        uncertainty=round(float(errors[0]), 2),
        meter_bias_percent=round(float(100 * bias), 2),
        extra_kwh_per_day=round(float(growth * last[:, 1].mean()), 1),
    )


def _first_s(site: Site, segment: Segment, history: History) -> float | None:
    if segment.baseline_from:
        return midnight_s(segment.baseline_from, site.timezone)
    meters = (
        site.meters[name] for name in (segment.source_meter, *segment.consumer_meters) if name
    )
    points = [segment.supply, *(meter.points[0] for meter in meters)]
    firsts_s = [history.nonzero_times(point, 0, 1) for point in points]
    return (max(firsts_s)[0] // DAY_S + 1) * DAY_S if all(firsts_s) else None


def _days(site: Site, segment: Segment, history: History, start_s: float, count: int) -> Floats:
    edges_s = [start_s + day * DAY_S for day in range(count + 1)]

    def metered_kwh(name: str) -> Floats:
        intervals = meter_intervals(site, site.meters[name], history, edges_s[0], edges_s[-1])
        return np.array(
            [
                day.value if day.coverage >= _LEAST_COVERAGE and not day.estimated else np.nan
                for day in sum_over_periods(intervals, edges_s)
            ],
            dtype=float,
        )

    expected = np.zeros(count)
    for each in site.pipes.values():
        if each.source_meter == segment.source_meter:
            kwh, coverage = expected_kwh(each, history, site, edges_s)
            expected += np.where(coverage >= _LEAST_COVERAGE, kwh, np.nan)
    source = metered_kwh(segment.source_meter or "")
    delivered = np.sum([metered_kwh(name) for name in segment.consumer_meters], axis=0)
    days = np.column_stack((source - delivered, expected, delivered))
    return days[~np.isnan(days).any(axis=1) & (expected > 0) & (source > 0)]
