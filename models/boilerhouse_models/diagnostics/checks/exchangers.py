"""Fouling of a plate exchanger (after Dobiáš, Hlavačka and Stýblo, 1984).

A clean one has 1/UA = a·ṁ₁^−0.7 + b·ṁ₂^−0.7 + c. That is fitted on its first steady hours, and
later ones are compared with it, since a lower flow alone lowers UA as much as fouling does.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.diagnostics.trends import hours_in, smoothed, window
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.diagnostics import Exchanger

_KEYS = ("primary_in", "primary_out", "secondary_in", "secondary_out")
_KWH_PER_M3_K = 1.14
_FLOW_EXPONENT = -0.7
# Sensor errors must not pass for fouling, so a closer approach counts as this one.
_LEAST_CHANGE_K, _LEAST_APPROACH_K = 3.0, 1.5
_STEADY_K, _LEAST_LOAD = 3.0, 0.2
_WINDOW_H, _CLEAN_WINDOWS, _MOST_WINDOWS = 0.5, 200, 400
_NEAR_SHARE, _LEAST_NEAR, _LATELY = 0.15, 5, 48
_RECENT_H, _FOULED = 48.0, 0.3


def log_mean_k(one_end_k: float, other_end_k: float) -> float:
    if math.isclose(one_end_k, other_end_k):
        return one_end_k
    return (one_end_k - other_end_k) / math.log(one_end_k / other_end_k)


def exchanger_checks(site: Site) -> Iterator[Check]:
    for name, exchanger in site.exchangers.items():
        load = exchanger.heat or exchanger.primary_flow or exchanger.secondary_flow
        needs = {key: getattr(exchanger, key) for key in _KEYS} | {"heat": load}
        yield Check(f"exchanger.{name}:fouling", _Checks(exchanger).fouling, needs)


@dataclass(frozen=True)
class _Checks:
    exchanger: Exchanger

    def fouling(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        now = {key: moment.values[getattr(self.exchanger, key)] for key in _KEYS}
        now["heat"] = self._heat_kw(moment, now)
        before, memo["before"] = memo.get("before", now), now
        jumped = now["heat"] > 2 * before["heat"]
        if jumped or not _is_usable(now) or any(abs(now[k] - before[k]) > _STEADY_K for k in _KEYS):
            memo.pop("window", None)
            return None
        if means := window(memo, now, moment.step_h, _WINDOW_H):
            memo["found"] = _compared(memo, means)
        if (excess := memo.get("found")) is None:
            return None
        return excess > _FOULED * (0.6 if raised else 1) and Symptom(
            f"At the same flows, its resistance to heat is {excess:.0%} above what it was."
        )

    def _heat_kw(self, moment: Moment, now: Mapping[str, float]) -> float:
        exchanger, values = self.exchanger, moment.values
        if exchanger.heat:
            return values[exchanger.heat]
        flow = exchanger.primary_flow or exchanger.secondary_flow or ""
        return values[flow] * _KWH_PER_M3_K * _changes_k(now)[not exchanger.primary_flow]


def _changes_k(now: Mapping[str, float]) -> tuple[float, float]:
    return now["primary_in"] - now["primary_out"], now["secondary_out"] - now["secondary_in"]


def _ends_k(now: Mapping[str, float]) -> tuple[float, float]:
    return now["primary_in"] - now["secondary_out"], now["primary_out"] - now["secondary_in"]


def _is_usable(now: Mapping[str, float]) -> bool:
    possible = min(_ends_k(now)) > -_LEAST_CHANGE_K and max(_ends_k(now)) > _LEAST_CHANGE_K
    return now["heat"] > 0 and min(_changes_k(now)) >= _LEAST_CHANGE_K and possible


def _compared(memo: Memo, means: Mapping[str, float]) -> float | None:
    """The recent excess of 1/UA. Flows unlike any known ones are learned, while all is well."""
    from scipy.optimize import nnls

    heat_kw, clean = means["heat"], memo.setdefault("clean", [])
    # At a trickle, the temperatures are those of the pipes and not of the plates.
    lately_kw = memo["lately_kw"] = [*memo.get("lately_kw", [0.0] * _LATELY)[1:], heat_kw]
    # The third highest, since the highest may be a meter's spike.
    least_kw = memo["least_kw"] = max(
        memo.get("least_kw", 0.0), _LEAST_LOAD * sorted(lately_kw)[-3]
    )
    if heat_kw < least_kw:
        return None
    clean[:] = [each for each in clean if each[3] >= least_kw]
    terms = [(heat_kw / change_k) ** _FLOW_EXPONENT for change_k in _changes_k(means)]
    ends_k = (max(each, _LEAST_APPROACH_K) for each in _ends_k(means))
    resistance = log_mean_k(*ends_k) / heat_kw
    known = np.array(clean).reshape(-1, 4)
    near = np.all(np.abs(known[:, :2] / terms - 1) < _NEAR_SHARE, axis=1).sum()
    if len(clean) < _CLEAN_WINDOWS or near < _LEAST_NEAR:
        if len(clean) < _MOST_WINDOWS and memo.get("excess", (0.0,))[0] < _FOULED / 3:
            clean.append([*terms, resistance, heat_kw])
        return None
    # Weighted, so that each window counts by its relative error.
    rows = np.column_stack((known[:, :2], np.ones(len(known)))) / known[:, 2:3]
    expected = float(np.dot(nnls(rows, np.ones(len(rows)))[0], (*terms, 1.0)))
    excess = smoothed(
        memo, "excess", min(resistance / expected - 1, 1.0), means["hours"], _RECENT_H
    )
    return excess if hours_in(memo, "excess") >= _RECENT_H / 2 else None


CHECK_GROUP = CheckGroup(
    checks=exchanger_checks,
    position=3,
    kinds=(
        AlarmKind(
            "exchanger:fouling",
            title=N_("Exchanger '{name}' is fouled."),
            delay_min=1440,
            clear_min=720,
            cause=N_("Scale or sludge on its plates."),
            action=N_("Flush or descale it, and clean the strainers."),
        ),
    ),
)
