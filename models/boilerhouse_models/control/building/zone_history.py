"""A zone's stored history on a grid of quarter-hours, with NaN where it has gaps."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import tzinfo
from typing import Self

import numpy as np

from boilerhouse_models.basics.series import Floats, Series
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.building.model import profile_terms
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.telemetry.quality.contradictions import ONE_SENSOR_K
from boilerhouse_models.telemetry.quality.roles import HEATING_WATER, OUTDOOR, ROOM, SUN, Role

STEP_S = 900.0
STEPS_AN_HOUR = 4
STEPS_A_DAY = 96
# Readings further apart than this have a gap between them.
LONGEST_SILENCE_S = 3 * HOUR_S
_ROOM_HOLD_S = 1.5 * HOUR_S

Read = Callable[[str], Series]
"""A point's readings, or an actuator's commands, over the span that is wanted."""


@dataclass(frozen=True)
class Record:
    """It starts on a whole hour. `room_c` is at each time; the rest are means over the step."""

    times_s: Floats
    room_c: Floats
    outdoor_c: Floats
    sun_w_m2: Floats
    heat_kw: Floats
    supply_c: Floats
    profile_terms: Floats

    def between(self, start_s: float, end_s: float) -> Self:
        part = slice(*np.searchsorted(self.times_s, (start_s, end_s)).tolist())
        return type(self)(*(getattr(self, field.name)[part] for field in fields(self)))


def read_record(
    zone: Zone, timezone: tzinfo, reading: Read, command: Read, start_s: float, end_s: float
) -> Record:
    times_s = np.arange(start_s // HOUR_S * HOUR_S, end_s, STEP_S)

    roles = {zone.outdoor: OUTDOOR, zone.supply: HEATING_WATER, zone.irradiance: SUN}
    roles |= dict.fromkeys(zone.temperature, ROOM)

    def possible(name: str) -> Series:
        return _possible(reading(name), roles.get(name))

    def means(name: str | None, read: Read = possible) -> Floats:
        return _step_means(read(name), times_s) if name else np.full(len(times_s), np.nan)

    room_c = _mean_of_rooms([_as_known(possible(room), times_s) for room in zone.temperature])
    supply_c = means(zone.supply) if zone.supply else means(zone.supply_setpoint, command)
    if zone.pump:  # Standing water says nothing of the heat.
        supply_c = np.where(means(zone.pump, command) < 0.5, _a_day_earlier(room_c), supply_c)
    terms = profile_terms(times_s + STEP_S / 2, timezone, zone.holidays)
    return Record(
        times_s,
        room_c,
        means(zone.outdoor),
        means(zone.irradiance),
        means(zone.heat),
        supply_c,
        terms,
    )


def held(values: Floats) -> Floats:
    """Each gap filled with the value before it; a leading one with the first value."""
    known = np.isfinite(values)
    if not known.any():
        return np.zeros(len(values))
    last = np.maximum.accumulate(np.where(known, np.arange(len(values)), known.argmax()))
    return np.asarray(values[last])


def bridged(values: Floats) -> Floats:
    """Each gap filled with the day before it, which keeps heat and temperatures in step."""
    filled = values.copy()
    for start in range(STEPS_A_DAY, len(values), STEPS_A_DAY):
        day = filled[start : start + STEPS_A_DAY]
        np.copyto(day, filled[start - STEPS_A_DAY : start][: len(day)], where=np.isnan(day))
    return held(filled)


def excess_k(record: Record) -> Floats:
    """Supply over room. It takes yesterday's room, so that no prediction sees its own answer."""
    return np.asarray((record.supply_c - _a_day_earlier(record.room_c)).clip(min=0))


def _possible(series: Series, role: Role | None) -> Series:
    if role is None:
        return series
    kept = (series.values >= role.low) & (series.values <= role.high)
    return Series(series.times_s[kept], series.values[kept])


def _a_day_earlier(room_c: Floats) -> Floats:
    return np.asarray(held(room_c)[(np.arange(len(room_c)) - STEPS_A_DAY).clip(min=0)])


def _step_means(series: Series, times_s: Floats) -> Floats:
    """By the trapezoid rule, so that dense and sparse readings count alike."""
    if len(series.times_s) < 2:
        return np.full(len(times_s), np.nan)
    edges_s = np.append(times_s, times_s[-1:] + STEP_S)
    knots_s = np.union1d(series.times_s, edges_s)
    values = np.interp(knots_s, *series)
    areas = np.append(0, np.cumsum(np.diff(knots_s) * (values[1:] + values[:-1]) / 2))
    means = np.diff(areas[np.searchsorted(knots_s, edges_s)]) / STEP_S
    silences_s = np.concatenate(([np.inf], np.diff(series.times_s), [np.inf]))
    silence_s = silences_s[np.searchsorted(series.times_s, times_s + STEP_S / 2)]
    return np.where(silence_s <= LONGEST_SILENCE_S, means, np.nan)


def _as_known(series: Series, times_s: Floats) -> Floats:
    """The value at each time, from no reading later than the next whole hour."""
    if not len(series.times_s):
        return np.full(len(times_s), np.nan)
    after = np.searchsorted(series.times_s, times_s, side="right")
    before = (after - 1).clip(min=0)
    next_s = np.append(series.times_s, np.inf)[after]
    known = next_s <= np.ceil(times_s / HOUR_S) * HOUR_S
    values = np.where(known, np.interp(times_s, *series), series.values[before])
    fresh = (after > 0) & (times_s - series.times_s[before] <= _ROOM_HOLD_S)
    return np.where(fresh, values, np.nan)


def _mean_of_rooms(rooms_c: list[Floats]) -> Floats:
    """A silent sensor keeps its last difference from the others, so that the mean cannot jump."""
    table = np.array(rooms_c)
    heard = np.isfinite(table)
    table, heard = table[heard.any(axis=1)], heard[heard.any(axis=1)]
    if not len(table):
        return np.full(len(rooms_c[0]), np.nan)
    differences_k = np.where(heard.all(axis=0), table - table.mean(axis=0), np.nan)
    levelled = np.where(heard, table - np.array([held(row) for row in differences_k]), 0)
    counts = heard.sum(axis=0)
    mean_c = levelled.sum(axis=0) / counts.clip(min=1)
    # As in control, one sensor cannot carry the mean far.
    ranked_c = np.sort(np.where(heard, levelled, np.nan), axis=0)
    middle_c = ranked_c[(counts - 1).clip(min=0) // 2, np.arange(len(counts))]
    return np.asarray(mean_c.clip(middle_c - ONE_SENSOR_K, middle_c + ONE_SENSOR_K))
