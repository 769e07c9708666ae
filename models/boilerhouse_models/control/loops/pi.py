"""A PI controller that needs no fit: Skogestad's SIMC rule on a loop's generic model.

It gives moves and not positions, so it has no integral to wind up or to set at a handover. The
generic model is a guess, so the gain rises while errors linger, and falls when the loop hunts.
"""

from dataclasses import replace

from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops.state import PiTuning

_INTEGRAL_DELAYS = 8.0
# An error within this is noise, and starts no swing.
_BAND_K = 0.2
# In delays: a swing that is longer than the first lingers, and one past the second is no hunting.
_LINGERING_DELAYS, _LONGEST_SWING_DELAYS = 4.0, 16.0
_HUNTING_K, _LEAST_DECAY, _HUNTING_SWINGS = 0.4, 0.5, 2
_RAISE, _CUT, _LEAST_BOOST = 1.2, 0.6, 0.2
# Each lingering error lifts the limit that hunting has set, as the plant may have changed since.
_LIMIT_RAISE = 1.005


def delay_s(model: LoopModel, interval_s: float) -> float:
    """A whole interval counts, so that rare readings make the loop slower and not unstable."""
    return model.dead_s + model.second_lag_s / 2 + interval_s


def pi_move(
    model: LoopModel, gain: float, error_k: float, last_error_k: float, interval_s: float
) -> float:
    """In per cent. `gain` is the actuator's as it is now, in kelvin for each per cent."""
    lag_s, late_s = model.lag_s + model.second_lag_s / 2, delay_s(model, interval_s)
    percent_per_k = lag_s / (2 * late_s * gain)
    integral_s = min(lag_s, _INTEGRAL_DELAYS * late_s)
    return percent_per_k * (error_k - last_error_k + error_k * interval_s / integral_s)


def retuned(old: PiTuning, model: LoopModel, error_k: float, interval_s: float) -> PiTuning:
    """Follows the error's swings from one side of the setpoint to the other."""
    late_s = delay_s(model, interval_s)
    if abs(error_k) <= _BAND_K:
        return replace(old, swing_s=old.swing_s + interval_s, lingered_s=0.0)
    if error_k * old.peak_k <= 0:
        return _at_next_swing(old, error_k, old.swing_s < _LONGEST_SWING_DELAYS * late_s)
    new = replace(
        old,
        peak_k=max(old.peak_k, error_k, key=abs),
        swing_s=old.swing_s + interval_s,
        lingered_s=old.lingered_s + interval_s,
    )
    if old.swings or not old.lingered_s < _LINGERING_DELAYS * late_s <= new.lingered_s:
        return new
    limit = min(old.most_boost * _LIMIT_RAISE, PiTuning().most_boost)
    return replace(new, boost=min(old.boost * _RAISE, limit), most_boost=limit)


def without_swings(old: PiTuning) -> PiTuning:
    """For a new setpoint, whose error is no swing of the loop's own."""
    return PiTuning(old.boost, old.most_boost)


def _at_next_swing(old: PiTuning, error_k: float, quick: bool) -> PiTuning:
    peak_k = abs(old.peak_k)
    undamped = (
        quick and old.last_peak_k and peak_k > max(_HUNTING_K, _LEAST_DECAY * old.last_peak_k)
    )
    swings = old.swings + 1 if undamped else 0
    if swings < _HUNTING_SWINGS:
        return PiTuning(old.boost, old.most_boost, error_k, peak_k, swings)
    boost = max(old.boost * _CUT, _LEAST_BOOST)
    return PiTuning(boost, boost, error_k, peak_k)
