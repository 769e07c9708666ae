"""Whether a temperature is on its way to where it should be."""

from boilerhouse_models.diagnostics.check import Memo


def stalled_s(memo: Memo, value: float, gain: float, step_s: float) -> float:
    """For how long it has not beaten its best by `gain`, so that swinging is no progress."""
    if "best" not in memo or value >= memo["best"] + gain - 1e-9:
        memo.update(best=value, stalled_s=0.0)
    else:
        memo["stalled_s"] += step_s
    return float(memo["stalled_s"])
