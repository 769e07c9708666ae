"""Watches a steered supply, and learns from each quarter-hour in which it was free to follow."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.control.steering.response import (
    LAGS_H,
    WINDOW_H,
    aged,
    corrected,
    first_guess,
    push_of,
    signals_of,
    without_drift,
)
from boilerhouse_models.control.steering.state import Learned, Stuck, Window
from boilerhouse_models.site.steered import Steered

_LONGEST_STEP_S = 1200.0
# Water this near the rooms' temperature is not being heated.
_UNHEATED_K = 3.0
_AT_LIMIT_K, _STILL_K, _MISSED_K = 1.0, 0.5, 1.5
# An extreme that is not seen again is forgotten by a kelvin a day.
_FORGET_K = WINDOW_H / 24
_RETRY_WINDOWS = 192
_BOOST_SHARE, _MOST_BOOST_K, _BOOST_KEPT = 0.25, 12.0, 0.8


def watch(
    snapshot: Snapshot, steered: Steered, old: Learned | None, wanted_c: float | None, now_s: float
) -> Learned | None:
    """`wanted_c` is the supply that was steered for since the last call, if any."""
    zone, values = steered.zone, snapshot.values
    subject = f"{steered.by} {steered.name} {zone.supply} {steered.own({}):g}"
    old = old if old and old.subject == subject else None
    if zone.outdoor not in values:
        return old
    own, cold = push_of(steered, steered.own(values)), DESIGN_ROOM_C - values[zone.outdoor]
    push = push_of(steered, in_device(snapshot, steered))
    if old is None:
        return Learned(subject, first_guess(steered), (push,) * 4, (cold,) * 4, now_s)
    step_s = 0.0 if now_s == old.seen_s else elapsed_s(old.seen_s, now_s)
    away, step_h = step_s > _LONGEST_STEP_S, step_s / HOUR_S
    # While nobody watched, the gate gave the controller its own value.
    pushes = _lagged(old.pushes, own if away else push, step_h)
    colds = _lagged(old.colds, cold, step_h)
    new = replace(old, pushes=tuple(pushes.tolist()), colds=tuple(colds.tolist()), seen_s=now_s)
    if away:
        response = without_drift(old.response)
        return replace(new, response=response, window=Window(), last_c=None, boost_k=0.0)
    window = old.window
    if (zone.supply or "") in values and snapshot.commands.get(zone.pump or "") != 0:
        window = Window(
            window.hours + step_h,
            window.supply_c + step_h * values[zone.supply or ""],
            tuple((window.pushes + step_h * pushes).tolist()),
            tuple((window.colds + step_h * colds).tolist()),
        )
    if now_s // STEP_S == old.seen_s // STEP_S:
        return replace(new, window=window)
    new = replace(new, window=Window(), response=aged(new.response, steered))
    if window.hours < WINDOW_H / 3:
        return replace(new, last_c=None)
    hour = datetime.fromtimestamp(old.seen_s, snapshot.site.timezone).hour
    means = (np.array(sums) / window.hours for sums in (window.pushes, window.colds))
    signals = signals_of(next(means), next(means), hour)
    rooms_c = [values[room] for room in zone.temperature if room in values]
    room_c = max(sum(rooms_c) / len(rooms_c) if rooms_c else zone.comfort_c, DESIGN_ROOM_C)
    wanted_c = wanted_c if snapshot.site.site.mode == "auto" else None
    return _learn(new, signals, window.supply_c / window.hours, room_c, wanted_c)


def in_device(snapshot: Snapshot, steered: Steered) -> float:
    """The value by which the controller works now, whoever set it."""
    values = snapshot.values
    sent = snapshot.commands.get(steered.name, steered.own(values))
    reported = values.get(steered.actuator.feedback or "", sent)
    return sent if abs(reported - sent) <= steered.actuator.tolerance else reported


def _lagged(behind: tuple[float, ...], signal: float, step_h: float) -> Floats:
    lagged: Floats = signal + (np.array(behind) - signal) * np.exp(-step_h / LAGS_H)
    return lagged


def _learn(
    old: Learned, signals: Floats, supply_c: float, room_c: float, wanted_c: float | None
) -> Learned:
    response, boost_k = old.response, old.boost_k * _BOOST_KEPT
    expected_c = response.supply_c(signals)
    moved_k = 0.0 if old.last_c is None else supply_c - old.last_c
    stuck = _stuck(old, supply_c, expected_c, room_c)
    if stuck == "no_heat":
        response = without_drift(response)
    elif not stuck:
        response = corrected(response, signals, supply_c, moved_k)
    # Nothing is learned at a limit, so only asking for more shows whether it is one.
    lack_k = 0.0 if wanted_c is None else wanted_c - supply_c
    passed = old.ceiling_c is not None and supply_c >= old.ceiling_c + _AT_LIMIT_K
    ceiling_c = None if passed or old.watched % _RETRY_WINDOWS == 0 else old.ceiling_c
    if stuck == "highest" and old.boost_k >= _MOST_BOOST_K:
        ceiling_c, boost_k = supply_c, 0.0
    downwards = stuck == "lowest" or (stuck == "highest" and ceiling_c is not None)
    if stuck and (-lack_k if downwards else lack_k) > _MISSED_K:
        boost_k = min(max(old.boost_k + _BOOST_SHARE * lack_k, -_MOST_BOOST_K), _MOST_BOOST_K)
    return replace(
        old,
        response=response,
        watched=old.watched + 1,
        steered=old.steered + (wanted_c is not None),
        last_c=supply_c,
        lowest_c=supply_c if old.lowest_c is None else min(old.lowest_c + _FORGET_K, supply_c),
        highest_c=supply_c if old.highest_c is None else max(old.highest_c - _FORGET_K, supply_c),
        stuck=stuck,
        boost_k=boost_k,
        ceiling_c=ceiling_c,
    )


def _stuck(old: Learned, supply_c: float, expected_c: float, room_c: float) -> Stuck | None:
    if supply_c < room_c + _UNHEATED_K:
        return "no_heat"
    if old.ceiling_c is not None and abs(supply_c - old.ceiling_c) < _AT_LIMIT_K:
        return "highest"
    if old.last_c is None or old.lowest_c is None or old.highest_c is None:
        return None
    if abs(supply_c - old.last_c) > _STILL_K:
        return None
    if abs(supply_c - old.highest_c) < _AT_LIMIT_K and expected_c > supply_c + _MISSED_K:
        return "highest"
    if abs(supply_c - old.lowest_c) < _AT_LIMIT_K and expected_c < supply_c - _MISSED_K:
        return "lowest"
    return None
