"""Savings against a weather-normalised baseline, after ASHRAE Guideline 14.

The baseline is a change-point model: a day takes `a + b · max(T_b − T, 0)` at its mean outdoor
temperature T. It is fitted over the stretches between readings, so daily and monthly ones both do.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Floats

CONFIDENCE = 0.9
_PARAMETERS = 3
_FEWEST_STRETCHES = 8
_BALANCE_POINTS_C = np.arange(5.0, 25.01, 0.25)
# The guideline's empirical factor for the uncertainty of a sum of predictions.
_SUM_FACTOR = 1.26
_MOST_CV = 0.25
_BEYOND_RANGE_K = 3.0
_FULL_YEAR_DAYS = 330


@dataclass(frozen=True)
class Observed:
    """By day; NaN where unknown. `is_read` is by midnight."""

    energy_kwh: Floats
    outdoor_c: Floats
    is_read: Floats

    def stretches(self) -> list[slice]:
        """From one reading to the next, where all is known."""
        edges = np.flatnonzero(self.is_read).tolist()
        found = (slice(start, stop) for start, stop in pairwise(edges))
        return [
            days
            for days in found
            if not np.isnan(self.energy_kwh[days] + self.outdoor_c[days]).any()
        ]


@dataclass(frozen=True)
class Savings:
    """`saved_kwh` lies within ± `uncertainty_kwh` of the truth with the given confidence."""

    expected_kwh: float
    used_kwh: float
    saved_kwh: float
    saved_percent: float
    uncertainty_kwh: float
    confidence_percent: float
    significant: bool
    days: int
    baseline_days: int
    base_kwh_per_day: float
    kwh_per_k_day: float
    balance_c: float
    cv_rmse_percent: float
    caveats: list[str]


def savings(baseline: Observed, reported: Observed) -> Savings:
    from scipy.stats import t as student

    before, after = baseline.stretches(), reported.stretches()
    if len(before) < _FEWEST_STRETCHES or not after:
        raise BoilerhouseError(
            f"Savings need {_FEWEST_STRETCHES} stretches between readings in the baseline and one "
            f"in the period, each with its outdoor temperature. There are {len(before)} and "
            f"{len(after)}."
        )
    used_kwh = np.array([baseline.energy_kwh[days].sum() for days in before])
    fits = [(_fit(_terms(baseline, before, t), used_kwh), float(t)) for t in _BALANCE_POINTS_C]
    (coefficients, errors_kwh), balance_c = min(fits, key=lambda fit: float(fit[0][1] @ fit[0][1]))
    expected_kwh = float((_terms(reported, after, balance_c) @ coefficients).sum())
    now_kwh = float(sum(reported.energy_kwh[days].sum() for days in after))
    if expected_kwh <= 0 or not used_kwh.any():
        raise BoilerhouseError("Nothing was used in the baseline, so there is nothing to save on.")
    count, (old_c, new_c) = len(before), (_days_c(baseline, before), _days_c(reported, after))
    rmse_kwh = float(np.sqrt(errors_kwh @ errors_kwh / (count - _PARAMETERS)))
    # Errors that follow one another tell less than their number suggests.
    lagged = float(errors_kwh[1:] @ errors_kwh[:-1] / (errors_kwh @ errors_kwh or 1.0))
    rho = min(max(lagged, 0.0), 0.95)
    independent = count * (1 - rho) / (1 + rho)
    # In stretches as long as the baseline's, which is what its error is for.
    ahead = len(new_c) / len(old_c) * count
    spread = np.sqrt(count / independent * (1 + 2 / independent) * ahead)
    # The guideline's factor covers the model's own error only while the baseline is the longer.
    factor = max(_SUM_FACTOR, np.sqrt(1 + ahead / count))
    quantile = student.ppf((1 + CONFIDENCE) / 2, count - _PARAMETERS)
    uncertainty_kwh, cv = float(quantile * factor * rmse_kwh * spread), rmse_kwh / used_kwh.mean()
    caveats = {
        "poor_fit": cv > _MOST_CV,
        "short_baseline": len(old_c) < _FULL_YEAR_DAYS,
        "other_weather": max(old_c.min() - new_c.min(), new_c.max() - old_c.max())
        > _BEYOND_RANGE_K,
        "days_left_out": len(new_c) < 0.95 * len(reported.outdoor_c),
    }
    return Savings(
        expected_kwh=round(expected_kwh, 1),
        used_kwh=round(now_kwh, 1),
        saved_kwh=round(expected_kwh - now_kwh, 1),
        saved_percent=round(100 * (1 - now_kwh / expected_kwh), 2),
        uncertainty_kwh=round(uncertainty_kwh, 1),
        confidence_percent=100 * CONFIDENCE,
        significant=round(abs(expected_kwh - now_kwh), 1) > uncertainty_kwh,
        days=len(new_c),
        baseline_days=len(old_c),
        base_kwh_per_day=round(float(coefficients[0]), 3),
        kwh_per_k_day=round(float(coefficients[1]), 3),
        balance_c=balance_c,
        cv_rmse_percent=round(100 * float(cv), 2),
        caveats=[name for name, applies in caveats.items() if applies],
    )


def _terms(observed: Observed, stretches: list[slice], balance_c: float) -> Floats:
    """For each stretch, its days and its degree days."""
    cold = np.concatenate(
        ([0.0], np.nan_to_num(balance_c - observed.outdoor_c).clip(min=0).cumsum())
    )
    starts, stops = np.array([(days.start, days.stop) for days in stretches]).T
    return np.column_stack((stops - starts, cold[stops] - cold[starts]))


def _fit(terms: Floats, used_kwh: Floats) -> tuple[Floats, Floats]:
    from scipy.optimize import nnls

    coefficients: Floats = nnls(terms, used_kwh)[0]
    return coefficients, used_kwh - terms @ coefficients


def _days_c(observed: Observed, stretches: list[slice]) -> Floats:
    return np.concatenate([observed.outdoor_c[days] for days in stretches])
