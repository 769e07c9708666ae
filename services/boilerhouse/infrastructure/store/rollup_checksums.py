"""Checksums, which tell whether a month's rollups still follow from the stored readings.

A checksum is a hash of the meter's keys and of the count and sum of its readings in and around the
month. It is negative if the month has unknown time or a long gap, which rollups cannot describe, or
lies beside a swap or a set date, on which much later readings can bear.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from boilerhouse.infrastructure.measurements import MANUAL_READING, READING, ROLLUP_CHECKSUM
from boilerhouse.infrastructure.store.interface import Store
from boilerhouse_models.basics.times import DAY_S, LATEST_S, Calendar, period_edges, period_start
from boilerhouse_models.site.schema import Site

Month = tuple[float, float]
# Readings this far outside a month can bear on it, so its checksum is made that long after.
MARGIN_S = 5 * DAY_S
# Raise it when the same readings come to give other rollups.
_METHOD = 1
_NO_BEARING = {"label", "parent", "tariff", "calorific", "calorific_basis", "co2_kg_per_kwh"}


@dataclass(frozen=True)
class RollupChecksum:
    due: int
    stored: float | None
    has_readings: bool

    @property
    def is_current(self) -> bool:
        return self.stored is not None and abs(self.stored) == self.due

    @property
    def is_usable(self) -> bool:
        return self.stored == self.due


def months_over(site: Site, start_s: float, end_s: float) -> list[Month]:
    """The whole months that the range touches."""
    zone = site.timezone
    after_s = period_start(
        period_start(end_s - 1, Calendar.MONTH, zone) + 32 * DAY_S, Calendar.MONTH, zone
    )
    first_s = period_start(start_s, Calendar.MONTH, zone)
    return list(pairwise(period_edges(first_s, after_s, Calendar.MONTH, zone)))


def rollup_checksums(
    site: Site, store: Store, meters: Sequence[str], months: Sequence[Month]
) -> dict[str, list[RollupChecksum]]:
    """For each meter, one a month."""
    points = list(dict.fromkeys(point for name in meters for point in site.meters[name].points))
    windows = [(max(start_s - MARGIN_S, 0), end_s + MARGIN_S) for start_s, end_s in months]
    sums = [store.counts_and_sums(points, *window, READING) for window in windows]
    manual = store.series_of(points, 0, LATEST_S, MANUAL_READING)
    stored = store.series_of(meters, months[0][0], months[-1][1], ROLLUP_CHECKSUM)
    found: dict[str, list[RollupChecksum]] = {}
    for name in meters:
        own, keys = site.meters[name].points, meter_keys(site, name)
        entered = manual[own[0]].pairs() if own[0] in manual else []
        written = dict(stored[name].pairs()) if name in stored else {}
        found[name] = []
        for (start_s, _), (from_s, to_s), totals in zip(months, windows, sums, strict=True):
            # The last digits of a sum depend on the order in which a server adds.
            readings = [f"{p} {totals[p][0]} {totals[p][1]:.13g}" for p in own if p in totals]
            readings += [str(pair) for pair in entered if from_s <= pair[0] < to_s]
            digest = hashlib.sha256(f"{keys}{readings}".encode()).digest()
            due = int.from_bytes(digest[:6]) + 1
            found[name].append(RollupChecksum(due, written.get(start_s), bool(readings)))
    return found


def meter_keys(site: Site, name: str) -> str:
    meter = site.meters[name]
    own = meter.model_dump_json(exclude=_NO_BEARING, exclude_unset=True)
    units = [site.points[point].unit for point in meter.points]
    return f"{_METHOD} {site.site.timezone} {own} {units} {site.fluids.get(meter.fluid)}"
