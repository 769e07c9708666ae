"""Judging a reading that someone enters by hand, since a slip in it would end up on a bill."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.metering.register import TRUE_ZERO
from boilerhouse_models.accounting.metering.stored_register import (
    Stretch,
    counted_stretches,
    register_scale,
)
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S, format_time
from boilerhouse_models.basics.units import UNITS, Unit
from boilerhouse_models.site.meter_kinds import find_meter, meter_unit
from boilerhouse_models.site.schema import Site

_A_FLATS_MOST_A_DAY = {"m3": 3.0, "kWh": 1500.0}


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


def reading_error(
    site: Site, meter_id: str, history: History, time_s: float, value: float
) -> str | None:
    """Why the reading would not count, would keep another from counting, or is far too high."""
    point, unit = register_of(site, meter_id)
    meter, manual = site.meters[meter_id], history.manual_readings(point)
    others = Series(*(column[manual.times_s != time_s] for column in manual))
    before, after = (
        counted_stretches(site, meter, _WithManual(history, entered), time_s, time_s)
        for entered in (others, others.with_readings(Series.of([(time_s, value)])))
    )
    # A break's time is not fixed, so the readings that count are compared by their values.
    kept = _good_values(after)
    needed = {value or TRUE_ZERO} | _good_values(before, but_at_s=time_s)
    breaks = _unknown_steps(after) > _unknown_steps(before) and not meter.counts_down
    if needed <= kept and not breaks and not _is_beyond_a_flat(site, meter_id, after, time_s):
        return None
    near_s = [time_s, *(t for side in (-1, 1) for t in history.nonzero_times(point, time_s, side))]
    shown = history.readings(point, min(near_s), max(near_s) + 1).with_readings(others)
    position = int(np.searchsorted(shown.times_s, time_s))
    neighbours = " and ".join(
        f"{known / unit.scale:.10g} of {format_time(known_s, site.timezone)}"
        for known_s, known in shown.cut(max(position - 1, 0), position + 1).pairs()
    )
    return f"{value / unit.scale:.10g} {unit.name} does not fit with {neighbours or 'its swaps'}"


def _good_values(stretches: Sequence[Stretch], but_at_s: float | None = None) -> set[float]:
    return {
        value or TRUE_ZERO
        for stretch in stretches
        for good in [np.isin(stretch.readings.times_s, stretch.intervals.times_s)]
        for value in stretch.readings.values[good & (stretch.readings.times_s != but_at_s)].tolist()
    }


def _unknown_steps(stretches: Sequence[Stretch]) -> int:
    return sum(int(np.isnan(stretch.intervals.amounts).sum()) for stretch in stretches)


def _is_beyond_a_flat(
    site: Site, meter_id: str, stretches: Sequence[Stretch], time_s: float
) -> bool:
    """As when the decimal mark is left out, which a meter's default capacity lets pass."""
    meter = site.meters[meter_id]
    most = _A_FLATS_MOST_A_DAY.get(meter_unit(site, meter))
    if not (most and any(meter_id in (*f.heating, *f.hot_water) for f in site.flats.values())):
        return False
    for found in (stretch.intervals for stretch in stretches):
        days = np.maximum(np.diff(found.times_s) / DAY_S, 1)
        if (found.amounts * register_scale(meter) > most * days)[found.times_s[1:] == time_s].any():
            return True
    return False
