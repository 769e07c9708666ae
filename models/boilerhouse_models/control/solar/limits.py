"""The limits at which a solar pump must stand or run. Controller and gate both apply them."""

from collections.abc import Mapping

from boilerhouse_models.site.sections.solar import SolarLoop

Values = Mapping[str, float]
# However wide the hysteresis, the loop stops before it could cool the tank.
LEAST_LEAD_K = 0.5
COOLING_HYSTERESIS_K = 5.0
FROST_REASON = "The collector is near freezing, so the tank warms it"
NIGHT_HOURS = (23, 0, 1, 2, 3, 4)
_COLLECTOR_HYSTERESIS_K = 10.0
_TANK_HYSTERESIS_K = 2.0
_FROST_HYSTERESIS_K = 1.0
_TANK_FREEZES_C = 5.0


def lead_k(values: Values, sensor: str | None, other: str | None) -> float | None:
    if sensor is None or other is None or sensor not in values or other not in values:
        return None
    return round(values[sensor] - values[other], 6)


def is_warmer(values: Values, sensor: str | None, other: str | None) -> bool:
    return (lead_k(values, sensor, other) or 0.0) > LEAST_LEAD_K


def collector_overheated(loop: SolarLoop, values: Values, already: bool, hour: int) -> bool:
    """Where frost can do harm, a night stands in for a sensor that failed while hot."""
    if loop.frost_protection and loop.collector not in values and hour in NIGHT_HOURS:
        return False
    collector_c = values.get(loop.collector)
    return _reached(collector_c, loop.collector_max_c, _COLLECTOR_HYSTERESIS_K, already)


def tank_full(loop: SolarLoop, values: Values, already: bool) -> bool:
    return _tank_reached(loop, values, loop.tank_max_c, already)


def store_full(loop: SolarLoop, values: Values, already: bool) -> bool:
    store_c = values.get(loop.store or "")
    return bool(loop.store) and _reached(store_c, loop.store_max_c, _TANK_HYSTERESIS_K, already)


def tank_at_limit(loop: SolarLoop, values: Values, already: bool) -> bool:
    return _tank_reached(loop, values, loop.tank_limit_c, already)


def is_frosty(loop: SolarLoop, values: Values, already: bool) -> bool:
    """The outdoor temperature stands in for a lost collector sensor."""
    coldest_c = values.get(loop.collector, values.get(loop.outdoor or ""))
    if not loop.frost_protection or coldest_c is None:
        return loop.frost_protection and already
    return coldest_c < loop.frost_c + _FROST_HYSTERESIS_K if already else coldest_c <= loop.frost_c


def can_give_heat(loop: SolarLoop, values: Values) -> bool:
    return values.get(loop.tank, _TANK_FREEZES_C + 1) > _TANK_FREEZES_C


def may_thaw(loop: SolarLoop, values: Values, overheated: bool, full: bool) -> bool:
    """With the collector unknown, the sun may be heating a tank that is already full."""
    unknown = loop.collector not in values
    return can_give_heat(loop, values) and not overheated and not (full and unknown)


def may_pass_a_full_tank(loop: SolarLoop, values: Values) -> bool:
    """To cool the collector while the tank is within its limit, or to cool the tank."""
    if not all(sensor in values for sensor in loop.required_points):
        return False
    hot = values[loop.collector] >= loop.cooling_from_c - COOLING_HYSTERESIS_K
    if loop.collector_cooling and hot and not tank_at_limit(loop, values, False):
        return True
    return loop.holiday_cooling and is_warmer(values, loop.tank, loop.collector)


def overheated_reason(loop: SolarLoop) -> str:
    return f"The collector has reached {loop.collector_max_c:g} °C"


def tank_full_reason(loop: SolarLoop) -> str:
    return f"The tank has reached {loop.tank_max_c:g} °C" + " at a sensor" * bool(loop.tank_top)


def _tank_reached(loop: SolarLoop, values: Values, limit_c: float, already: bool) -> bool:
    """The lower sensor alone cannot lift it when the top one falls silent."""
    if already and loop.tank_top and loop.tank_top not in values:
        return True
    known_c = [values[point] for point in (loop.tank, loop.tank_top) if point and point in values]
    return _reached(max(known_c, default=None), limit_c, _TANK_HYSTERESIS_K, already)


def _reached(value_c: float | None, limit_c: float, hysteresis_k: float, already: bool) -> bool:
    """Without a reading, the last result holds."""
    return already if value_c is None else value_c >= limit_c - (hysteresis_k if already else 0)
