"""Decides whether PI or GPC is in charge of a loop, by how closely each has held its setpoint.

PI starts. A fitted model, which has already predicted unseen data better than the generic one,
earns GPC a turn. From then on, the one in charge gives way when its error passes the other's
record. If a hard spell was to blame, the other fares no better in it and gives way in its turn.
"""

import math
from dataclasses import replace

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.loop_model import LoopModel
from boilerhouse_models.control.loops.state import Handover

# All of these count only the time in which the loop is judged.
_TURN_S = HOUR_S
_SHORTEST_TURN_S = 600.0
_MEMORY_S = 3 * HOUR_S
_FIRST_RETRY_S, _LAST_RETRY_S = 6 * HOUR_S, 7 * DAY_S
# Worse by less than this is chance.
_MARGIN_SHARE, _MARGIN_K = 0.1, 0.02
# Worse by both of these ends GPC's turn early.
_FAR_WORSE_TIMES, _FAR_WORSE_K = 3.0, 0.5
_RECENT_S = 900.0


def recorded(old: Handover, error_k: float, interval_s: float) -> Handover:
    """Adds a step to the record of the one in charge. Each turn starts its record anew."""
    turn_s = old.turn_s + interval_s

    def mean_k(before_k: float | None, memory_s: float) -> float:
        before_k = before_k or 0.0
        return before_k + (abs(error_k) - before_k) * interval_s / min(turn_s, memory_s)

    new = replace(old, turn_s=turn_s, recent_error_k=mean_k(old.recent_error_k, _RECENT_S))
    if old.controller == "pi":
        return replace(new, pi_error_k=mean_k(old.pi_error_k, _MEMORY_S))
    setbacks = old.setbacks if turn_s < DAY_S else 0
    return replace(new, gpc_error_k=mean_k(old.gpc_error_k, _MEMORY_S), setbacks=setbacks)


def decided(old: Handover, fitted: LoopModel | None) -> Handover:
    if fitted != old.model:  # What GPC did with another model says nothing of this one.
        turn_s = old.turn_s if old.controller == "pi" else _TURN_S
        old = Handover("pi", fitted, turn_s, old.pi_error_k)
    if fitted is None or old.pi_error_k is None:
        return old
    if old.controller == "pi":
        return replace(old, controller="gpc", turn_s=0.0) if _is_gpcs_turn(old) else old
    if old.turn_s >= _TURN_S and _is_worse(old.gpc_error_k, old.pi_error_k):
        return replace(old, controller="pi", turn_s=0.0, setbacks=old.setbacks + 1)
    far_k = max(_FAR_WORSE_TIMES * old.pi_error_k, old.pi_error_k + _FAR_WORSE_K)
    if old.turn_s >= _SHORTEST_TURN_S and old.recent_error_k > far_k:
        old = replace(old, gpc_error_k=old.recent_error_k)
        return replace(old, controller="pi", turn_s=0.0, setbacks=old.setbacks + 1)
    return old


def explained(handover: Handover) -> str:
    """Why the one in charge is, in a sentence."""
    pi_k, gpc_k = handover.pi_error_k, handover.gpc_error_k
    if handover.model is None:
        return "PI is in charge, as there is no fitted model. A step test gives one."
    if pi_k is None or (handover.controller == "pi" and gpc_k is None):
        return "PI is in charge until it has run for an hour, which GPC will be compared with."
    if handover.controller == "pi":
        hours = max(_retry_s(handover) - handover.turn_s, 0) / HOUR_S
        return (
            f"PI is in charge again, as GPC was off by {gpc_k:.2f} K on average, which was more "
            f"than PI. GPC gets another turn within {math.ceil(hours)} h of running."
        )
    if handover.turn_s < _TURN_S:
        return f"GPC is on trial with the fitted model, against PI's mean error of {pi_k:.2f} K."
    return f"GPC is in charge: it is off by {gpc_k:.2f} K on average, and PI was by {pi_k:.2f} K."


def _is_gpcs_turn(old: Handover) -> bool:
    if old.gpc_error_k is None:
        return old.turn_s >= _TURN_S
    # PI's first minutes may still hold the swings that GPC left, so its recent error counts too.
    worse = all(_is_worse(k, old.gpc_error_k) for k in (old.pi_error_k, old.recent_error_k))
    return (worse and old.turn_s >= _TURN_S / 2) or old.turn_s >= _retry_s(old)


def _retry_s(old: Handover) -> float:
    return min(_FIRST_RETRY_S * 2.0 ** min(old.setbacks - 1, 10), _LAST_RETRY_S)


def _is_worse(error_k: float | None, other_k: float | None) -> bool:
    if error_k is None or other_k is None:
        return False
    return error_k > (1 + _MARGIN_SHARE) * other_k + _MARGIN_K
