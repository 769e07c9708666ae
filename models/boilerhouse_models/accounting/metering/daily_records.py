"""Days of consumption and weather, as bills and reports ask for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from boilerhouse_models.accounting.metering.days import Days, Span
from boilerhouse_models.accounting.metering.held_prices import HeldPricesOf
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.flats import Building

_CHUNK_DAYS = 7
_LONGEST_FILLED_DAYS = 3


@dataclass(frozen=True)
class Year:
    """Any span of days. The weather is NaN where it is not known."""

    span: Span
    days: Mapping[str, Days]
    outdoor_c: Floats
    degree_days: Floats
    held_prices: HeldPricesOf | None = None


class Records(Protocol):
    def year(
        self, span: Span, meters: Sequence[str], optional: bool = False, weather: bool = False
    ) -> Year:
        """If it is `optional`, a meter with no reading in the span need not be looked into."""
        ...


def building_meters(site: Site) -> list[str]:
    building = site.building
    others = (building.heating, building.hot_water_heat, building.hot_water)
    return list(dict.fromkeys([*building.fuel, *filter(None, others)]))


def has_hot_water(site: Site) -> bool:
    building, in_flats = site.building, any(flat.hot_water for flat in site.flats.values())
    metered = building.hot_water or building.hot_water_heat or in_flats
    return bool(building.heats_water or site.hot_water or metered)


def seasonal_meters(site: Site) -> set[str]:
    """Those whose use follows the heating season."""
    flats = (name for flat in site.flats.values() for name in flat.heating)
    return {*site.building.fuel, *filter(None, [site.building.heating]), *flats}


def daily_outdoor_c(history: History, point: str, span: Span) -> Floats:
    """Means of hourly means, so that a talkative hour counts no more than a quiet one."""
    means_c = np.full(len(span), np.nan)
    for first in range(0, len(span), _CHUNK_DAYS):
        midnights_s = span.midnights_s[first : first + _CHUNK_DAYS + 1]
        start_s, end_s = float(midnights_s[0]), float(midnights_s[-1])
        hours_s = [*np.arange(start_s, end_s, HOUR_S).tolist(), end_s]
        days = history.readings(point, start_s, end_s).means(hours_s).means(midnights_s.tolist())
        means_c[first + np.searchsorted(midnights_s, days.times_s)] = days.values
    known, index = np.flatnonzero(~np.isnan(means_c)), np.arange(len(span))
    if not len(known):
        return means_c
    ends = np.concatenate(([-1], known, [len(span)]))
    missing = (np.diff(ends) - 1)[np.searchsorted(known, index)]
    filled_c = np.interp(index, known, means_c[known])
    return np.where(np.isnan(means_c) & (missing > _LONGEST_FILLED_DAYS), np.nan, filled_c)


def degree_days(building: Building, outdoor_c: Floats) -> Floats:
    """A day whose mean is below the heating limit counts its distance from the room temperature."""
    below_room_k = (building.indoor_c - outdoor_c).clip(min=0)
    return np.asarray(below_room_k * (outdoor_c < building.heating_limit_c))
