"""The checks that every value passes, whether it came over MQTT or from a log file."""

import math
import re
from collections.abc import Callable
from functools import partial

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.units import UNITS, Quantity, conflicting_unit, recognise_unit
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.telemetry.decoding.thermometers import sensed_c
from boilerhouse_models.telemetry.readings import BadValueError, Reading, Reason

_NUMBER = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*(.{0,8})")
_STATES = {"on": 1.0, "true": 1.0, "open": 1.0, "off": 0.0, "false": 0.0, "closed": 0.0}
# Wide enough for a stagnating collector, narrow enough to catch -127, -88.8, 888.8 and 999.
PLAUSIBLE_C = (-70.0, 400.0)
_PLAUSIBLE = {Quantity.TEMPERATURE: PLAUSIBLE_C}
_LARGEST = 1e15
_SENTINEL_TOLERANCE = 1e-6
# A DS18B20 reports exactly 85 °C after a reset; a real 85 °C is approached gradually.
_POWER_ON_C = 85.0
_POWER_ON_APPROACH_K = 5.0
# A jump is believed once it has lasted, and nothing counts as one after a long silence.
_JUMP_HELD_S, _JUMP_WITHIN_S = 300.0, 1800.0

# Twice as fast as calling the class.
_new_reading: Callable[[tuple[object, ...]], Reading] = partial(tuple.__new__, Reading)


class PointCheck:
    """Converts one point's raw values, remembering the last good one."""

    def __init__(self, point: Point) -> None:
        self._point = point
        self._unit = unit = UNITS[point.unit]
        low, high = _PLAUSIBLE.get(unit.quantity, (-_LARGEST, _LARGEST))
        self._convert = partial(sensed_c, point.sensor) if point.sensor else unit.to_canonical
        # A sensor's limits are in °C, as nobody thinks in ohms.
        self._low = low if point.min is None else unit.to_canonical(point.min)
        self._high = high if point.max is None else unit.to_canonical(point.max)
        if point.terminals or point.terminals_c:  # Checked once the cold junction is allowed for.
            self._low, self._high = -_LARGEST, _LARGEST
        self._power_on_check = (
            point.power_on_check and unit.quantity is Quantity.TEMPERATURE and not point.sensor
        )
        self._keeps_raw = point.is_corrected
        self._previous = math.inf
        self._states = _STATES | {word.casefold(): float(on) for word, on in point.states.items()}
        # The fieldbus service has scaled its own.
        self._scale = 1.0 if point.bus else point.scale
        self._max_step = point.max_step and point.max_step * unit.scale
        self._level: tuple[float, float] | None = None
        self._jumped_s: float | None = None
        self._takes_as_is = unit.name == unit.quantity and not (
            self._scale != 1
            or self._max_step
            or self._keeps_raw
            or point.invalid
            or unit.quantity is Quantity.STATE
        )

    def carry_on_from(self, earlier: "PointCheck") -> None:
        if earlier._point.place == self._point.place:
            self._previous = earlier._previous

    def reading(self, name: str, time_s: float | None, raw: object) -> Reading:
        """Not yet corrected. Raises `BadValueError`."""
        if (
            type(raw) is float
            and self._takes_as_is
            and self._low <= raw <= self._high
            and raw != _POWER_ON_C
        ):
            self._previous = raw
            return _new_reading((name, time_s, raw, None))
        number = raw if type(raw) is float else self._number(raw)
        value = self.canonical(number)
        if self._max_step and time_s is not None:
            self._check_step(time_s, value, self._max_step)
        return Reading(name, time_s, value, number * self._scale if self._keeps_raw else None)

    def _check_step(self, time_s: float, value: float, max_step: float) -> None:
        level_s, level = self._level or (time_s, value)
        if abs(value - level) > max_step and 0 <= time_s - level_s <= _JUMP_WITHIN_S:
            self._jumped_s = self._jumped_s or time_s
            if time_s - self._jumped_s < _JUMP_HELD_S:
                said = f"it jumped from {level:g} to {value:g} {self._unit.quantity}"
                raise BadValueError(Reason.JUMP, f"{said}, and is held back until that lasts")
        self._level, self._jumped_s = (time_s, value), None

    def canonical(self, raw: object) -> float:
        """The value in the canonical unit. Raises `BadValueError`."""
        number = raw if type(raw) is float else self._number(raw)
        if not math.isfinite(number):
            raise BadValueError(Reason.NOT_A_NUMBER, f"{excerpt(raw)} is not a finite number")
        for sentinel in self._point.invalid:
            if abs(number - sentinel) < _SENTINEL_TOLERANCE:
                raise BadValueError(Reason.SENTINEL, f"{sentinel:g} is listed as invalid")
        if self._scale != 1:
            number = float(f"{number * self._scale:.15g}")
        if self._unit.quantity is Quantity.STATE and number not in (0.0, 1.0):
            raise BadValueError(Reason.OUT_OF_RANGE, f"{number:g} is neither on nor off")
        if math.isnan(value := self._convert(number)):
            raise BadValueError(
                Reason.OUT_OF_RANGE,
                f"{number:g} {self._unit.name} means a broken or shorted {self._point.sensor}",
            )
        if not self._low <= value <= self._high:
            raise BadValueError(
                Reason.OUT_OF_RANGE,
                f"{value:g} {self._unit.quantity} is outside {self._low:g} to {self._high:g}",
            )
        if (
            value == _POWER_ON_C
            and self._power_on_check
            and abs(value - self._previous) > _POWER_ON_APPROACH_K
        ):
            raise BadValueError(
                Reason.POWER_ON,
                "a sudden 85.0 °C is a probe's power-on value; if it is real, "
                "set 'power_on_check: false'",
            )
        self._previous = value
        return value

    def converted(self, raw: object, shown: object) -> object:
        """From the unit that the device shows, to the point's. Raises `BadValueError`."""
        if not isinstance(shown, str) or (unit := recognise_unit(shown)) is self._unit:
            return raw
        if unit is None or unit.quantity is not self._unit.quantity:
            raise BadValueError(
                Reason.WRONG_UNIT, f"{excerpt(shown)} cannot be turned into {self._unit.name}"
            )
        number = raw if type(raw) is float else self._number(raw)
        return round((unit.to_canonical(number) - self._unit.offset) / self._unit.scale, 10)

    def check_unit(self, shown: object) -> None:
        """Raises `BadValueError` if the device shows another unit than the site file's."""
        if self._point.sensor:  # The unit beside a signal is that of the device's own temperature.
            return
        if isinstance(shown, str) and (unit := conflicting_unit(shown, self._unit)):
            raise BadValueError(
                Reason.WRONG_UNIT,
                f"the device reports {unit.name}, but the site file says {self._unit.name}",
            )

    def _number(self, raw: object) -> float:
        is_state = self._unit.quantity is Quantity.STATE
        if isinstance(raw, str):
            text = raw.strip()
            if is_state and text.casefold() in self._states:
                return self._states[text.casefold()]
            if match := _NUMBER.fullmatch(text):
                self.check_unit(match[2])
                if not match[2] or recognise_unit(match[2]) is self._unit:
                    return float(match[1])
        elif isinstance(raw, int) and (is_state or not isinstance(raw, bool)):
            number = float(raw) if abs(raw) < 1e300 else math.inf
            return self._states.get(str(raw).casefold(), number) if is_state else number
        wanted = "on or off" if is_state else "a number"
        hint = "; a JSON object needs a 'path' to its value" if str(raw).startswith("{") else ""
        raise BadValueError(Reason.NOT_A_NUMBER, f"{excerpt(raw)} is not {wanted}{hint}")
