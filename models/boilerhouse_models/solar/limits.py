"""The limits at which a solar pump must stand. The controller and the gate both apply them."""

from collections.abc import Mapping

from boilerhouse_models.site.controllers import SolarLoop

_COLLECTOR_HYSTERESIS_K = 10.0
_TANK_HYSTERESIS_K = 2.0


def collector_overheated(loop: SolarLoop, values: Mapping[str, float], already: bool) -> bool:
    """Without a reading, the last verdict stands."""
    if loop.collector not in values:
        return already
    margin_k = _COLLECTOR_HYSTERESIS_K if already else 0
    return values[loop.collector] >= loop.collector_max_c - margin_k


def tank_full(loop: SolarLoop, values: Mapping[str, float], already: bool) -> bool:
    tank_c = [values[point] for point in (loop.tank, loop.tank_top) if point and point in values]
    if not tank_c:
        return already
    return max(tank_c) >= loop.tank_max_c - (_TANK_HYSTERESIS_K if already else 0)


def overheated_reason(loop: SolarLoop) -> str:
    return f"The collector has reached {loop.collector_max_c:g} °C"


def tank_full_reason(loop: SolarLoop) -> str:
    return f"The tank has reached {loop.tank_max_c:g} °C"
