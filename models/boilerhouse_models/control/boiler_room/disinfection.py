"""The weekly heating of a tank against legionella. A cycle that fails is tried again each day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta, tzinfo

from boilerhouse_models.basics.times import DAY_S, HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.state import TankState
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.schedule import WEEK

LONGEST_H = 5
_LATEST_START_S = HOUR_S


def next_disinfection_s(
    tank: HotWater, state: TankState, timezone: tzinfo, now_s: float | None = None
) -> float:
    """A time in the past means that it is due. One that `now_s` has missed waits for its hour.

    The sun disinfects on any day, so a solar tank's is due a week after the last.
    """
    cycle, after_s = tank.disinfection, state.failed_s or state.disinfected_s or 0.0
    assert cycle
    if tank.solar and not state.failed_s:
        after_s += 6 * DAY_S
    days = WEEK if state.failed_s or tank.solar else (cycle.day,)
    due_s = _first_s(cycle.at, days, after_s, timezone)
    if now_s is None or state.disinfecting_since_s or now_s - due_s < _LATEST_START_S:
        return due_s
    return _first_s(cycle.at, WEEK, now_s - _LATEST_START_S, timezone)


def _first_s(at: str, days: Sequence[str], after_s: float, timezone: tzinfo) -> float:
    hours, minutes = map(int, at.split(":"))
    day = datetime.fromtimestamp(after_s, timezone).date() - timedelta(days=1)
    while True:
        wall = datetime.combine(day, time(), timezone) + timedelta(hours=hours, minutes=minutes)
        if wall.timestamp() > after_s and WEEK[day.weekday()] in days:
            return wall.timestamp()
        day += timedelta(days=1)


def step_disinfection(
    tank: HotWater, state: TankState, sensors_c: Sequence[float], timezone: tzinfo, now_s: float
) -> TankState:
    """`sensors_c` is empty unless every sensor reports, since all must show the temperature."""
    cycle = tank.disinfection
    assert cycle
    if state.disinfected_s is None or state.disinfected_s > now_s:
        return replace(
            state, disinfected_s=now_s, failed_s=None, disinfecting_since_s=None, hot_since_s=None
        )
    if (state.failed_s or 0.0) > now_s:
        return replace(state, failed_s=now_s)
    if state.disinfecting_since_s is None:
        if now_s >= next_disinfection_s(tank, state, timezone, now_s):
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
