"""Notices when feedback makes the rooms swing, and takes the gain back."""

from dataclasses import dataclass, replace

# An error counts as a swing if it moves the load by this much.
_SWING_LOAD_K, _LEAST_SWING_K = 4.0, 0.15
# Sun and people turn the error round too, but more slowly than a loop that hunts.
_HALF_PERIOD_H = 1.5
_CUT, _LEAST_SHARE, _RECOVERS_IN_H = 0.75, 0.15, 240.0


@dataclass(frozen=True)
class Swings:
    """Stored. `side` is the sign of the last large error, which has lasted `side_h`."""

    gain_share: float = 1.0
    side: int = 0
    side_h: float = 0.0
    # The one before it was short too.
    quick: bool = False


def follow_swings(
    swings: Swings, error_k: float | None, gain: float, reset_h: float, step_h: float
) -> Swings:
    """`error_k` is None while the target moves."""
    share = min(swings.gain_share * (1 + step_h / _RECOVERS_IN_H), 1.0)
    if error_k is None:
        return Swings(share)
    side = 1 if error_k > 0 else -1
    if side == swings.side or abs(error_k) < max(_SWING_LOAD_K / gain, _LEAST_SWING_K):
        return replace(swings, gain_share=share, side_h=swings.side_h + step_h)
    quick = bool(swings.side) and swings.side_h < _HALF_PERIOD_H + reset_h / 4
    if quick and swings.quick:
        share = max(share * _CUT, _LEAST_SHARE)
    return Swings(share, side, quick=quick)
