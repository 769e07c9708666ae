"""Checks readings against what only the controller knows: the forecast, and the heat going in."""

from dataclasses import dataclass, replace

import numpy as np

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.forecasts.weather import covers
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.telemetry.quality.contradictions import HEATING_WEATHER_C

_OVER_FORECAST_K, _FORECAST_HYSTERESIS_K = 15.0, 3.0
# Wide, so that a healthy sensor is never flagged: emitters exceed their model, and people and sun
# give heat for nothing.
_EMITTER_MARGIN, _FREE_HEAT_K = 1.3, 6.0
_STILL_K, _MOVED_K = 0.1, 0.5
_MISSED_WHILE_STILL_K, _MISSED_K = 1.2, 5.0
_COLD_K, _WARM_UP_S = 1.5, 3 * HOUR_S
_RAISE_PER_H, _EASE_K_PER_H, _MOST_RAISE_K = 3.0, 1.0, 35.0


@dataclass(frozen=True)
class Balance:
    """How far a zone's only room sensor should have fallen, for the little heat that went in."""

    point: str
    last_c: float
    still_c: float
    missed_while_still_k: float = 0.0
    missed_k: float = 0.0
    # A coarse sensor may rightly stand still for longer.
    coarseness: float = 0.0

    @property
    def is_broken(self) -> bool:
        still_k = _MISSED_WHILE_STILL_K * (1 + self.coarseness)
        return self.missed_while_still_k >= still_k or self.missed_k >= _MISSED_K

    @property
    def objection(self) -> str:
        return f"it stays near {self.still_c:g} °C, though too little heat went in for that"


def follow_balance(
    old: Balance | None, point: str, room_c: float, lift_k: float, drive_k: float, share: float
) -> Balance:
    """`lift_k` is room over outdoors, and `share` the step as a share of the time constant."""
    if old is None or old.point != point:
        return Balance(point, room_c, room_c)
    if old.is_broken:  # The curve heats by now, so only the sensor itself can clear its name.
        return old if abs(room_c - old.still_c) < _MOVED_K else Balance(point, room_c, room_c)
    fall_k = (lift_k - _EMITTER_MARGIN * drive_k - _FREE_HEAT_K) * share
    # The sun may warm a room quickly, so only a small rise counts against the sensor.
    missed_k = max(old.missed_k + fall_k + min(room_c - old.last_c, _STILL_K), 0.0)
    if lift_k < _FREE_HEAT_K:
        missed_k = 0.0
    if abs(room_c - old.still_c) > _STILL_K:
        return Balance(point, room_c, room_c, 0.0, missed_k)
    while_still_k = max(old.missed_while_still_k + fall_k, 0.0)
    return replace(old, last_c=room_c, missed_while_still_k=while_still_k, missed_k=missed_k)


def against_forecast(snapshot: Snapshot, already: dict[str, str], now_s: float) -> dict[str, str]:
    """Why outdoor sensors are set aside. A forecast can be wrong, so it only ever adds heat."""
    weather, found = snapshot.models_and_forecasts.weather, dict[str, str]()
    if not (weather and covers(weather.outdoor_c, now_s)):
        return found
    forecast_c = float(np.interp(now_s, *np.transpose(weather.outdoor_c)))
    for point in {zone.outdoor for zone in snapshot.site.zones.values()} & snapshot.values.keys():
        most_k = _OVER_FORECAST_K - _FORECAST_HYSTERESIS_K * (point in already)
        if forecast_c < HEATING_WEATHER_C and snapshot.values[point] > forecast_c + most_k:
            found[point] = f"it reads far above the forecast of {forecast_c:.0f} °C"
    return found


def raised_curve_k(
    snapshot: Snapshot, zone: Zone, raised_k: float, room_c: float, now_s: float, step_h: float
) -> float:
    """How much colder than measured the curve takes the weather to be, as rooms stay cold."""
    timezone = snapshot.site.timezone
    wanted_c = min(target_c(zone, time_s, timezone) for time_s in (now_s, now_s - _WARM_UP_S))
    if (lack_k := wanted_c - _COLD_K - room_c) > 0:
        return min(raised_k + _RAISE_PER_H * lack_k * step_h, _MOST_RAISE_K)
    spare_k = max(room_c - zone.comfort_c + _COLD_K, 0.0)
    return max(raised_k - (_EASE_K_PER_H + _RAISE_PER_H * spare_k) * step_h, 0.0)
