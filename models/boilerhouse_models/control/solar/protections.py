"""What comes before a scheme: heat, frost and lost sensors; and the cooling of a full system."""

from datetime import datetime, timedelta, tzinfo

from boilerhouse_models.control.solar import limits
from boilerhouse_models.control.solar.limits import COOLING_HYSTERESIS_K, Values, lead_k
from boilerhouse_models.control.solar.state import Action, Comparisons, Mode
from boilerhouse_models.site.sections.schedule import is_holiday
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.solar_paths import Path

_TANK_COOLING_ON_K, _TANK_COOLING_OFF_K = 8.0, 4.0
_TANK_COOLING_BAND_K = 2.0


def protective_action(loop: SolarLoop, values: Values, found: Comparisons) -> Action | None:
    if found.overheated and loop.collector in values:
        return Action(Mode.OVERHEATED, limits.overheated_reason(loop))
    if found.frosty and limits.may_thaw(loop, values, found.overheated, found.tank_full):
        return Action(Mode.FROST, limits.FROST_REASON, Path.TANK)
    if any(point not in values for point in loop.required_points):
        return Action(Mode.SENSOR_LOST, lost_reason(loop, values))
    return None


def lost_reason(loop: SolarLoop, values: Values) -> str:
    """Empty if no sensor is lost."""
    lost = [
        f"'{p}'" for p in dict.fromkeys((*loop.sensors, *loop.required_points)) if p not in values
    ]
    return f"No usable reading from {', '.join(lost)}" if lost else ""


def collector_cooling(
    loop: SolarLoop, values: Values, found: Comparisons, last: Mode
) -> Action | None:
    """With everything full, the tank takes just enough to keep the collector from boiling."""
    from_c = loop.cooling_from_c - (COOLING_HYSTERESIS_K if last is Mode.COOLING_COLLECTOR else 0)
    useful = Path.TANK in found.collector_leads and not found.tank_at_limit
    if loop.collector_cooling and useful and values[loop.collector] >= from_c:
        reason = (
            f"The collector has reached {loop.cooling_from_c:g} °C, and is cooled into the tank"
        )
        return Action(Mode.COOLING_COLLECTOR, reason, Path.TANK)
    return None


def holiday_cooling(
    loop: SolarLoop, values: Values, last: Mode, now_s: float, zone: tzinfo
) -> Action | None:
    """While nobody draws, the night makes room for the next day's heat."""
    if not (loop.holiday_cooling and loop.holidays):
        return None
    already, local = last is Mode.COOLING_TANK, datetime.fromtimestamp(now_s, zone)
    # Not on the last evening, when people come home to the tank.
    away = all(is_holiday(loop.holidays, local + timedelta(hours=hours)) for hours in (0, 12))
    cold = (lead_k(values, loop.tank, loop.collector) or 0) >= (
        _TANK_COOLING_OFF_K if already else _TANK_COOLING_ON_K
    )
    if (
        away
        and cold
        and values[loop.tank] > loop.holiday_tank_c + (0 if already else _TANK_COOLING_BAND_K)
    ):
        reason = f"It is a holiday, so the tank is cooled to {loop.holiday_tank_c:g} °C"
        return Action(Mode.COOLING_TANK, reason, Path.TANK)
    return None
