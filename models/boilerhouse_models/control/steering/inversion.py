"""From the wanted supply to the values of the actuator that should give it."""

from collections.abc import Sequence

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.planning.problem import STEP_H
from boilerhouse_models.control.steering.response import (
    COLD,
    DRIFT,
    DRIFT_H,
    HOURS,
    LAGS_H,
    LEVEL,
    PUSH,
    push_of,
    usual_gain,
    value_of,
)
from boilerhouse_models.control.steering.state import Learned
from boilerhouse_models.site.steered import Steered

_KEPT = np.exp(-STEP_H / LAGS_H)
# A value aims at the mean supply of the first of these spans that brings this share of its
# effect. A shorter aim would fight the controller's damping with large moves.
_AIMS_H, _AIM_SHARE = (1.0, 1.5, 2.0, 3.0, 6.0, 12.0), 0.28
_WARM_UP_STEPS = 12
LEAST_GAIN_SHARE = 0.15
# At first it may use this share of the range, and all of it after so many steered quarter-hours.
_FIRST_REACH, _FULL_REACH_AFTER = 0.1, 32


def unpushed_c(learned: Learned, outdoor_c: Floats, hours: Sequence[int]) -> Floats:
    """The supply ahead, without the push's part."""
    terms, colds = np.array(learned.response.terms), np.array(learned.colds)
    by_weather_k = np.zeros(len(hours))
    for index, cold in enumerate((DESIGN_ROOM_C - outdoor_c).tolist() if terms[COLD].any() else ()):
        colds = cold + (colds - cold) * _KEPT
        by_weather_k[index] = colds @ terms[COLD]
    drift_k = terms[DRIFT] * np.exp(-STEP_H * np.arange(len(hours)) / DRIFT_H)
    supply_c: Floats = terms[LEVEL] + drift_k + by_weather_k + terms[HOURS][list(hours)]
    return supply_c


def values_for(
    steered: Steered, learned: Learned, needed_k: Floats, own: Floats
) -> tuple[Floats, float]:
    """The values whose push adds `needed_k` to the supply, and the kelvins that one unit moves."""
    weights = _weights(steered, learned)
    for aim_h in _AIMS_H:
        remaining = LAGS_H / aim_h * (1 - np.exp(-aim_h / LAGS_H))
        if (gain := float(weights @ (1 - remaining))) >= _AIM_SHARE * weights.sum():
            break
    # The valve's and the water's lag is not hurried.
    remaining[0] = 0.0
    gain = float(weights @ (1 - remaining))
    least, most = sorted(push_of(steered, end) for end in (steered.coolest, steered.warmest))
    reach = (most - least) * (_FIRST_REACH + learned.steered / _FULL_REACH_AFTER)
    pushes, carried, values = np.array(learned.pushes), weights * remaining, []
    for need_k, own_value in zip(needed_k.tolist(), own.tolist(), strict=True):
        centre, push = push_of(steered, own_value), (need_k - float(carried @ pushes)) / gain
        push = min(max(min(max(push, centre - reach), centre + reach), least), most)
        pushes = push + (pushes - push) * _KEPT
        values.append(value_of(steered, push))
    return np.array(values), gain


def reach_c(
    steered: Steered, learned: Learned, base_c: Floats, own: Floats, targets_c: Floats
) -> float:
    """What the warmest value gives before the rooms' target next rises, when it is most needed.

    It is no less than the controller gives by itself. `base_c` is from `unpushed_c`.
    """
    gain, rises = float(_weights(steered, learned).sum()), np.flatnonzero(np.diff(targets_c) > 0)
    end = rises[0] + 1 if len(rises) else len(base_c)
    warming_c = base_c[max(end - _WARM_UP_STEPS, 0) : end] if len(rises) else base_c
    own_c = base_c + gain * np.array([push_of(steered, value) for value in own.tolist()])
    return float(max(warming_c.mean() + gain * push_of(steered, steered.warmest), own_c.max()))


def _weights(steered: Steered, learned: Learned) -> Floats:
    """A gain that has been learned to be next to nothing must not be divided by."""
    weights = np.array(learned.response.terms[PUSH])
    weights[0] += max(LEAST_GAIN_SHARE * usual_gain(steered) - weights.sum(), 0.0)
    return weights
