"""Days of consumption: from the rollups where their checksum holds, and else from readings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from boilerhouse.infrastructure.measurements import CONSUMPTION_DAY, REGISTER_DAY
from boilerhouse.infrastructure.store.interface import Store
from boilerhouse.infrastructure.store.rollup_checksums import months_over, rollup_checksums
from boilerhouse_models.accounting.metering.consumption import meter_intervals
from boilerhouse_models.accounting.metering.daily_records import (
    Year,
    daily_outdoor_c,
    degree_days,
    seasonal_meters,
)
from boilerhouse_models.accounting.metering.days import Days, Span
from boilerhouse_models.accounting.metering.held_prices import HeldPricesOf
from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.site.schema import Site


@dataclass(frozen=True)
class StoredRecords:
    site: Site
    store: Store
    held_prices: HeldPricesOf | None = None

    def year(
        self, span: Span, meters: Sequence[str], optional: bool = False, weather: bool = False
    ) -> Year:
        building, outdoor_c = self.site.building, np.full(len(span), np.nan)
        if weather and building.outdoor:
            outdoor_c = daily_outdoor_c(self.store, building.outdoor, span)
        days = self._days(span, list(dict.fromkeys(meters)), optional) if meters else {}
        return Year(span, days, outdoor_c, degree_days(building, outdoor_c), self.held_prices)

    def _days(self, span: Span, meters: list[str], optional: bool) -> dict[str, Days]:
        site, midnights_s = self.site, span.midnights_s
        start_s, end_s = float(midnights_s[0]), float(midnights_s[-1])
        months = months_over(site, start_s, end_s)
        month_of_day = np.searchsorted([end_s for _, end_s in months], midnights_s[:-1], "right")
        checksummed, seasonal = (
            rollup_checksums(site, self.store, meters, months),
            seasonal_meters(site),
        )
        usable = [
            name for name in meters if any(checksum.is_usable for checksum in checksummed[name])
        ]
        rollups = self.store.series_of(usable, start_s, end_s, CONSUMPTION_DAY)
        first, last = (
            self.store.series_of(usable, t, t + 1, REGISTER_DAY) for t in (start_s, end_s)
        )
        found = {}
        for name in meters:
            amounts = by_day(rollups.get(name), midnights_s[:-1])
            amounts[
                ~np.array([checksum.is_usable for checksum in checksummed[name]])[month_of_day]
            ] = np.nan
            if optional and not any(checksum.has_readings for checksum in checksummed[name]):
                found[name] = Days.exact(np.zeros(len(span)), known=False)
            else:
                days = Days.exact(amounts)
                days.opening[0] = by_day(first.get(name), midnights_s[:1])[0]
                days.closing[-1] = by_day(last.get(name), midnights_s[-1:])[0]
                found[name] = self._completed(name, days, midnights_s, name in seasonal)
        return found

    def _completed(self, name: str, days: Days, midnights_s: Floats, seasonal: bool) -> Days:
        """Works out each run of days that is NaN from the readings."""
        meter = self.site.meters[name]
        for first, stop in runs_of(np.isnan(days.amounts)):
            edges_s = midnights_s[first : stop + 1]
            intervals = meter_intervals(self.site, meter, self.store, *edges_s[[0, -1]].tolist())
            days = days.with_days(first, Days.of(intervals, edges_s, seasonal))
        return days


def runs_of(flags: NDArray[np.bool_]) -> list[list[int]]:
    """Where each run of true values starts and stops."""
    turns = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(turns.reshape(-1, 2).tolist())


def by_day(rollups: Series | None, starts_s: Floats) -> Floats:
    if rollups is None:
        return np.full(len(starts_s), np.nan)
    index = np.searchsorted(rollups.times_s, starts_s).clip(max=len(rollups.times_s) - 1)
    return np.where(rollups.times_s[index] == starts_s, rollups.values[index], np.nan)
