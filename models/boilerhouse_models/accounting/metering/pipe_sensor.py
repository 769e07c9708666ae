"""Hot water by the proportional method: d = ∫ ΔT dτ on the pipe to a tap, while it is drawn.

The pipe warms quickly, holds while the water runs, and then cools slowly. So a draw starts with a
quick rise and ends when the pipe was last at its warmest. A branch that the riser warms with the
tap shut never rises quickly.
"""

import numpy as np

from boilerhouse_models.accounting.metering.intervals import Intervals
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.site.sections.meters import Meter

LONGEST_DRAW_S = HOUR_S
_RISE_K, _RISE_K_PER_S = 0.4, 0.01
# A sensor's noise stays within this.
_HOLDS_WITHIN_K = 0.15
# And its steps within this, by which a draw warms the pipe at once and a pause cools it.
_CLEAR_K = 1.1
_AT_ONCE_S = 120.0
# With readings further apart, a draw can come and go unseen.
_LONGEST_STEP_S = 120.0


def pipe_intervals(meter: Meter, pipe: Series) -> Intervals:
    """In kelvin-hours above the cold water."""
    times_s, pipe_c = pipe
    steps_s, rises_k = np.diff(times_s), np.diff(pipe_c)
    seen = steps_s <= min(_LONGEST_STEP_S, meter.max_gap_s)
    drawn, ended = np.zeros(len(steps_s), bool), 0
    rising = seen & (rises_k >= np.maximum(_RISE_K, _RISE_K_PER_S * steps_s))
    for start in np.flatnonzero(rising).tolist():
        soon = np.searchsorted(times_s, times_s[start] + _AT_ONCE_S, side="right")
        if start >= ended and pipe_c[start:soon].max() - pipe_c[start] >= _CLEAR_K:
            limit = int(np.searchsorted(times_s, times_s[start] + LONGEST_DRAW_S, side="right"))
            ended = start + _steps_drawn(pipe_c[start:limit])
            drawn[start:ended] = True
    amounts_kh = (pipe_c[1:] - meter.cold_c).clip(min=0) * steps_s / HOUR_S * drawn
    no_gaps = np.zeros(len(steps_s), bool)
    return Intervals(times_s, np.where(seen, amounts_kh, np.nan), no_gaps, gaps_are_measured=False)


def _steps_drawn(pipe_c: Floats) -> int:
    below_peak_k = np.maximum.accumulate(pipe_c) - pipe_c
    # A sudden rise after a short pause is the next draw, which starts by itself.
    cooled = np.flatnonzero(below_peak_k > _CLEAR_K)
    holding = below_peak_k[: cooled[0] if len(cooled) else None] <= _HOLDS_WITHIN_K
    return int(np.flatnonzero(holding)[-1])
