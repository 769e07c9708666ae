"""Moves what was stored under a wrong clock to its right time, once that is known."""

from collections.abc import Iterable

from boilerhouse.infrastructure.measurements import (
    COMMAND,
    CONSUMPTION_DAY,
    CONSUMPTION_HOUR,
    ESTIMATED_DAY,
    RAW_READING,
    READING,
    READING_HOUR,
    REGISTER_DAY,
    ROLLUP_STAMP,
)
from boilerhouse.infrastructure.store.interface import BATCH_SAMPLES, Store, StoreError, to_us
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.derived import with_inputs
from boilerhouse_models.telemetry.timekeeping.site_time import FLOOR_S, Correction

# Another process may have counted a little further than this one.
_MARGIN_S = 60.0
_ROLLUPS = (CONSUMPTION_HOUR, CONSUMPTION_DAY, ESTIMATED_DAY, REGISTER_DAY, ROLLUP_STAMP)


def redate(site: Site, store: Store, correction: Correction, now_s: float) -> bool:
    """Whether it found anything to move. It can be repeated, and cut short, without harm."""
    start_s, end_s = correction.start_s, correction.end_s + _MARGIN_S
    if correction.shift_s < 0 and now_s >= start_s:  # By now right readings may lie there.
        return False
    # At such a time nothing can have been dated rightly, not even by a device.
    is_impossible = start_s > now_s or end_s < FLOOR_S
    points = [name for name in site.points if is_impossible or not _is_dated(site, name)]
    moved = _move(store, READING, points, correction)
    _move(store, RAW_READING, points, correction)
    _move(store, COMMAND, site.actuators, correction)
    for point in moved:
        store.delete(READING_HOUR, point, end_s, start_s // HOUR_S * HOUR_S)
        # Writing these again marks their day as late, and so has the hour averaged anew.
        before = store.readings(point, start_s // HOUR_S * HOUR_S, start_s).pairs()[-1:]
        store.write([(READING, point, to_us(time_s), value) for time_s, value in before])
    if moved and is_impossible:
        since_s = now_s if start_s > now_s else start_s - DAY_S
        for measurement in _ROLLUPS:
            for meter in site.meters:
                store.delete(measurement, meter, end_s, since_s)
    return bool(moved)


def _move(
    store: Store, measurement: str, names: Iterable[str], correction: Correction
) -> list[str]:
    start_s, end_s = correction.start_s, correction.end_s + _MARGIN_S
    found = list(store.counts_and_sums(list(names), start_s, end_s, measurement))
    for name in found:
        store.delete(measurement, name, 1e-6)  # Nothing; but a store that cannot gets no copies.
        pairs = store.readings(name, start_s, end_s, measurement).pairs()
        # None may pass the readings that came after the correction.
        shift_us = to_us(correction.shift_s - max(pairs[-1][0] - correction.end_s, 0))
        samples = [(measurement, name, to_us(t) + shift_us, value) for t, value in pairs]
        for first in range(0, len(samples), BATCH_SAMPLES):
            for _, why in store.write(samples[first : first + BATCH_SAMPLES])[:1]:
                raise StoreError(f"The store refuses readings with their right dates: {why}.")
        store.delete(measurement, name, pairs[-1][0] + 1e-6, start_s)
    return found


def _is_dated(site: Site, name: str) -> bool:
    return any(
        not point.loose_time and any(source.time_path for source in point.sources)
        for point in (site.points[each] for each in with_inputs(site, [name]))
        if not point.formula
    )
