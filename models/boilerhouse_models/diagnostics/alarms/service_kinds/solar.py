"""Alarms of the solar service."""

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind

KINDS = (
    AlarmKind(
        "solar:overheated",
        severity="info",
        cause=N_("The tank is full or the pump stands."),
        action=N_("None, unless it happens often."),
    ),
    AlarmKind(
        "solar:stagnation",
        severity="info",
        cause=N_("More sun than the tank can take."),
        action=N_("Use more of the heat or turn on cooling."),
    ),
    AlarmKind(
        "solar:no_flow",
        cause=N_("Air in the loop or a seized pump."),
        action=N_("Vent the loop and check the pump."),
    ),
    AlarmKind(
        "solar:night_circulation",
        cause=N_("A leaking non-return valve."),
        action=N_("Clean or replace it."),
    ),
    AlarmKind(
        "solar:swapped_sensors",
        cause=N_("Crossed wires."),
        action=N_("Warm one sensor by hand and see which point rises."),
    ),
    AlarmKind(
        "solar:bypass_leak",
        cause=N_("A bypass valve that does not shut."),
        action=N_("Clean or replace it."),
    ),
    AlarmKind(
        "solar:low_yield",
        cause=N_("Dirt, shade or air."),
        action=N_("Look at the collectors and vent each row."),
    ),
    AlarmKind(
        "sensor_lost",
        cause=N_("A silent or broken sensor."),
        action=N_("Check the device. Until it is back, control runs on its fallback."),
    ),
)
