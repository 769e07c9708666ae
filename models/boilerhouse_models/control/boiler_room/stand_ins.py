"""Keeps a stand-in beside a source that failed with no signal, until that source heats again.

The failed source stays asked, and aims higher than its stand-in. So water that gets above the
stand-in's aim shows that it is back, and nobody has to go cold to find that out.
"""

from dataclasses import replace

from boilerhouse_models.basics.times import DAY_S, HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.cycle import Cycle
from boilerhouse_models.control.boiler_room.hybrid import SHORT_K, Offers
from boilerhouse_models.control.boiler_room.state import BoilerRoomState, Failure, Staging
from boilerhouse_models.control.source_outputs import NEARLY_K, reach_c

_FALLEN_K, _STEADY_K, _OWN_HEAT_K = 1.0, 0.3, 5.0
_PROOF_S = 1800.0
# A sensor that reads low hides the proof, so it is tried alone after all. That comes sooner where
# a stand-in cannot be told to aim lower.
_TRIAL_AFTER_S, _EARLY_TRIAL_AFTER_S = 8 * HOUR_S, 2 * HOUR_S


def observe_failures(
    cycle: Cycle, state: BoilerRoomState, offers: Offers, staging: Staging
) -> dict[str, Failure]:
    """`staging` is this cycle's, and `state.heating` the one before."""
    snapshot, now_s, old = cycle.snapshot, cycle.now_s, state.heating
    sources, values = snapshot.site.heat_sources, snapshot.values
    failures = {
        name: failure
        for name, failure in state.failures.items()
        if name in sources and elapsed_s(failure.seen_s, now_s) < DAY_S
    }
    if not cycle.calls_c or (water := offers.water()) is None:
        return failures
    lack_k, water_c = water
    called_in = staging.extra > old.extra
    fell = old.short_since is not None and water_c < old.short_since[1] - _FALLEN_K
    running = [name for name in sources if state.machines[name].on]
    for name, source in sources.items():
        failure = failures.pop(name, None)
        if values.get(source.running or ""):
            continue
        own_c = values.get(source.temperature or snapshot.site.boiler_room.header or "", water_c)
        over_k = own_c - min(offers.call_c, reach_c(snapshot.site, source) - 1)
        silent = name in snapshot.site.heat_pumps and offers.gives_no_heat(name)
        cold = name in running and lack_k > SHORT_K and over_k < -SHORT_K
        if (cold and (failure or (called_in and fell))) or (silent and (failure or called_in)):
            failure = Failure(now_s, silent or bool(failure and failure.is_certain))
        elif failure:
            alone, leads = running == [name], name in running and offers.outputs[name].most_kw
            # Far hotter water comes from a stand-in's own thermostat, or from an earlier call.
            if alone or (leads and over_k <= _OWN_HEAT_K):
                margin_k = NEARLY_K - lack_k if alone else over_k
                failure = _unless_proven(failure, margin_k, own_c, now_s)
            else:
                failure = Failure(failure.seen_s, failure.is_certain)
        if failure:
            failures[name] = failure
    return failures


def _unless_proven(failure: Failure, margin_k: float, own_c: float, now_s: float) -> Failure | None:
    """By the mean, as water lags a call. Water that cools towards a lower call proves nothing."""
    since_s, first_c = failure.watched_since or (now_s, own_c)
    sum_k = failure.margin_sum_k + margin_k
    if elapsed_s(since_s, now_s) < _PROOF_S:
        return replace(failure, watched_since=(since_s, first_c), margin_sum_k=sum_k)
    proven = sum_k >= 0 and own_c >= first_c - _STEADY_K
    return None if proven else Failure(failure.seen_s, failure.is_certain)


def stand_ins(
    cycle: Cycle, failures: dict[str, Failure], needed: list[str], reserve: list[str]
) -> list[str]:
    """One of the reserve for each needed source that has failed."""
    sources = cycle.snapshot.site.heat_sources
    failed = [name for name in needed if name in failures]
    healthy = [name for name in reserve if name not in failures]
    return [
        other
        for name, other in zip(failed, healthy, strict=False)
        if elapsed_s(failures[name].seen_s, cycle.now_s)
        < (_TRIAL_AFTER_S if sources[other].setpoint else _EARLY_TRIAL_AFTER_S)
    ]
