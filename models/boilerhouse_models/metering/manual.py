"""Judging a reading that someone enters by hand, since a slip in it would end up on a bill."""

from dataclasses import dataclass

import numpy as np

from boilerhouse_models.errors import BoilerhouseError
from boilerhouse_models.metering.counting import counted_intervals
from boilerhouse_models.metering.history import History
from boilerhouse_models.metering.kinds import find_meter
from boilerhouse_models.series import Series
from boilerhouse_models.site.schema import Site
from boilerhouse_models.times import DAY_S, format_time
from boilerhouse_models.units import UNITS, Unit


def register_of(site: Site, meter_id: str) -> tuple[str, Unit]:
    """The point that holds a meter's register, and the unit in which it is read."""
    point = find_meter(site, meter_id).register_point
    if point is None:
        raise BoilerhouseError(f"Meter '{meter_id}' has no register that could be read by hand.")
    return point, UNITS[site.points[point].unit]


@dataclass(frozen=True)
class _WithManual:
    history: History
    manual: Series

    def readings(self, point: str, start_s: float, end_s: float) -> Series:
        return self.history.readings(point, start_s, end_s)

    def nonzero_times(self, point: str, time_s: float, count: int) -> list[float]:
        return self.history.nonzero_times(point, time_s, count)

    def manual_readings(self, point: str) -> Series:
        return self.manual


def objection_to(
    site: Site, meter_id: str, history: History, time_s: float, value: float
) -> str | None:
    """Why the reading would not count, or would keep another from counting."""
    point, unit = register_of(site, meter_id)
    meter, manual = site.meters[meter_id], history.manual_readings(point)
    others = Series(*(column[manual.times_s != time_s] for column in manual))
    before, after = (
        counted_intervals(site, meter, _WithManual(history, entered), time_s, time_s)
        for entered in (others, others.with_readings(Series.of([(time_s, value)])))
    )
    # On a set date it counts at the end of that day.
    late_s = after.times_s - time_s
    counts = ((late_s >= 0) & (late_s <= (DAY_S if meter.set_date else 0))).any()
    displaces = not np.isin(before.times_s, after.times_s).all()
    # A fresh indicator, or a year without its final value, is unknown for a good reason.
    may_break = meter.counts_down or meter.set_date or meter.swaps
    breaks = np.isnan(after.amounts).sum() > np.isnan(before.amounts).sum() and not may_break
    if counts and not (displaces or breaks):
        return None
    near_s = [time_s, *(t for side in (-1, 1) for t in history.nonzero_times(point, time_s, side))]
    shown = history.readings(point, min(near_s), max(near_s) + 1).with_readings(others)
    position = int(np.searchsorted(shown.times_s, time_s))
    neighbours = " and ".join(
        f"{known / unit.scale:.10g} of {format_time(known_s, site.timezone)}"
        for known_s, known in shown.cut(max(position - 1, 0), position + 1).pairs()
    )
    return f"{value / unit.scale:.10g} {unit.name} does not fit with {neighbours or 'its swaps'}"
