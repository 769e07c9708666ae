"""The weekly heating of a tank against legionella. A cycle that fails is tried again each day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta, tzinfo

from boilerhouse_models.room.state import TankState
from boilerhouse_models.site.boiler_room import HotWater
from boilerhouse_models.site.schedule import WEEK
from boilerhouse_models.times import DAY_S, HOUR_S, elapsed_s

LONGEST_H = 5


def next_disinfection_s(tank: HotWater, state: TankState, timezone: tzinfo) -> float:
    """A time in the past means that it is overdue.

    The sun disinfects on any day, so a solar tank's is due a week after the last.
    """
    cycle, after_s = tank.disinfection, state.failed_s or state.disinfected_s or 0.0
    assert cycle
    if tank.solar and not state.failed_s:
        after_s += 6 * DAY_S
    hours, minutes = map(int, cycle.at.split(":"))
    day = datetime.fromtimestamp(after_s, timezone).date() - timedelta(days=1)
    while True:
        wall = datetime.combine(day, time(), timezone) + timedelta(hours=hours, minutes=minutes)
        any_day = state.failed_s or tank.solar
        if wall.timestamp() > after_s and (any_day or WEEK[day.weekday()] == cycle.day):
            return wall.timestamp()
        day += timedelta(days=1)


def step_disinfection(
    tank: HotWater, state: TankState, sensors_c: Sequence[float], timezone: tzinfo, now_s: float
) -> TankState:
    """`sensors_c` is empty unless every sensor reports, since all must show the temperature."""
    cycle = tank.disinfection
    assert cycle
    if state.disinfected_s is None or state.disinfected_s > now_s:
        return replace(state, disinfected_s=now_s, failed_s=None)
    if state.disinfecting_since_s is None:
        if now_s >= next_disinfection_s(tank, state, timezone):
            return replace(state, disinfecting_since_s=now_s)
        if not tank.solar:
            return state
    ended = replace(state, disinfecting_since_s=None, hot_since_s=None)
    longest_s = LONGEST_H * HOUR_S + 60 * cycle.hold_min
    if state.disinfecting_since_s and elapsed_s(state.disinfecting_since_s, now_s) >= longest_s:
        return replace(ended, failed_s=now_s)
    if not sensors_c or min(sensors_c) < cycle.temperature_c:
        return replace(state, hot_since_s=None)
    hot_since_s = state.hot_since_s or now_s
    if now_s - hot_since_s >= 60 * cycle.hold_min:
        return replace(ended, disinfected_s=now_s, failed_s=None)
    return replace(state, hot_since_s=hot_since_s)
