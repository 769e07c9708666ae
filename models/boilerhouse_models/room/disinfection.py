"""The weekly heating of a tank against legionella. A cycle that fails is tried again each day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta, tzinfo

from boilerhouse_models.room.state import TankState
from boilerhouse_models.site.boiler_room import Disinfection
from boilerhouse_models.site.schedule import WEEK
from boilerhouse_models.times import HOUR_S, elapsed_s

LONGEST_H = 5


def next_disinfection_s(cycle: Disinfection, state: TankState, timezone: tzinfo) -> float:
    """A time in the past means that it is overdue."""
    after_s = state.failed_s or state.disinfected_s or 0.0
    hours, minutes = map(int, cycle.at.split(":"))
    day = datetime.fromtimestamp(after_s, timezone).date() - timedelta(days=1)
    while True:
        wall = datetime.combine(day, time(), timezone) + timedelta(hours=hours, minutes=minutes)
        if wall.timestamp() > after_s and (state.failed_s or WEEK[day.weekday()] == cycle.day):
            return wall.timestamp()
        day += timedelta(days=1)


def step_disinfection(
    cycle: Disinfection,
    state: TankState,
    sensors_c: Sequence[float],
    timezone: tzinfo,
    now_s: float,
) -> TankState:
    """`sensors_c` is empty unless every sensor reports, since all must show the temperature."""
    if state.disinfected_s is None or state.disinfected_s > now_s:
        return replace(state, disinfected_s=now_s, failed_s=None)
    if state.disinfecting_since_s is None:
        due = now_s >= next_disinfection_s(cycle, state, timezone)
        return replace(state, disinfecting_since_s=now_s) if due else state
    ended = replace(state, disinfecting_since_s=None, hot_since_s=None)
    if elapsed_s(state.disinfecting_since_s, now_s) >= LONGEST_H * HOUR_S + 60 * cycle.hold_min:
        return replace(ended, failed_s=now_s)
    if not sensors_c or min(sensors_c) < cycle.temperature_c:
        return replace(state, hot_since_s=None)
    hot_since_s = state.hot_since_s or now_s
    if now_s - hot_since_s >= 60 * cycle.hold_min:
        return replace(ended, disinfected_s=now_s, failed_s=None)
    return replace(state, hot_since_s=hot_since_s)
