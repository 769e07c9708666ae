"""Checks of steered zones and of budgets of writes, and what stays in a device that is left."""

from collections.abc import Iterator

from boilerhouse_models.site.fields import Finding
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.steered import Steered, steered_zones

# What each way's value is, and the widest range that makes sense for it.
_MEANINGS = {
    "outdoor": ("an outdoor temperature in °C", -60, 70),
    "curve_shift": ("a shift in K", -50, 50),
    "room_setpoint": ("a room temperature in °C", 0, 40),
}
_HEATING_WEATHER_C = 5.0


def steering_errors(site: Site) -> Iterator[Finding]:
    for steered in steered_zones(site).values():
        actuator, place = steered.actuator, ("actuators", steered.name)
        meaning, least, most = _MEANINGS[steered.by]
        for key in ("min", "max"):
            if not least <= getattr(actuator, key) <= most:
                fix = f"Keep it within {least} to {most}."
                yield (*place, key), f"it steers by '{steered.by}', so this is {meaning}. {fix}"
        if actuator.max - actuator.min < 2 * actuator.step:
            yield (*place, "step"), "the range has too few steps to steer by. Lower it."
        if actuator.stop:
            yield (*place, "stop"), "a steered controller stops by itself. Leave this out."
        unshifted = actuator.min <= 0 <= actuator.max
        if steered.by == "curve_shift" and actuator.safe is None and not unshifted:
            yield place, "its range lacks 0. Give the controller's own shift as 'safe'."
        if actuator.feedback in (steered.zone.outdoor, *steered.zone.temperature):
            yield (
                (*place, "feedback"),
                f"the zone takes '{actuator.feedback}' for a real temperature, so it cannot show "
                "what is written. Give the zone a sensor of its own.",
            )
    for name, each in site.actuators.items():
        if each.max_writes_per_day and 2 * each.repeats_per_day > each.max_writes_per_day:
            yield (
                ("actuators", name, "max_writes_per_day"),
                f"repeats alone take {each.repeats_per_day} writes a day, and may take half of it. "
                "Lengthen 'repeat_s', or leave this out: a value that expires is not in flash.",
            )


def steering_warnings(site: Site) -> Iterator[Finding]:
    for steered in steered_zones(site).values():
        actuator, place = steered.actuator, ("actuators", steered.name)
        yield place, _what_stays(steered)
        if steered.by == "room_setpoint" and actuator.safe is None:
            yield (
                place,
                f"no 'safe', so the controller's own setpoint is taken to be {steered.own({}):g} "
                "°C. Give the one that it has now.",
            )
        if steered.by == "outdoor" and actuator.min > _HEATING_WEATHER_C:
            yield (*place, "min"), "the controller is never told of cold weather. Lower it."
        if not actuator.max_writes_per_day and actuator.repeats_per_day:
            yield (
                place,
                f"it is written {actuator.repeats_per_day} times a day, which would wear out a "
                "setting in flash memory.",
            )


def _what_stays(steered: Steered) -> str:
    actuator = steered.actuator
    if actuator.dead_man_s:
        return f"if Boilerhouse dies, the device drops its value after {actuator.dead_man_s:g} s."
    what, unit = {
        "outdoor": ("substitute outdoor temperature", "°C"),
        "curve_shift": ("curve shift", "K"),
        "room_setpoint": ("room setpoint", "°C"),
    }[steered.by]
    left = f"{steered.own({}):g} {unit}"
    if steered.by == "outdoor":
        left = "the outdoor temperature of that moment" if actuator.safe is None else left
        left += ", which does not follow the weather"
    return (
        f"if Boilerhouse dies, the last {what} stays in the device: anything from "
        f"{steered.coolest:g} {unit} (least heat) to {steered.warmest:g} {unit} (most). "
        f"A normal stop, or shadow mode, leaves {left}."
    )
