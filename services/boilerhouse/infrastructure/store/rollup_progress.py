"""Stamps, which say that daily rollups are up to date without a look at the readings.

A meter has one a month. It holds a number of days from the month's start, and a hash of the meter's
keys and of the marks that late readings have left on those days. It is negative if rollups cannot
describe the days. Unlike a checksum it misses what is written to the store by other programs.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from boilerhouse.infrastructure.measurements import LATE_DATA, READING, ROLLUP_STAMP
from boilerhouse.infrastructure.store.interface import Sample, Store, to_us
from boilerhouse.infrastructure.store.rollup_checksums import MARGIN_S, Month, meter_keys
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S, HOUR_S, LATEST_S, Calendar, period_start
from boilerhouse_models.site.schema import Site

_DAYS = 32


@dataclass(frozen=True)
class RollupStamp:
    """One that is missing or outdated ends where its month starts."""

    until_s: float
    is_whole: bool = True


def late_marks(store: Store, start_s: float = 0, end_s: float = LATEST_S) -> Series:
    return store.readings(READING, max(start_s, 0), end_s, LATE_DATA)


class RollupStamps:
    """As they were when it was made. So a reading that comes later outdates a stamp made here."""

    def __init__(
        self, site: Site, store: Store, meters: Sequence[str], months: Sequence[Month]
    ) -> None:
        start_s, end_s = months[0][0], months[-1][1]
        self._zone, self._keys = site.timezone, {name: meter_keys(site, name) for name in meters}
        self._marks = late_marks(store, start_s - MARGIN_S - DAY_S, end_s + DAY_S)
        found = store.series_of(meters, start_s, end_s, ROLLUP_STAMP)
        self._stored = {name: dict(series.pairs()) for name, series in found.items()}

    def of(self, meter: str, start_s: float) -> RollupStamp:
        stored = self._stored.get(meter, {}).get(start_s, 0.0)
        days = int(abs(stored)) % _DAYS
        if not days or abs(stored) != self._value(meter, start_s, days):
            return RollupStamp(start_s)
        noon_s = start_s + days * DAY_S + 12 * HOUR_S
        return RollupStamp(period_start(noon_s, Calendar.DAY, self._zone), stored > 0)

    def sample(self, meter: str, start_s: float, stamp: RollupStamp) -> Sample:
        value = self._value(meter, start_s, round((stamp.until_s - start_s) / DAY_S))
        return ROLLUP_STAMP, meter, to_us(start_s), float(value if stamp.is_whole else -value)

    def _value(self, meter: str, start_s: float, days: int) -> int:
        window_s = (start_s - MARGIN_S - DAY_S, start_s + days * DAY_S)
        marks = self._marks.cut(*self._marks.times_s.searchsorted(window_s).tolist())
        digest = hashlib.sha256(self._keys[meter].encode() + marks.values.tobytes()).digest()
        return int.from_bytes(digest[:5]) * _DAYS + days
