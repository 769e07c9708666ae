"""How an installed controller answers: a linear model of its supply, in a Kalman filter.

    supply = level + Σ aᵢ·lagᵢ(push) + Σ bᵢ·lagᵢ(cold) + offset[hour of day] + drift

`push` is the actuator's value, counted towards more heat, and `cold` the kelvins by which the real
outdoor temperature lies below 20 °C. Each passes four first-order lags, whose mix stands for the
valve, the water and a damped outdoor temperature. The offsets learn the controller's own setback.
The drift takes up whatever else happens, and fades in hours.
"""

from dataclasses import dataclass

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.site.steered import Steered

LAGS_H = np.array([0.12, 0.8, 4.0, 16.0])
DRIFT_H = 4.0
WINDOW_H = 0.25
LEVEL, DRIFT, PUSH, COLD, HOURS = 0, 1, slice(2, 6), slice(6, 10), slice(10, 34)
_SIZE = 34
_DIRECT = np.array([0.85, 0.11, 0.03, 0.01])
_DAMPED = np.array([0.6, 0.15, 0.13, 0.12])
_DRIFT_K, _HOUR_K, _LEVEL_K = 1.2, 3.5, 5.0
# The share of the first uncertainty that returns each day, so that a changed curve is learned.
_FORGOTTEN_A_DAY = 0.01
_SURPRISE = 2.5
_LEAST_NOISE_K, _NOISE_MEMORY = 0.4, 0.03


@dataclass(frozen=True)
class Response:
    terms: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]
    noise_k: float = 1.0

    @property
    def gain(self) -> float:
        """Kelvins of supply for one unit of the actuator, once it has settled."""
        return sum(self.terms[PUSH])

    def supply_c(self, signals: Floats) -> float:
        return float(signals @ self.terms)


def push_of(steered: Steered, value: float) -> float:
    return DESIGN_ROOM_C - value if steered.by == "outdoor" else value - steered.own({})


def value_of(steered: Steered, push: float) -> float:
    return DESIGN_ROOM_C - push if steered.by == "outdoor" else push + steered.own({})


def signals_of(pushes: Floats, colds: Floats, hour: int) -> Floats:
    signals = np.zeros(_SIZE)
    signals[[LEVEL, DRIFT, HOURS.start + hour]] = 1.0
    signals[PUSH], signals[COLD] = pushes, colds
    return signals


def usual_gain(steered: Steered) -> float:
    """On the high side, since a gain that is overrated makes the first moves small."""
    slope = _usual_slope(steered)
    return {"outdoor": slope, "curve_shift": 1.6, "room_setpoint": 1.2 + slope}[steered.by]


def first_guess(steered: Steered) -> Response:
    terms = np.zeros(_SIZE)
    terms[LEVEL] = DESIGN_ROOM_C + 3.0
    if steered.by == "outdoor":
        terms[PUSH] = usual_gain(steered) * _DAMPED
    else:
        terms[PUSH], terms[COLD] = usual_gain(steered) * _DIRECT, _usual_slope(steered) * _DAMPED
    return _response(terms, _first_covariance(steered), 1.0)


def aged(response: Response, steered: Steered) -> Response:
    """One window later."""
    terms, covariance = np.array(response.terms), np.array(response.covariance)
    fading, first = np.exp(-WINDOW_H / DRIFT_H), _first_covariance(steered)
    terms[DRIFT] *= fading
    covariance[DRIFT] *= fading
    covariance[:, DRIFT] *= fading
    # Towards the first uncertainty, so that a summer without heat cannot make it boundless.
    covariance += (first - covariance) * _FORGOTTEN_A_DAY * WINDOW_H / 24
    covariance[DRIFT, DRIFT] += _DRIFT_K**2 * (1 - fading**2)
    return _response(terms, covariance, response.noise_k)


def corrected(response: Response, signals: Floats, supply_c: float, moved_k: float) -> Response:
    """`moved_k` is the supply's change since the last window. On the move, it tells less."""
    terms, covariance = np.array(response.terms), np.array(response.covariance)
    error_k = supply_c - signals @ terms
    noise = response.noise_k**2 + (0.3 * moved_k) ** 2
    expected = signals @ covariance @ signals + noise
    # A surprise is put down to chance and drift, not to the curve: hot water, or a burner's fault.
    excess = max((error_k / _SURPRISE) ** 2 - expected, 0.0)
    covariance[DRIFT, DRIFT] += excess / 2
    leverage = covariance @ signals
    weights = leverage / (expected + excess)
    terms += weights * error_k
    covariance -= np.outer(weights, leverage)
    # No controller heats less for more cold or more push.
    for index in range(PUSH.start, COLD.stop):
        if terms[index] < 0 and covariance[index, index] > 0:
            terms -= covariance[index] * terms[index] / covariance[index, index]
    terms[PUSH.start : COLD.stop] = terms[PUSH.start : COLD.stop].clip(min=0)
    ratio = min(error_k**2 / expected, _SURPRISE**2)
    noise_k = response.noise_k * np.sqrt(1 + _NOISE_MEMORY * (ratio - 1))
    return _response(terms, covariance, max(float(noise_k), _LEAST_NOISE_K))


def without_drift(response: Response) -> Response:
    terms = list(response.terms)
    terms[DRIFT] = 0.0
    return Response(tuple(terms), response.covariance, response.noise_k)


def _usual_slope(steered: Steered) -> float:
    zone = steered.zone
    return (zone.design_supply_c - DESIGN_ROOM_C) / (DESIGN_ROOM_C - zone.design_outdoor_c)


def _first_covariance(steered: Steered) -> Floats:
    def lagged(total: float, shares: Floats) -> Floats:
        """The sum is unsure, and so is its split among the lags."""
        together = np.outer(shares, shares)
        return total**2 * (0.5**2 * together + 0.4**2 * (np.diag(shares) - together))

    covariance = np.zeros((_SIZE, _SIZE))
    covariance[LEVEL, LEVEL], covariance[DRIFT, DRIFT] = _LEVEL_K**2, _DRIFT_K**2
    if steered.by == "outdoor":
        covariance[PUSH, PUSH] = lagged(max(usual_gain(steered), 1.0), _DAMPED)
    else:
        covariance[PUSH, PUSH] = lagged(usual_gain(steered), _DIRECT)
        covariance[COLD, COLD] = lagged(max(_usual_slope(steered), 1.0), _DAMPED)
    apart_h = np.abs((np.arange(24)[:, None] - np.arange(24) + 12) % 24 - 12)
    covariance[HOURS, HOURS] = _HOUR_K**2 * np.exp(-apart_h / 3)
    return covariance


def _response(terms: Floats, covariance: Floats, noise_k: float) -> Response:
    rows = ((covariance + covariance.T) / 2).tolist()
    return Response(tuple(terms.tolist()), tuple(map(tuple, rows)), noise_k)
