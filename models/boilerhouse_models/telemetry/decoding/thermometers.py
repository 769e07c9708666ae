"""Resistance thermometers (IEC 60751) and thermocouples (IEC 60584)."""

import math

import thermocouple_its90 as thermocouples

from boilerhouse_models.site.sections.corrections import Sensor

_A, _B, _C = 3.9083e-3, -5.775e-7, -4.183e-12
_LEAST_RATIO, _MOST_RATIO = 0.1852, 3.9048


def sensed_c(sensor: Sensor, signal: float) -> float:
    """From ohms, or from millivolts against 0 °C. NaN outside the standard's range."""
    if sensor.startswith("type_"):
        try:
            return round(_couple(sensor).temperature(signal), 4)
        except thermocouples.RangeError:
            return math.nan
    ratio = signal / int(sensor[2:])
    if not _LEAST_RATIO <= ratio <= _MOST_RATIO:
        return math.nan
    t = (math.sqrt(_A**2 - 4 * _B * (1 - ratio)) - _A) / (2 * _B)
    for _ in range(4 if t < 0 else 0):
        t -= (1 + _A * t + _B * t**2 + _C * (t - 100) * t**3 - ratio) / (_A + 2 * _B * t)
    return round(t, 4)


def compensated_c(sensor: Sensor, millivolts: float, terminals_c: float) -> float:
    """A thermocouple whose terminals are not at 0 °C."""
    try:
        return _couple(sensor).temperature(millivolts, reference=terminals_c)
    except thermocouples.RangeError:
        return math.nan


def _couple(sensor: Sensor) -> thermocouples.Thermocouple:
    couple: thermocouples.Thermocouple = getattr(thermocouples, f"Type{sensor[-1].upper()}")
    return couple
