"""How a zone was heated before Boilerhouse took it over."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo

import numpy as np

from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C, design_emitter
from boilerhouse_models.control.building.zone_history import STEPS_A_DAY, Record
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.site.sections.zones import Zone

_LEAST_DAYS, _MOST_DAYS = 2, 28
_LEAST_LIFT_K, _LEAST_EXCESS_K = 8.0, 3.0
_USUAL_BEND, _BENDS = 0.8, (0.6, 1.1)
# The usual bend counts as much as one day whose load is a third above the others'.
_BEND_WEIGHT = 0.08


@dataclass(frozen=True)
class Curve:
    """supply − room = excess_k · (load / load_k) ^ bend. Stored.

    A load is in kelvin: 20 K holds the rooms 20 K above the outdoor air.
    """

    load_k: float
    excess_k: float
    bend: float

    def supply_c(self, load_k: float, room_c: float) -> float:
        return float(room_c + self.excess_k * (max(load_k, 0.0) / self.load_k) ** self.bend)

    def load_at_k(self, supply_c: float, room_c: float) -> float:
        return float(self.load_k * (max(supply_c - room_c, 0.0) / self.excess_k) ** (1 / self.bend))


@dataclass(frozen=True)
class OldCurve:
    """Stored. `curve` is through whole days' means, and `rooms_c` are means of comfort hours."""

    curve: Curve | None
    rooms_c: dict[str, float] = field(default_factory=dict)
    # When Boilerhouse took over.
    until_s: float = 0.0


def design_curve(zone: Zone, highest_c: float) -> Curve:
    """A limit below the design supply shows that the emitters are made for cooler water."""
    emitter = design_emitter(zone)
    excess_k = min(emitter.excess_k, max(highest_c - DESIGN_ROOM_C, _LEAST_EXCESS_K))
    return Curve(emitter.heat_k, max(excess_k + zone.curve_shift_k, 1.0), 1 / emitter.exponent)


def old_curve_of(
    zone: Zone, timezone: tzinfo, record: Record, rooms: Mapping[str, Series]
) -> OldCurve | None:
    """From the last four weeks of heating weather. None if there are hardly any such days."""
    whole = len(record.times_s) // STEPS_A_DAY * STEPS_A_DAY
    if not whole:
        return None
    times_s, lift_k, excess_k = (
        values[-whole:].reshape(-1, STEPS_A_DAY)
        for values in (
            record.times_s,
            record.room_c - record.outdoor_c,
            record.supply_c - record.room_c,
        )
    )
    day_lift_k, day_excess_k = (
        np.array([np.nanmean(day) if np.isfinite(day).mean() > 0.8 else np.nan for day in days])
        for days in (lift_k, excess_k)
    )
    days = np.flatnonzero((day_lift_k > _LEAST_LIFT_K) & ~(day_excess_k < _LEAST_EXCESS_K))
    if len(days := days[-_MOST_DAYS:]) < _LEAST_DAYS:
        return None
    comfort_s = np.array(
        [t for t in times_s[days].ravel().tolist() if target_c(zone, t, timezone) == zone.comfort_c]
    )
    rooms_c = {}
    for room, series in rooms.items():
        if np.isfinite(values := series.held_at(comfort_s, DAY_S / 8)).any():
            rooms_c[room] = round(float(np.nanmean(values)), 2)
    days = days[np.isfinite(day_excess_k[days])]
    if len(days) < _LEAST_DAYS:
        return OldCurve(None, rooms_c)
    x, y = np.log(day_lift_k[days]), np.log(day_excess_k[days])
    spread = x - x.mean()
    bend = (spread @ y + _BEND_WEIGHT * _USUAL_BEND) / (spread @ spread + _BEND_WEIGHT)
    figures = np.exp(x.mean()), np.exp(y.mean()), np.clip(bend, *_BENDS)
    return OldCurve(Curve(*(round(float(each), 3) for each in figures)), rooms_c)
