"""Meters whose every reading is one interval's use, as utilities export them."""

import calendar
from datetime import datetime, timedelta, tzinfo

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.intervals import Intervals
from boilerhouse_models.accounting.metering.stored_register import register_scale
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.site.meter_kinds import meter_unit
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Meter

# The usual step is the median of this many on either side, whatever range is asked for.
_NEIGHBOURS = 6
_SEARCHED_S = tuple(HOUR_S * 8**power for power in range(6))
_GAP_FACTOR = 1.5
_REPEAT_SHARE = 0.1
_READINGS_JUDGED = 200


def time_marks_end(site: Site, meter: Meter) -> bool:
    """A message that carries no time is dated as it arrives, which is after its interval."""
    point = site.points[meter.points[0]]
    is_dated_on_arrival = bool(point.topic) and not (point.time_path or point.column)
    return meter.time_marks == "end" if meter.time_marks else is_dated_on_arrival


def use_intervals(
    site: Site, meter: Meter, history: History, start_s: float, end_s: float
) -> Intervals:
    """Time that no reading stands for is unknown, and so is a reading that cannot be true."""
    times_s, used = _with_neighbours(history, meter.points[0], start_s, end_s)
    if not len(times_s):
        return Intervals(np.empty(0), np.empty(0), np.empty(0, bool), gaps_are_measured=True)
    if meter.interval_s:
        is_repeat = (np.diff(times_s) < _REPEAT_SHARE * meter.interval_s) & (np.diff(used) == 0)
        kept = np.concatenate(([True], ~is_repeat))
        times_s, used = times_s[kept], used[kept]
    # Read backwards, an interval's end is its start.
    sign = -1 if time_marks_end(site, meter) else 1
    times_s, used = times_s[::sign], used[::sign] * register_scale(meter)
    steps_s = np.abs(np.diff(times_s))
    usual_s = np.full(len(times_s), meter.interval_s) if meter.interval_s else _usual_s(steps_s)
    capacity = {"kWh": meter.max_power_kw, "m3": meter.max_flow_m3h}
    most = capacity.get(meter_unit(site, meter), np.inf) * usual_s * _GAP_FACTOR / HOUR_S
    used = np.where((used < 0) | ((used > most) & (usual_s > 1)), np.nan, used)
    unfollowed = np.flatnonzero(np.append(steps_s, np.inf) > _GAP_FACTOR * usual_s)
    ends_s = [_moved_s(times_s[i], usual_s[i], sign, site.timezone) for i in unfollowed]
    edges_s = np.insert(times_s, unfollowed + 1, ends_s)[::sign]
    amounts = np.insert(used, unfollowed + 1, np.nan)[:-1][::sign]
    return Intervals(edges_s, amounts, np.diff(edges_s) > meter.max_gap_s, gaps_are_measured=True)


def _with_neighbours(history: History, point: str, start_s: float, end_s: float) -> Series:
    wanted = _NEIGHBOURS + 2
    for reach_s in _SEARCHED_S:
        before = history.readings(point, max(start_s - reach_s, 0.0), start_s)
        if len(before.times_s) >= wanted:
            break
    for reach_s in _SEARCHED_S:
        after = history.readings(point, end_s, end_s + reach_s)
        if len(after.times_s) >= wanted:
            break
    parts = zip(before, history.readings(point, start_s, end_s), after, strict=True)
    return Series(*(np.concatenate((a[-wanted:], b, c[:wanted])) for a, b, c in parts))


def _usual_s(steps_s: Floats) -> Floats:
    """For each reading. A lone one has no known length, so it counts at its own time."""
    if not len(steps_s):
        return np.ones(1)
    padded = np.pad(steps_s, (_NEIGHBOURS, _NEIGHBOURS + 1), constant_values=np.inf)
    windows = np.sort(sliding_window_view(padded, 2 * _NEIGHBOURS + 1))
    middle = (np.isfinite(windows).sum(axis=1) - 1) // 2
    return np.asarray(windows[np.arange(len(windows)), middle])


def _moved_s(time_s: float, length_s: float, sign: int, zone: tzinfo) -> float:
    """One interval on, or back. Days and months are those of the calendar."""
    local = datetime.fromtimestamp(time_s, zone)
    if abs(length_s - DAY_S) <= HOUR_S:
        return (local + timedelta(days=sign)).timestamp()
    if 28 * DAY_S - HOUR_S <= length_s <= 31 * DAY_S + HOUR_S:
        year, month = divmod(12 * local.year + local.month - 1 + sign, 12)
        days = calendar.monthrange(year, month + 1)[1]
        is_last = (local + timedelta(days=1)).day == 1
        return local.replace(year, month + 1, days if is_last else min(local.day, days)).timestamp()
    return float(time_s + sign * length_s)


def goes_up_and_down(values: Floats) -> bool:
    """Unlike a register, even one that flickers, drops to zero or is exchanged now and then."""
    values = values[values > 0]
    changes = np.diff(values)
    falls = int((changes < -0.01 * values[:-1]).sum())
    return falls >= 2 and 5 * falls >= int(np.count_nonzero(changes))


def register_warning(site: Site, meter_id: str, history: History, end_s: float) -> str | None:
    """If the last readings before `end_s` look like the use in each interval."""
    meter = site.meters[meter_id]
    if not (point := meter.register_point) or meter.counts_down or meter.set_date:
        return None
    times_s = history.nonzero_times(point, end_s, -_READINGS_JUDGED)
    if not (times_s and goes_up_and_down(history.readings(point, times_s[-1], end_s).values)):
        return None
    return (
        f"Meter '{meter_id}' goes up and down, which a register does not, so its consumption is "
        f"wrong. If each reading is one interval's use, write 'per_interval: {point}' in place "
        f"of 'register: {point}'."
    )
