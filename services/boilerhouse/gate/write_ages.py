"""Keeps the count of writes across restarts, whatever the clock shows afterwards.

Writes are stored by their age, so they grow older only while the gate runs.
"""

from collections.abc import Mapping
from dataclasses import replace

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.gate.cycle import States
from boilerhouse_models.control.gate.state import ActuatorState

# A connection may have been dead for this long before that showed.
_UNNOTICED_S = 180.0


def write_ages_s(states: States, now_s: float) -> dict[str, list[float]]:
    return {n: [now_s - t for t in s.writes_s] for n, s in states.items() if s.writes_s}


def with_write_ages(
    states: States, ages_s: Mapping[str, list[float]], now_s: float
) -> dict[str, ActuatorState]:
    restored = dict(states)
    for name, ages in ages_s.items():
        writes_s = tuple(now_s - age_s for age_s in ages)
        restored[name] = replace(states.get(name) or ActuatorState(), writes_s=writes_s)
    return restored


def in_doubt(states: States, now_s: float) -> dict[str, ActuatorState]:
    """After a reconnect, only a write that may have been lost is made again."""
    return {
        name: replace(state, written_value=None)
        if elapsed_s(state.sent_s, now_s) < _UNNOTICED_S
        else state
        for name, state in states.items()
    }
